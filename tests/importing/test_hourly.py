"""Hourly imports, and hourly workbooks of our own."""

import datetime
from collections import Counter

import numpy as np
import pytest

from gep_desktop.case import Case, Table
from gep_desktop.projects import load_case, write_workbook
from tests.importing.sheets import attempt, column, csvs, imported, said, xlsx
from tests.importing.test_asking import CASE, UNITS, widened
from tests.paths import PUBLIC_DATA, needs_public_data

START = datetime.datetime(2030, 1, 1)
LOAD = [100.0 + hour for hour in range(48)]
SUN = [max(0.0, 1 - abs(hour % 24 - 12) / 8) for hour in range(48)]
FLEET = "Name|Bus|Pmax|Cost|Type\nAsh|A|300|20|Coal\nSun|B|40|0|Solar"


def stamps(count, minutes=60, first=0, year=2030):
    return [
        START.replace(year=year) + datetime.timedelta(minutes=minutes * (step + first))
        for step in range(count)
    ]


def series(header, *columns):
    return [header.split("|"), *map(list, zip(*columns, strict=True))]


@pytest.fixture
def hourly(tmp_path):
    def hourly(answers=None, read=imported, **sheets):
        sheets = CASE | {"Demand": series("Time|Load (MW)", stamps(48), LOAD)} | sheets
        return read(
            xlsx(tmp_path / "a.xlsx", {k: v for k, v in sheets.items() if v}), hourly=True, answers=answers
        )

    return hourly


def by_hour(case, table, key):
    """In MW, for each row of loads or units."""
    profiles = case.table("profiles")
    shares = dict(zip(profiles.sites, np.array([row[2:] for row in profiles.rows]).T, strict=True))
    flat = np.ones(len(profiles.rows))
    return {
        r[key]: r.get("peak_mw", r.get("capacity_mw")) * shares.get(r["profile"], flat)
        for r in case.records(table)
    }


def days(case):
    return Counter(row[0] for row in case.table("profiles").rows)


HOURS, DAY = [hour % 24 + 1 for hour in range(48)], [1 + hour // 24 for hour in range(48)]
DATED = {"2030-01-01": 24, "2030-01-02": 24}
CLOCKS = {
    "timestamps": (series("Time|Load (MW)", stamps(48), LOAD), DATED),
    "hour ending": (series("Time|Load (MW)", stamps(48, first=1), LOAD), DATED),
    "newest first": (series("Time|Load (MW)", stamps(48)[::-1], LOAD[::-1]), DATED),
    "half hours": (series("Time|Load (MW)", stamps(96, 30), [mw + d for mw in LOAD for d in (-1, 1)]), DATED),
    "date and hour": (series("Date|Hour|Load (MW)", [f"2030-01-0{d}" for d in DAY], HOURS, LOAD), DATED),
    "date in parts": (
        series("Year|Month|Day|Period|Load (MW)", [2030] * 48, [1] * 48, DAY, HOURS, LOAD),
        DATED,
    ),
    "across": ([["Date", *range(1, 25)], ["2030-01-01", *LOAD[:24]], ["2030-01-02", *LOAD[24:]]], DATED),
    "counted": (series("Hour|Load (MW)", range(1, 49), LOAD), {"Day 1": 24, "Day 2": 24}),
    "restarting": (series("Hour|Load (MW)", HOURS, LOAD), {"Day 1": 24, "Day 2": 24}),
    "seasons": (
        series("Season|Hour|Load (MW)", ["cold"] * 24 + ["hot"] * 24, HOURS, LOAD),
        {"cold": 24, "hot": 24},
    ),
}


@pytest.mark.parametrize("name", CLOCKS)
def test_the_loads_add_up_to_the_series_in_every_hour(hourly, name):
    sheet, expected = CLOCKS[name]
    outcome = hourly(Demand=sheet)
    assert sum(by_hour(outcome.case, "loads", "bus").values()) == pytest.approx(LOAD)
    assert days(outcome.case) == expected
    assert {row[1] for row in outcome.case.table("profiles").rows} == {182.5}
    assert said(outcome, "error") == ""
    assert not outcome.case.table("blocks").rows


def test_weights_of_days_are_kept(hourly):
    sheet = series("Day|Hour|Weight|Load (MW)|Wind (m/s)", DAY, HOURS, [300] * 24 + [65] * 24, LOAD, [7] * 48)
    assert [row[1] for row in hourly(Demand=sheet).case.table("profiles").rows[::24]] == [300, 65]


def test_each_bus_or_area_keeps_its_own_shape(hourly):
    own = by_hour(
        hourly(Loads=None, Demand=series("Time|B|C", stamps(48), LOAD, LOAD[::-1])).case, "loads", "bus"
    )
    assert (own["B"], own["C"]) == (pytest.approx(LOAD), pytest.approx(LOAD[::-1]))
    loads = "Bus|Load|Zone\nA|30|N\nB|90|N\nC|140|S"
    areas = by_hour(
        hourly(Loads=loads, Demand=series("Time|N|S", stamps(48), LOAD, LOAD[::-1])).case, "loads", "bus"
    )
    assert (4 * areas["A"], areas["C"]) == (pytest.approx(LOAD), pytest.approx(LOAD[::-1]))


@pytest.mark.parametrize(
    ("sheet", "remark"),
    [
        (series("Time|Sun", stamps(48), [40 * share for share in SUN]), "follow their series"),
        (series("Time|Solar", stamps(48), SUN), "follow their series"),
        (
            series("Time|Sun (%)", stamps(48, year=2012), [100 * share for share in SUN]),
            "matched by day and month",
        ),
        (series("Hour|Sun", range(48), SUN), "matched row by row"),
        (
            series("Time|Sun", stamps(48), [None if hour == 9 else share for hour, share in enumerate(SUN)]),
            "Gaps of up to",
        ),
    ],
    ids=["MW", "by technology", "another year", "no dates", "a gap"],
)
def test_solar_follows_its_series(hourly, sheet, remark):
    outcome = hourly(Units=FLEET, Solar=sheet)
    assert by_hour(outcome.case, "units", "name")["Sun"] == pytest.approx(40 * np.array(SUN))
    assert remark in said(outcome)


def test_a_day_that_a_series_lacks_is_left_out_and_noted(hourly):
    case = hourly(Units=FLEET, Solar=series("Time|Sun", stamps(24), SUN[:24])).case
    assert days(case) == {"2030-01-01": 24}
    assert any("1 of 2 days are left out" in note["what"] for note in case.records("import_notes"))


def test_a_column_may_name_each_rows_series(hourly):
    shapes = series("bright|homes", SUN, [mw / 147 for mw in LOAD])
    units, loads = widened(UNITS, "Profile", "", "bright"), "Bus|Load|Shape\nB|147|homes"
    case = hourly(Units=units, Loads=loads, Demand=None, Shapes=shapes).case
    assert by_hour(case, "units", "name")["Elm"] == pytest.approx(150 * np.array(SUN))
    assert by_hour(case, "loads", "bus")["B"] == pytest.approx(LOAD)


def test_wind_speeds_stay_with_their_farms(hourly):
    speeds = series("Time|Hill (m/s)", stamps(48), [5 + hour % 9 for hour in range(48)])
    outcome = hourly(Units=f"{FLEET}\nHill|C|60|0|Wind", Wind=speeds)
    table = outcome.case.table("profiles")
    assert [row[2 + table.sites.index("Hill")] for row in table.rows[:3]] == [5, 6, 7]
    assert column(outcome, "wind_farms", "turbines") == [60]
    assert said(outcome, "error") == ""


def test_hours_are_not_kept_where_they_would_lose_the_load_blocks(hourly):
    blocks = {"Load blocks": "Level|Hours\n1|760\n0.5|8000"}
    outcome = hourly(Units=FLEET, Demand=None, Solar=series("Time|Sun", stamps(48), SUN), **blocks)
    assert not outcome.case.table("profiles").rows
    assert "Hours are not kept: the load is given in blocks" in said(outcome, "warning")


@pytest.mark.parametrize(
    ("sheets", "store"),
    [
        ({"Batteries": "Name|Node|Power (kW)|Capacity (MWh)|Efficiency\nCell|B|20000|80|0.9"}, (20, 80, 90)),
        (
            {
                "BESS": "Name|Bus|Pmax|Duration (h)|Charge efficiency|Discharge efficiency"
                "\nCell|B|20|2|0.9|0.9"
            },
            (20, 40, 81),
        ),
        (
            {"Units": f"{FLEET}\nCell|B|20|0|Battery", "Storage": "Name|Max volume (GWh)\nCell|0.06"},
            (20, 60, 85),
        ),
        ({"Units": f"{FLEET}\nCell|B|20|0|Battery"}, (20, 80, 85)),
    ],
)
def test_storage(hourly, tmp_path, sheets, store):
    outcome = hourly(**sheets)
    assert [
        (s["capacity_mw"], s["energy_mwh"], s["efficiency"]) for s in outcome.case.records("storage")
    ] == [store]
    assert said(outcome, "error") == ""
    in_blocks = imported(tmp_path / "a.xlsx").case
    assert not in_blocks.table("storage").rows
    assert ("left out", 20) in [(note["action"], note["mw"]) for note in in_blocks.records("import_notes")]


def test_candidates_of_solar_and_storage(hourly):
    options = (
        "Name|Type|Pmax|Capex ($/kW)|Life|Max hours\nNew sun|Solar|50|700|25\nNew cell|Battery|20|400|15|4"
    )
    outcome = hourly(Candidates=options, Solar=series("Time|Solar", stamps(48), SUN))
    assert column(outcome, "candidate_units", "profile") == ["Solar"]
    assert column(outcome, "candidate_storage", "energy_mwh") == [80]
    assert said(outcome, "error") == ""


def test_dc_links_are_kept_or_noted(hourly, tmp_path):
    outcome = hourly(HVDC="Name|From|To|Limit (MW)\nLink|A|C|75")
    assert column(outcome, "dc_links", "capacity_mw") == [75]
    assert imported(tmp_path / "a.xlsx").case.records("import_notes")[0]["mw"] == 75


CURVES = {
    "heat rates": (
        {
            "Units": "Name|Bus|Pmax|Fuel price ($/GJ)|VOM|Output pct 0|Output pct 1|Output pct 2|"
            "HR avg 0 (GJ/MWh)|HR incr 1 (GJ/MWh)|HR incr 2 (GJ/MWh)\nAsh|A|100|2|1|0.4|0.7|1|12|8|9"
        },
        [(0.7, 17), (0.3, 19)],
        20.8,
    ),
    "quadratic": (
        {"Units": "Name|Bus|Pmax|c2|c1\nAsh|A|100|0.05|20"},
        [(0.2, 21), (0.2, 23), (0.2, 25), (0.2, 27), (0.2, 29)],
        25,
    ),
    "widths": (
        {"Units": "Name|Bus|Pmax|Block 1 MW|Block 1 price|Block 2 MW|Block 2 price\nAsh|A|100|75|20|25|40"},
        [(0.75, 20), (0.25, 40)],
        25,
    ),
    "out of order": (
        {"Units": "Name|Bus|Pmax|Block 2 MW|Block 1 MW|Block 1 price|Block 2 price\nAsh|A|100|25|75|20|40"},
        [(0.75, 20), (0.25, 40)],
        25,
    ),
    "ends": (
        {"Units": "Name|Bus|Pmax|Band 1 (MW)|Price band 1|Band 2 (MW)|Price band 2\nAsh|A|100|75|20|100|40"},
        [(0.75, 20), (0.25, 40)],
        25,
    ),
    "rows": (
        {"Units": "Name|Bus|Pmax\nAsh|A|100", "Offers": "Unit|Capacity|Price\nAsh|25|40\nAsh|75|20"},
        [(0.75, 20), (0.25, 40)],
        25,
    ),
}


@pytest.mark.parametrize("name", CURVES)
def test_cost_curves_become_steps_or_their_mean(hourly, tmp_path, name):
    sheets, steps, mean = CURVES[name]
    found = [row[1:] for row in hourly(**sheets).case.table("offer_steps").rows]
    assert np.array(found) == pytest.approx(np.array(steps))
    flat = imported(tmp_path / "a.xlsx")
    assert column(flat, "units", "marginal_cost") == pytest.approx([mean])
    assert not flat.case.table("offer_steps").rows


def test_a_series_is_added_to_an_hourly_case(hourly, tmp_path):
    base = hourly().case
    more = csvs(tmp_path / "more", {"availability": series("Time|Elm", map(str, stamps(48)), SUN)})
    case = imported(more, base=base).case
    assert by_hour(case, "units", "name")["Elm"] == pytest.approx(150 * np.array(SUN))
    assert sum(by_hour(case, "loads", "bus").values()) == pytest.approx(LOAD)


def test_no_rule_touches_our_own_hourly_sheets(tmp_path):
    names = ("Solar", "Hour", "Total", "Hill (kW)")
    profiles = Table(
        "profiles", (("Total", None, 0.5, None, 2.0, 3.0), ("END", 4.0, 0.0, 1.0, 1.0, 1.0)), names
    )
    unit = {
        "name": "Solar",
        "bus": "A",
        "capacity_mw": 9.0,
        "marginal_cost": 0.0,
        "group": "solar",
        "profile": "Solar",
    }
    store = {"name": "Battery", "bus": "A", "capacity_mw": 1.0, "energy_mwh": 2.0, "efficiency": 0.9}
    case = Case.of({"name": "x"}, units=[unit], storage=[store]).with_tables(profiles)
    write_workbook(case, tmp_path / "a.xlsx")
    assert load_case(tmp_path / "a.xlsx") == (case, [])
    assert attempt(tmp_path / "a.xlsx", hourly=True, whole=False).case == case


@needs_public_data
def test_rts_gmlc_is_the_hourly_workbook():
    more = PUBLIC_DATA / "rts-gmlc-more"
    case = imported(PUBLIC_DATA / "rts-gmlc", *more.glob("*.csv"), hourly=True, whole=True).case
    made, remarks = load_case(more / "rts-gmlc-hourly.xlsx")
    assert remarks == []
    assert days(case) == days(made)
    for table, key in (("units", "name"), ("loads", "bus")):
        ours, theirs = by_hour(case, table, key), by_hour(made, table, key)
        assert ours.keys() == theirs.keys()
        assert max(np.abs(ours[name] - theirs[name]).max() for name in ours) < 1e-5
    for table, keys in (
        ("storage", ("capacity_mw", "energy_mwh", "efficiency")),
        ("dc_links", ("to_bus", "capacity_mw")),
    ):
        assert [[r[k] for k in keys] for r in case.records(table)] == [
            [r[k] for k in keys] for r in made.records(table)
        ]
    # The nuclear unit's three steps have one price, and become one.
    ours, theirs = (
        [r[1:] for r in c.table("offer_steps").rows if "NUCLEAR" not in r[0]] for c in (case, made)
    )
    assert np.array(ours) == pytest.approx(np.array(theirs))
