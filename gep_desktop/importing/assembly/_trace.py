"""One series of values, and the rows that it came from."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.importing.tables import Choice, Reading
from gep_desktop.importing.terms import DIMENSIONS


@dataclass(eq=False)
class Stretch:
    """The rows of one table that a series has its values from."""

    reading: Reading
    indexes: list[int]
    stamps: list[tuple[Any, ...]]
    """For each row, its cell in each column of dates or times."""
    width: int = 1
    """Values in a row. Where hours run across, a row is a day."""


@dataclass(eq=False)
class Trace:
    """One bus's, site's or plant's values in MW, m/s or a share. Missing ones are NaN."""

    name: str
    role: str
    times: list[Hashable]
    values: Floats
    unit: str
    reading: Reading
    choices: list[Choice]
    stretches: tuple[Stretch, ...] = ()

    @property
    def where(self) -> str:
        return self.reading.block.where(self.choices[0].heading if len(self.choices) == 1 else None)

    @property
    def top(self) -> float:
        return float(np.nanmax(self.values))

    def given_in(self, unit: str) -> None:
        """Settles the unit of a series that named none."""
        self.values, self.unit = self.values * DIMENSIONS[f"{self.role} series"][unit], unit
        for choice in self.choices:
            choice.used_unit = unit
