"""Dates and times in their usual spellings."""

import contextlib
import datetime
import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

from gep_desktop.case import as_place, parse_number
from gep_desktop.importing.terms._headers import words

_EPOCH = datetime.datetime(1899, 12, 30)
_MONTHS = (
    "jan ene|feb fev|mar mrz|apr abr avr|may mai|jun juin|jul juil|aug ago aou|sep|oct okt|nov|dec dez dic"
)
_CLOCK = re.compile(
    r"T?(\d{1,2})[:h](\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]\.?m\.?)? ?(Z|UTC|[+-]\d\d:?\d\d)?", re.I
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(?::\d\d)?")
_SERIALS = (10_000, 80_000)
"""Excel's day numbers from 1927 to 2119."""


@lru_cache(maxsize=8192)
def _day(text: str, day_first: bool) -> datetime.datetime | None:
    if compact := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)", text):
        text = "-".join(compact.groups())
    parts = words(text)
    numbers = [part for part in parts if part.isdecimal() and len(part) <= 4]
    months = [
        n for n, names in enumerate(_MONTHS.split("|"), 1) for p in parts if p.startswith((*names.split(),))
    ]
    if len(numbers) == 3:
        first, second, third = numbers
        middle = (second, first) if day_first else (first, second)
        year, month, day = numbers if len(first) == 4 else (third, *middle)
    elif len(numbers) == 2 and months:
        (day, year), month = sorted(numbers, key=lambda number: len(number) == 4), str(months[-1])
    else:
        return None
    try:
        return datetime.datetime(int(year) + (2000 if len(year) < 3 else 0), int(month), int(day))
    except ValueError:
        return None


def parse_time(value: Any, day_first: bool | None = None) -> datetime.datetime | None:
    """A moment, in UTC if it names its offset. A time of day alone falls on Excel's day zero."""
    if not isinstance(value, str):
        return value if isinstance(value, datetime.datetime) else None
    if value.isdecimal() and len(value) != 8:
        return None
    if day_first is None:
        return parse_time(value, True) or parse_time(value, False)
    clock = _CLOCK.search(value)
    rest = (value[: clock.start()] + " " + value[clock.end() :] if clock else value).strip()
    day = _day(rest, day_first) if rest else _EPOCH
    if day is None or clock is None:
        return day
    hour, minute = int(clock[1]), int(clock[2])
    if clock[4]:
        hour = hour % 12 + 12 * (clock[4][0] in "pP")
    if clock[5] and clock[5][0] in "+-":
        minute -= int(f"{clock[5][0]}1") * (int(clock[5][1:3]) * 60 + int(clock[5][-2:]))
    try:
        return day + datetime.timedelta(hours=hour, minutes=minute, seconds=int(clock[3] or 0))
    except OverflowError:
        return None


def parse_times(values: Sequence[Any]) -> list[Any]:
    """A column as moments if all are, else as text. Of 01/02 as 1 February or 2 January, the evener wins."""
    distinct = list(dict.fromkeys(values))
    read = _parsed(distinct)
    if len(distinct) == len(values):
        return read
    return list(map(dict(zip(distinct, read, strict=True)).__getitem__, values))


def _parsed(values: list[Any]) -> list[Any]:
    if isinstance(values[0], str) and _ISO.fullmatch(values[0]):
        with contextlib.suppress(TypeError, ValueError):
            moments = list(map(datetime.datetime.fromisoformat, values))
            if not any(moment.tzinfo for moment in moments):
                return moments
    readings = []
    for day_first in (True, False):
        if parse_time(values[0], day_first) and all(times := [parse_time(v, day_first) for v in values]):
            readings.append(times)
            if not isinstance(values[0], str) or re.match(r"\d{4}", values[0]):
                break
    if readings:
        return max(readings, key=lambda times: max(steps(times).values(), default=0))
    first = _serial(values[0])
    if first and all(serials := [_serial(value) for value in values]):
        return serials
    return [as_place(value) for value in values]


def _serial(value: Any) -> datetime.datetime | None:
    number = parse_number(value.replace(",", ".")) if isinstance(value, str) else value
    if not isinstance(number, float) or not _SERIALS[0] < number < _SERIALS[1]:
        return None
    return _EPOCH + datetime.timedelta(minutes=round(number * 1440))


def steps(times: Sequence[Any]) -> Counter[datetime.timedelta]:
    return Counter(later - earlier for earlier, later in pairwise(times))


def year_of(value: Any) -> int | None:
    """The year of a date. Which of day and month comes first does not matter; the century must be given."""
    if isinstance(value, str) and (years := re.findall(r"(?<!\d)(?:19|2\d|99)\d\d(?!\d)", value)):
        return int(years[0]) if len(years) == 1 else None
    compact = re.fullmatch(r"\d{8}", as_place(value))
    moment = parse_time(compact[0]) if compact else _serial(value) or (not isinstance(value, str) and value)
    return moment.year if isinstance(moment, datetime.datetime) else None
