from dataclasses import replace

import pytest

from gep_desktop.case import Table
from gep_desktop.reports._plan_words import describe_plan
from gep_desktop.reports._proof import proof_status
from gep_desktop.reports._study_table import study_conclusion
from gep_desktop.reports._summary import summary, system_summary
from gep_desktop.results import Build, DaysSearched, RankedPlan
from gep_desktop.valuation._evaluate import evaluate
from tests.builders import changed
from tests.solved import (
    full_run,
    losing_plant,
    reference_run,
    reviewed_run,
    solved,
    study_run,
    system_run,
    town,
    with_tests,
)


def text_of(case, result):
    return " ".join(summary(case, result).lines())


def test_a_plan_is_counted_and_ordered_as_a_planner_would():
    plan = (Build("G", "n10", 2031), Build("G", "n10", 2030), Build("G", "n2", 2030), Build("G", "n2", 2030))
    assert describe_plan(plan) == "2 × G at n2, G at n10 in 2030; G at n10 in 2031"
    assert describe_plan((Build("G", "n2", 3),)) == "G at n2 in year 3"
    assert (
        describe_plan(tuple(Build("G", "n2", y) for y in (1, 3, 4))) == "G at n2 in each of years 1, 3 and 4"
    )
    assert describe_plan(()) == "Build nothing"


@pytest.mark.parametrize("status", ["gap_limit", "time_limit", "cancelled", "evaluated"])
@pytest.mark.parametrize("gap", [None, 0.0, 1e-7, 0.25])
def test_only_a_proven_plan_is_called_optimal(status, gap):
    run = reference_run("price-tie")
    result = replace(run.outcome, status=status, gap=gap, bound=None if gap is None else 2e7)
    words = summary(run.case, result)
    assert "optimal" not in " ".join(words.lines()).lower()
    assert status == "evaluated" or "gap" in " ".join(words.sections["What the figures leave out"])


def test_an_open_gap_is_never_shown_as_zero_nor_as_a_share_of_nothing():
    result = replace(reference_run("price-tie").outcome, status="time_limit", gap=1e-7)
    assert proof_status(result) == "Stopped at the time limit, gap under 0.001 %"
    assert proof_status(replace(result, objective=0.0, gap=3.69e8)).endswith("gap 369 M$")


def test_a_negative_npv_comes_before_everything_else():
    run = solved(losing_plant())
    words = summary(run.case, run.outcome)
    assert words.lines()[0].startswith("Warning: This plan loses money: its NPV")
    assert not words.decision.startswith("Build")
    assert words.cards == [
        ("Capital", "100 M$"),
        ("NPV at 10 %", "-20.5 M$"),
        ("IRR", "7.2 %"),
        ("Paid back", "Year 12"),
    ]


def test_the_first_page_has_the_downside_and_three_assumptions_and_no_proof():
    run = reviewed_run()
    words = summary(run.case, run.outcome)
    values = [value for _, value in words.cards]
    assert len(set(values)) == 5
    assert len(words.sections["What it rests on most"]) == 3
    assert "rivals" in " ".join(words.sections["The downside"])
    first_page = " ".join(replace(words, appendix=[]).lines())
    assert "optimal" not in first_page
    assert "Proven optimal" in words.appendix[0]


def test_advice_on_settings_is_in_the_appendix():
    run = reference_run("rts24-failures")
    words = summary(run.case, run.outcome)
    assert any("set Outages to" in text for text in words.appendix)
    assert not any("set Outages to" in text for text in words.warnings)


def test_building_nothing_says_how_far_the_nearest_candidate_is():
    run = with_tests(solved(losing_plant(cost_method="cash flow", beyond_horizon="nothing")), "margins")
    assert "New at A in year 1 breaks even at 795 $/kW, 20 % below its cost of 1,000 $/kW." in text_of(
        run.case, run.outcome
    )


def test_the_downside_says_what_rests_on_capacity_payments():
    case = changed(losing_plant(), "candidate_units", "capacity_payment", 50.0)
    run = solved(case)
    assert run.outcome.finance.npv > 0
    assert "Without its capacity payments the plan's NPV would be -20.5 M$." in text_of(case, run.outcome)


def test_the_summary_says_what_owned_plant_loses():
    text = text_of(town(), evaluate(town(), (Build("Gas", "Town", 1),)))
    assert "is 10.050 M$, 3.966 M$ less than building nothing" in text
    assert "already own loses 7.01 M$" in text


def test_plant_that_outlives_its_payback_years_is_said_to():
    case = town(years=21)
    assert "outlives its payback years" in text_of(case, evaluate(case, (Build("Gas", "Town", 1),)))


def test_the_summary_covers_sampling_futures_and_commitments():
    run = full_run()
    text = text_of(run.case, run.outcome)
    for figure in (run.outcome.cvar, run.outcome.sampled.low, run.outcome.sampled.high):
        assert f"{figure / 1e6:,.3f} M$" in text
    assert "Build only what is committed: Gas at Port in 2030." in text
    assert "on the outages drawn" in text
    assert "building nothing" not in text


def test_what_an_import_left_out_is_given_in_mw():
    run = reference_run("price-tie")
    case = run.case.with_tables(
        Table.of("import_notes", [{"action": "left out", "what": "57 solar units", "mw": 2916.0}])
    )
    assert "The import left out (2,916 MW): 57 solar units." in text_of(case, run.outcome)


def test_optimal_names_the_days_that_it_holds_for():
    run = reference_run("price-tie")
    own, other = RankedPlan(run.outcome.plan, 17e6, 17e6), RankedPlan((), 18e6, 18e6)
    result = replace(run.outcome, days_searched=DaysSearched(24, 366, (own,), (16.52e6,)))
    assert proof_status(result) == "Proven optimal on 24 representative days"
    assert "17.000 M$ on those days and 16.520 M$ on every hour" in text_of(run.case, result)
    overtaken = replace(
        result,
        status="gap_limit",
        gap=0.06,
        days_searched=DaysSearched(24, 366, (other, own), (0.0, 16.52e6)),
    )
    assert proof_status(overtaken) == "Not proven best, gap 6.0 % on 24 representative days"


def test_a_run_stored_without_a_cash_flow_gets_no_invented_figures():
    run = reference_run("price-tie")
    words = summary(run.case, replace(run.outcome, finance=None))
    assert words.cards == [("Expected profit", "16.5 M$")]
    assert "stored without a cash flow" in " ".join(words.lines())


def test_the_system_summary_ends_with_both_sides_of_building_more():
    conclusion = system_summary(system_run().outcome)[-1]
    assert "costs the system 10.464 M$ less" in conclusion
    assert "earns the company 12.312 M$ less" in conclusion


def test_a_study_ends_in_one_sentence():
    assert study_conclusion(study_run().outcome).startswith("Ignoring failures loses")
    assert "weight" in study_conclusion(study_run("risk_weight", (0.0, 1.0), None).outcome)
    assert "at 20 $/MWh to" in study_conclusion(study_run(ignoring=None).outcome)
