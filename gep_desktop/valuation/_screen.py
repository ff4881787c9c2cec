"""Rough profits of many portfolios, from a few of a period's markets.

A screen only chooses what to price. No bound and no reported figure rests on it.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.market import CompanyPlant, Selection
from gep_desktop.valuation._batches import Batch, Job, market_ranges, run_jobs
from gep_desktop.valuation._markets import Markets, Period
from gep_desktop.valuation._pricing import job_groups
from gep_desktop.valuation.workers import Executor

_HOURS = 80
"""Of markets in a period's screen."""
_LEAST_MARKETS = 12


@dataclass(frozen=True)
class _ScreenBatch(Batch):
    screen: Selection
    """`numbers` count within it."""

    @property
    def selection(self) -> Selection:
        return Selection(*(column[self.numbers.start : self.numbers.stop] for column in self.screen))


class Screen:
    def __init__(self, markets: Markets, executor: Executor, plants: dict[Period, CompanyPlant]) -> None:
        """Markets are chosen in proportion to their rents with these plants, so rare scarcity is seen."""
        self._markets, self._executor, periods = markets, executor, list(plants)
        rents: dict[Period, list[Floats]] = {period: [] for period in periods}
        jobs = [Job(period, (plants[period],), ("market_rents",)) for period in periods]
        for index, _, cleared in run_jobs(markets, jobs, executor):
            rents[periods[index]].append(np.sqrt((cleared.market_rents[0] ** 2).mean(axis=1)))
        size = max(_LEAST_MARKETS, _HOURS // int(markets.system.conditions.hours.max()))
        scenarios = {period.year: markets.scenarios(period.year) for period in periods}
        self._every = {year: each.select(range(each.count)) for year, each in scenarios.items()}
        self._chances = {
            period: chances_of(self._every[period.year].weight, np.concatenate(rents[period]), size)
            for period in periods
        }

    def profits(
        self, requests: Iterable[tuple[Period, CompanyPlant]], chance: np.random.Generator
    ) -> dict[tuple[Period, CompanyPlant], float]:
        """Unbiased, in $ a year. A call draws one screen a period, so its portfolios compare well."""
        wanted: dict[Period, set[CompanyPlant]] = {}
        for period, plant in requests:
            wanted.setdefault(period, set()).add(plant)
        markets, tasks = self._markets, []
        for period in sorted(wanted):
            screen = self._draw(period, chance)
            for group in job_groups(markets, wanted[period]):
                job = Job(period, group)
                ranges = market_ranges(markets, job, len(screen.weight))
                tasks += [_ScreenBatch(markets, job, numbers, screen) for numbers in ranges]
        profits = {(period, plant): 0.0 for period, plants in wanted.items() for plant in plants}
        for task, cleared in zip(tasks, self._executor.run(tasks), strict=True):
            self._executor.count(len(task.numbers) * len(task.job.plants))
            for plant, profit in zip(task.job.plants, cleared.totals[:, 1].tolist(), strict=True):
                profits[task.job.period, plant] += profit
        return profits

    def _draw(self, period: Period, chance: np.random.Generator) -> Selection:
        """Systematic sampling: a market is taken where the running sum of chances passes a whole number."""
        chances, every = self._chances[period], self._every[period.year]
        taken = np.diff(np.floor(np.cumsum(chances) + chance.random()), prepend=0.0) > 0
        return Selection(every.condition[taken], every.state[taken], every.weight[taken] / chances[taken])


def chances_of(weights: Floats, rents: Floats, size: int) -> Floats:
    """By market, its chance of being in a screen of about `size`."""
    if len(weights) <= size:
        return np.ones(len(weights))
    # A market with no rent now may have some with another portfolio.
    importance = weights * (rents + (0.2 * np.average(rents, weights=weights) or 1.0))
    chances = importance / importance.sum()
    for _ in range(20):
        chances = np.minimum(1.0, chances * size / chances.sum())
    return chances
