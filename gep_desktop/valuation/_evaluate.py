"""Prices a given plan."""

from dataclasses import replace

from gep_desktop.case import Case, require_valid
from gep_desktop.results import Cancelled, Monitor, Options, Plan, Result
from gep_desktop.system import Path, System
from gep_desktop.valuation._appraisal import result_of, tally_path
from gep_desktop.valuation._explanation import cautions, explain, sampled_estimate
from gep_desktop.valuation._markets import Markets
from gep_desktop.valuation.workers import Clock, Executor, Stop, open_executor


def evaluate(
    case: Case, plan: Plan = (), options: Options | None = None, monitor: Monitor | None = None
) -> Result:
    """A plan that breaks a budget, a bus limit or a year limit is priced all the same, with a warning."""
    options = options or Options()
    clock = Clock(monitor or Monitor(), None)
    markets = prepare(case, clock)
    path = markets.system.rules.read_plan(plan)
    try:
        with open_executor(options, clock) as executor:
            result = appraise(markets, path, executor, clock, options.explain)
    except Stop:
        raise Cancelled from None
    breaches = dict.fromkeys(markets.system.rules.breaches(path))
    warnings = (*result.warnings, *breaches, *cautions(markets.system, result))
    return replace(result, warnings=warnings, seconds=clock.elapsed)


def prepare(case: Case, clock: Clock) -> Markets:
    for problem in require_valid(case):
        clock.monitor.log(f"{problem.severity.capitalize()}: {problem}")
    return Markets(System(case))


def appraise(markets: Markets, path: Path, executor: Executor, clock: Clock, explained: bool) -> Result:
    system = markets.system
    tallies = tally_path(markets, path, executor, clock, "Pricing the plan", detailed=explained)
    unbuilt = None
    if not path[-1]:
        unbuilt = tallies
    elif markets.owned.any() or system.rules.commitments:
        nothing = system.rules.path_of([])
        unbuilt = tally_path(
            markets, nothing, executor, clock, "Pricing building nothing", detailed=explained
        )
    result = result_of(system, path, tallies, unbuilt)
    if explained:
        result = replace(result, explanation=explain(markets, path, tallies, unbuilt))
        if system.outages == "sampled":
            fresh = tally_path(
                markets, path, executor, clock, "Pricing fresh draws", detailed=False, fresh=True
            )
            result = replace(result, sampled=sampled_estimate(markets, path, fresh))
    return result
