"""The bounded search over a portfolio space too large to list.

A master MILP maximises the upper bound over all plans. Its optimum is a true bound and its plan is
the next to price; local search polishes each. A portfolio it has proposed gets its exact value, so
given time it ends with a proof.
"""

import numpy as np

from gep_desktop.basics import tolerances
from gep_desktop.planning.search._local_search import climb
from gep_desktop.planning.search._screened_search import ScreenedSearch
from gep_desktop.planning.solver import (
    CAUTIOUS,
    NO_DETOURS,
    LinearExpression,
    chosen_path,
    hold_to_exact_values,
    maximise,
    net_values,
    plan_model,
    pyo,
    set_objective,
)
from gep_desktop.planning.state import Incumbent, Node, PricedPortfolios

_FIRST_NODES = 20


def master_search(incumbent: Incumbent) -> None:
    portfolios, clock = incumbent.portfolios, incumbent.clock
    if incumbent.gap is None:
        incumbent.warnings.append(
            "No bound holds without the company's plant, so the best plan found is not proven."
        )
        return None
    clock.monitor.log(
        "The portfolios are too many to list, so a master MILP proposes them and bounds the rest."
    )
    incumbent.stage = "Searching a very large space; Stop keeps the best plan"
    proposed: dict[Node, None] = {}
    nodes, screened = _FIRST_NODES, ScreenedSearch(incumbent)
    while not incumbent.proven:
        model = _master(portfolios, list(proposed))
        # A node limit, unlike a time limit, gives the same search on every machine.
        options = {**NO_DETOURS, "mip_max_nodes": nodes}
        solved = maximise(model, clock, options, log=not proposed, on_bound=incumbent.watch)
        if solved.ending == "failed" or solved.bound < incumbent.score - tolerances.solver_tolerance(
            incumbent.score
        ):
            solved = maximise(model, clock, {**options, **CAUTIOUS}, log=False, on_bound=incumbent.watch)
        path = chosen_path(model, portfolios.rules) if solved.objective is not None else incumbent.best
        repeated = all(node in proposed for node in enumerate(path))
        if repeated and solved.ending == "finished":
            return incumbent.conclude(path, solved)
        if not incumbent.take_bound(solved):
            return None
        incumbent.stop_if_close_enough()
        nodes = min(4 * nodes, 2**30) if repeated else nodes
        proposed.update(dict.fromkeys(enumerate(path)))
        incumbent.offer([path])
        climb(incumbent, path, tries=4)
        screened.improve()
        climb(incumbent, incumbent.best, tries=8)
        if portfolios.markets.has_owned and not portfolios.objective.least_cost:
            _interpolate_once_affordable(portfolios)
    return None


def _interpolate_once_affordable(portfolios: PricedPortfolios) -> None:
    for period, bounds in portfolios.bounds.items():
        bare = not any(chord.most_units < np.inf for chord in bounds.chords)
        if bare and bounds.cut_count > portfolios.corner_count:
            portfolios.add_chords([period], 0.8, sum(portfolios.rules.counts))


def _master(portfolios: PricedPortfolios, proposed: list[Node]) -> pyo.ConcreteModel:
    rules, model = portfolios.rules, plan_model(portfolios)
    model.earned = pyo.Var(range(len(portfolios.objective.futures)), portfolios.years)
    for (future, year), earned in model.earned.items():
        chosen = [model.chosen[year, p] for p in range(len(rules.placements))]
        constants, slopes = (part / model.money for part in portfolios.planes(year, future))
        constants = constants + slopes[:, list(rules.committed[year])].sum(axis=1)
        for constant, slope in zip(constants.tolist(), slopes.tolist(), strict=True):
            model.rules.add(
                earned <= LinearExpression(constant=constant, linear_coefs=slope, linear_vars=chosen)
            )
    hold_to_exact_values(model, portfolios, proposed, lambda future, year: model.earned[future, year])
    set_objective(
        model, portfolios, net_values(model, portfolios, lambda future, year: model.earned[future, year])
    )
    return model
