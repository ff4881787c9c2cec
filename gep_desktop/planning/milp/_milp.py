"""The paper's single-level MILP: the plan's rules, and every market's optimality conditions.

The solver's word is never enough. Its plan is priced by clearing, and so are that plan's neighbours. Where it
overvalues a plan, the model is held to the exact value and solved again.
"""

import itertools

import numpy as np

from gep_desktop.basics import InputError, tolerances
from gep_desktop.planning.milp._coefficients import market_data
from gep_desktop.planning.milp._dual_bounds import DualBounds
from gep_desktop.planning.milp._lower_level import add_market
from gep_desktop.planning.milp._unit_binaries import add_unit_binaries, start_from
from gep_desktop.planning.search import Lattice, climb, decompose, neighbours
from gep_desktop.planning.solver import (
    CAUTIOUS,
    NO_DETOURS,
    Expression,
    PauseGC,
    chosen_path,
    hold_to_exact_values,
    maximise,
    net_values,
    plan_model,
    pyo,
    set_objective,
)
from gep_desktop.planning.state import Incumbent, Node, Solved
from gep_desktop.system import Path
from gep_desktop.valuation import Period

_MOST_CHECKED = 2000
_MOST_ROUNDS = 30
MOST_BUS_HOURS = 3_000_000
"""Over all markets. Each takes about 7 kB in Pyomo and HiGHS."""

Bounds = dict[Period, DualBounds]


def solve_milp(incumbent: Incumbent) -> None:
    portfolios, clock = incumbent.portfolios, incumbent.clock
    _refuse_too_large(incumbent)
    climb(incumbent, incumbent.best, tries=50)
    incumbent.stage = "Bounding the duals"
    incumbent.report()
    bounds = {period: DualBounds(portfolios.markets, period, clock) for period in portfolios.bounds}
    checked_all = _check_assumed(incumbent, bounds)
    while True:
        incumbent.stage = "Building the MILP"
        with PauseGC():
            model = build_model(incumbent, bounds)
        incumbent.stage = "Solving the MILP"
        path, solved = _solve_exactly(incumbent, model)
        if solved.stop or checked_all or not _widen(incumbent, bounds, [path or incumbent.best]):
            break
        clock.monitor.log("An assumed dual bound was too low for the plan found. Widened; solving again.")
    doubt = _doubt(incumbent, model)
    incumbent.conclude(path, solved, trust_bound=checked_all and not doubt)
    if not doubt or incumbent.proven:
        return
    if portfolios.rules.portfolio_count() <= _MOST_CHECKED:
        incumbent.notices.append(f"{doubt} The portfolios are few, so it was checked by pricing them.")
        decompose(incumbent)
    else:
        incumbent.warnings.append(f"{doubt} Use the decomposition.")


def build_model(incumbent: Incumbent, bounds: Bounds) -> pyo.ConcreteModel:
    portfolios = incumbent.portfolios
    model, least_cost = plan_model(portfolios), portfolios.objective.least_cost
    add_unit_binaries(model, portfolios)
    model.markets = pyo.Block(pyo.Any, dense=False)
    model.duality_slack = pyo.Param(initialize=0.0, mutable=True)
    model.spread = 1.0
    earned: dict[tuple[Period, int], Expression] = {}
    for year in portfolios.years:
        built = [model.built[year, slot] for slot in range(len(portfolios.system.slot_placement))]
        for period in dict.fromkeys(portfolios.periods(year)):
            terms = []
            for weight, data in market_data(bounds[period], built):
                incumbent.clock.check()
                incumbent.report()
                if data.can_earn or least_cost:
                    add_market(market := model.markets[len(model.markets)], data)
                    terms.append(
                        weight * data.dollars / model.money * (-market.cost if least_cost else market.profit)
                    )
                    model.spread = max(model.spread, data.spread)
            earned[period, year] = sum(terms)
    model.earned = lambda future, year: earned[portfolios.periods(year)[future], year]
    set_objective(model, portfolios, net_values(model, portfolios, model.earned))
    return model


def _solve_exactly(incumbent: Incumbent, model: pyo.ConcreteModel) -> tuple[Path | None, Solved]:
    portfolios, clock = incumbent.portfolios, incumbent.clock
    options, held, path, slacks = NO_DETOURS, set[Node](), None, list(tolerances.DUALITY_SLACKS)
    for _ in range(_MOST_ROUNDS):
        start = start_from(model, portfolios, incumbent.best)
        solved = maximise(model, clock, options, start=start, on_bound=incumbent.watch)
        path = chosen_path(model, portfolios.rules) if solved.objective is not None else None
        if solved.stop:
            break
        if path is not None and portfolios.rules.allows(path):
            incumbent.offer([path])
            incumbent.offer(neighbours(portfolios, incumbent.best))
        slack = tolerances.solver_tolerance(incumbent.score)
        if solved.ending == "failed" or solved.bound < incumbent.score - slack:
            # Building nothing is always feasible, and no bound is below a plan, so this is a numerical
            # failure.
            if not slacks:
                break
            clock.monitor.log("HiGHS gave no answer that holds. Solving again, with more room for rounding.")
            options, model.duality_slack = {**NO_DETOURS, **CAUTIOUS}, slacks.pop(0)
        elif solved.bound > incumbent.score + slack and path is not None and not held >= set(enumerate(path)):
            clock.monitor.log("HiGHS overvalued its plan. Solving again with the plan's exact value.")
            portfolios.price(enumerate(path))
            hold_to_exact_values(model, portfolios, set(enumerate(path)) - held, model.earned)
            held.update(enumerate(path))
        else:
            break
    return path, solved


def _doubt(incumbent: Incumbent, model: pyo.ConcreteModel) -> str:
    """Why the numbers cannot carry a proof, or nothing if they can."""
    susceptance = np.abs(incumbent.portfolios.markets.network.susceptance)
    spreads = {
        "the load and the company's smallest plant": model.spread,
        "the susceptances": float(susceptance.max(initial=0.0) / susceptance.min(initial=np.inf)),
    }
    for what, spread in spreads.items():
        if spread > tolerances.WIDEST_RANGE:
            return (
                f"A factor of {spread:,.0f} lies between {what}. That is more than the MILP's tolerances "
                "can carry, so its answer is no proof."
            )
    return ""


def _refuse_too_large(incumbent: Incumbent) -> None:
    portfolios, system = incumbent.portfolios, incumbent.portfolios.system
    markets = sum(
        portfolios.markets.scenarios(y).count * len(set(portfolios.periods(y))) for y in portfolios.years
    )
    size = int(
        markets * system.conditions.hours.mean() * (len(system.fleet.buses) + len(system.slot_placement))
    )
    if size > MOST_BUS_HOURS:
        raise InputError(
            f"The MILP would hold {size:,} buses and new units over all its hours, and the limit is "
            f"{MOST_BUS_HOURS:,}. Use the decomposition, which gives the same answer."
        )


def _check_assumed(incumbent: Incumbent, bounds: Bounds) -> bool:
    """True if every bound is known to hold for every portfolio."""
    portfolios = incumbent.portfolios
    assumed = sum(int(part.assumed.sum()) for part in bounds.values())
    total = sum(part.assumed.size for part in bounds.values())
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
    plants: dict[Period, set] = {period: set() for period in bounds}
    for path, year in itertools.product(paths, portfolios.years):
        for period in portfolios.periods(year):
            plants[period].add(portfolios.markets.plant(year, path[year]))
    return sum(part.widen(sorted(plants[period])) for period, part in bounds.items()) > 0
