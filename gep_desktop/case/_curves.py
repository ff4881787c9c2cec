"""Power curves: the built-in ones, and the case's own, which take precedence."""

import csv
from collections.abc import Iterable
from functools import cache

from gep_desktop.basics import bundled
from gep_desktop.case._case import Case

Curve = tuple[tuple[float, float], ...]
"""Points of (m/s, kW) by rising speed."""


def _grouped(points: Iterable[tuple[str, float, float]]) -> dict[str, Curve]:
    curves: dict[str, list[tuple[float, float]]] = {}
    for turbine, speed, power_kw in points:
        curves.setdefault(turbine, []).append((speed, power_kw))
    return {turbine: tuple(sorted(curve)) for turbine, curve in curves.items()}


@cache
def built_in_curves() -> dict[str, Curve]:
    with (bundled("resources") / "turbines.csv").open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    return _grouped((turbine, float(speed), float(power_kw)) for turbine, speed, power_kw in rows)


def power_curves(case: Case) -> dict[str, Curve]:
    """Needs a checked case."""
    own = _grouped((r["turbine"], r["speed"], r["power_kw"]) for r in case.records("power_curves"))
    return {**built_in_curves(), **own}


def rated_mw(curve: Curve) -> float:
    return max(power_kw for _, power_kw in curve) / 1000
