"""Every method against trying every plan with one LP a market."""

from functools import cache

import numpy as np
import pytest

from gep_desktop.case import Table
from gep_desktop.planning._solve import solve
from gep_desktop.planning.search import _decomposition, _family_chords, _listed_search, _master_search
from gep_desktop.planning.search._decomposition import begin
from gep_desktop.planning.state import PricedPortfolios
from gep_desktop.results._control import Cancelled, Options
from gep_desktop.system import _size
from gep_desktop.valuation._evaluate import evaluate
from gep_desktop.valuation._pricing import forget
from tests.builders import Recorder
from tests.plain import Plain
from tests.plain_days import PlainDays
from tests.random_cases import random_case, with_hours

HOURLY = range(1000, 1016)
SEEDS = [*range(24), *HOURLY]


@cache
def plain(seed):
    case = random_case(seed, extended=seed % 2 == 1)
    return PlainDays(with_hours(case, seed)) if seed in HOURLY else Plain(case)


def close(dollars):
    return pytest.approx(dollars, rel=1e-7, abs=1.0)


@pytest.fixture(params=["listed", "master", "milp"])
def method(request, monkeypatch):
    if request.param == "master":
        monkeypatch.setattr(_listed_search, "MOST_CELLS", 0)
    return "milp" if request.param == "milp" else "decomposition"


@pytest.mark.parametrize("seed", SEEDS)
def test_best_plan(seed, method):
    goal = "least_cost" if seed % 5 == 4 else "profit"
    result = solve(plain(seed).case, Options(method=method, goal=goal, workers=1, explain=False))
    assert result.status == "optimal"
    assert result.objective == close(plain(seed).ranking(goal)[0])
    assert plain(seed).objective(result.plan, goal) == close(result.objective)
    assert sorted(result.plan) in [sorted(plan) for plan in plain(seed).plans()]


@pytest.mark.parametrize("seed", [*range(8), *HOURLY[:4], 3107])
def test_milp_without_a_first_plan(seed, monkeypatch):
    monkeypatch.setattr("gep_desktop.planning.milp._milp.climb", lambda *_, **__: None)
    result = solve(plain(seed).case, Options(method="milp", workers=1, explain=False))
    assert (result.status, result.objective) == ("optimal", close(plain(seed).ranking()[0]))


@pytest.mark.parametrize("seed", SEEDS)
def test_runners_up_regrets_and_worst_ties(seed):
    case = plain(seed).case
    result = solve(case, Options(workers=1))
    for other in result.runners_up:
        assert other.objective == close(plain(seed).objective(other.plan))
    if not result.notices or len(plain(seed).plans()) < 30:
        assert [other.objective for other in result.runners_up] == close(plain(seed).ranking()[1:6])
    for index, future in enumerate(result.futures):
        best = max(plain(seed).by_future(plan)[0, index] for plan in plain(seed).plans())
        assert future.profit == close(plain(seed).by_future(result.plan)[0, index])
        assert future.profit + future.regret == close(best)
    worst = type(plain(seed))(case.with_settings(risk_weight=0.0), hair=-1e-6).objective(result.plan)
    assert result.explanation.profit_at_worst_ties == close(worst)


@pytest.mark.parametrize("seed", [*range(6), *HOURLY[:2]])
def test_gap_covers_the_optimum_wherever_the_run_stops(seed, method):
    optimum = plain(seed).ranking()[0]
    bounded = 0
    for checks in (8, 14, 22, 40, 70):
        forget()
        monitor = Recorder(lambda recorder, checks=checks: recorder.checks > checks)
        try:
            result = solve(plain(seed).case, Options(method=method, workers=1, explain=False), monitor)
        except Cancelled:
            continue
        for report in (*monitor.incumbents, result):
            assert report.objective == close(plain(seed).objective(report.plan))
            if report.gap is not None:
                bounded += 1
                assert report.objective + report.gap * max(abs(report.objective), 1) >= optimum - 1
                assert report.status != "optimal" or report.objective == close(optimum)
    assert bounded


@pytest.mark.parametrize("seed", SEEDS)
def test_every_bound_holds_for_every_portfolio(seed, incumbent_of):
    incumbent = incumbent_of(plain(seed).case)
    portfolios = incumbent.portfolios
    begin(incumbent)
    lattice = _listed_search.Lattice(portfolios.rules)
    for t in (0.5, 0.95):
        for units in range(1, sum(portfolios.rules.counts) + 1):
            portfolios.add_chords(portfolios.bounds, t, units)
    every = [lattice.portfolio(i) for i in range(len(lattice.members))]
    portfolios.price((year, portfolio) for year in portfolios.years for portfolio in every)
    for year in portfolios.years:
        most = portfolios.most_values(year, portfolios.slots_of_each(year, lattice.members))
        assert (most >= [portfolios.values[year, portfolio] for portfolio in every]).all()


@pytest.mark.parametrize("seed", [*range(10), *HOURLY[:6]])
def test_evaluate_prices_any_plan(seed):
    for plan in plain(seed).plans()[-2:]:
        result = evaluate(plain(seed).case, plan, Options(workers=1, explain=False))
        assert result.objective == close(plain(seed).objective(plan))
        assert -result.total_cost == close(plain(seed).objective(plan, "least_cost"))


def many_places(seed):
    """Enough portfolios for families to form, and a candidate too dear to list."""
    case = plain(seed).case
    first = {**case.records("candidate_units")[0], "count": 3, "buses": "all", "investment_cost": 200.0}
    dear = {
        **first,
        "name": "Dear",
        "count": 1,
        "investment_cost": [1e6, 6000.0][seed % 4 == 3],
        "lead_time": 0,
    }
    stores = [{**store, "count": 1} for store in case.records("candidate_storage")]
    tables = Table.of("candidate_units", [first, dear]), Table.of("candidate_storage", stores)
    return case.with_tables(*tables, Table("candidate_farms")).with_settings(
        outages=[case.setting("outages"), "simulated"][seed % 3 == 0]
    )


@pytest.mark.parametrize("seed", [*range(16), *HOURLY[:8]])
def test_family_chords_and_left_out_candidates_never_undersell(seed, incumbent_of, monkeypatch):
    monkeypatch.setattr(_family_chords, "_WORTH", 0.25)
    monkeypatch.setattr(_size, "_FIRST_HOURS_DRAWN", 30)
    incumbent = incumbent_of(many_places(seed))
    portfolios, rules = incumbent.portfolios, incumbent.portfolios.rules
    begin(incumbent)
    incumbent.keep = 10**6  # Nothing is ruled out, so every bound is kept up to date.
    search = _listed_search.ListedSearch(incumbent, left_out=[1])
    listed = [search._lattice.portfolio(i) for i in range(len(search._lattice.members))]
    portfolios.price((year, portfolio) for year in portfolios.years for portfolio in listed[::3])
    everything = np.ones_like(search._alive)
    for _ in range(3):
        search._families.tighten(everything, *np.nonzero(everything))
    search._update()
    assert search._families._costs
    for year, row in zip(*np.nonzero(search._alive), strict=True):
        extras = [(p,) for p in rules.groups[1] if rules.open[: year + 1, p].any()]
        nodes = [(int(year), tuple(sorted(listed[row] + extra))) for extra in [(), *extras]]
        portfolios.price(nodes)
        assert (
            search._values[year, row] >= np.max([portfolios.values[node] for node in nodes], axis=0) - 0.01
        ).all()


@pytest.mark.parametrize("seed", [1, 2, 4, 5, 7, 11, 13, 17, *HOURLY[:2], *HOURLY[3:5]])
def test_a_search_with_families_and_a_candidate_left_out_equals_pricing_everything(seed, monkeypatch):
    case, options = many_places(seed), Options(method="decomposition", workers=1, explain=False)
    with monkeypatch.context() as patch:
        patch.setattr(PricedPortfolios, "chord_costs", lambda *_: [])
        patch.setattr(_family_chords, "_WORTH", 1e9)
        everything = solve(case, options)
    monkeypatch.setattr(_family_chords, "_WORTH", 0.25)
    monkeypatch.setattr(_listed_search, "_SMALLEST_ROUND_S", 0)
    monkeypatch.setattr(_decomposition, "fits", lambda _, left_out=(): bool(left_out))
    monkeypatch.setattr(_decomposition, "unpromising", lambda _: [1])
    monkeypatch.setattr(_master_search, "master_search", lambda _: None)
    result = solve(case, options)
    assert result.bound >= everything.objective - 1
    if seed % 4 != 3:  # There the candidate that is left out may pay.
        assert (result.status, result.objective) == ("optimal", close(everything.objective))
