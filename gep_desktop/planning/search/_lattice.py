"""Every portfolio, listed so that the best path through each can be found by dynamic programming."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from gep_desktop.basics import Flags, Floats, Ints, tolerances
from gep_desktop.system import Portfolio, Rules


class _Choices:
    """One candidate's portfolios, smallest first."""

    def __init__(self, group: list[int], count: int, padding: int) -> None:
        portfolios = [p for n in range(count + 1) for p in itertools.combinations_with_replacement(group, n)]
        self.index = {portfolio: i for i, portfolio in enumerate(portfolios)}
        self.group = group
        self.members = np.full((len(portfolios), count), padding, dtype=np.int32)
        self.links: list[tuple[slice, Ints]] = []
        """For each size, its portfolios and those with one unit fewer."""
        first = 1
        for size in range(1, count + 1):
            level = slice(first, first + math.comb(len(group) + size - 1, size))
            self.members[level, :size] = portfolios[level]
            smaller = [[self.index[p[:j] + p[j + 1 :]] for p in portfolios[level]] for j in range(size)]
            self.links.append((level, np.array(smaller)))
            first = level.stop


class Lattice:
    def __init__(self, rules: Rules, left_out: Sequence[int] = ()) -> None:
        """`left_out` holds candidates, by index, of which no portfolio has a unit."""
        self._rules = rules
        self._padding = len(rules.placements)
        pairs = (
            pair
            for g, pair in enumerate(zip(rules.groups, rules.free_counts, strict=True))
            if g not in left_out
        )
        self._choices = [_Choices(group, count, self._padding) for group, count in pairs if count]
        self._sizes = [len(choices.members) for choices in self._choices]
        self.members = np.zeros((1, 0), dtype=np.int32)
        for choices in self._choices:
            earlier = np.repeat(self.members, len(choices.members), axis=0)
            self.members = np.hstack([earlier, np.tile(choices.members, (len(self.members), 1))])

    def portfolio(self, index: int) -> Portfolio:
        return tuple(p for p in self.members[index].tolist() if p != self._padding)

    def index(self, portfolio: Portfolio) -> int | None:
        """None if it has a unit that is left out."""
        index, units = 0, 0
        for choices in self._choices:
            own = tuple(p for p in portfolio if choices.group[0] <= p <= choices.group[-1])
            index = index * len(choices.members) + choices.index[own]
            units += len(own)
        return index if units == len(portfolio) else None

    def allowed(self) -> Flags:
        """By year and portfolio: within the bus limits, and within all the budgets so far put together."""
        rules = self._rules
        allowed = np.ones((len(rules.years), len(self.members)), dtype=bool)
        for bus, room in rules.room_mw.items():
            if any(here := [p.capacity_mw * (p.bus == bus) for p in rules.placements]):
                allowed &= self._total(np.array(here)) <= room * tolerances.LIMIT_SLACK
        if rules.budgets:
            capital = self._total(rules.capital)
            shortest = min(map(rules.lead_time, range(self._padding)), default=0)
            for year in range(len(rules.years)):
                funds = sum(rules.budgets.get(start, math.inf) for start in range(year - shortest + 1))
                allowed[year] &= capital <= funds * tolerances.LIMIT_SLACK
        return allowed

    def _total(self, by_placement: Floats) -> Floats:
        return np.append(by_placement, 0.0)[self.members].sum(axis=1)

    def best_through(self, values: Floats) -> Floats:
        """By year and portfolio, the greatest sum of `values` over the paths that pass there."""
        through = np.empty_like(values)
        reached = np.full(len(self.members), -np.inf)
        reached[0] = 0.0
        for year, value in enumerate(values):
            through[year] = reached = value + self._spread(reached, year, upwards=True)
        ahead = np.zeros(len(self.members))
        for year in range(len(values) - 1, 0, -1):
            ahead = self._spread(ahead + values[year], year, upwards=False)
            through[year - 1] += ahead
        return through

    def _spread(self, values: Floats, year: int, upwards: bool) -> Floats:
        """The best of each portfolio's subsets, or supersets, that differ by what may enter that year."""
        values = values.copy()
        for axis, choices in enumerate(self._choices):
            if not self._rules.open[year, choices.group[0]]:
                continue
            view = values.reshape(math.prod(self._sizes[:axis]), self._sizes[axis], -1).swapaxes(0, 1)
            for level, smaller in choices.links if upwards else reversed(choices.links):
                for fewer in smaller:
                    if upwards:
                        np.maximum(view[level], view[fewer], out=view[level])
                    else:
                        np.maximum.at(view, fewer, view[level].copy())
        return values
