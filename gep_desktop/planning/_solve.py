"""Finds the best plan: chooses a method, runs it, and prices its answer again."""

import math
from dataclasses import replace

from gep_desktop.basics import InputError, millions
from gep_desktop.case import Case
from gep_desktop.planning.milp import solve_milp
from gep_desktop.planning.search import begin, decompose, fits
from gep_desktop.planning.state import Incumbent, PricedPortfolios
from gep_desktop.results import METHODS, Cancelled, Method, Monitor, Options, RankedPlan, Result, Status
from gep_desktop.system import Objective, Path, solver_tolerance, system_size
from gep_desktop.valuation import Markets, appraise, cautions, prepare, result_of
from gep_desktop.valuation.workers import Clock, Executor, Stop, open_executor

RUNNERS_UP = 5
_FEW_MARKETS = 20
_UNRANKED = "The runners-up are the best of the plans priced; others may lie between them and the best."


def solve(case: Case, options: Options | None = None, monitor: Monitor | None = None) -> Result:
    options = options or Options()
    if options.method not in METHODS:
        raise InputError(f"There is no method {options.method!r}. Use one of: {', '.join(METHODS)}.")
    clock = Clock(monitor or Monitor(), options.time_limit)
    markets = prepare(case, clock)
    with open_executor(options, clock) as executor:
        portfolios = PricedPortfolios(
            markets, Objective.of(markets.system, options.goal == "least_cost"), executor
        )
        method = _choose(options.method, portfolios, clock)
        incumbent = Incumbent(portfolios, clock, options.gap, keep=1 + RUNNERS_UP * options.explain)
        incumbent.on_leader = lambda: clock.monitor.incumbent(
            _with_status(_so_far(incumbent), incumbent, method, "cancelled")
        )
        status = _search(incumbent, method)
        if not incumbent.ranking:
            raise Cancelled
        result = _so_far(incumbent)
        try:
            with clock.overtime():
                result = _priced_again(incumbent, executor, options.explain)
            if options.explain and result.futures and options.goal == "profit":
                result = _with_regrets(result, markets, executor, clock, incumbent.best)
        except Stop:
            incumbent.notices.append("The run was stopped before its explanation was complete.")
    result = _with_status(result, incumbent, method, status)
    incumbent.log_state()
    clock.monitor.log(f"Status: {result.status}. Expected profit {millions(result.expected_profit)}.")
    return result


def _choose(method: Method, portfolios: PricedPortfolios, clock: Clock) -> Method:
    size = system_size(portfolios.system)
    clock.monitor.log(
        f"Outage scenarios: {size.outage_scenarios:,}. Wind scenarios: {size.wind_scenarios:,}. "
        f"Markets for each plan: {size.markets:,}. Portfolios: {size.portfolios:,}."
    )
    reason = "it was asked for"
    if method == "auto":
        if fits(portfolios):
            method, reason = (
                "decomposition",
                "the portfolios can be listed and their markets cleared separately",
            )
        elif size.markets <= _FEW_MARKETS:
            method, reason = "milp", "the portfolios are too many to list and the markets are few"
        else:
            method, reason = "decomposition", "the markets are too many for one MILP"
    clock.monitor.log(f"Method: {method}, because {reason}.")
    return method


def _search(incumbent: Incumbent, method: Method) -> Status:
    """The status if the best plan is not proven."""
    try:
        begin(incumbent)
        if method == "milp" and incumbent.portfolios.rules.placements:
            solve_milp(incumbent)
        else:
            decompose(incumbent)
    except Stop as stop:
        return stop.status
    return "gap_limit"


def _so_far(incumbent: Incumbent) -> Result:
    """From the markets that the search has cleared, at no further cost."""
    portfolios = incumbent.portfolios
    periods = portfolios.markets.periods
    figures = [
        [portfolios.valuation(p, node) for p, node in zip(years, enumerate(incumbent.best), strict=True)]
        for years in periods
    ]
    unbuilt = [
        [portfolios.valuation(period, (year, ())) for year, period in enumerate(years)] for years in periods
    ]
    return result_of(portfolios.system, incumbent.best, figures, unbuilt)


def _priced_again(incumbent: Incumbent, executor: Executor, explained: bool) -> Result:
    portfolios = incumbent.portfolios
    result = appraise(portfolios.markets, incumbent.best, executor, incumbent.clock, explained)
    value = -result.total_cost if portfolios.objective.least_cost else result.objective
    if abs(value - incumbent.score) > solver_tolerance(value):
        incumbent.warnings.append(
            f"The search valued the plan at {incumbent.score:,.0f} $, but clearing its markets again gives "
            f"{value:,.0f} $. The figures shown come from the second clearing, and the plan is "
            "not proven best."
        )
        incumbent.bound = math.inf
    return result


def _with_status(result: Result, incumbent: Incumbent, method: Method, status: Status) -> Result:
    portfolios = incumbent.portfolios
    least_cost = portfolios.objective.least_cost
    others = [] if least_cost else incumbent.ranking[1:]
    unranked = [_UNRANKED] if others and not incumbent.ranking_proven else []
    return replace(
        result,
        status="optimal" if incumbent.proven else status,
        method=method,
        gap=incumbent.gap,
        bound=None if incumbent.gap is None else max(incumbent.bound, incumbent.score),
        objective=-result.total_cost if least_cost else result.objective,
        seconds=incumbent.clock.elapsed,
        warnings=(*result.warnings, *incumbent.warnings, *cautions(portfolios.system, result)),
        notices=(*incumbent.notices, *unranked),
        runners_up=tuple(
            RankedPlan(portfolios.rules.plan_of(p), incumbent.expected(p), incumbent.scores[p])
            for p in others
        ),
    )


def _with_regrets(result: Result, markets: Markets, executor: Executor, clock: Clock, best: Path) -> Result:
    """Solves each future alone. Most of its portfolios are priced already."""
    futures = list(result.futures)
    for index, future in enumerate(futures):
        portfolios = PricedPortfolios(markets, Objective.certain(index), executor)
        if not fits(portfolios):
            break
        clock.monitor.log(f"For the regret, finding the best plan if {future.name} were certain.")
        alone = Incumbent(portfolios, clock, 0.0, keep=1, aside=f"Finding the regret in {future.name}")
        try:
            begin(alone)
            alone.offer([best])
            decompose(alone)
        except Stop:
            break
        if alone.proven:
            regret = max(0.0, alone.score - alone.scores[best])
            futures[index] = replace(future, regret=regret, best_plan=portfolios.rules.plan_of(alone.best))
    return replace(result, futures=tuple(futures))
