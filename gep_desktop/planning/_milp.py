"""The paper's single-level MILP: the plan's rules, and every market's optimality conditions."""

import itertools
from collections.abc import Iterator

from gep_desktop.planning._batch import Holding
from gep_desktop.planning._dual_bounds import DualBounds
from gep_desktop.planning._highs import MONEY, NO_DETOURS, maximise
from gep_desktop.planning._lattice import Lattice
from gep_desktop.planning._ledger import Ledger
from gep_desktop.planning._local_search import climb
from gep_desktop.planning._market_data import market_data
from gep_desktop.planning._market_model import add_market
from gep_desktop.planning._markets import Period
from gep_desktop.planning._plan_model import chosen_path, net_values, plan_model, set_objective
from gep_desktop.planning._pyomo import Expression, PauseGC, pyo
from gep_desktop.planning._rules import Path
from gep_desktop.planning._standings import Standings
from gep_desktop.planning._starts import batch_of

_MOST_CHECKED = 2000
_CAUTIOUS = {"presolve": "off", "mip_feasibility_tolerance": 1e-7}
Bounds = dict[Period, list[DualBounds]]


def solve_milp(standings: Standings) -> None:
    ledger, clock = standings.ledger, standings.clock
    climb(standings, standings.best, tries=2)
    standings.stage = "Bounding the duals"
    bounds = {period: list(_dual_bounds(standings, period)) for period in ledger.bounds}
    checked_all = _check_assumed(standings, bounds)
    while True:
        standings.stage = "Building the MILP"
        with PauseGC():
            model = build_model(standings, bounds)
        standings.stage = "Solving the MILP"
        start = _warm_start(model, ledger, standings.best)
        solved = maximise(model, clock, NO_DETOURS, start=start, on_bound=standings.watch)
        if not (solved.finished or solved.stop):
            # Building nothing is always feasible, so this is a numerical failure.
            clock.monitor.log("HiGHS gave no answer. Solving again without presolve.")
            solved = maximise(
                model, clock, {**NO_DETOURS, **_CAUTIOUS}, start=start, on_bound=standings.watch
            )
        path = chosen_path(model, ledger.rules) if solved.objective is not None else None
        if solved.stop or checked_all or not _widen(standings, bounds, [path or standings.best]):
            break
        clock.monitor.log("An assumed dual bound was too low for the plan found. Widened; solving again.")
    standings.conclude(path, solved, trust_bound=checked_all)


def build_model(standings: Standings, bounds: Bounds) -> pyo.ConcreteModel:
    ledger = standings.ledger
    model = plan_model(ledger.rules)
    add_unit_binaries(model, ledger)
    model.markets = pyo.Block(pyo.Any, dense=False)
    earned: dict[tuple[Period, int], Expression] = {}
    for year in ledger.years:
        for period in dict.fromkeys(ledger.periods(year)):
            terms = []
            built = [model.built[year, slot] for slot in range(len(ledger.system.slot_placement))]
            for hours, data in (market for part in bounds[period] for market in market_data(part, built)):
                standings.clock.check()
                standings.report()
                if not (data.can_earn or ledger.objective.least_cost):
                    continue
                market = model.markets[len(model.markets)]
                add_market(market, data)
                terms.append(hours / MONEY * (-market.cost if ledger.objective.least_cost else market.profit))
            earned[period, year] = sum(terms)
    set_objective(
        model, ledger, net_values(model, ledger, lambda f, year: earned[ledger.periods(year)[f], year])
    )
    return model


def _alike(ledger: Ledger, group: list[int]) -> bool:
    """Are the candidate's units numbered across its places, because outages name them?"""
    return ledger.system.outages in ("single", "double") and ledger.rules.placements[group[0]].outage_rate > 0


def add_unit_binaries(model: pyo.ConcreteModel, ledger: Ledger) -> None:
    """One binary û for each slot and year. Like units are ordered, so each portfolio has one spelling."""
    rules, first = ledger.rules, ledger.system.first_slot.tolist()
    model.built = pyo.Var(ledger.years, range(first[-1]), domain=pyo.Binary)
    for year, (group, count) in itertools.product(ledger.years, zip(rules.groups, rules.counts, strict=True)):
        units = [[model.built[year, first[p] + unit] for p in group] for unit in range(count)]
        for place, p in enumerate(group):
            standing = model.chosen[year, p] + rules.committed[year].count(p)
            model.rules.add(sum(unit[place] for unit in units) == standing)
        if _alike(ledger, group):
            model.rules.add(sum(units[0]) <= 1)
        for (earlier, later), place in itertools.product(itertools.pairwise(units), range(len(group))):
            if _alike(ledger, group):
                model.rules.add(sum(earlier[: place + 1]) >= sum(later[: place + 1]))
            else:
                model.rules.add(earlier[place] >= later[place])


def _warm_start(model: pyo.ConcreteModel, ledger: Ledger, path: Path) -> pyo.ComponentMap:
    start = pyo.ComponentMap((binary, 0.0) for binary in model.built.values())
    rules, system = ledger.rules, ledger.system
    for year, portfolio in enumerate(path):
        start.update((model.chosen[year, p], float(portfolio.count(p))) for p in range(len(rules.placements)))
        standing = rules.standing(year, portfolio)
        for position, (p, slot) in enumerate(zip(standing, system.slots_of(standing), strict=True)):
            if not _alike(ledger, rules.groups[rules.group_of[p]]):
                slot = int(system.first_slot[p]) + standing[:position].count(p)
            start[model.built[year, slot]] = 1.0
    return start


def _dual_bounds(standings: Standings, period: Period) -> Iterator[DualBounds]:
    markets = standings.ledger.markets
    scenarios = markets.scenarios(period.year, pooled=True)
    for numbers in markets.batches(scenarios):
        standings.report()
        yield DualBounds(batch_of(markets, period, scenarios, numbers), numbers, standings.clock)


def _check_assumed(standings: Standings, bounds: Bounds) -> bool:
    """True if every bound is known to hold for every portfolio."""
    ledger = standings.ledger
    every = [part for parts in bounds.values() for part in parts]
    assumed, total = sum(int(part.assumed.sum()) for part in every), sum(part.assumed.size for part in every)
    standings.clock.monitor.log(f"Dual bounds: {total - assumed:,} derived, {assumed:,} assumed.")
    if not assumed:
        return True
    complete = ledger.rules.portfolio_count() <= _MOST_CHECKED
    if complete:
        lattice = Lattice(ledger.rules)
        paths = [(lattice.portfolio(i),) * len(ledger.years) for i in range(len(lattice.members))]
    else:
        paths = list(standings.scores)
    widened = _widen(standings, bounds, paths)
    checked = "every portfolio" if complete else "the plans found, which is no proof"
    standings.notices.append(
        f"{assumed:,} of the MILP's {total:,} dual bounds could not be derived and were assumed. "
        f"They were checked against the prices of {checked}, and {'widened' if widened else 'held'}."
    )
    return complete


def _widen(standings: Standings, bounds: Bounds, paths: list[Path]) -> bool:
    ledger = standings.ledger
    holdings: dict[Period, set[Holding]] = {period: set() for period in bounds}
    for path, year in itertools.product(paths, ledger.years):
        for period in ledger.periods(year):
            holdings[period].add(ledger.holding(year, path[year]))
    return (
        sum(
            part.widen(sorted(holdings[period]), standings.clock)
            for period, parts in bounds.items()
            for part in parts
        )
        > 0
    )
