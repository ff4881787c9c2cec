"""Turns a plan's yearly figures into a result."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.results import FutureResult, Result, YearResult
from gep_desktop.system import Objective, Path, System, cash_flow, npv_warnings


class Figures(Protocol):
    @property
    def profit(self) -> float: ...
    @property
    def cost(self) -> float: ...
    @property
    def shed(self) -> float: ...
    @property
    def price_hours(self) -> Floats: ...
    @property
    def revenue(self) -> float: ...


def annual_costs(system: System, path: Path) -> tuple[Floats, Floats]:
    """Investment by future and year, and the fixed O&M of new plant by year."""
    rules = system.rules
    standing = [list(rules.standing(*node)) for node in enumerate(path)]
    investment = [rules.investment_cost[:, year, built].sum(axis=1) for year, built in enumerate(standing)]
    return np.array(investment).T, np.array([rules.fixed_om[built].sum() for built in standing])


def profits_by_future(system: System, path: Path, market_profit: Floats) -> Floats:
    """`market_profit` is by future and year."""
    standing = [system.rules.standing(*node) for node in enumerate(path)]
    return system.rules.money.profit_accounts.by_year(market_profit, standing).sum(axis=1)


def result_of(
    system: System,
    path: Path,
    figures: Sequence[Sequence[Figures]],
    unbuilt: Sequence[Sequence[Figures]] | None,
) -> Result:
    """The plan's figures, and those of building nothing, are by future and year.

    `unbuilt` may be None if the company then has no plant.
    """
    rules, money, probabilities = system.rules, system.rules.money, system.future_probabilities
    profit, cost, shed, price_hours, revenue = (
        _stacked(figures, name) for name in ("profit", "cost", "shed", "price_hours", "revenue")
    )
    unbuilt_profit, unbuilt_revenue = (
        _stacked(unbuilt, name) if unbuilt else np.zeros_like(profit) for name in ("profit", "revenue")
    )
    finance = cash_flow(system, path, profit - unbuilt_profit, revenue - unbuilt_revenue)
    investment, new_om = annual_costs(system, path)
    standing = [list(rules.standing(*node)) for node in enumerate(path)]
    payments = np.array([money.capacity_payment[built].sum() for built in standing]) + money.owned_payment
    adjustment = np.zeros(len(path))
    if money.method == "cash flow":
        counted = money.profit_accounts.by_year(profit, standing) / rules.discount
        adjustment = probabilities @ (counted - (profit + payments - investment - new_om - money.owned_om))
    years = tuple(
        YearResult(
            year=year,
            discount_factor=float(rules.discount[y]),
            market_profit=float(probabilities @ profit[:, y]),
            investment_cost=float(probabilities @ investment[:, y]),
            fixed_om=float(new_om[y] + rules.money.owned_om[y]),
            system_cost=float(probabilities @ cost[:, y]),
            energy_not_served=max(0.0, float(probabilities @ shed[:, y])),
            prices=dict(
                zip(
                    system.fleet.buses,
                    (probabilities @ price_hours[:, y] / system.hours_a_year).tolist(),
                    strict=True,
                )
            ),
            capacity_payment=float(payments[y]),
            adjustment=round(float(adjustment[y]), 4) + 0.0,
        )
        for y, year in enumerate(rules.years)
    )
    by_future = profits_by_future(system, path, profit)
    objective = Objective.of(system)
    futures = (
        zip(system.fleet.futures, by_future.tolist(), strict=True) if system.case.records("futures") else ()
    )
    return Result(
        plan=rules.plan_of(path),
        expected_profit=float(probabilities @ by_future),
        profit_without_building=float(
            probabilities @ profits_by_future(system, rules.path_of([]), unbuilt_profit)
        ),
        years=years,
        objective=float(objective(by_future)),
        cvar=objective.cvar(by_future),
        total_cost=float(probabilities @ (cost + investment + new_om) @ rules.discount),
        probability_covered=system.probability_covered(),
        futures=tuple(FutureResult(future.name, future.probability, value) for future, value in futures),
        finance=finance,
        warnings=npv_warnings(system, finance),
    )


def _stacked(figures: Sequence[Sequence[Figures]], name: str) -> Floats:
    return np.array([[getattr(year, name) for year in future] for future in figures])
