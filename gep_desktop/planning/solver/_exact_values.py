"""Holds a model to the exact earnings of portfolios that have been priced."""

from collections import Counter
from collections.abc import Callable, Iterable

from gep_desktop.planning.solver._pyomo import Expression, pyo
from gep_desktop.planning.state import NO_BOUND, Node, PricedPortfolios


def hold_to_exact_values(
    model: pyo.ConcreteModel,
    portfolios: PricedPortfolios,
    nodes: Iterable[Node],
    earned: Callable[[int, int], Expression],
) -> None:
    """earned <= exact + (most - exact) x [the year's portfolio is another], given earned(future, year)"""
    rules = portfolios.rules
    if not hasattr(model, "holds"):
        model.holds = pyo.Var(pyo.Any, dense=False, domain=pyo.Binary)
    most: dict[tuple[int, int], float] = {}
    for node in nodes:
        year, differs = node[0], _differs(model, portfolios, node)
        for future, period in enumerate(portfolios.periods(year)):
            if (future, year) not in most:
                constants, slopes = portfolios.planes(year, future)
                constants = constants + slopes[:, list(rules.committed[year])].sum(axis=1)
                most[future, year] = float(
                    (constants + sum(rules.free_counts) * slopes.max(axis=1, initial=0.0)).min()
                )
            if most[future, year] < NO_BOUND / 2:
                exact = portfolios.earned(period, node)
                room = max(most[future, year] - exact, 0.0)
                model.rules.add(earned(future, year) <= (exact + room * differs) / model.money)


def _differs(model: pyo.ConcreteModel, portfolios: PricedPortfolios, node: Node) -> pyo.Var:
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
