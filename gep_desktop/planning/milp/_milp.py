"""The paper's single-level MILP: the plan's rules, and every market's optimality conditions."""

import itertools
from collections.abc import Iterator

from gep_desktop.planning.milp._coefficients import market_data
from gep_desktop.planning.milp._dual_bounds import DualBounds
from gep_desktop.planning.milp._lower_level import add_market
from gep_desktop.planning.search import Lattice, climb
from gep_desktop.planning.solver import (
    MONEY,
    NO_DETOURS,
    Expression,
    PauseGC,
    chosen_path,
    maximise,
    net_values,
    plan_model,
    pyo,
    set_objective,
)
from gep_desktop.planning.state import Incumbent, PricedPortfolios
from gep_desktop.system import Path
from gep_desktop.valuation import Holding, Period, batch_of

_MOST_CHECKED = 2000
_CAUTIOUS = {"presolve": "off", "mip_feasibility_tolerance": 1e-7}
Bounds = dict[Period, list[DualBounds]]


def solve_milp(incumbent: Incumbent) -> None:
    portfolios, clock = incumbent.portfolios, incumbent.clock
    climb(incumbent, incumbent.best, tries=2)
    incumbent.stage = "Bounding the duals"
    bounds = {period: list(_dual_bounds(incumbent, period)) for period in portfolios.bounds}
    checked_all = _check_assumed(incumbent, bounds)
    while True:
        incumbent.stage = "Building the MILP"
        with PauseGC():
            model = build_model(incumbent, bounds)
        incumbent.stage = "Solving the MILP"
        start = _warm_start(model, portfolios, incumbent.best)
        solved = maximise(model, clock, NO_DETOURS, start=start, on_bound=incumbent.watch)
        if not (solved.finished or solved.stop):
            # Building nothing is always feasible, so this is a numerical failure.
            clock.monitor.log("HiGHS gave no answer. Solving again without presolve.")
            solved = maximise(
                model, clock, {**NO_DETOURS, **_CAUTIOUS}, start=start, on_bound=incumbent.watch
            )
        path = chosen_path(model, portfolios.rules) if solved.objective is not None else None
        if solved.stop or checked_all or not _widen(incumbent, bounds, [path or incumbent.best]):
            break
        clock.monitor.log("An assumed dual bound was too low for the plan found. Widened; solving again.")
    incumbent.conclude(path, solved, trust_bound=checked_all)


def build_model(incumbent: Incumbent, bounds: Bounds) -> pyo.ConcreteModel:
    portfolios = incumbent.portfolios
    model = plan_model(portfolios.rules)
    add_unit_binaries(model, portfolios)
    model.markets = pyo.Block(pyo.Any, dense=False)
    earned: dict[tuple[Period, int], Expression] = {}
    for year in portfolios.years:
        for period in dict.fromkeys(portfolios.periods(year)):
            terms = []
            built = [model.built[year, slot] for slot in range(len(portfolios.system.slot_placement))]
            for hours, data in (market for part in bounds[period] for market in market_data(part, built)):
                incumbent.clock.check()
                incumbent.report()
                if not (data.can_earn or portfolios.objective.least_cost):
                    continue
                market = model.markets[len(model.markets)]
                add_market(market, data)
                terms.append(
                    hours / MONEY * (-market.cost if portfolios.objective.least_cost else market.profit)
                )
            earned[period, year] = sum(terms)
    set_objective(
        model,
        portfolios,
        net_values(model, portfolios, lambda f, year: earned[portfolios.periods(year)[f], year]),
    )
    return model


def _alike(portfolios: PricedPortfolios, group: list[int]) -> bool:
    """Are the candidate's units numbered across its places, because outages name them?"""
    return (
        portfolios.system.outages in ("single", "double")
        and portfolios.rules.placements[group[0]].outage_rate > 0
    )


def add_unit_binaries(model: pyo.ConcreteModel, portfolios: PricedPortfolios) -> None:
    """One binary û for each slot and year. Like units are ordered, so each portfolio has one spelling."""
    rules, first = portfolios.rules, portfolios.system.first_slot.tolist()
    model.built = pyo.Var(portfolios.years, range(first[-1]), domain=pyo.Binary)
    for year, (group, count) in itertools.product(
        portfolios.years, zip(rules.groups, rules.counts, strict=True)
    ):
        units = [[model.built[year, first[p] + unit] for p in group] for unit in range(count)]
        for place, p in enumerate(group):
            standing = model.chosen[year, p] + rules.committed[year].count(p)
            model.rules.add(sum(unit[place] for unit in units) == standing)
        if _alike(portfolios, group):
            model.rules.add(sum(units[0]) <= 1)
        for (earlier, later), place in itertools.product(itertools.pairwise(units), range(len(group))):
            if _alike(portfolios, group):
                model.rules.add(sum(earlier[: place + 1]) >= sum(later[: place + 1]))
            else:
                model.rules.add(earlier[place] >= later[place])


def _warm_start(model: pyo.ConcreteModel, portfolios: PricedPortfolios, path: Path) -> pyo.ComponentMap:
    start = pyo.ComponentMap((binary, 0.0) for binary in model.built.values())
    rules, system = portfolios.rules, portfolios.system
    for year, portfolio in enumerate(path):
        start.update((model.chosen[year, p], float(portfolio.count(p))) for p in range(len(rules.placements)))
        standing = rules.standing(year, portfolio)
        for position, (p, slot) in enumerate(zip(standing, system.slots_of(standing), strict=True)):
            if not _alike(portfolios, rules.groups[rules.group_of[p]]):
                slot = int(system.first_slot[p]) + standing[:position].count(p)
            start[model.built[year, slot]] = 1.0
    return start


def _dual_bounds(incumbent: Incumbent, period: Period) -> Iterator[DualBounds]:
    markets = incumbent.portfolios.markets
    scenarios = markets.scenarios(period.year, pooled=True)
    for numbers in markets.batches(scenarios):
        incumbent.report()
        yield DualBounds(batch_of(markets, period, scenarios, numbers), numbers, incumbent.clock)


def _check_assumed(incumbent: Incumbent, bounds: Bounds) -> bool:
    """True if every bound is known to hold for every portfolio."""
    portfolios = incumbent.portfolios
    every = [part for parts in bounds.values() for part in parts]
    assumed, total = sum(int(part.assumed.sum()) for part in every), sum(part.assumed.size for part in every)
    incumbent.clock.monitor.log(f"Dual bounds: {total - assumed:,} derived, {assumed:,} assumed.")
    if not assumed:
        return True
    complete = portfolios.rules.portfolio_count() <= _MOST_CHECKED
    if complete:
        lattice = Lattice(portfolios.rules)
        paths = [(lattice.portfolio(i),) * len(portfolios.years) for i in range(len(lattice.members))]
    else:
        paths = list(incumbent.scores)
    widened = _widen(incumbent, bounds, paths)
    checked = "every portfolio" if complete else "the plans found, which is no proof"
    incumbent.notices.append(
        f"{assumed:,} of the MILP's {total:,} dual bounds could not be derived and were assumed. "
        f"They were checked against the prices of {checked}, and {'widened' if widened else 'held'}."
    )
    return complete


def _widen(incumbent: Incumbent, bounds: Bounds, paths: list[Path]) -> bool:
    portfolios = incumbent.portfolios
    holdings: dict[Period, set[Holding]] = {period: set() for period in bounds}
    for path, year in itertools.product(paths, portfolios.years):
        for period in portfolios.periods(year):
            holdings[period].add(portfolios.holding(year, path[year]))
    return (
        sum(
            part.widen(sorted(holdings[period]), incumbent.clock)
            for period, parts in bounds.items()
            for part in parts
        )
        > 0
    )
