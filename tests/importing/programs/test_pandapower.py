import math

import pytest

from gep_desktop.basics import InputError
from gep_desktop.importing.findings import installed_mw, peak_load_mw
from tests.importing.programs.reading import (
    ANSWERS,
    FAULTS,
    WRITTEN,
    attempt,
    by_name,
    flows,
    imported,
    noted,
    sheet,
)
from tests.paths import PUBLIC_DATA, needs_public_data

THEIRS = PUBLIC_DATA / "pandapower"
LINE_MW = math.sqrt(3) * 110 * 0.47


@pytest.mark.parametrize("file", ["pandapower.json", "pandapower.xlsx"])
def test_flows_are_those_of_pandapowers_own_dc_power_flow(file):
    found, right = imported(WRITTEN / file, hourly=True), ANSWERS["pandapower"]
    ours = flows(found.case, {"Grid": right["grid_mw"], "Unit": 20, "Roofs": 5})
    ours |= {"AB": ours.pop("AB #1") + ours.pop("AB #2"), "Spare": 0}
    assert ours == pytest.approx(right["flows"], abs=1e-6)
    assert by_name(found, "lines", "capacity_mw")["AB #1"] == pytest.approx(LINE_MW * 0.9 * 0.8)
    assert by_name(found, "units", "capacity_mw") == {"Unit": 40, "Roofs": 5, "Grid": 174}
    assert by_name(found, "units", "marginal_cost") == {"Unit": 50, "Roofs": 0, "Grid": 50}
    assert found.case.table("offer_steps").rows == (("Unit", 0.25, 20), ("Unit", 0.75, 60))
    assert (noted(found, "Loads at buses out of service"), noted(found, "Loads out of service")) == (7, 99)


def test_a_generator_with_no_cost_is_asked_about_or_joined_by_name():
    found = imported(FAULTS / "network.json")
    assert (installed_mw(found.case), len(found.case.records("lines")), peak_load_mw(found.case)) == (
        200,
        1,
        100,
    )
    assert [question.name for question in found.questions] == ["cost:other"]
    joined = imported(FAULTS / "network.json", others=[sheet("Name|Marginal cost\ngen 0|31")])
    assert by_name(joined, "units", "marginal_cost") == {"gen 0": 31}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:-40], "damaged or cut short"),
        (lambda text: text.replace("p_mw", "p_kw"), "pandapower 1, in kW"),
        (lambda text: text.replace("[[1,100]]", "[[8,100]]"), 'table load, index 0: Bus "8" is not among'),
        (lambda text: text.replace('\\"data\\"', '\\"other\\"'), "not as pandapower writes it"),
    ],
)
def test_refusals(tmp_path, change, message):
    (tmp_path / "net.json").write_text(change((FAULTS / "network.json").read_text()))
    with pytest.raises(InputError, match=message):
        attempt(tmp_path / "net.json")


@needs_public_data
@pytest.mark.parametrize(
    ("file", "lines", "capacity", "load"),
    [
        ("case24_ieee_rts.json", 38, 3405, 2850),
        ("case9.xlsx", 9, 820, 315),
        ("plain.xlsx", 3, 80, 60),
        ("open-switch.xlsx", 2, 80, 60),
        ("sgen.xlsx", 3, 105, 60),
        ("trafo.xlsx", 4, 80, 65),
    ],
)
def test_public_networks(file, lines, capacity, load):
    found = imported(THEIRS / file)
    totals = len(found.case.records("lines")), installed_mw(found.case), peak_load_mw(found.case)
    assert (totals, found.questions) == ((lines, capacity, load), [])


@needs_public_data
def test_loading_limits():
    plain, limited = (
        by_name(imported(THEIRS / f), "lines", "capacity_mw") for f in ("plain.xlsx", "loading.xlsx")
    )
    assert plain["line 0"] == pytest.approx(LINE_MW)
    assert limited["line 0"] == pytest.approx(LINE_MW / 2)
