"""Chords that hold for one family of portfolios, and are much tighter there than any that holds for all.

A *family* has the same units y but for two, at any slots a and b. Since  y + a + b  is the mean of  y + 2 a
and y + 2 b,

    C(t (y + a + b)) <= (C(t y + 2 t a) + C(t y + 2 t b)) / 2.

So clearing n corners bounds about n² / 2 portfolios. A portfolio by itself is a family whose chord is exact.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gep_desktop.basics import Flags, Floats, Ints
from gep_desktop.market import CompanyPlant
from gep_desktop.planning.state import NO_BOUND, PricedPortfolios

_STEPS = {False: (0.5, 0.72), True: (0.8, 0.95)}
"""The t to try in turn, without and with owned plant. A higher one is tighter until its corners congest."""
_WORTH = 4
"""A family is bounded only if it has this many members left for each corner."""
_MOST_CORNERS = 250
"""In one round, so that the search can change course."""


class _Family(NamedTuple):
    year: int
    rows: Ints
    shared: tuple[int, ...]
    """The slots of y."""
    corners: list[int]
    """The slots that a and b take."""
    pairs: Ints
    """By member, its two corners."""


class FamilyChords:
    def __init__(self, portfolios: PricedPortfolios, slots: list[Ints]) -> None:
        """`slots` is by year, portfolio and unit."""
        self._portfolios, self._slots, system = portfolios, slots, portfolios.system
        self._steps = _STEPS[portfolios.markets.has_owned]
        self._shape = (len(slots), len(slots[0]), len(portfolios.objective.futures))
        self._costs: dict[float, Floats] = {}
        """For each t, bounds on C(t z) by year, portfolio and future."""
        self._tries = np.zeros(self._shape[:2], np.int8)
        rules = portfolios.rules
        places = np.array([len(rules.groups[g]) for g in rules.group_of], int)[system.slot_placement]
        self._rank = np.append(places * len(places) + np.arange(len(places)), -1)
        """By slot. The two units that vary are those with the most places to go."""

    def costs(self, year: int, rows: Ints) -> Iterator[tuple[float, Floats]]:
        return ((t, costs[year, rows]) for t, costs in self._costs.items())

    def tighten(self, pressing: Flags, years: Ints, rows: Ints) -> Flags:
        """Bounds the families of the first few of these portfolios, where enough of their members are
        `pressing`.

        Returns which of the portfolios have such a family, and so need not be priced yet.
        """
        families: list[_Family] = []
        number = np.full(pressing.shape, -1, np.int32)
        for year in np.unique(years).tolist():
            for family in self._families(year, np.flatnonzero(pressing[year])):
                number[year, family.rows] = len(families)
                families.append(family)
        wanted, corners = [], 0
        for family in (families[n] for n in dict.fromkeys(number[years, rows].tolist()) if n >= 0):
            tries = self._tries[family.year, family.rows].min()
            t, self._tries[family.year, family.rows] = self._steps[tries], tries + 1
            shares = (t,) * len(family.shared) + (2 * t,)
            plants = [self._plant((*family.shared, slot), shares, t) for slot in family.corners]
            wanted.append((family.year, family.rows, t, plants, family.pairs))
            if (corners := corners + len(plants)) >= _MOST_CORNERS:
                break
        self._apply(wanted)
        return number[years, rows] >= 0

    def tighten_each(self, years: Ints, rows: Ints) -> bool:
        """Gives each of these portfolios a chord of its own. False if all have had theirs."""
        wanted, t = [], self._steps[1]
        for year, row in zip(years.tolist(), rows.tolist(), strict=True):
            if self._tries[year, row] <= len(self._steps):
                self._tries[year, row] = len(self._steps) + 1
                slots = tuple(slot for slot in self._slots[year][row].tolist() if slot >= 0)
                plant = self._plant(slots, (t,) * len(slots), t)
                wanted.append((year, np.array([row]), t, [plant], np.zeros((1, 1), int)))
        self._apply(wanted)
        return bool(wanted)

    def _families(self, year: int, rows: Ints) -> Iterator[_Family]:
        slots = self._slots[year][rows]
        open_ = ((slots >= 0).sum(axis=1) >= 2) & (self._tries[year, rows] < len(self._steps))
        if open_.sum() < 4 * _WORTH:
            return
        rows, slots = rows[open_], slots[open_]
        slots = np.take_along_axis(slots, np.argsort(self._rank[slots], axis=1), axis=1)
        order = np.lexsort((rows, *slots[:, :-2].T))
        rows, slots = rows[order], slots[order]
        for members in np.split(
            np.arange(len(rows)), np.flatnonzero(np.diff(slots[:, :-2], axis=0).any(axis=1)) + 1
        ):
            if len(members) < 4 * _WORTH:
                continue
            corners, pairs = np.unique(self._spare(slots[members]), return_inverse=True)
            if len(members) >= _WORTH * len(corners):
                rest = tuple(slot for slot in slots[members[0], :-2].tolist() if slot >= 0)
                yield _Family(year, rows[members], rest, corners.tolist(), pairs.reshape(-1, 2))

    def _spare(self, slots: Ints) -> Ints:
        """The two varying units' slots.

        Where units fail alike, both are numbered last, which halves the corners.
        """
        system, pair = self._portfolios.system, slots[:, -2:]
        if not system.units_are_alike:
            return pair
        return system.first_slot[system.slot_placement[pair] + 1] - 1

    def _plant(self, slots: tuple[int, ...], shares: tuple[float, ...], t: float) -> CompanyPlant:
        return CompanyPlant(slots, shares, t if self._portfolios.markets.has_owned else 1.0)

    def _apply(self, wanted: list[tuple[int, Ints, float, list[CompanyPlant], Ints]]) -> None:
        portfolios = self._portfolios
        portfolios.pricer.price(
            (period, plant)
            for year, _, _, plants, _ in wanted
            for period in portfolios.periods(year)
            for plant in plants
        )
        for year, rows, t, plants, corners in wanted:
            costs = np.array(
                [
                    [portfolios.pricer[period, plant].cost for period in portfolios.periods(year)]
                    for plant in plants
                ]
            )
            if t not in self._costs:
                self._costs[t] = np.full(self._shape, NO_BOUND)
            self._costs[t][year, rows] = np.minimum(self._costs[t][year, rows], costs[corners].mean(axis=1))
