import pytest

from gep_desktop.basics import InputError
from gep_desktop.importing import read_pasted


def pasted(text, key, decimal="."):
    return read_pasted([line.split("|") for line in text.split("\n")], key, decimal)


def test_reactance_and_tap_become_susceptance_in_any_order():
    found = pasted("To|Reactance (p.u.)|Tap|From|Colour\nb|0.1||a|red\nc|0.2|0.8|7.0|", "lines")
    assert found.cells == {"to_bus": ["b", "c"], "from_bus": ["a", "7"], "susceptance": [10, 6.25]}
    assert found.unused == ["Colour"]


def test_one_column_is_enough_and_units_are_converted():
    assert pasted("Reactance (p.u.)\n0,25\n\nlots", "lines", ",").cells == {"susceptance": [4, None, "lots"]}
    assert pasted("Capacity (kW)\n1.500", "units", ",").cells == {"capacity_mw": [1.5]}
    assert pasted("Power (MW)|Energy (GWh)\n5|0.02", "storage").cells == {
        "capacity_mw": [5],
        "energy_mwh": [20],
    }


@pytest.mark.parametrize("text", ["Plant|A|1|100\nB|B|1|50", "Ash|Hill\nElm|Lake", "Unit|A\nElm|B", "12\n13"])
def test_rows_of_data_are_not_headings(text):
    assert pasted(text, "units") is None


@pytest.mark.parametrize("text", ["X (ohm)\n12", "X\n12", "Capacity (A)\n900"])
def test_a_unit_in_doubt_is_refused(text):
    with pytest.raises(InputError, match=r"Paste it as|Put the unit"):
        pasted(text, "lines")
