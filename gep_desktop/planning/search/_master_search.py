"""The bounded search over a portfolio space too large to list.

A master MILP maximises the upper bound over all plans. Its optimum is a true bound and its plan is
the next to price; local search polishes each. A portfolio it has proposed gets its exact value, so
given time it ends with a proof.
"""

from collections import Counter

import numpy as np

from gep_desktop.planning.search._local_search import climb
from gep_desktop.planning.solver import (
    MONEY,
    NO_DETOURS,
    LinearExpression,
    chosen_path,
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
    clock.monitor.log(
        "The portfolios are too many to list, so a master MILP proposes them and bounds the rest."
    )
    incumbent.stage = "Searching a very large space; Stop keeps the best plan"
    proposed: dict[Node, None] = {}
    nodes = _FIRST_NODES
    while not incumbent.proven:
        model = _master(portfolios, list(proposed))
        # A node limit, unlike a time limit, gives the same search on every machine.
        options = {**NO_DETOURS, "mip_max_nodes": nodes}
        solved = maximise(model, clock, options, log=not proposed, on_bound=incumbent.tighten)
        incumbent.tighten(solved.bound)
        if solved.stop:
            raise solved.stop
        incumbent.stop_if_close_enough()
        path = chosen_path(model, portfolios.rules) if solved.objective is not None else incumbent.best
        if all(node in proposed for node in enumerate(path)):
            if solved.finished:
                return incumbent.conclude(path, solved)
            nodes = min(4 * nodes, 2**30)
        proposed.update(dict.fromkeys(enumerate(path)))
        incumbent.offer([path])
        climb(incumbent, path, tries=4)
        climb(incumbent, incumbent.best, tries=8)
        if portfolios.markets.owned.any() and not portfolios.objective.least_cost:
            _interpolate_once_affordable(portfolios)
    return None


def _interpolate_once_affordable(portfolios: PricedPortfolios) -> None:
    for period, bounds in portfolios.bounds.items():
        bare = not any(ceiling.savings.any() or ceiling.most_units < np.inf for ceiling in bounds.ceilings)
        if bare and len(bounds.floors) > len(portfolios.rules.placements):
            portfolios.add_ceilings([period], 0.8, sum(portfolios.rules.counts))


def _master(portfolios: PricedPortfolios, proposed: list[Node]) -> pyo.ConcreteModel:
    rules = portfolios.rules
    model = plan_model(rules)
    futures = range(len(portfolios.objective.futures))
    model.earned = pyo.Var(futures, portfolios.years)
    model.holds = pyo.Var(pyo.Any, dense=False, domain=pyo.Binary)
    for year in portfolios.years:
        chosen = [model.chosen[year, p] for p in range(len(rules.placements))]
        others = {node: _distance(model, portfolios, node) for node in proposed if node[0] == year}
        for future in futures:
            constants, slopes = (part / MONEY for part in portfolios.planes(year, future))
            constants = constants + slopes[:, list(rules.committed[year])].sum(axis=1)
            earned = model.earned[future, year]
            for constant, slope in zip(constants.tolist(), slopes.tolist(), strict=True):
                model.rules.add(
                    earned <= LinearExpression(constant=constant, linear_coefs=slope, linear_vars=chosen)
                )
            most = float((constants + sum(rules.free_counts) * slopes.max(axis=1, initial=0.0)).min())
            for node, distance in others.items():
                exact = portfolios.earned(portfolios.periods(year)[future], node) / MONEY
                model.rules.add(earned <= exact + max(most - exact, 0.0) * distance)
    set_objective(
        model, portfolios, net_values(model, portfolios, lambda future, year: model.earned[future, year])
    )
    return model


def _distance(model: pyo.ConcreteModel, portfolios: PricedPortfolios, node: Node) -> pyo.Var:
    """A binary that may be 1 only if the year's portfolio is not the node's."""
    year, portfolio = node
    rules = portfolios.rules
    most = sum(rules.free_counts)
    lacking = 0
    for placement, count in Counter(portfolio).items():
        if (year, placement, count) not in model.holds:
            surplus = model.chosen[year, placement] - count + 1
            model.rules.add(most * model.holds[year, placement, count] >= surplus)
        lacking += 1 - model.holds[year, placement, count]
    size = sum(model.chosen[year, p] for p in range(len(rules.placements)))
    differs = model.holds[f"other than {node}"]
    model.rules.add(differs <= (len(portfolio) + 1) * lacking + size - len(portfolio))
    return differs
