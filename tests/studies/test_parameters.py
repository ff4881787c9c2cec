import pytest

from gep_desktop.basics import InputError
from gep_desktop.case._case import Case
from gep_desktop.results._study import Sweep
from gep_desktop.studies._kinds import FAILURES, WIND
from gep_desktop.studies._parameters import PARAMETERS, case_at, check_sweep, present_value
from gep_desktop.studies._ranges import parse_values, proposed_range, range_values

CASE = Case.of(
    candidate_units=[
        {"name": "Gas", "capacity_mw": 50.0, "marginal_cost": 18.0, "investment_cost": 400.0},
        {},
        {"name": "Coal", "capacity_mw": 80.0, "marginal_cost": 11.0, "investment_cost": 900.0},
    ],
    candidate_farms=[{"name": "Farm", "turbines": 120.0, "investment_cost": 1000.0}],
    investment_costs=[
        {"candidate": name, "location": "1", "year": 1, "annual_cost": 1000.0} for name in ("Gas", "Coal")
    ],
)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("15:17:1", (15, 16, 17)),
        ("0:0.3:0.1", (0, 0.1, 0.2, 0.3)),
        ("0:10:4", (0, 4, 8, 10)),
        ("-1:0", (-1, 0)),
        ("7", (7,)),
    ],
)
def test_ranges_include_both_ends(text, values):
    assert parse_values(text) == values


@pytest.mark.parametrize(
    "text", ["", "a:b", "1,5", "1:2:0", "1:2:-1", "5:1:1", "1:2:3:4", "0:inf:1", "nan", "0:1e9:1"]
)
def test_bad_ranges_are_refused(text):
    with pytest.raises(InputError):
        parse_values(text)


def test_only_the_chosen_candidate_varies():
    varied = case_at(CASE, Sweep("marginal_cost", (20,), "Coal"), 20)
    assert [r["marginal_cost"] for r in varied.records("candidate_units")] == [18, 20]
    assert varied.table("investment_costs") == CASE.table("investment_costs")


@pytest.mark.parametrize(("parameter", "value"), [("capacity_mw", 100), ("investment_cost", 800)])
def test_listed_annual_costs_follow_size_and_price(parameter, value):
    varied = case_at(CASE, Sweep(parameter, (value,), "Gas"), value)
    assert [r["annual_cost"] for r in varied.records("investment_costs")] == [2000, 1000]


@pytest.mark.parametrize(("mode", "priced"), [("none", "single"), ("double", "double")])
def test_the_failure_study_needs_outages(mode, priced):
    sweep = Sweep("load_growth", (2,), ignoring="failures")
    assert case_at(CASE.with_settings(outages=mode), sweep, 2).settings == {
        "outages": priced,
        "load_growth": 2,
    }


@pytest.mark.parametrize(
    ("sweep", "words"),
    [
        (Sweep("marginal_cost", (1,)), "Gas, Coal"),
        (Sweep("marginal_cost", (1,), "Farm"), "Farm is not"),
        (Sweep("load_growth", (1,), "Gas"), "Leave out"),
        (Sweep("turbines", (1, -1)), "at least 0"),
        (Sweep("value_of_lost_load", (0,)), "above 0"),
        (Sweep("risk_weight", (0, 2)), "at most 1"),
        (Sweep("risk_weight", (0, 1)), "Futures"),
        (Sweep("turbines", (1,), ignoring="correlation"), "two sites"),
        (Sweep("turbines", ()), "no values"),
    ],
)
def test_a_sweep_that_cannot_run_says_why(sweep, words):
    with pytest.raises(InputError, match=words):
        check_sweep(CASE, sweep)


def test_the_proposed_ranges_are_the_papers():
    assert proposed_range("marginal_cost", present_value(CASE, "marginal_cost", "Gas")) == (15, 24, 1)
    assert proposed_range("turbines", present_value(CASE, "turbines", "Farm")) == (100, 130, 10)


@pytest.mark.parametrize("present", [0, 0.03, 1, 18, 1234.5, 1e6])
@pytest.mark.parametrize("parameter", PARAMETERS)
def test_a_proposed_range_is_short_and_allowed(parameter, present):
    values = range_values(*proposed_range(parameter, present))
    assert 4 <= len(values) <= 11
    lowest = PARAMETERS[parameter].column.minimum
    assert lowest is None or values[0] >= lowest


def test_each_study_finds_something_to_vary():
    units, farms = (Case().with_tables(CASE.table(key)) for key in ("candidate_units", "candidate_farms"))
    assert FAILURES.parameters(farms)[0] == "turbines"
    assert WIND.parameters(units)[0] == "marginal_cost"
