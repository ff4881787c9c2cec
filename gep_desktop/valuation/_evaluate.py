"""Prices a given plan."""

import math
from dataclasses import replace

from gep_desktop.basics import InputError
from gep_desktop.case import Case, require_valid
from gep_desktop.results import Cancelled, Monitor, Options, Plan, Progress, Result
from gep_desktop.system import Path, System, first_pairs, system_size
from gep_desktop.valuation._appraisal import result_of
from gep_desktop.valuation._breakdown import Breakdowns, break_down
from gep_desktop.valuation._cautions import cautions
from gep_desktop.valuation._draws import estimate, with_first_draws
from gep_desktop.valuation._explanation import explain
from gep_desktop.valuation._markets import Markets
from gep_desktop.valuation.workers import Clock, Executor, Stop, open_executor

_FRESH_DRAWS = (4, 16)
"""Under `simulated`, the least and the most that a reported figure has, as multiples of a run's first
draws."""


def evaluate(
    case: Case, plan: Plan = (), options: Options | None = None, monitor: Monitor | None = None
) -> Result:
    """A plan that breaks a budget, a bus limit or a year limit is priced all the same, with a warning."""
    options = options or Options()
    # There is no answer before the end, so the time limit holds only while a cluster has no workers.
    clock = Clock(monitor or Monitor(), options.time_limit)
    try:
        with clock.overtime(math.inf):
            markets = prepare(case, clock)
            path = markets.system.rules.read_plan(plan)
            with open_executor(options, clock) as executor:
                result = appraise(markets, path, executor, options.explain)
    except Stop as stop:
        raise without_answer(stop) from None
    breaches = dict.fromkeys(markets.system.rules.breaches(path))
    warnings = (*result.warnings, *breaches, *cautions(markets.system, result))
    return replace(result, warnings=warnings, seconds=clock.elapsed)


def without_answer(stop: Stop) -> Exception:
    """What to raise when a run stops with nothing to keep."""
    if stop.status == "cancelled":
        return Cancelled()
    advice = (
        "Raise the limit, or make the case smaller: simulated outages, fewer years or representative days."
    )
    return InputError(f"The time limit ran out before any plan was priced. {stop.reason or advice}")


def prepare(case: Case, clock: Clock) -> Markets:
    for problem in require_valid(case):
        clock.monitor.log(f"{problem.severity.capitalize()}: {problem}")
    system = System(case)
    system_size(system)  # Refuses a case that is past the limits, before anything large is built.
    return compiled(system, clock)


def compiled(system: System, clock: Clock) -> Markets:
    return with_first_draws(Markets(system), clock) if system.outages == "simulated" else Markets(system)


def appraise(markets: Markets, path: Path, executor: Executor, explained: bool) -> Result:
    """Under `simulated`, on fresh draws."""
    system, sampling, clock = markets.system, markets.sampling, executor.clock
    if system.outages == "simulated":
        least, most = (times * first_pairs(system) for times in _FRESH_DRAWS)
        markets = markets.redrawn(replace(sampling, fresh=True, pairs=min(max(sampling.pairs, least), most)))

    def cleared(markets: Markets, path: Path, stage: str, detailed: bool) -> Breakdowns:
        started = clock.elapsed
        executor.on_task = lambda done: clock.report(
            Progress(stage, done, seconds_left=(clock.elapsed - started) * (1 - done) / done)
        )
        return break_down(markets, path, executor, detailed=detailed)

    markets = markets.by_row if explained else markets
    built, unbuilt = cleared(markets, path, "Pricing the plan", explained), None
    if not path[-1]:
        unbuilt = built
    elif markets.has_owned or system.rules.commitments:
        unbuilt = cleared(markets, system.rules.path_of([]), "Pricing building nothing", explained)
    result = result_of(system, path, built, unbuilt)
    if explained:
        result = replace(result, explanation=explain(markets, path, built, unbuilt))
    if system.outages == "simulated":
        result = replace(result, sampled=estimate(markets, built, result.expected_profit))
    elif system.outages == "sampled" and explained:
        fresh = markets.redrawn(replace(sampling, fresh=True))
        again = cleared(fresh, path, "Pricing fresh draws", False)
        result = replace(
            result, sampled=estimate(fresh, again, result_of(system, path, again, None).expected_profit)
        )
    return result
