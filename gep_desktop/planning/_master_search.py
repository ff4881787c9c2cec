"""The bounded search over a portfolio space too large to list.

A master MILP maximises the upper bound over all plans. Its optimum is a true bound and its plan is
the next to price; local search polishes each. A portfolio it has proposed gets its exact value, so
given time it ends with a proof.
"""

from collections import Counter

import numpy as np

from gep_desktop.planning._highs import MONEY, NO_DETOURS, maximise
from gep_desktop.planning._ledger import Ledger, Node
from gep_desktop.planning._local_search import climb
from gep_desktop.planning._plan_model import chosen_path, net_values, plan_model, set_objective
from gep_desktop.planning._pyomo import LinearExpression, pyo
from gep_desktop.planning._standings import Standings

_FIRST_NODES = 20


def master_search(standings: Standings) -> None:
    ledger, clock = standings.ledger, standings.clock
    clock.monitor.log(
        "The portfolios are too many to list, so a master MILP proposes them and bounds the rest."
    )
    standings.stage = "Searching a very large space; Stop keeps the best plan"
    proposed: dict[Node, None] = {}
    nodes = _FIRST_NODES
    while not standings.proven:
        model = _master(ledger, list(proposed))
        # A node limit, unlike a time limit, gives the same search on every machine.
        options = {**NO_DETOURS, "mip_max_nodes": nodes}
        solved = maximise(model, clock, options, log=not proposed, on_bound=standings.tighten)
        standings.tighten(solved.bound)
        if solved.stop:
            raise solved.stop
        standings.stop_if_close_enough()
        path = chosen_path(model, ledger.rules) if solved.objective is not None else standings.best
        if all(node in proposed for node in enumerate(path)):
            if solved.finished:
                return standings.conclude(path, solved)
            nodes = min(4 * nodes, 2**30)
        proposed.update(dict.fromkeys(enumerate(path)))
        standings.offer([path])
        climb(standings, path, tries=4)
        climb(standings, standings.best, tries=8)
        if ledger.markets.owned.any() and not ledger.objective.least_cost:
            _interpolate_once_affordable(ledger)
    return None


def _interpolate_once_affordable(ledger: Ledger) -> None:
    for period, bounds in ledger.bounds.items():
        bare = not any(ceiling.savings.any() or ceiling.most_units < np.inf for ceiling in bounds.ceilings)
        if bare and len(bounds.floors) > len(ledger.rules.placements):
            ledger.add_ceilings([period], 0.8, sum(ledger.rules.counts))


def _master(ledger: Ledger, proposed: list[Node]) -> pyo.ConcreteModel:
    rules = ledger.rules
    model = plan_model(rules)
    futures = range(len(ledger.objective.futures))
    model.earned = pyo.Var(futures, ledger.years)
    model.holds = pyo.Var(pyo.Any, dense=False, domain=pyo.Binary)
    for year in ledger.years:
        chosen = [model.chosen[year, p] for p in range(len(rules.placements))]
        others = {node: _distance(model, ledger, node) for node in proposed if node[0] == year}
        for future in futures:
            constants, slopes = (part / MONEY for part in ledger.planes(year, future))
            constants = constants + slopes[:, list(rules.committed[year])].sum(axis=1)
            earned = model.earned[future, year]
            for constant, slope in zip(constants.tolist(), slopes.tolist(), strict=True):
                model.rules.add(
                    earned <= LinearExpression(constant=constant, linear_coefs=slope, linear_vars=chosen)
                )
            most = float((constants + sum(rules.free_counts) * slopes.max(axis=1, initial=0.0)).min())
            for node, distance in others.items():
                exact = ledger.earned(ledger.periods(year)[future], node) / MONEY
                model.rules.add(earned <= exact + max(most - exact, 0.0) * distance)
    set_objective(model, ledger, net_values(model, ledger, lambda future, year: model.earned[future, year]))
    return model


def _distance(model: pyo.ConcreteModel, ledger: Ledger, node: Node) -> pyo.Var:
    """A binary that may be 1 only if the year's portfolio is not the node's."""
    year, portfolio = node
    rules = ledger.rules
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
