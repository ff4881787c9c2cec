import pytest

from gep_desktop.results._control import Options
from gep_desktop.results._result import Build
from gep_desktop.valuation._evaluate import evaluate
from tests.builders import candidate, line, one_bus, unit
from tests.plain import Plain

PLAN = (Build("New", "A", 1),)
CASE = one_bus(
    {"outages": "sampled", "samples": 300},
    units=[unit(count=2, capacity_mw=40.0, outage_rate=15.0), unit("Far", "B", 60.0, 45.0, outage_rate=10.0)],
    lines=[line(outage_rate=5.0)],
    candidate_units=[candidate(outage_rate=10.0)],
)


def test_intervals_cover_the_exact_value_at_their_stated_rate():
    exact = Plain(CASE.with_settings(outages="every")).objective(PLAN)
    estimates = [
        evaluate(CASE.with_settings(seed=seed), PLAN, Options(workers=1)).sampled for seed in range(200)
    ]
    covered = sum(estimate.low <= exact <= estimate.high for estimate in estimates) / len(estimates)
    # Two and a half standard errors of a share of 0.95 in 200 trials.
    assert covered == pytest.approx(0.95, abs=0.039)


def test_the_interval_comes_from_other_draws_and_repeats():
    result = evaluate(CASE, PLAN)
    assert result.sampled.mean != pytest.approx(result.expected_profit)
    assert evaluate(CASE, PLAN).sampled == result.sampled
