"""Load blocks: those of a case, and new ones from a load series."""

import numpy as np
from numpy.typing import ArrayLike

from gep_desktop.basics import Floats, InputError, Ints
from gep_desktop.case import HOURS_PER_YEAR, Case, Table


def load_blocks(case: Case) -> tuple[tuple[str, ...], Floats, Floats]:
    """Names, levels and hours. A case without blocks is at its peak all year."""
    blocks = case.records("blocks") or [{"name": "All year", "level": 1.0, "hours": HOURS_PER_YEAR}]
    names = tuple(str(block["name"] or f"Block {number}") for number, block in enumerate(blocks, 1))
    levels, hours = (np.array([block[key] for block in blocks], dtype=float) for key in ("level", "hours"))
    return names, levels, hours


def blocks_from_series(load: ArrayLike, count: int = 20) -> Table:
    """At most `count` blocks, highest first, from loads at even steps in any unit.

    The first block is the peak itself and each other is the mean of its hours, so peak and mean load
    are kept. Hours are scaled to one year whatever the length of the series.
    """
    values, repeats = np.unique(_checked(load), return_counts=True)
    if count < min(2, len(values)):
        raise InputError("Keeping both the peak and the energy takes at least 2 blocks. Ask for more.")
    starts = np.append(_natural_breaks(values[:-1], repeats[:-1], count - 1), len(values) - 1)
    steps = np.add.reduceat(repeats, starts)
    levels = np.add.reduceat(values / values[-1] * repeats, starts) / steps
    hours = steps * HOURS_PER_YEAR / steps.sum()
    return Table.of(
        "blocks",
        (
            {"name": f"b{number}", "level": float(level), "hours": float(length)}
            for number, (level, length) in enumerate(zip(levels[::-1], hours[::-1], strict=True), 1)
        ),
    )


def _checked(load: ArrayLike) -> Floats:
    series = np.asarray(load, dtype=float).ravel()
    if (bad := np.flatnonzero(~np.isfinite(series) | (series < 0))).size:
        raise InputError(
            f"Value {bad[0] + 1:,} of the load series is {series[bad[0]]:g}. Give a load of 0 or more "
            "for every hour."
        )
    if not series.any():
        raise InputError("The load series has no load above 0. Choose the column that holds the load.")
    return series


def _natural_breaks(values: Floats, repeats: Ints, count: int) -> Ints:
    """Where each group starts among rising distinct values, by Lloyd's algorithm."""
    if len(values) <= count:
        return np.arange(len(values))
    # Half by rank and half by level, so that the thin, costly top of the curve gets blocks of its own.
    position = np.linspace(0, 0.5, len(values)) + 0.5 * (values - values[0]) / np.ptp(values)
    starts = np.unique(np.searchsorted(position, np.arange(count) / count))
    while len(starts) < count:
        sizes = np.diff(starts, append=len(values))
        starts = np.sort(np.append(starts, starts[sizes.argmax()] + sizes.max() // 2))
    for _ in range(200):
        means = np.add.reduceat(values * repeats, starts) / np.add.reduceat(repeats, starts)
        moved = np.append(0, np.searchsorted(values, (means[:-1] + means[1:]) / 2))
        if np.array_equal(moved, starts) or len(np.unique(moved)) < count:
            break
        starts = moved
    return starts
