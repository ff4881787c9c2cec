"""The days of a case's Profiles table."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gep_desktop.basics import Floats, Ints
from gep_desktop.case import Case, Table


@dataclass(frozen=True, eq=False)
class Days:
    names: tuple[str, ...]
    weights: Floats
    """By day: how often it occurs in a year."""
    first_hour: Ints
    """By day, then the number of hours."""
    profiles: tuple[str, ...]
    values: Floats
    """By hour and profile."""

    @cached_property
    def lengths(self) -> Ints:
        return np.diff(self.first_hour)

    @cached_property
    def day_of_hour(self) -> Ints:
        return np.repeat(np.arange(len(self.names)), self.lengths)

    def column(self, profile: str) -> Floats:
        return self.values[:, self.profiles.index(profile)]

    def hour_names(self) -> tuple[str, ...]:
        days = zip(self.names, self.lengths.tolist(), strict=True)
        return tuple(f"{name}, hour {hour + 1}" for name, length in days for hour in range(length))

    def as_table(self, days: Ints, weights: Floats) -> Table:
        """Only these days, with these weights."""
        rows = (
            (self.names[day], weight, *values)
            for day, weight in zip(days.tolist(), weights.tolist(), strict=True)
            for values in self.values[self.first_hour[day] : self.first_hour[day + 1]].tolist()
        )
        return Table("profiles", tuple(rows), self.profiles)


_recent: list[tuple[Table, Days]] = []
"""A year takes a twentieth of a second to read, and a run asks for it many times."""


def days_of(case: Case) -> Days | None:
    """None for a case without Profiles. Needs a checked case."""
    table = case.table("profiles")
    for known, days in _recent:
        if known.rows is table.rows and known.sites == table.sites:
            return days
    by_day: dict[object, list[tuple]] = {}
    for _, row in table.numbered():
        by_day.setdefault(row[0], []).append(row)
    if not by_day:
        return None
    weights = [next((row[1] for row in rows if row[1] is not None), 1.0) for rows in by_day.values()]
    # Row by row: one conversion of a whole year would hold up the window's thread.
    values = np.array([np.array(row[2:], dtype=float) for rows in by_day.values() for row in rows])
    first_hour = np.cumsum([0, *map(len, by_day.values())])
    days = Days(
        tuple(map(str, by_day)),
        np.array(weights, float),
        first_hour,
        table.sites,
        np.nan_to_num(values, nan=1.0),
    )
    _recent[:] = [(table, days), *_recent[:1]]
    return days
