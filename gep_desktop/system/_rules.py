"""What may be built.

A *placement* is a candidate at one location. A *portfolio* is a rising tuple of placement indexes,
one for each unit. A *path* is the portfolio chosen for each year, committed projects aside.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from gep_desktop.basics import InputError, Problem, tolerances
from gep_desktop.case import Case
from gep_desktop.results import Build, Plan
from gep_desktop.system._fleet import Fleet, Plant
from gep_desktop.system._money import Money

Portfolio = tuple[int, ...]
Path = tuple[Portfolio, ...]
Start = tuple[int, int]
"""A placement and the index of its first year in service."""


class Rules:
    def __init__(self, case: Case, fleet: Fleet) -> None:
        self.years = case.years
        self.placements = placements = fleet.placements
        self._buses = tuple(fleet.buses)
        self._index = {(p.name, p.location): index for index, p in enumerate(placements)}
        self.groups = [
            [self._index[p.name, p.location] for p in places] for places in fleet.candidates if places
        ]
        """Each candidate's placements."""
        self.group_of = [g for g, group in enumerate(self.groups) for _ in group]
        self.counts = [placements[group[0]].count for group in self.groups]

        self.commitments = [
            (self._index[r["candidate"], r["location"]], max(0, r["year"] - self.years[0]))
            for r in case.records("commitments")
        ]
        self.committed = self.path_of(self.commitments)
        taken = Counter(self.group_of[p] for p, _ in self.commitments)
        self.free_counts = [count - taken[g] for g, count in enumerate(self.counts)]
        self.open = np.array(
            [[self._is_open(p, year) for p in placements] for year in self.years], dtype=bool
        )
        """By year and placement: may it enter service then?"""

        self.capital = np.array([1000 * p.capacity_mw * p.record["investment_cost"] for p in placements])
        self.budgets = {r["year"] - self.years[0]: r["budget"] for r in case.records("budgets")}
        self.room_mw = {
            fleet.buses[r["bus"]]: r["limit_mw"] for r in case.records("buses") if r["limit_mw"] is not None
        }
        for p, _ in self.commitments:
            if (bus := placements[p].bus) in self.room_mw:
                self.room_mw[bus] = max(0.0, self.room_mw[bus] - placements[p].capacity_mw)

        self.money = Money(case, fleet, self.capital, self.open)
        self.discount = self.money.discount
        self.investment_cost = self.money.investment_cost
        """By future, year and placement."""
        self.fixed_om = self.money.fixed_om

    def _is_open(self, plant: Plant, year: int) -> bool:
        earliest, latest = plant.record["earliest_year"], plant.record["latest_year"]
        ready = year >= self.years[0] + plant.record["lead_time"]
        return ready and (earliest is None or year >= earliest) and (latest is None or year <= latest)

    def lead_time(self, placement: int) -> int:
        return self.placements[placement].record["lead_time"]

    def portfolio_count(self) -> int:
        sizes = zip(self.groups, self.free_counts, strict=True)
        return math.prod(math.comb(len(group) + count, count) for group, count in sizes)

    def standing(self, year: int, portfolio: Portfolio) -> Portfolio:
        """With the committed projects."""
        return tuple(sorted(portfolio + self.committed[year]))

    def path_of(self, starts: Iterable[Start]) -> Path:
        ordered = sorted(starts)
        return tuple(tuple(p for p, first in ordered if first <= year) for year in range(len(self.years)))

    def plan_of(self, path: Path) -> Plan:
        starts = sorted(starts_of(path) + self.commitments, key=lambda start: start[::-1])
        return tuple(
            Build(self.placements[p].name, self.placements[p].location, self.years[y]) for p, y in starts
        )

    def read_plan(self, plan: Plan) -> Path:
        """Committed projects stand whether the plan lists them or not."""
        problems = [
            Problem(text, where=f"Build {b.candidate}@{b.location}") for b in plan if (text := self._fault(b))
        ]
        if problems:
            raise InputError(problems)
        starts = Counter((self._index[b.candidate, b.location], b.year - self.years[0]) for b in plan)
        path = self.path_of((starts - Counter(self.commitments)).elements())
        if excess := list(self._over_count(path[-1])):
            raise InputError(Problem(text) for text in excess)
        return path

    def _fault(self, build: Build) -> str:
        places = [p.location for p in self.placements if p.name == build.candidate]
        if not places:
            names = ", ".join(dict.fromkeys(p.name for p in self.placements))
            return (
                f"there is no such candidate. Use one of: {names}."
                if names
                else "the case has no candidates."
            )
        if build.location not in places:
            allowed = ", ".join(places[:30])
            return f"it may not stand there. Add the place to the candidate, or use one of: {allowed}."
        if build.year not in self.years:
            return f"year {build.year} is outside the horizon. Use {self.years[0]} to {self.years[-1]}."
        return ""

    def _over_count(self, portfolio: Portfolio) -> Iterator[str]:
        for g, built in Counter(self.group_of[p] for p in portfolio).items():
            if built > self.free_counts[g]:
                name = self.placements[self.groups[g][0]].name
                yield f"The plan has more of {name} than its Count of {self.counts[g]}. Build fewer."

    def breaches(self, path: Path) -> Iterator[str]:
        """The rules that the path breaks, in words."""
        yield from self._over_count(path[-1])
        spent: dict[int, float] = {}
        built_mw: dict[int, float] = {}
        for p, year in starts_of(path):
            plant = self.placements[p]
            if not self.open[year, p]:
                yield f"{plant.name} is not allowed to enter service in year {self.years[year]}."
            start = year - self.lead_time(p)
            spent[start] = spent.get(start, 0.0) + self.capital[p]
            built_mw[plant.bus] = built_mw.get(plant.bus, 0.0) + plant.capacity_mw
        for year, capital in spent.items():
            if capital > self.budgets.get(year, math.inf) * tolerances.LIMIT_SLACK:
                yield f"The plan exceeds the capital budget of year {self.years[0] + year}."
        for bus, total in built_mw.items():
            if total > self.room_mw.get(bus, math.inf) * tolerances.LIMIT_SLACK:
                yield f"The plan exceeds the new capacity limit of bus {self._buses[bus]}."

    def allows(self, path: Path) -> bool:
        return next(self.breaches(path), None) is None


def starts_of(path: Path) -> list[Start]:
    before: Counter[int] = Counter()
    starts = []
    for year, portfolio in enumerate(path):
        now = Counter(portfolio)
        starts += [(p, year) for p in (now - before).elements()]
        before = now
    return starts


def tie_order(path: Path) -> tuple[int, int, list[Start]]:
    """Of plans that earn the same: fewest builds, then latest years, then first in the order listed."""
    return len(path[-1]), sum(map(len, path)), starts_of(path)
