import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gep_desktop.basics import InputError
from gep_desktop.case._case import Case, Table, with_new_case_defaults
from gep_desktop.case._checks import check_case, require_valid
from gep_desktop.case._schema import SETTINGS, TABLES

MONEY = {"investment_cost": 500.0, "payback_years": 20.0}
FARM = {"turbines": 10.0, "turbine": "T"}
SOUND = Case.of(
    {"years": 3, "first_year": 2030, "value_of_lost_load": 900.0, "load_growth": 2.0},
    units=[
        {
            "name": name,
            "bus": "North",
            "capacity_mw": 100.0,
            "marginal_cost": 20.0,
            "group": "Gas",
            "commissioning_year": 2020,
        }
        for name in "AB"
    ],
    lines=[{"from_bus": "North", "to_bus": "South", "susceptance": value} for value in (10.0, -2.0)],
    loads=[{"bus": bus, "peak_mw": 50.0} for bus in ("North", "South")],
    blocks=[{"level": 1.0, "hours": 760.0}, {"level": 0.5, "hours": 8000.0}],
    candidate_units=[
        {
            "name": "New",
            "count": 2,
            "buses": "South",
            "capacity_mw": 40.0,
            "marginal_cost": 9.0,
            "latest_year": 2031,
            **MONEY,
        }
    ],
    wind_sites=[{"site": site, "bus": "South"} for site in ("Hill", "Coast", "Plain")],
    power_curves=[{"turbine": "T", "speed": speed, "power_kw": speed * 100} for speed in (0.0, 20.0)],
    wind_farms=[{"name": "Old", "site": "Hill", **FARM}],
    candidate_farms=[{"name": "Farm", "count": 1, "sites": "all", **FARM, **MONEY}],
    investment_costs=[{"candidate": "New", "location": "South", "year": 2030, "annual_cost": 1.0}],
    buses=[{"bus": "South", "limit_mw": 60.0}],
    commitments=[{"candidate": "New", "location": "South", "year": 2029}],
    budgets=[{"year": 2031, "budget": 1e6}],
    futures=[{"name": name, "weight": 1.0} for name in ("Low", "High")],
    fuel_factors=[{"future": "High", "group": "Gas", "factor": 2.0}],
).with_tables(
    Table("wind_speeds", (("a", 0.5, 5.0, 6.0, 7.0), ("b", 0.5, 9.0, 8.0, 7.0)), ("Hill", "Coast", "Plain")),
    Table(
        "wind_correlation",
        (("Hill", 1.0, 0.9, 0.9), ("Coast", 0.9, 1.0, 0.9), ("Plain", 0.9, 0.9, 1.0)),
        ("Hill", "Coast", "Plain"),
    ),
)
STORE = {"capacity_mw": 10.0, "energy_mwh": 40.0, "efficiency": 85.0}
HOURS = Table(
    "profiles",
    tuple(
        (day, weight, 0.8, 0.5, 5.0, 6.0, 7.0)
        for day, weight in (("Winter", 2190.0), ("Summer", None), ("Winter", None), ("Summer", 2190.0))
    ),
    ("Homes", "Sun", "Hill", "Coast", "Plain"),
)
HOURLY = SOUND.with_tables(
    HOURS,
    *map(Table, ("blocks", "wind_speeds", "wind_correlation")),
    *Case.of(
        units=[{**record, "profile": "Sun", "emissions": 0.4} for record in SOUND.records("units")],
        loads=[{"bus": bus, "peak_mw": 50.0, "profile": "Homes"} for bus in ("North", "South", "Isle")],
        offer_steps=[{"unit": "A", "share": 0.5, "marginal_cost": cost} for cost in (10.0, 20.0)],
        storage=[{"name": "Pumps", "bus": "North", "group": "Water", **STORE}],
        candidate_storage=[{"name": "Battery", "count": 1, "buses": "all", **STORE, **MONEY}],
        dc_links=[{"from_bus": "South", "to_bus": "Isle", "capacity_mw": 60.0}],
        cost_paths=[{"group": "Water", "year": 2020, "factor": 1.5}],
        carbon_prices=[{"year": 2031, "price": 30.0}],
        commitments=[{"candidate": "Battery", "location": "South", "year": 2030}],
    ).tables.values(),
)
NOTE = Table.of("import_notes", [{"action": "left out", "what": "56 solar units.", "mw": 2916.2}])
EVERYTHING = SOUND.with_tables(*HOURLY.tables.values(), NOTE)


def changed(key, row, column, value, case=SOUND):
    index = column if isinstance(column, int) else TABLES[key].keys.index(column)
    return case.with_tables(case.table(key).with_cell(row, index, value))


def hourly(key, row, column, value):
    return changed(key, row, column, value, HOURLY)


def test_a_sound_case_has_no_problems():
    assert check_case(SOUND) == check_case(HOURLY) == []
    assert EVERYTHING.tables.keys() == TABLES.keys()


@pytest.mark.parametrize(
    ("table", "row", "column", "value", "severity", "words"),
    [
        ("units", 0, "profile", "Sunn", "error", 'Unknown profile "Sunn". Did you mean "Sun"'),
        ("candidate_units", 0, "energy_profile", "Rain", "error", "Unknown profile"),
        ("loads", 0, "profile", "Works", "error", "Unknown profile"),
        ("profiles", 2, "weight", 7.0, "error", "weight 2,190 in row 1"),
        ("profiles", 2, "day", None, "error", "blank"),
        ("profiles", 2, 3, -0.1, "error", "cannot be negative"),
        ("profiles", 2, 3, 80.0, "warning", "80 times the capacity"),
        ("profiles", 2, 2, 80.0, "warning", "80 times the peak load"),
        ("profiles", 2, 3, None, "warning", "1 of this profile's 4 hours are blank and count as 1"),
        ("profiles", 2, 4, 200.0, "warning", "past belief"),
        ("wind_sites", 1, "site", "Moor", "error", "no column in Profiles"),
        ("offer_steps", 1, "share", 1.0, "error", "add up to 1.5"),
        ("offer_steps", 1, "marginal_cost", 9.0, "error", "cheaper than the one before"),
        ("offer_steps", 1, "marginal_cost", 901.0, "warning", "above the value of lost load"),
        ("offer_steps", 1, "unit", "Neww", "error", 'Did you mean "New"'),
        ("offer_steps", 1, "unit", "Pumps", "error", "is storage"),
        ("storage", 0, "efficiency", 0.85, "warning", "For 85 %, enter 85"),
        ("storage", 0, "efficiency", 101.0, "error", "at most 100"),
        ("storage", 0, "energy_mwh", 0.0, "warning", "no energy"),
        ("storage", 0, "bus", "north", "error", 'Did you mean "North"'),
        ("storage", 0, "retirement_year", 2030, "warning", "never in service"),
        ("candidate_storage", 0, "name", "New", "error", "Candidate units has this name too"),
        ("candidate_storage", 0, "buses", "West", "error", "Unknown bus"),
        ("dc_links", 0, "to_bus", "South", "error", "Both ends"),
        ("dc_links", 0, "capacity_mw", 0.0, "warning", "carries nothing"),
        ("cost_paths", 0, "group", "Oil", "error", "Unknown group"),
        ("carbon_prices", 0, "year", 2040, "warning", "after the horizon"),
        *(
            (key, 0, "count", 10**9, "error", "at most 10,000")
            for key in HOURLY.tables
            if "count" in TABLES[key].keys
        ),
    ],
)
def test_a_fault_of_an_hourly_case_is_named_at_its_cell(table, row, column, value, severity, words):
    place = (table, row, column if isinstance(column, int) else TABLES[table].keys.index(column))
    found = [p for p in check_case(hourly(table, row, column, value)) if (p.table, p.row, p.column) == place]
    assert [p.severity for p in found if words in p.message] == [severity]


def test_count_times_places_has_a_limit():
    buses = Table.of("buses", ({"bus": f"B{number}"} for number in range(200)))
    wide = changed("candidate_units", 0, "buses", "all").with_tables(buses)
    assert require_valid(changed("candidate_units", 0, "count", 4000, wide)) == []
    with pytest.raises(InputError, match=r"adds up to 1,010,000 .* The limit is 1,000,000"):
        require_valid(changed("candidate_units", 0, "count", 5000, wide))


def test_a_new_case_is_led_to_its_horizon_and_discount_rate():
    new = with_new_case_defaults(SOUND.with_settings(years=None, first_year=2030, outages="single"))
    assert (new.setting("cost_method"), new.setting("outages")) == ("cash flow", "single")
    assert with_new_case_defaults(Case()).setting("outages") == "simulated"
    asked = [p.where for p in check_case(new) if p.table == "settings"]
    assert asked == ["Settings, Years", "Settings, Discount rate (%)"]
    assert check_case(new.with_settings(years=3, discount_rate=0.0)) == []


@pytest.mark.parametrize(
    ("table", "row", "column", "value", "severity", "words"),
    [
        ("units", 1, "capacity_mw", -1.0, "error", "cannot be negative"),
        ("units", 1, "capacity_mw", None, "error", "blank"),
        ("units", 1, "capacity_mw", "big", "error", "not a number"),
        ("units", 1, "capacity_mw", True, "error", "not a number"),
        ("units", 1, "marginal_cost", float("nan"), "error", "not a usable number"),
        ("units", 1, "marginal_cost", float("inf"), "error", "not a usable number"),
        ("units", 1, "marginal_cost", 901.0, "warning", "above the value of lost load"),
        ("units", 1, "outage_rate", 100.0, "error", "below 100 %"),
        ("units", 1, "count", 1.5, "error", "not a whole number"),
        ("units", 1, "owned", "half", "error", "neither yes nor no"),
        ("units", 1, "name", "A", "error", "also in row 1"),
        ("units", 1, "bus", 7, "error", "not text"),
        ("units", 1, "bus", "north ", "error", 'Did you mean "North"'),
        ("units", 1, "bus", "Nortth", "warning", 'an island. Did you mean "North"'),
        ("units", 1, "retirement_year", 2020, "error", "retire after"),
        ("units", 1, "retirement_year", 2030, "warning", "never in service"),
        ("units", 1, "commissioning_year", 2033, "warning", "never in service"),
        ("lines", 1, "susceptance", 0.0, "error", "zero susceptance"),
        ("lines", 1, "to_bus", "North", "error", "Both ends"),
        ("lines", 1, "to_bus", "Soutx", "warning", "named nowhere else"),
        ("loads", 1, "bus", "North", "error", "Duplicate"),
        ("loads", 1, "bus", "Isle", "warning", "cut off from all existing supply"),
        ("loads", 1, "peak_mw", 50_000.0, "warning", "far above"),
        ("loads", 1, "year", 2, "warning", "outside the horizon"),
        ("blocks", 1, "level", 50.0, "warning", "For 80 %, enter 0.8"),
        ("candidate_units", 0, "buses", "South, Nrth", "error", 'Unknown bus "Nrth". Did you mean "North"'),
        ("candidate_units", 0, "payback_years", 0.0, "error", "above 0"),
        ("candidate_units", 0, "lead_time", 3, "warning", "cannot enter service"),
        ("candidate_farms", 0, "name", "New", "error", "has this name too"),
        ("candidate_farms", 0, "sites", "Moor", "error", "Unknown site"),
        ("wind_farms", 0, "site", "Hil", "error", 'Did you mean "Hill"'),
        ("wind_farms", 0, "turbine", "X", "error", "Unknown turbine"),
        ("wind_sites", 1, "site", "Moor", "error", "no column in Wind speeds"),
        ("wind_sites", 1, "measure", "gust", "error", "not one of"),
        ("wind_speeds", 1, "probability", None, "error", "every scenario, or for none"),
        ("wind_speeds", 1, 3, -1.0, "error", "cannot be negative"),
        ("wind_speeds", 1, 3, 200.0, "warning", "past belief"),
        ("wind_correlation", 1, 1, 0.2, "error", "mirror image"),
        ("wind_correlation", 1, 2, 0.5, "error", "with itself"),
        ("investment_costs", 0, "candidate", "Nwe", "error", "Unknown candidate"),
        ("investment_costs", 0, "location", "North", "warning", "not used"),
        ("commitments", 0, "location", "North", "error", "may not stand"),
        ("commitments", 0, "year", 2033, "error", "after the horizon"),
        ("budgets", 0, "year", 2040, "warning", "outside the horizon"),
        ("futures", 0, "weight", 0.0, "error", "above 0"),
        ("futures", 0, "growth_factor", -50.0, "error", "fall by 100 %"),
        ("fuel_factors", 0, "future", "Hi", "error", "Unknown future"),
        ("fuel_factors", 0, "group", "Coal", "error", "Unknown group"),
    ],
)
def test_a_fault_is_named_at_its_cell(table, row, column, value, severity, words):
    index = column if isinstance(column, int) else TABLES[table].keys.index(column)
    found = [
        p
        for p in check_case(changed(table, row, column, value))
        if (p.table, p.row, p.column) == (table, row, index)
    ]
    assert [p.severity for p in found if words in p.message] == [severity]
    assert f"{TABLES[table].title}, row {row + 1}, " in found[0].where


@pytest.mark.parametrize(
    ("case", "severity", "words"),
    [
        (changed("blocks", 0, "hours", 1.0), "warning", "Load blocks, Hours: The hours add up to 8,001"),
        (
            changed("wind_speeds", 0, "probability", 0.4),
            "error",
            "Probability: The probabilities add up to 0.9",
        ),
        (changed("wind_speeds", 0, "probability", 0.499), "warning", "scaled to 1"),
        (changed("wind_sites", 0, "measure", "output"), "error", "row 2, Hill: Output 9 is above 1"),
        (changed("power_curves", 1, "power_kw", 0.0), "error", "some power above zero"),
        (changed("candidate_units", 0, "earliest_year", 2032), "error", "before the earliest"),
        (changed("candidate_units", 0, "count", 0), "error", "committed than its Count"),
        (changed("buses", 0, "limit_mw", 39.0), "error", "above its limit"),
        (
            changed("wind_correlation", 0, 2, -0.9, changed("wind_correlation", 1, 1, -0.9)),
            "error",
            "not a valid correlation",
        ),
        (SOUND.with_tables(Table("wind_speeds")), "error", 'Site "Hill" has no wind data'),
        (SOUND.with_tables(Table("loads")), "error", "There is no load"),
        (SOUND.with_tables(Table("blocks")), "notice", "one block, level 1 for 8,760 hours"),
        (SOUND.with_settings(value_of_lost_load=None), "notice", "10,000 $/MWh"),
        (SOUND.with_settings(outages="some"), "error", "Settings, Outages"),
        (changed("units", 0, "outage_rate", 5.0), "warning", "outage rates in 1 row are ignored"),
        (changed("lines", 0, "outage_rate", 5.0).with_settings(outages="none"), "notice", "are ignored"),
        (changed("units", 0, "capacity_mw", "2,5"), "error", "decimal mark here is a point. Enter 2.5."),
        (changed("units", 0, "capacity_mw", "2.5"), "error", "whose decimal mark is a comma"),
        (SOUND.with_settings(representative_days=12), "warning", "no effect without Profiles"),
        (HOURLY.with_settings(representative_days=12), "notice", "only 2 days"),
        (hourly("profiles", 0, "weight", 10.0), "warning", "add up to 4,400 hours"),
        (hourly("candidate_units", 0, "name", "A"), "error", "both a unit and a candidate unit"),
        (hourly("dc_links", 0, "capacity_mw", 0.0), "warning", '"Isle" is cut off'),
        (hourly("candidate_storage", 0, "capacity_mw", 61.0), "error", "above its limit"),
        (hourly("wind_sites", 0, "measure", "output"), "error", "Profiles, row 4, Hill: Output 5 is above 1"),
        (HOURLY.with_tables(Table("profiles")), "error", "so it needs Profiles"),
        (HOURLY.with_tables(Table("profiles", (), HOURS.sites)), "error", "has no hours"),
        (
            HOURLY.with_tables(Table("profiles", HOURS.rows, ("Sun", *HOURS.sites[1:]))),
            "error",
            "two columns",
        ),
        (HOURLY.with_tables(Table("profiles", HOURS.rows[:1], HOURS.sites)), "warning", "one hour long"),
        (HOURLY.with_tables(SOUND.table("loads")), "warning", "No load has a profile"),
        (HOURLY.with_tables(SOUND.table("units")), "warning", "carbon price has no effect"),
        (EVERYTHING, "notice", "Load blocks: Profiles replaces this table"),
        (EVERYTHING, "warning", "Left out by the import (2,916 MW): 56 solar units."),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_faults_of_a_whole_table(case, severity, words):
    assert {p.severity for p in check_case(case) if words in str(p)} == {severity}


def test_all_errors_come_at_once_and_warnings_do_not_stop_a_run():
    with pytest.raises(InputError) as error:
        require_valid(
            changed("units", 0, "count", -1, changed("lines", 0, "susceptance", "x")).with_settings(years=0)
        )
    assert [problem.table for problem in error.value.problems] == ["settings", "units", "lines"]
    assert [problem.severity for problem in require_valid(changed("blocks", 0, "hours", 1.0))] == ["warning"]


def test_a_column_of_faults_is_cut_short():
    loads = Table.of("loads", ({"bus": "North", "peak_mw": "x", "year": None} for _ in range(1000)))
    problems = check_case(SOUND.with_tables(loads))
    assert len(problems) < 60
    assert any("975 more in this column" in problem.message for problem in problems)


junk = (
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text(max_size=3)
    | st.sampled_from(["all", '"', "a\rb,", "Hill", "New"])
)


@settings(max_examples=200)
@given(st.data())
def test_no_case_makes_the_checks_raise(data):
    case = data.draw(st.sampled_from([SOUND, EVERYTHING]))
    case = case.with_settings(**{data.draw(st.sampled_from(list(SETTINGS))): data.draw(junk)})
    for key in data.draw(st.lists(st.sampled_from(list(case.tables)), max_size=8)):
        rows = case.table(key).rows
        row, column = data.draw(st.integers(0, len(rows) - 1)), data.draw(st.integers(0, len(rows[0]) - 1))
        case = changed(key, row, column, data.draw(junk), case)
    assert all(problem.message and problem.where for problem in check_case(case))
