"""Outages `simulated`: each condition gets draws of its own, spent where profit varies most.

Let X be the MW out, in whole steps. Its distribution is known exactly, by convolution. A condition's share of
the draws cuts the quantiles of X into strata, narrow where `Importance` is high. Each stratum gets a *pair*
of draws: X is drawn within it, and then the things that are out, given X. A draw weighs half its stratum's
probability.

So the weights add up to the year exactly, and the estimate is unbiased whatever the importance is. Its
variance is estimated without bias by the sum over the pairs of the squared difference of their weighted
values.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gep_desktop.basics import Floats, Ints
from gep_desktop.scenarios._outages import Element

_STEPS_A_DEVIATION = 12
_MOST_STEPS = 1500
_MOST_ALIKE = 40
"""A row of more like units than this is drawn without strata."""


@dataclass(frozen=True)
class Importance:
    """How much profit varies, in any unit, at each tightness: MW of load less plant, plus MW out."""

    tightness_mw: tuple[float, ...]
    spread: tuple[float, ...]

    def __call__(self, tightness_mw: Floats) -> Floats:
        return np.interp(tightness_mw, self.tightness_mw, self.spread)


@dataclass(frozen=True, eq=False)
class Draws:
    """Arrays are by draw, but for the last two. Draws 2 i and 2 i + 1 are a pair."""

    condition: Ints
    weight: Floats
    """How often it stands for a market in a year."""
    tightness_mw: Floats
    first_out: Ints
    """By draw, then the length of `out`."""
    out: Ints
    """Indexes of elements."""


class Simulation:
    def __init__(self, elements: Sequence[Element], sizes_mw: Floats, weights: Floats, tightness_mw: Floats):
        """`sizes_mw` is by element, and `weights` and `tightness_mw`, with nothing out, are by condition."""
        self._elements, self._weights, self._tightness_mw = elements, weights, tightness_mw
        rate, count = (np.array([getattr(e, name) for e in elements], float) for name in ("rate", "count"))
        sizes_mw = sizes_mw * ((rate > 0) & (count > 0) & (count <= _MOST_ALIKE))
        deviation = math.sqrt((count * rate * (1 - rate)) @ sizes_mw**2)
        self._step_mw = max(deviation / _STEPS_A_DEVIATION, count @ sizes_mw / _MOST_STEPS) or 1.0
        self._steps = np.rint(sizes_mw / self._step_mw).astype(int)
        self._before: dict[int, Floats] = {}
        """For each element that is in X, the distribution of the steps out among those before it."""
        chances = np.zeros(int(count @ self._steps) + 1)
        chances[0] = 1.0
        for index in np.flatnonzero(self._steps).tolist():
            self._before[index] = chances
            chances = self._joint(index).sum(axis=0)
        # Deepest first, so that the small probabilities keep their digits.
        self._depths = np.flatnonzero(chances > 1e-200)[::-1]
        self._chances = chances[self._depths] / chances.sum()
        self.deviation_mw = deviation

    def _joint(self, index: int) -> Floats:
        """The chance of each number of the element's units out, by steps out up to and including it."""
        element, before, step = self._elements[index], self._before[index], self._steps[index]
        joint = np.zeros((element.count + 1, len(before)))
        for out in range(element.count + 1):
            chance = (
                math.comb(element.count, out)
                * element.rate**out
                * (1 - element.rate) ** (element.count - out)
            )
            joint[out, out * step :] = chance * before[: len(before) - out * step]
        return joint

    def draw(self, pairs: int, importance: Importance, seed: Sequence[int]) -> Draws:
        """About `pairs` pairs, and at least one for each condition."""
        rng = np.random.default_rng(seed)
        condition, low, high = (np.repeat(part, 2) for part in self._strata(pairs, importance))
        quantile = low + (high - low) * rng.random(len(low))
        place = np.minimum(np.searchsorted(np.cumsum(self._chances), quantile), len(self._chances) - 1)
        depth = self._depths[place]
        tightness_mw = self._tightness_mw[condition] + depth * self._step_mw
        draws, elements = self._failures(depth, rng)
        first_out = np.concatenate([[0], np.cumsum(np.bincount(draws, minlength=len(depth)))])
        weight = self._weights[condition] * (high - low) / 2
        return Draws(condition, weight, tightness_mw, first_out, elements[np.argsort(draws, kind="stable")])

    def _strata(self, pairs: int, importance: Importance) -> tuple[Ints, Floats, Floats]:
        """Each stratum's condition, and the quantiles between which it lies."""
        grain = max(self._step_mw, float(np.ptp(self._tightness_mw)) / 200)
        grades, grade = np.unique(np.rint(self._tightness_mw / grain), return_inverse=True)
        mass = importance(grades[:, None] * grain + self._depths * self._step_mw) * self._chances
        mass = np.column_stack([np.zeros(len(grades)), mass.cumsum(axis=1)])
        share = self._weights * mass[grade, -1]
        counts = np.maximum(1, np.rint(pairs * share / share.sum())).astype(int)
        condition = np.repeat(np.arange(len(counts)), counts)
        rank = np.arange(len(condition)) - np.repeat(counts.cumsum() - counts, counts)
        quantiles, low = np.concatenate([[0.0], self._chances.cumsum()]), np.zeros(len(condition))
        for g in np.unique(grade[counts > 1]):
            own = np.flatnonzero(grade[condition] == g)
            low[own] = np.interp(rank[own] / counts[condition[own]] * mass[g, -1], mass[g], quantiles)
        low[rank == 0] = 0.0
        return condition, low, np.where(rank + 1 < counts[condition], np.roll(low, -1), 1.0)

    def _failures(self, depth: Ints, rng: np.random.Generator) -> tuple[Ints, Ints]:
        """A draw and an element for each unit that is out."""
        left, failed = depth.copy(), [np.zeros(0, int)] * len(self._elements)
        for index, element in reversed(list(enumerate(self._elements))):
            if index in self._before:
                joint = self._joint(index).cumsum(axis=0)
                chance = (1 - rng.random(len(left))) * joint[-1].take(left)
                some = np.flatnonzero(chance > joint[0].take(left))
                out = (chance[some] > joint[:, left[some]]).sum(axis=0)
                left[some] -= out * self._steps[index]
                failed[index] = np.repeat(some, out)
            elif element.rate > 0 and element.count > 0:
                trials = len(left) * element.count
                failed[index] = rng.choice(trials, rng.binomial(trials, element.rate), replace=False) % len(
                    left
                )
        elements = np.repeat(np.arange(len(failed)), list(map(len, failed)))
        return np.concatenate([np.zeros(0, int), *failed]), elements
