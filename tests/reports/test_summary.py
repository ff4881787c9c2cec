from dataclasses import replace

import pytest

from gep_desktop.reports._summary import describe_plan, headlines, proof_status, summary, system_summary
from gep_desktop.results._result import Build
from gep_desktop.valuation._evaluate import evaluate
from tests.solved import full_run, reference_run, system_run, town


def test_a_plan_is_counted_and_ordered_as_a_planner_would():
    plan = (Build("G", "n10", 2031), Build("G", "n10", 2030), Build("G", "n2", 2030), Build("G", "n2", 2030))
    assert describe_plan(plan) == "2 × G at n2, G at n10 in 2030; G at n10 in 2031"
    assert describe_plan((Build("G", "n2", 3),)) == "G at n2 in year 3"
    assert describe_plan(()) == "Build nothing"


@pytest.mark.parametrize("status", ["gap_limit", "time_limit", "cancelled", "evaluated"])
@pytest.mark.parametrize("gap", [None, 0.0, 1e-7, 0.25])
def test_only_a_proven_plan_is_called_optimal(status, gap):
    run = reference_run("price-tie")
    result = replace(run.outcome, status=status, gap=gap, bound=None if gap is None else 2e7)
    words = [*summary(run.case, result), *(value for _, value in headlines(run.case, result))]
    assert "optimal" not in " ".join(words).lower()
    assert status == "evaluated" or "gap" in proof_status(result)


def test_an_open_gap_is_never_shown_as_zero():
    result = replace(reference_run("price-tie").outcome, status="time_limit", gap=1e-7)
    assert proof_status(result) == "Stopped at the time limit, gap under 0.01 %"


def test_the_summary_says_what_owned_plant_loses():
    text = " ".join(summary(town(), evaluate(town(), (Build("Gas", "Town", 1),))))
    assert "Build 45 MW: Gas at Town." in text
    assert "is 10.050 M$, 3.966 M$ less than building nothing" in text
    assert "already own loses 7.008 M$" in text


def test_the_summary_covers_sampling_futures_and_commitments():
    run = full_run()
    text = " ".join(summary(run.case, run.outcome))
    for figure in (run.outcome.cvar, run.outcome.sampled.low, run.outcome.sampled.high):
        assert f"{figure / 1e6:,.3f} M$" in text
    assert "Build only what is committed: Gas at Port in 2030." in text
    assert "on the outages drawn" in text
    assert "building nothing" not in text


def test_the_system_summary_gives_both_sides_of_building_more():
    text = " ".join(system_summary(system_run().outcome))
    assert "costs the system 10.464 M$ less" in text
    assert "earns the company 12.312 M$ less" in text
