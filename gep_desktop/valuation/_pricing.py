"""Prices portfolios for the search: each one's yearly figures, and the rents that bound the others."""

import math
from collections import OrderedDict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.market import CompanyPlant
from gep_desktop.valuation._batches import Job, run_jobs
from gep_desktop.valuation._markets import Markets, Period
from gep_desktop.valuation.workers import Executor

Request = tuple[Period, CompanyPlant]
_MOST_PLANTS = 96
"""In one job. More share a market's set-up, but bring in more placements, and each is a column."""
_MOST_STORES = 4
"""Placements of storage in one job. Each adds three columns and two rows to every hour."""
_KEPT_BYTES = 300e6


class YearFigures(NamedTuple):
    """A portfolio's expected figures for a year, in $ and MWh."""

    cost: float
    """The system's. Infinite if some market has no dispatch."""
    profit: float
    new_profit: float
    """The part of `profit` that new plant earns."""
    revenue: float
    shed: float
    price_hours: Floats
    """By bus."""
    slot_rents: Floats
    """By slot: what a unit there would earn at these prices."""


_kept: OrderedDict[bytes, dict[CompanyPlant, YearFigures]] = OrderedDict()
"""By the markets' key, so that a run after an edit prices only the years that the edit touched."""


def forget() -> None:
    _kept.clear()


class Pricer:
    def __init__(self, markets: Markets, executor: Executor) -> None:
        self._markets, self._executor = markets, executor
        periods = dict.fromkeys(period for years in markets.periods for period in years)
        self._known = {period: _recalled(markets.key(period)) for period in periods}
        while len(_kept) > len(periods) and (
            len(_kept) > 1000 or sum(map(_bytes, _kept.values())) > _KEPT_BYTES
        ):
            _kept.popitem(last=False)

    def __getitem__(self, request: Request) -> YearFigures:
        return self._known[request[0]][request[1]]

    def price(self, requests: Iterable[Request]) -> None:
        wanted: dict[Period, set[CompanyPlant]] = {}
        for period, plant in requests:
            if plant not in self._known[period]:
                wanted.setdefault(period, set()).add(plant)
        jobs = [job for period in sorted(wanted) for job in self._jobs(period, wanted[period])]
        sums: dict[str, Floats] = {}
        for _, batch, cleared in run_jobs(self._markets, jobs, self._executor):
            sums = (
                {name: part + sums[name] for name, part in vars(cleared).items()} if sums else vars(cleared)
            )
            if batch.numbers.stop == self._markets.scenarios(batch.job.period.year).count:
                self._keep(batch.job, sums)
                sums = {}

    def _jobs(self, period: Period, plants: set[CompanyPlant]) -> Iterator[Job]:
        whole = {plant for plant in plants if not plant.shares and plant.owned_share == 1}
        for group in job_groups(self._markets, whole):
            yield Job(period, group, ("price_hours", "rents"))
        # Of a portfolio with parts of units, which a bound asks for, only the cost is used.
        for group in job_groups(self._markets, plants - whole):
            yield Job(period, group, (), "no prices", True)

    def _keep(self, job: Job, sums: dict[str, Floats]) -> None:
        totals = sums["totals"]
        totals[sums["infeasible"] > 0, 0] = math.inf
        prices = rents = np.zeros((len(totals), 0))
        if job.wanted:
            prices = sums["price_hours"]
            rents = sums["rents"][:, self._markets.system.slot_placement] - sums["lost_rents"]
        figures = (
            YearFigures(*row, *arrays) for row, *arrays in zip(totals.tolist(), prices, rents, strict=True)
        )
        self._known[job.period].update(zip(job.plants, figures, strict=True))


def job_groups(markets: Markets, plants: set[CompanyPlant]) -> list[tuple[CompanyPlant, ...]]:
    """Neighbours in a job differ little, and least in storage, which is dearest to change."""
    placements, by_slot = markets.system.fleet.placements, markets.system.slot_placement
    slots = {slot for plant in plants for slot in plant.slots}
    store = {slot: int(by_slot[slot]) for slot in slots if placements[by_slot[slot]].kind == "storage"}
    ordered = sorted(
        ([store[slot] for slot in plant.slots if slot in store], plant.owned_share, plant) for plant in plants
    )
    size = math.ceil(len(ordered) / max(1, math.ceil(len(ordered) / _MOST_PLANTS)))
    groups: list[list[CompanyPlant]] = []
    stores: set[int] = set()
    for own, _, plant in ordered:
        stores.update(own)
        if (
            not groups
            or len(groups[-1]) == size
            or (len(stores) > _MOST_STORES and len(stores) > len(set(own)))
        ):
            groups.append([])
            stores = set(own)
        groups[-1].append(plant)
    return [tuple(group) for group in groups]


def _recalled(key: bytes) -> dict[CompanyPlant, YearFigures]:
    _kept[key] = _kept.pop(key, {})
    return _kept[key]


def _bytes(known: dict[CompanyPlant, YearFigures]) -> int:
    first = next(iter(known.values()), None)
    return len(known) * (600 + first.price_hours.nbytes + first.slot_rents.nbytes) if first else 0
