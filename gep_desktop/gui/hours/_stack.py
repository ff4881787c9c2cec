"""Sorts an operation's plant into the few bands of a dispatch stack, and picks what to show first."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.results import Operation, PlantHours

MOST_BANDS = 9
"""Of existing generation. The smallest groups beyond this are merged."""
MOST_NEW_BANDS = 3
WEEK = 7


@dataclass(frozen=True)
class Band:
    name: str
    output_mw: Floats
    """By hour. Negative while storage charges."""
    stored_mwh: Floats | None
    new: bool


def _band(name: str, plant: list[PlantHours]) -> Band:
    stored = [p.stored_mwh for p in plant if p.stored_mwh is not None]
    output = np.sum([p.output_mw for p in plant], axis=0)
    return Band(name, output, np.sum(stored, axis=0) if stored else None, plant[0].new)


def _merged(groups: dict[str, list[PlantHours]], most: int, rest: str) -> list[Band]:
    names = sorted(groups, key=lambda name: -sum(float(np.abs(p.output_mw).sum()) for p in groups[name]))
    kept = names if len(names) <= most else names[: most - 1]
    others = [plant for name in names[len(kept) :] for plant in groups[name]]
    return [_band(name, groups[name]) for name in kept] + ([_band(rest, others)] if others else [])


def bands(operation: Operation) -> list[Band]:
    """From the bottom of the stack up: the steadiest first, then storage, then the plan's new plant."""
    kinds: dict[tuple[bool, bool], dict[str, list[PlantHours]]] = defaultdict(lambda: defaultdict(list))
    for plant in operation.plant:
        name = plant.group
        if plant.new:
            name = plant.name if plant.name.casefold().startswith("new ") else f"New {plant.name}"
        if plant.new or plant.output_mw.any():
            kinds[plant.new, plant.stored_mwh is not None][name].append(plant)
    existing = _merged(kinds[False, False], MOST_BANDS, "All other plant")
    existing.sort(key=lambda band: float(band.output_mw.std() / max(abs(band.output_mw.mean()), 1e-9)))
    return [
        *existing,
        *_merged(kinds[False, True], 1, "Storage"),
        *_merged(kinds[True, False], MOST_NEW_BANDS, "Other new plant"),
        *_merged(kinds[True, True], MOST_NEW_BANDS, "Other new storage"),
    ]


def prices_at(operation: Operation, bus: str | None) -> Floats:
    """By hour. With no bus, the mean weighted by load."""
    return operation.mean_price if bus is None else operation.prices[:, operation.buses.index(bus)]


def home_bus(operation: Operation) -> str | None:
    """Where the plan's first new plant stands, whose price explains what it does."""
    return next((plant.bus for plant in operation.plant if plant.new), None)


def opening_day(operation: Operation) -> int:
    """The day on which the new plant takes in most, or with none, that of the highest prices."""
    takings = [plant.output_mw * prices_at(operation, plant.bus) for plant in operation.plant if plant.new]
    sums = np.add.reduceat(np.sum(takings or [operation.mean_price], axis=0), operation.first_hour[:-1])
    return int((sums / np.diff(operation.first_hour)).argmax())


def days_around(operation: Operation, day: int, count: int) -> range:
    first = max(0, min(day - count // 2, len(operation.days) - count))
    return range(first, min(first + count, len(operation.days)))
