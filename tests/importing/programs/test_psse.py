import math
from collections import Counter

import pytest

from gep_desktop.basics import InputError
from gep_desktop.importing.findings import installed_mw, peak_load_mw
from tests.importing import sheets
from tests.importing.programs.reading import FAULTS, attempt, by_name, imported, loads, noted, sheet, sheet_of
from tests.paths import PUBLIC_DATA, needs_public_data

THREE_BUS = FAULTS / "three-bus.raw"
RTS = PUBLIC_DATA / "rts-gmlc"


def raw(version, transformers="", rest="Q"):
    """The same five buses in each version's columns. The base is 50 MVA."""
    newer, newest = version >= 34, version >= 35

    def generator(bus, unit_id, status, most):
        node, base_load = "7," * newest, "0," * newest
        return f"{bus},'{unit_id}',9,0,9,-9,1,0,{node}100,0,1,0,0,1,{status},100,{most},5,{base_load}1,1"

    def branch(ends, x, status):
        ratings = "'A, name',120" + ",130" * 11 if newer else "120,130,140"
        return f"{ends},'1 ',0.01,{x},0.2,{ratings},0,0,0,0,{status},1,0"

    return "\n".join(
        [
            *["@!IC,SBASE,REV"] * newer,
            f"0, 50.00, {version}, 0, 1, 60.00 / comment\n0 is a title\n",
            *['GENERAL, THRSHZ=0.0001\nRATING, 1, "RATE1 "\n0 / END OF SYSTEM-WIDE DATA'] * newer,
            "1,'O''NEIL / A',230,3\n2 'TWO' 115.0 1\n3,'',13.8\n4,'DEAD',230,4\n5,,230,1",
            "0 / END OF BUS DATA",
            f"2,'1',1,1,1,80,5,10,0,4,0,1,1{',0,30,0,1' * newer}",
            "2,'2',0,1,1,500\n4,'1',1,1,1,7\n5,,,,,2.5D1\n0",
            "2,'1',1,1.0,19\n0",
            generator(1, "1 ", 1, 200),
            generator(1, "G2", 0, 300),
            "0",
            branch("1,-5", 0.1, 1),
            branch("1,5", 0.3, 0),
            branch("1,2", 0.2, 1),
            "0",
            *[f"3,2,'@1',0.0001,55{',0' * 11},1,1\n3,1,'@2',0.0001,0{',0' * 11},0,1\n0"] * newer,
            f"{transformers}0\n1,0,0,10,'AREA'\n0",
            rest,
        ]
    )


@pytest.fixture
def write(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "grid.raw").write_bytes(text.encode(encoding))
        return tmp_path / "grid.raw"

    return write


@pytest.mark.parametrize("version", [32, 33, 34, 35])
def test_each_version_gives_the_same_system(write, version):
    found, newer = imported(write(raw(version))), version >= 34
    assert (found.case.buses, found.case.setting("base_mva")) == (("1", "2", "3", "5"), 50)
    assert loads(found) == {"2": 95 - 30 * newer, "5": 25}
    assert by_name(found, "units", "capacity_mw") == {"G1-1": 200}
    switch = {"3-2 @1": 55} if newer else {}
    assert by_name(found, "lines", "capacity_mw") == {"1-5 1": 120, "1-2 1": 120, **switch}
    assert by_name(found, "lines", "susceptance")["1-5 1"] == 10
    assert (noted(found, "Units out of service"), noted(found, "Loads at isolated")) == (300, 7)
    assert {("bus", 5, 4), ("load", 4, 2), ("generator", 2, 1), ("branch", 3, 2)} <= set(found.rows)


@pytest.mark.parametrize(
    ("codes", "impedance", "first", "second"),
    [
        ("1,1", "0,0.04,999", "1.05,0", "0.98,0"),
        ("2,2", "0,0.16,200", "241.5,220", "112.7,110"),
        ("3,3", "24E6,0.2,200", "1.15,210", "0.98,0"),
    ],
    ids=["system base", "kV and winding base", "nominal voltage and load loss"],
)
def test_unit_codes_describe_one_transformer(write, codes, impedance, first, second):
    record = f"1,2,0,'T',{codes},1,0,0,2,'',1\n{impedance}\n{first},-3,90,95,99\n{second}\n"
    line = imported(write(raw(33, record))).case.records("lines")[-1]
    assert line["susceptance"] == pytest.approx(1 / (0.04 * 1.05 * 0.98))
    assert (line["from_bus"], line["capacity_mw"], line["phase_shift"]) == ("1", 90, -3)


@pytest.mark.parametrize(("status", "windings"), [(1, "123"), (2, "13"), (3, "12"), (4, "23"), (0, "")])
def test_three_windings_meet_at_a_star(write, status, windings):
    impedances = "0,0.10,50,0,0.32,100,0,0.07,25"
    record = f"1,2,3,'T',1,2,1,0,0,2,'',{status}\n{impedances}\n1.1,0,0,90\n1,0,0,60\n1,0,30,20\n"
    found = imported(write(raw(33, record)))
    legs = {line["name"][-1]: line for line in found.case.records("lines") if "winding" in line["name"]}
    right = {"1": (0.04 * 1.1, 90, 0), "2": (0.06, 60, 0), "3": (0.10, 20, 30)}
    assert "".join(legs) == windings
    assert ("T 1-2-3 T star" in found.case.buses) == bool(status)
    for number, leg in legs.items():
        assert (1 / leg["susceptance"], leg["capacity_mw"], leg["phase_shift"]) == pytest.approx(
            right[number]
        )


def test_dc_lines_and_what_follows_them(write):
    two_terminal = "'P',1,5,-80,500\n1,1\n3,1\n'I',2,5,400,250\n1,1\n3,1\n'B',0,5,70,500\n1,1\n3,1\n0"
    vsc = "'V',1,1\n1,1,1,300,1,0,0,0,150\n3,2,1,-20,1,0,0,0,140\n0"
    multi = "'M',1,1,1,1\n1,2,0,0,0,0,0,1,1,1,1,1,60\n1,1\n1,2\n0"
    machines = "3,'1',1,1,2,1,1,1,1,1,5,13.8,1,4.5\n0"
    rest = f"{two_terminal}\n{vsc}\n0\n{multi}\n0\n0\n0\n0\n'F',1,2,1,35\n0\n0\n0\n{machines}\nQ"
    found = imported(write(raw(33, rest=rest)))
    assert by_name(found, "dc_links", "capacity_mw") == {"P": 80, "I": 100, "V": 140}
    assert (noted(found, "Multi-terminal"), noted(found, "FACTS"), loads(found)["3"]) == (60, 35, 4.5)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_as_windows_saves_it(write, encoding):
    found = imported(write(raw(34).replace("TWO", "MÜHLE").replace("\n", "\r\n"), encoding))
    assert loads(found) == {"2": 65, "5": 25}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (raw(30), "line 1: This is a PSS/E file of version 30.*Power Flow Raw Data"),
        (raw(33).partition("1,-5")[0], "stops in its branch data"),
        (raw(33).replace("1,-5", "1,9"), 'line 20: Bus "9" is not among'),
        (raw(33).replace(",0.1,", ",O.1,"), 'line 20: "O.1" is not a number. Correct X'),
        (raw(33).replace("50.00, 33", "50.00, 34"), "columns of version 33"),
        ("A photograph", "does not start as PSS/E"),
    ],
    ids=["old", "cut short", "unknown bus", "letter", "wrong version", "other"],
)
def test_refusals(write, text, message):
    with pytest.raises(InputError, match=message):
        attempt(write(text))


def test_without_costs_it_asks_and_says_so():
    found = imported(THREE_BUS)
    assert (installed_mw(found.case), peak_load_mw(found.case)) == (350, 240)
    assert list(by_name(found, "lines", "susceptance").values()) == [10, 5]
    assert [question.name for question in found.questions] == ["cost:other"]
    assert noted(found, "have no cost") == 350


@pytest.mark.parametrize(
    "texts",
    [
        ["Our costs\n\nBus Number|ID|Marginal cost ($/MWh)\n2|1|45\n1|1|20\n7|1|99"],
        ["Bus|Unit id|Heat rate (Btu/kWh)|Fuel price ($/MMBtu)|VOM\n1|1|9000|2|2\n2|1|10000|4|5"],
        ["Bus|Unit|Heat rate|Cost ($/GJ)\n1|1|10|2\n2|1|9|5"],
        ["Bus|Unit id|Fuel\n1|1|Coal\n2|1|Gas", "Fuel|Marginal cost (c/kWh)\ngas|4.5\ncoal|2"],
        ["Bus|Id|Fuel|Efficiency (%)\n1|1|Coal|36\n2|1|Gas|40", "Fuel|Price ($/GJ)\nGas|5\nCoal|2"],
        ["Bus|Id|Capacity (MW)|Marginal cost\n1|1|200|20\n2|1|10|99\n2|2|150|45"],
    ],
    ids=["stated", "heat rate", "price of heat", "by fuel", "fuel prices", "ids that differ"],
)
def test_costs_are_joined_from_other_files(texts):
    others = [sheet(text, f"{number}.csv") for number, text in enumerate(texts)]
    found = imported(THREE_BUS, others=[*others, sheet("Bus|Peak load\n1|5")])
    assert by_name(found, "units", "marginal_cost") == pytest.approx({"G1-1": 20, "G2-1": 45})
    assert (list(found.used), found.questions) == (others, [])


def test_a_price_of_fuel_is_never_a_price_of_power():
    costs = sheet("Bus|Id|Fuel|Cost ($/MMBtu)|FOR (%)|Owned\n1|1|Coal|2|4|yes\n2|1|Wind||0.5|")
    found = imported(THREE_BUS, {"cost:Coal": "23"}, others=[costs])
    (unit,), (farm,) = found.case.records("units"), found.case.records("wind_farms")
    assert (unit["marginal_cost"], unit["group"], unit["outage_rate"], unit["owned"]) == (23, "Coal", 4, True)
    assert (farm["turbines"], farm["outage_rate"]) == (150, 0.5)


def test_a_unit_with_two_costs_is_an_error():
    found = attempt(THREE_BUS, others=[sheet("Bus|Id|Marginal cost\n1|1|20\n1|1|30")])
    assert "costs.csv, row 3: Unit G1-1 is in row 2 too" in "\n".join(map(str, found.problems))


@needs_public_data
def test_rts_gmlc_is_the_network_of_its_csv_files():
    theirs = sheets.imported(RTS / "bus.csv", RTS / "branch.csv", RTS / "gen.csv").case
    ours = imported(PUBLIC_DATA / "psse" / "RTS-GMLC.RAW", others=[sheet_of(RTS / "gen.csv")]).case

    def rows(case, table, *keys):
        cells = ([record[key] for key in keys] for record in case.records(table))
        return Counter(tuple(round(c, 6) if isinstance(c, float) else c for c in row) for row in cells)

    line = ("lines", "from_bus", "to_bus", "susceptance", "capacity_mw")
    unit = ("units", "bus", "capacity_mw", "marginal_cost", "outage_rate")
    assert rows(ours, *line) == rows(theirs, *line)
    assert rows(ours, "loads", "bus", "peak_mw") == rows(theirs, "loads", "bus", "peak_mw")
    assert rows(ours, *unit) - rows(theirs, *unit) == {("113", 0, 0, 0): 1, ("316", 0, 0, 0): 1}
    assert not rows(theirs, *unit) - rows(ours, *unit)


@needs_public_data
def test_a_file_that_version_35_wrote():
    found = imported(PUBLIC_DATA / "psse" / "IEEE_14_v35_3_nudox.raw")
    assert (len(found.case.buses), len(found.case.records("lines")), round(peak_load_mw(found.case))) == (
        20,
        26,
        289,
    )
    assert math.isclose(by_name(found, "lines", "susceptance")["T 4-7 1"], 1 / (0.20912 * 0.978))
    assert list(by_name(found, "dc_links", "capacity_mw").values()) == [30, 30, 100, 100]
