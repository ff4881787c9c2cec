"""Prices one plan by clearing every one of its markets, and turns the figures into a result."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.results import FutureResult, Progress, Result, YearResult
from gep_desktop.system import Objective, Path, System
from gep_desktop.valuation._batch import Holding
from gep_desktop.valuation._cache import PackedCase
from gep_desktop.valuation._markets import Markets, Period
from gep_desktop.valuation._tally import Tally, Tallying
from gep_desktop.valuation.workers import Clock, Executor

Tallies = list[list[Tally]]
"""By future and year."""


class Figures(Protocol):
    @property
    def profit(self) -> float: ...
    @property
    def cost(self) -> float: ...
    @property
    def shed(self) -> float: ...
    @property
    def price_hours(self) -> Floats: ...


def tally_path(
    markets: Markets,
    path: Path,
    executor: Executor,
    clock: Clock,
    stage: str,
    *,
    detailed: bool,
    fresh: bool = False,
) -> Tallies:
    system, packed = markets.system, PackedCase.of(markets)
    holdings = [Holding(tuple(system.slots_of(system.rules.standing(*node)))) for node in enumerate(path)]
    wanted = [list(zip(periods, holdings, strict=True)) for periods in markets.periods]
    tasks = [
        Tallying(packed, period, numbers, holding, detailed, fresh)
        for period, holding in dict.fromkeys(request for requests in wanted for request in requests)
        for numbers in markets.batches(markets.scenarios(period.year, pooled=False, fresh=fresh))
    ]
    totals: dict[tuple[Period, Holding], Tally] = {}
    for done, (task, tally) in enumerate(zip(tasks, executor.run(tasks), strict=True), 1):
        key = task.period, task.holding
        totals[key] = totals[key].add(tally) if key in totals else tally
        clock.report(Progress(stage, done / len(tasks)))
    return [[totals[request] for request in requests] for requests in wanted]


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
    system: System, path: Path, figures: Sequence[Sequence[Figures]], unbuilt_profit: Floats
) -> Result:
    """`figures`, and the market profit with nothing chosen, are by future and year."""
    rules, probabilities = system.rules, system.future_probabilities
    profit, cost, shed, price_hours = (
        np.array([[getattr(year, name) for year in future] for future in figures])
        for name in ("profit", "cost", "shed", "price_hours")
    )
    investment, new_om = annual_costs(system, path)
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
                    (probabilities @ price_hours[:, y] / system.hours.sum()).tolist(),
                    strict=True,
                )
            ),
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
    )
