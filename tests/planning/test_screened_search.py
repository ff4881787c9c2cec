import pytest

from gep_desktop.planning.search import begin
from gep_desktop.planning.search._screened_search import ScreenedSearch
from gep_desktop.system import starts_of
from tests.builders import all_buses
from tests.planning.test_against_enumeration import HOURLY, plain


def improved(incumbent, times):
    begin(incumbent)
    search = ScreenedSearch(incumbent)
    for _ in range(times):
        search.improve()
    return incumbent


def test_screens_alone_find_the_best_of_thousands_of_portfolios(incumbent_of):
    incumbent = improved(incumbent_of(all_buses()), 4)
    assert incumbent.score == pytest.approx(3_177_052, abs=1)
    assert len(incumbent.scores) < 300


@pytest.mark.parametrize("seed", [*range(12), *HOURLY[:4]])
def test_screened_plans_keep_the_rules_and_beat_every_plan_of_one_unit(seed, incumbent_of):
    incumbent = improved(incumbent_of(plain(seed).case), 1)
    rules, allowed = incumbent.portfolios.rules, {frozenset(plan) for plan in plain(seed).plans()}
    assert all(frozenset(rules.plan_of(path)) in allowed for path in incumbent.scores)
    assert incumbent.score == pytest.approx(plain(seed).objective(rules.plan_of(incumbent.best)), abs=1)
    if not incumbent.portfolios.objective.risk_weight:
        single = (plan for plan in plain(seed).plans() if len(starts_of(rules.read_plan(plan))) <= 1)
        assert incumbent.score >= max(map(plain(seed).objective, single)) - 1
