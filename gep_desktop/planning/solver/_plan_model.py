"""The upper level, shared by every MILP here: what stands each year, its rules and the objective."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from gep_desktop.basics import tolerances
from gep_desktop.planning.solver._pyomo import Expression, pyo
from gep_desktop.planning.state import PricedPortfolios
from gep_desktop.system import Path, Rules


def plan_model(portfolios: PricedPortfolios) -> pyo.ConcreteModel:
    """`chosen[y, p]` counts the units at placement p in year y, committed ones aside: the paper's û."""
    model, rules = pyo.ConcreteModel(), portfolios.rules
    model.money = _unit_of_money(portfolios)
    years, placements = range(len(rules.years)), range(len(rules.placements))
    model.chosen = pyo.Var(
        years,
        placements,
        domain=pyo.NonNegativeIntegers,
        bounds=lambda _, y, p: (0, rules.free_counts[rules.group_of[p]]),
    )
    model.rules = pyo.ConstraintList()
    _build_at_most_count(model, rules)
    _stay_built(model, rules)
    _keep_budgets(model, rules)
    _keep_bus_limits(model, rules)
    return model


def _unit_of_money(portfolios: PricedPortfolios) -> float:
    """Dollars. HiGHS's tolerances are absolute, so a model's largest sums are kept to about 10,000 units."""
    earned = [
        abs(portfolios.earned(p, node))
        for node in list(portfolios.values)[:100]
        for p in portfolios.periods(node[0])
    ]
    rents = (
        []
        if portfolios.objective.least_cost
        else [b.cuts[:, 1:].max(initial=0.0) for b in portfolios.bounds.values()]
    )
    largest = max(1e4, *earned, *rents, np.abs(portfolios.accounts.standing_costs).max(initial=0.0))
    return 2.0 ** round(math.log2(largest / 1e4))


def _started(model: pyo.ConcreteModel, year: int, placement: int) -> Expression:
    """The paper's u."""
    return model.chosen[year, placement] - (model.chosen[year - 1, placement] if year else 0)


def _build_at_most_count(model: pyo.ConcreteModel, rules: Rules) -> None:
    """(4b, 4c)  sum_ny u <= Count"""
    for group, count in zip(rules.groups, rules.free_counts, strict=True):
        model.rules.add(sum(model.chosen[len(rules.years) - 1, p] for p in group) <= count)


def _stay_built(model: pyo.ConcreteModel, rules: Rules) -> None:
    """(4d, 4e)  û_y = û_y-1 + u_y, with u >= 0, and u = 0 where lead time or year limits forbid it"""
    for year, placement in model.chosen:
        started = _started(model, year, placement)
        model.rules.add(started >= 0 if rules.open[year, placement] else started == 0)


def _keep_budgets(model: pyo.ConcreteModel, rules: Rules) -> None:
    """sum_p capital_p u_p,y+lead <= budget_y"""
    largest = float(rules.capital.max(initial=1.0))
    for year, budget in rules.budgets.items():
        outlays = [
            capital / largest * _started(model, year + rules.lead_time(p), p)
            for p, capital in enumerate(rules.capital.tolist())
            if capital and 0 <= year < len(rules.years) - rules.lead_time(p)
        ]
        if outlays:
            model.rules.add(sum(outlays) <= budget * tolerances.LIMIT_SLACK / largest)


def _keep_bus_limits(model: pyo.ConcreteModel, rules: Rules) -> None:
    """sum_(p at n) capacity_p û_p <= limit_n"""
    for bus, room in rules.room_mw.items():
        here = [(p, plant.capacity_mw) for p, plant in enumerate(rules.placements) if plant.bus == bus]
        if any(mw for _, mw in here):
            model.rules.add(
                sum(mw * model.chosen[len(rules.years) - 1, p] for p, mw in here)
                <= room * tolerances.LIMIT_SLACK
            )


def net_values(
    model: pyo.ConcreteModel, portfolios: PricedPortfolios, earned: Callable[[int, int], Expression]
) -> list[Expression]:
    """(4a)  for each future, sum_y (weight_y earned_y - sum_p û cost_py), given earned(future, year)"""
    rules, accounts = portfolios.rules, portfolios.accounts

    def net(future: int, year: int) -> Expression:
        costs = accounts.standing_costs[future, year]
        fixed = float(accounts.costs(year, rules.committed[year])[future]) / model.money
        chosen = sum(cost / model.money * model.chosen[year, p] for p, cost in enumerate(costs.tolist()))
        return float(accounts.weights[year]) * earned(future, year) - chosen - fixed

    return [
        sum(net(future, year) for year in portfolios.years)
        for future in range(len(portfolios.objective.futures))
    ]


def set_objective(
    model: pyo.ConcreteModel, portfolios: PricedPortfolios, values: Sequence[Expression]
) -> None:
    """(1 - w) E[value] + w CVaR, with CVaR = max_level level - E[(level - value)+] / tail"""
    objective = portfolios.objective
    probabilities = objective.probabilities.tolist()
    blend = (1 - objective.risk_weight) * sum(
        p * value for p, value in zip(probabilities, values, strict=True)
    )
    if objective.risk_weight:
        model.level = pyo.Var()
        model.shortfall = pyo.Var(range(len(values)), domain=pyo.NonNegativeReals)
        for future, value in enumerate(values):
            model.rules.add(model.shortfall[future] >= model.level - value)
        below = sum(p * model.shortfall[future] for future, p in enumerate(probabilities))
        blend += objective.risk_weight * (model.level - below / objective.tail)
    model.objective = pyo.Objective(expr=blend, sense=pyo.maximize)


def chosen_path(model: pyo.ConcreteModel, rules: Rules) -> Path:
    return tuple(
        tuple(p for p in range(len(rules.placements)) for _ in range(round(model.chosen[year, p].value or 0)))
        for year in range(len(rules.years))
    )
