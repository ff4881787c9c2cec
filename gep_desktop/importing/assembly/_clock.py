"""Puts a series on the hours of days, whatever its steps and however its rows are dated."""

import datetime
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.case import as_place
from gep_desktop.importing.assembly._trace import Stretch
from gep_desktop.importing.terms import key_of, steps

Hour = tuple[str, int]
"""A day's name, and the hour in it, from 0."""

_STEPS_A_DAY = (48, 96, 144, 288)
_LONGEST_DAY = 168
_DATE_PARTS = (
    ("year", "yr", "ano", "anio", "jahr", "annee"),
    ("month", "mes", "monat", "mois"),
    ("day", "dia", "tag", "jour"),
)


@dataclass(frozen=True, eq=False)
class Clock:
    hours: list[Hour]
    sources: np.ndarray
    """With `slots`, pairs of a value's index and the index of an hour that it counts in."""
    slots: np.ndarray
    step: float
    """Hours that one value covers."""
    dated: bool

    def means(self, values: Floats) -> Floats:
        """One for each hour. NaN where it has no value."""
        taken = values[self.sources]
        given = ~np.isnan(taken)
        sums = np.bincount(self.slots[given], taken[given], len(self.hours))
        counts = np.bincount(self.slots[given], minlength=len(self.hours))
        return np.divide(sums, counts, out=np.full(len(sums), np.nan), where=counts > 0)


def clock_of(stretch: Stretch, prefix: str = "") -> Clock:
    """`prefix` goes before the names of days that have no date."""
    columns = list(zip(*stretch.stamps, strict=True))
    dates = next((c for c in columns if isinstance(c[0], datetime.datetime) and c[0].year > 1900), None)
    if dates and stretch.width == 1 and len(set(dates)) > len({moment.date() for moment in dates}):
        starts, step = _from_moments(list(dates))
        return _clock(starts, step, dated=True)
    days = [moment.date().isoformat() for moment in dates] if dates else _from_parts(stretch, columns)
    names = [day for day in days or _named_days(stretch, columns) for _ in range(stretch.width)]
    lengths = Counter(names)
    usual = Counter(lengths.values()).most_common(1)[0][0]
    step = (
        24 / usual
        if (usual in _STEPS_A_DAY and names[0]) or (days and usual == 1 and len(lengths) > 27)
        else 1.0
    )
    if usual > _LONGEST_DAY and usual not in _STEPS_A_DAY:
        step = next((24 / n for n in _STEPS_A_DAY if usual in (365 * n, 366 * n)), 1.0)
    seen: Counter[str] = Counter()
    starts = []
    for name in names:
        hour, day = seen[name] * step, name if days else prefix + name
        seen[name] += 1
        if not name or lengths[name] * step > _LONGEST_DAY:
            day, hour = f"{day} day {int(hour // 24) + 1}" if day else f"Day {int(hour // 24) + 1}", hour % 24
        starts.append((day.replace("  ", " "), hour))
    return _clock(starts, step, dated=bool(days))


def _from_moments(moments: list[datetime.datetime]) -> tuple[list[tuple[str, float]], float]:
    step = steps(sorted(set(moments))).most_common(1)[0][0]
    first, last = min(moments), max(moments)
    # Stamps from 01:00 to midnight mark the end of each step.
    if (first - step).time() == last.time() == datetime.time():
        moments = [moment - step for moment in moments]
    starts = [(moment.date().isoformat(), moment.hour + moment.minute / 60) for moment in moments]
    return starts, min(step.total_seconds() / 3600, 24)


def _time_keys(stretch: Stretch) -> list[str]:
    return [key_of(choice.heading.name) for choice in stretch.reading.all("time") if not choice.heading.empty]


def _from_parts(stretch: Stretch, columns: list[tuple[Any, ...]]) -> list[str]:
    """Dates from columns of year, month and day. Empty if there are none such."""
    by_key = dict(zip(_time_keys(stretch), columns, strict=True))
    year, month, day = (
        next((by_key[key_of(n)] for n in names if key_of(n) in by_key), None) for names in _DATE_PARTS
    )
    if not (month and day):
        return []
    parts = list(zip(*filter(None, (year, month, day)), strict=True))
    names = {date: "-".join(as_place(part).zfill(2) for part in date) for date in set(parts)}
    return (
        [names[date] for date in parts]
        if all(name.replace("-", "").isdecimal() for name in names.values())
        else []
    )


def _named_days(stretch: Stretch, columns: list[tuple[Any, ...]]) -> list[str]:
    """By the columns that do not count hours, else by where the hours start again. Blank for one long run."""
    choices = [choice for choice in stretch.reading.all("time") if not choice.heading.empty]
    count = len(stretch.stamps)
    coarse = [
        column
        for choice, column in zip(choices, columns, strict=True)
        if stretch.width > 1
        or (
            len(set(column)) < count
            and ("hour" not in choice.heading.terms or sum(a != b for a, b in pairwise(column)) < count / 3)
        )
    ]
    if coarse:
        names, last = [], ""
        for parts in zip(*coarse, strict=True):
            # A day's name may stand only beside its first hour.
            last = " ".join(filter(None, map(as_place, parts))) or last
            names.append(last)
        return names
    if stretch.width > 1:
        return (
            [f"Day {row + 1}" for row in range(count)] if stretch.width <= _LONGEST_DAY or count > 1 else [""]
        )
    if not columns or len(set(columns[-1])) == count:
        return [""] * count
    number, names = 0, []
    for hour in columns[-1]:
        number += hour == columns[-1][0]
        names.append(f"Day {number}")
    return names


def _clock(starts: list[tuple[str, float]], step: float, dated: bool) -> Clock:
    """Shorter steps are averaged over their hour, and a longer one holds for each hour in it."""
    pairs = [
        ((day, int(hour + 1e-9) + k), index)
        for index, (day, hour) in enumerate(starts)
        for k in range(max(round(step), 1))
    ]
    order = {
        day: day if dated else f"{n:09}" for n, day in enumerate(dict.fromkeys(day for day, _ in starts))
    }
    hours = sorted({hour for hour, _ in pairs}, key=lambda hour: (order[hour[0]], hour[1]))
    slot = {hour: index for index, hour in enumerate(hours)}
    sources = np.array([index for _, index in pairs], dtype=np.intp)
    return Clock(hours, sources, np.array([slot[hour] for hour, _ in pairs], dtype=np.intp), step, dated)
