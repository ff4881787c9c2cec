"""Places buses so that distance on the page follows distance through the grid.

Sparse stress majorisation from a pivot MDS start, on points held as
complex numbers. The work is a generator of short steps, so that the window can spread it between events.
"""

from collections import deque
from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np

from gep_desktop.case import Case

_TERMS = 150_000
"""Buses times pivots: what one step can do in a few milliseconds."""
_ROUNDS = 120
_MOST_SIBLINGS = 200
_RING = 0.02
"""The radius on which buses with the same position are set, as a share of the diagram's size."""
_CLEARANCE = 0.25
"""In lengths of a line."""


class GridLayout:
    """`positions` follows `buses`, and is None until `steps` has run out."""

    def __init__(self, case: Case) -> None:
        self.buses = case.buses
        self.index = {bus: index for index, bus in enumerate(self.buses)}
        self.lines = case.records("lines")
        self.ends = [(self.index[line["from_bus"]], self.index[line["to_bus"]]) for line in self.lines]
        self.links = case.records("dc_links")
        self.link_ends = [(self.index[link["from_bus"]], self.index[link["to_bus"]]) for link in self.links]
        placed = [bus for bus in case.records("buses") if bus["x"] is not None and bus["y"] is not None]
        given = {self.index[bus["bus"]]: complex(bus["x"], bus["y"]) for bus in placed}
        self.given = given if len(set(given.values())) > 1 else {}
        self.positions: np.ndarray | None = None
        self.steps = self._place()

    def finish(self) -> "GridLayout":
        deque(self.steps, maxlen=0)
        return self

    def _place(self) -> Iterator[None]:
        count = len(self.buses)
        points = np.arange(count, dtype=complex)
        if count > 2 and len(self.given) < count:
            neighbours: list[set[int]] = [set() for _ in range(count)]
            for start, end in (*self.ends, *self.link_ends):
                if start != end:
                    neighbours[start].add(end)
                    neighbours[end].add(start)
            pivots: dict[int, np.ndarray] = {}
            yield from _choose_pivots(neighbours, pivots)
            hops = np.array(list(pivots.values())).T
            # Islands are drawn a little beyond the reach of the grid.
            hops[np.isinf(hops)] = 0.6 * hops[np.isfinite(hops)].max() + 2
            points = _pivot_mds(hops)
            yield
            yield from _relax(points, np.array(list(pivots)), hops, neighbours)
            if count * len(self.ends) <= _TERMS:
                yield from _clear_lines(points, np.array(self.ends, dtype=int).reshape(-1, 2))
            points -= points.mean()
            points *= np.exp(-0.5j * np.angle((points**2).sum()))  # the long way lies across the page
        self.positions = _parted(_pinned(points, self.given)) if self.given else points


_latest: list[tuple[tuple[object, ...], GridLayout]] = []


def layout_of(case: Case) -> GridLayout:
    """Runs on one grid share one layout, so the picture holds still from run to run and in the report."""
    key = (case.buses, case.table("lines"), case.table("dc_links"), case.table("buses"))
    if not _latest or _latest[0][0] != key:
        _latest[:] = [(key, GridLayout(case))]
    return _latest[0][1]


def _choose_pivots(neighbours: list[set[int]], pivots: dict[int, np.ndarray]) -> Iterator[None]:
    """Each pivot is the bus farthest from those before it."""
    count = len(neighbours)
    nearest = np.full(count, np.inf)
    for _ in range(min(count, 150, max(20, _TERMS // count))):
        pivot = int(nearest.argmax())
        pivots[pivot] = _hops_from(pivot, neighbours)
        nearest = np.minimum(nearest, pivots[pivot])
        yield


def _hops_from(start: int, neighbours: list[set[int]]) -> np.ndarray:
    hops = [np.inf] * len(neighbours)
    hops[start] = 0
    queue = [start]
    for bus in queue:
        for other in neighbours[bus]:
            if hops[other] == np.inf:
                hops[other] = hops[bus] + 1
                queue.append(other)
    return np.array(hops, dtype=float)


def _pivot_mds(hops: np.ndarray) -> np.ndarray:
    squares = hops[:, :40] ** 2
    centred = squares - squares.mean(0) - squares.mean(1, keepdims=True) + squares.mean()
    x, y = (centred @ np.linalg.eigh(centred.T @ centred)[1][:, [-1, -2]]).T
    points = x + 1j * y
    points *= hops.max() / (2 * np.abs(points).max() + 1e-12)
    # Buses with the same neighbours start at one point, where no force could part them.
    return points + np.random.default_rng(0).normal(0, 0.05, (len(points), 2)) @ np.array([1, 1j])


def _relax(
    points: np.ndarray, pivots: np.ndarray, hops: np.ndarray, neighbours: list[set[int]]
) -> Iterator[None]:
    count = len(points)
    near = {
        (a, b): 2.0
        for around in neighbours
        for a, b in islice(combinations(sorted(around), 2), _MOST_SIBLINGS)
    }
    near |= {(a, b): 1.0 for a, around in enumerate(neighbours) for b in around if a < b}
    if len(pivots) == count:
        near = {}
    pairs = np.array(list(near), dtype=int).reshape(-1, 2)
    this, other = pairs.T.ravel(), pairs[:, ::-1].T.ravel()
    lengths = np.tile(np.array(list(near.values())), 2)
    # A distant pivot stands for the buses around it.
    far_weights = np.where(hops > 0, np.minimum(hops, count / len(pivots)) / np.maximum(hops, 1) ** 2, 0)
    weights = far_weights.sum(1) + np.bincount(this, lengths**-2.0, count)
    for _ in range(_ROUNDS):
        yield
        pulls = (far_weights * _wanted(points[:, None], points[pivots], hops)).sum(1)
        np.add.at(pulls, this, _wanted(points[this], points[other], lengths) / lengths**2)
        points += 0.9 * (pulls / weights - points)


def _wanted(point: np.ndarray, other: np.ndarray, length: np.ndarray) -> np.ndarray:
    """Where `point` would stand at the right distance from `other`."""
    apart = point - other
    return other + apart * (length / (np.abs(apart) + 1e-9))


def _clear_lines(points: np.ndarray, ends: np.ndarray) -> Iterator[None]:
    """Moves buses off lines that pass them by, which would look like a connection."""
    for _ in range(_ROUNDS // 4):
        yield
        span = points[ends[:, 1]] - points[ends[:, 0]] + 1e-9
        # Along each line from 0 to 1, and across it.
        place = (points[:, None] - points[ends[:, 0]]) / span
        overlap = np.maximum(_CLEARANCE - np.abs(place.imag * np.abs(span)), 0) * (
            abs(place.real - 0.5) < 0.45
        )
        pushes = 0.3 * overlap * np.where(place.imag < 0, -1j, 1j) * span / np.abs(span)
        points += pushes.sum(1)
        for end in ends.T:
            np.subtract.at(points, end, pushes.sum(0) / 2)


def _parted(points: np.ndarray) -> np.ndarray:
    """Buses of one substation often share a position. They are set on a small ring around it."""
    places, place_of, counts = np.unique(points, return_inverse=True, return_counts=True)
    size = max(np.ptp(points.real), np.ptp(points.imag))
    for place in np.flatnonzero(counts > 1):
        count = counts[place]
        # In a crowded diagram the ring must not be taken for the neighbours.
        radius = size * min(_RING, 0.2 / np.sqrt(len(places))) * max(1, count / 6)
        points[place_of == place] += radius * np.exp(2j * np.pi * (np.arange(count) / count + 1 / 8))
    return points


def _pinned(points: np.ndarray, given: dict[int, complex]) -> np.ndarray:
    """Turns and scales the layout onto the given positions. Other buses follow their nearest given one."""
    known, wanted = np.array(list(given)), np.array(list(given.values()))
    fits = []
    for trial in (points, points.conj()):
        centred = trial - trial[known].mean()
        turn = np.exp(1j * np.angle(np.vdot(centred[known], wanted - wanted.mean())))
        fits.append(centred * turn * wanted.std() / (centred[known].std() + 1e-12) + wanted.mean())
    fitted = min(fits, key=lambda fit: float(np.abs(fit[known] - wanted).sum()))
    placed = fitted.copy()
    for bus in set(range(len(points))) - set(given):
        anchor = np.abs(fitted[known] - fitted[bus]).argmin()
        placed[bus] += wanted[anchor] - fitted[known[anchor]]
    placed[known] = wanted
    return placed
