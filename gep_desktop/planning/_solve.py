"""Finds the best plan: chooses a method, runs it, and prices its answer again."""

import math
from dataclasses import replace

import numpy as np

from gep_desktop._money import millions
from gep_desktop.case._case import Case
from gep_desktop.case._problems import InputError
from gep_desktop.planning._appraisal import result_of
from gep_desktop.planning._clock import Clock, Stop
from gep_desktop.planning._control import METHODS, Cancelled, Method, Monitor, Options
from gep_desktop.planning._decomposition import begin, decompose
from gep_desktop.planning._evaluate import appraise, prepare
from gep_desktop.planning._explanation import cautions
from gep_desktop.planning._ledger import Ledger
from gep_desktop.planning._listed_search import fits
from gep_desktop.planning._markets import Markets
from gep_desktop.planning._milp import solve_milp
from gep_desktop.planning._objective import Objective, solver_tolerance
from gep_desktop.planning._parallel import Executor, open_executor
from gep_desktop.planning._results import RankedPlan, Result, Status
from gep_desktop.planning._rules import Path
from gep_desktop.planning._size import system_size
from gep_desktop.planning._standings import Standings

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
        ledger = Ledger(markets, Objective.of(markets.system, options.goal == "least_cost"), executor)
        method = _choose(options.method, ledger, clock)
        standings = Standings(ledger, clock, options.gap, keep=1 + RUNNERS_UP * options.explain)
        standings.on_leader = lambda: clock.monitor.incumbent(
            _dressed(_so_far(standings), standings, method, "cancelled")
        )
        status = _search(standings, method)
        if not standings.ranking:
            raise Cancelled
        result = _so_far(standings)
        try:
            with clock.overtime():
                result = _priced_again(standings, executor, options.explain)
            if options.explain and result.futures and options.goal == "profit":
                result = _with_regrets(result, markets, executor, clock, standings.best)
        except Stop:
            standings.notices.append("The run was stopped before its explanation was complete.")
    result = _dressed(result, standings, method, status)
    standings.log_state()
    clock.monitor.log(f"Status: {result.status}. Expected profit {millions(result.expected_profit)}.")
    return result


def _choose(method: Method, ledger: Ledger, clock: Clock) -> Method:
    size = system_size(ledger.system)
    clock.monitor.log(
        f"Outage scenarios: {size.outage_scenarios:,}. Wind scenarios: {size.wind_scenarios:,}. "
        f"Markets for each plan: {size.markets:,}. Portfolios: {size.portfolios:,}."
    )
    reason = "it was asked for"
    if method == "auto":
        if fits(ledger):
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


def _search(standings: Standings, method: Method) -> Status:
    """The status if the best plan is not proven."""
    try:
        begin(standings)
        if method == "milp" and standings.ledger.rules.placements:
            solve_milp(standings)
        else:
            decompose(standings)
    except Stop as stop:
        return stop.status
    return "gap_limit"


def _so_far(standings: Standings) -> Result:
    """From the markets that the search has cleared, at no further cost."""
    ledger = standings.ledger
    periods = ledger.markets.periods
    figures = [
        [ledger.valuation(p, node) for p, node in zip(years, enumerate(standings.best), strict=True)]
        for years in periods
    ]
    unbuilt = [
        [ledger.valuation(period, (year, ())).profit for year, period in enumerate(years)]
        for years in periods
    ]
    return result_of(ledger.system, standings.best, figures, np.array(unbuilt))


def _priced_again(standings: Standings, executor: Executor, explained: bool) -> Result:
    ledger = standings.ledger
    result = appraise(ledger.markets, standings.best, executor, standings.clock, explained)
    value = -result.total_cost if ledger.objective.least_cost else result.objective
    if abs(value - standings.score) > solver_tolerance(value):
        standings.warnings.append(
            f"The search valued the plan at {standings.score:,.0f} $, but clearing its markets again gives "
            f"{value:,.0f} $. The figures shown come from the second clearing, and the plan is "
            "not proven best."
        )
        standings.bound = math.inf
    return result


def _dressed(result: Result, standings: Standings, method: Method, status: Status) -> Result:
    ledger = standings.ledger
    least_cost = ledger.objective.least_cost
    others = [] if least_cost else standings.ranking[1:]
    unranked = [_UNRANKED] if others and not standings.ranking_proven else []
    return replace(
        result,
        status="optimal" if standings.proven else status,
        method=method,
        gap=standings.gap,
        bound=None if standings.gap is None else max(standings.bound, standings.score),
        objective=-result.total_cost if least_cost else result.objective,
        seconds=standings.clock.elapsed,
        warnings=(*standings.warnings, *cautions(ledger.system, result)),
        notices=(*standings.notices, *unranked),
        runners_up=tuple(
            RankedPlan(ledger.rules.plan_of(p), standings.expected(p), standings.scores[p]) for p in others
        ),
    )


def _with_regrets(result: Result, markets: Markets, executor: Executor, clock: Clock, best: Path) -> Result:
    """Solves each future alone. Most of its portfolios are priced already."""
    futures = list(result.futures)
    for index, future in enumerate(futures):
        ledger = Ledger(markets, Objective.certain(index), executor)
        if not fits(ledger):
            break
        clock.monitor.log(f"For the regret, finding the best plan if {future.name} were certain.")
        alone = Standings(ledger, clock, 0.0, keep=1, aside=f"Finding the regret in {future.name}")
        try:
            begin(alone)
            alone.offer([best])
            decompose(alone)
        except Stop:
            break
        if alone.proven:
            regret = max(0.0, alone.score - alone.scores[best])
            futures[index] = replace(future, regret=regret, best_plan=ledger.rules.plan_of(alone.best))
    return replace(result, futures=tuple(futures))
