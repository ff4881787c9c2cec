"""What a series of cash flows returns."""

import numpy as np

from gep_desktop.basics import Floats

_NOISE = 1e-9
"""Flows under this share of the largest are rounding, and would add sign changes."""


def internal_rate(flows: Floats) -> float | None:
    """The one rate above -100 % at which flows a year apart are worth nothing, if there is just one."""
    largest = np.abs(flows).max()
    if largest < 0.01:
        return None
    powers = np.trim_zeros(np.where(np.abs(flows) < _NOISE * largest, 0.0, flows / largest))
    # Valued at the last flow's date, NPV is a polynomial in 1 + rate.
    roots = np.roots(powers)
    growth = roots.real[(np.abs(roots.imag) < 1e-9) & (roots.real > 0)]
    return float(growth[0] - 1) if len(growth) == 1 else None


def payback(capital: Floats, earned: Floats) -> tuple[int | None, float]:
    """The index of the year from whose end the outlay stays repaid, and the most ever outstanding.

    Both arguments are by year: capital at its start, and cash after tax at its end.
    """
    at_end = np.cumsum(earned - capital)
    at_start = at_end - earned
    owing = np.flatnonzero(np.minimum(at_start, at_end) < -0.01)
    if not len(owing):
        return None, 0.0
    year = int(owing[-1] + (at_end[owing[-1]] < -0.01))
    return year if year < len(earned) else None, float(-min(at_start.min(), at_end.min()))
