"""Cuts the clearing of a year's markets into tasks, and hands back their results in order.

The cuts depend on the case alone, never on the clock or the number of workers, so neither do the answers.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gep_desktop.basics import InputError
from gep_desktop.market import Cleared, CompanyPlant, Selection, Ties, clear
from gep_desktop.valuation._markets import Markets, Period
from gep_desktop.valuation.workers import Executor

_TASK_SECONDS = 0.04
"""Long enough to hide a cold start and Python's part, and short enough to share out and to stop."""
_SET_UP = 6
"""A new market costs about as much as this many more portfolios in the last."""
_LEAST_MARKETS = 8


@dataclass(frozen=True)
class Job:
    """Every market of a period, with each of some versions of the company's plant."""

    period: Period
    plants: tuple[CompanyPlant, ...]
    wanted: tuple[str, ...] = ()
    ties: Ties = "best"
    may_be_infeasible: bool = False


@dataclass(frozen=True)
class Batch:
    """Depends on nothing but its fields, so any worker may run it, or run it again."""

    markets: Markets
    job: Job
    numbers: range

    @property
    def selection(self) -> Selection:
        return self.markets.scenarios(self.job.period.year).select(self.numbers)

    def __call__(self) -> Cleared:
        job, inputs, selection = self.job, self.markets.inputs(self.job.period), self.selection
        cleared = clear(inputs, selection, job.plants, job.wanted, job.ties)
        if cleared.infeasible.any() and not job.may_be_infeasible:
            parts = self.markets.system.parts(job.period.year)
            state = selection.state[cleared.infeasible.max() - 1]
            raise overloaded(", ".join(parts[part].label for part in inputs.out_in(state)))
        return cleared


def overloaded(out: str) -> InputError:
    return InputError(
        f"Lines: with {out or 'nothing'} out, a phase shift overloads a line whatever is dispatched or shed. "
        "Reduce the phase shift or raise the capacity of the lines around it."
    )


def batches(markets: Markets, job: Job) -> list[Batch]:
    count = markets.scenarios(job.period.year).count
    return [Batch(markets, job, numbers) for numbers in market_ranges(markets, job, count)]


def market_ranges(markets: Markets, job: Job, count: int) -> list[range]:
    """Cuts `count` markets into those of each task."""
    seconds = count * markets.seconds_a_market * (len(job.plants) + _SET_UP)
    # Cores come in pairs.
    pieces = 2 * math.ceil(seconds / _TASK_SECONDS / 2) if seconds > _TASK_SECONDS / 20 else 1
    least = _LEAST_MARKETS if markets.seconds_a_market * len(job.plants) < _TASK_SECONDS else 1
    edges = np.linspace(0, count, 1 + max(1, min(pieces, count // least))).astype(int).tolist()
    return [range(*ends) for ends in pairwise(edges)]


def run_jobs(
    markets: Markets, jobs: Sequence[Job], executor: Executor
) -> Iterator[tuple[int, Batch, Cleared]]:
    """Each batch with the index of its job, in order."""
    for job in jobs:
        markets.inputs(job.period).compiled  # noqa: B018  Here, so that threads do not each make it.
    numbered = [(index, batch) for index, job in enumerate(jobs) for batch in batches(markets, job)]
    results = executor.run([batch for _, batch in numbered])
    for (index, batch), cleared in zip(numbered, results, strict=True):
        executor.count(len(batch.numbers) * len(batch.job.plants))
        yield index, batch, cleared
