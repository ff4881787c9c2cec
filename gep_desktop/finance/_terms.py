"""When money counts and what tax takes.

Capital is paid at the start of a year, everything else at its end, and value is at the start of the first.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gep_desktop.basics import Floats


def annuity_factor(rate: float, years: ArrayLike) -> Floats:
    """The present value of 1 $ at the end of each of so many years."""
    spans = np.asarray(years, dtype=float)
    return -np.expm1(-spans * math.log1p(rate)) / rate if rate else spans


@dataclass(frozen=True)
class Terms:
    years: int
    rate: float
    tax_rate: float = 0.0
    """Both rates are fractions."""
    beyond_horizon: str = "cost recovery"
    repeats: float = 0.0
    """How many times the last year repeats. One number for every plan keeps NPV a sum over years."""

    @property
    def at_start(self) -> Floats:
        """The discount factor at the start of each year."""
        return (1 + self.rate) ** -np.arange(self.years, dtype=float)

    @property
    def at_end(self) -> Floats:
        return self.at_start / (1 + self.rate)

    @property
    def repeat_factor(self) -> float:
        """What 1 $ of the last year's operating cash adds to the terminal value."""
        return (1 - self.tax_rate) * float(annuity_factor(self.rate, self.repeats))

    @property
    def operating_weights(self) -> Floats:
        """What 1 $ of operating cash in each year adds to NPV, after tax."""
        weights = (1 - self.tax_rate) * self.at_end
        weights[-1] += self.repeat_factor * self.at_end[-1]
        return weights
