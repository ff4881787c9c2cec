"""Outage states: which things are out together, and how likely that is."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gep_desktop.basics import Floats

State = tuple[int, ...]
"""Indexes of the elements that are out, rising. An index comes twice when two like units are."""

_DEPTH = {"none": 0, "single": 1, "double": 2}


@dataclass(frozen=True)
class Element:
    """`count` like things that fail separately."""

    key: str
    """Seeds the element's own draws, so that they stay the same when other elements change."""
    rate: float
    count: int = 1

    @property
    def odds(self) -> float:
        return self.rate / (1 - self.rate)


def listed_states(elements: Sequence[Element], mode: str) -> tuple[list[State], Floats]:
    """Every state with at most 0, 1 or 2 things out, and probabilities normalised over them."""
    failing = [(i, e) for i, e in enumerate(elements) if e.rate > 0 and e.count > 0]
    weights: dict[State, float] = {(): 1.0}
    if _DEPTH[mode] >= 1:
        weights.update(((i,), e.count * e.odds) for i, e in failing)
    if _DEPTH[mode] >= 2:
        for position, (i, first) in enumerate(failing):
            if first.count > 1:
                weights[i, i] = math.comb(first.count, 2) * first.odds**2
            for j, second in failing[position + 1 :]:
                weights[i, j] = weights[i,] * second.count * second.odds
    probabilities = np.array(list(weights.values()))
    return list(weights), probabilities / probabilities.sum()


def drawn_states(
    elements: Sequence[Element], draws: int, seed: int, fresh: bool
) -> tuple[list[State], Floats]:
    """Equally likely whole-system states. `fresh` gives a second, independent set."""
    states: list[list[int]] = [[] for _ in range(draws)]
    for index, element in enumerate(elements):
        if element.rate > 0 and element.count > 0:
            name = int.from_bytes(hashlib.sha256(element.key.encode()).digest()[:8])
            out = np.random.default_rng([seed, fresh, name]).binomial(element.count, element.rate, draws)
            for draw in np.flatnonzero(out):
                states[draw] += [index] * out[draw]
    return [tuple(state) for state in states], np.full(draws, 1 / draws)


def state_count(elements: Sequence[Element], mode: str, draws: int) -> int:
    if mode == "sampled":
        return draws
    counts = [e.count for e in elements if e.rate > 0 and e.count > 0]
    by_depth = [1, len(counts), math.comb(len(counts), 2) + sum(count > 1 for count in counts)]
    return sum(by_depth[: _DEPTH[mode] + 1])


def probability_covered(elements: Sequence[Element], mode: str) -> float:
    """The true probability of the states that `mode` can produce."""
    if mode not in _DEPTH:
        return 1.0
    one = sum(e.count * e.odds for e in elements)
    two = (one**2 - sum(e.count * e.odds**2 for e in elements)) / 2
    nothing_out = math.prod((1 - e.rate) ** e.count for e in elements)
    return min(1.0, nothing_out * sum([1.0, one, two][: _DEPTH[mode] + 1]))


def share_out(elements: Sequence[Element], element: Element, mode: str) -> float:
    """How often one unit of an element is out among the listed states."""
    nothing_out = math.prod((1 - e.rate) ** e.count for e in elements)
    others = sum(e.count * e.odds for e in elements) - element.odds
    weight = element.odds * sum([1.0, others][: _DEPTH[mode]])
    return weight * nothing_out / (probability_covered(elements, mode) or 1.0)
