"""The values of PLEXOS properties, which may come from the CSV files that the workbook names."""

import datetime
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from pathlib import Path, PureWindowsPath

import numpy as np

from gep_desktop.basics import Floats, Ints
from gep_desktop.case import as_place
from gep_desktop.importing.cells import Grid, refusal
from gep_desktop.importing.programs.common import Clock, Files, Row, Series
from gep_desktop.importing.programs.plexos._database import Database, Key, referred
from gep_desktop.importing.terms import parse_times

_TIME_FIELDS = ("year", "month", "day", "period", "datetime")
_HOURS_OF_A_YEAR = 8784


@dataclass(frozen=True, eq=False)
class _Table:
    hours: Ints
    """Since 1970, rising."""
    columns: dict[str, Floats]
    """[hour], by object. The name "" stands for any."""


class Values:
    def __init__(self, database: Database, book: Path, files: Files, others: Sequence[Grid]) -> None:
        self._database, self._system, self._book, self._files = database, database.system, book, files
        self._others = {grid.file.casefold(): grid for grid in others}
        self._tables: dict[str, _Table | None] = {}
        self._hours: Ints | None = None

    def file_of(self, row: Row) -> str:
        """The path in a row, in the Data File that it names, or in the Profile of its Variable."""
        variable = referred(row.text("variable") or row.text("expression"))
        profile = self._database.bands(("Variable", variable), "Profile") if variable else []
        name = row.text("filename") or (profile[0].text("filename") if profile else "")
        paths = self._database.bands(("Data File", referred(name)), "Filename") if name else []
        return paths[0].text("filename") if paths else referred(name)

    def varying(self, key: Key, name: str) -> Floats | float | None:
        """[hour] if it comes from a file. None if it is not given, or its file cannot be used."""
        rows = self._database.bands(key, name)
        return self._value(key, name, rows[0]) if rows else None

    def bands(self, key: Key, name: str) -> list[float]:
        values = (self._value(key, name, row) for row in self._database.bands(key, name))
        numbers = []
        for value in (value for value in values if value is not None):
            if varies := np.min(value) < np.max(value):
                self._system.note("assumed", f"A {name} that varies is held at its mean", key[1])
            numbers.append(float(np.mean(value) if varies else np.max(value)))
        return numbers

    def number(self, key: Key, name: str, default: float) -> float:
        return next(iter(self.bands(key, name)), float(default))

    def _value(self, key: Key, name: str, row: Row) -> Floats | float | None:
        variable, action = referred(row.text("variable") or row.text("expression")), row.text("action") or "="
        if not (file := self.file_of(row)):
            if variable:
                self._system.note("assumed", f"The variable or condition on {name} is not applied", key[1])
            return row.limit("value", 0.0)
        series = self._series(file, key[1]) if row.text("filename") else self._series(file, variable)
        if series is None:
            what = f"{name} is in {PureWindowsPath(file).name}, which was not given or does not hold it"
            self._system.note("left out", what, key[1])
        elif variable and row.text("filename"):
            self._system.note("assumed", f"The variable or condition on {name} is not applied", key[1])
        elif variable and action in ("×", "*", "+"):
            return series + row.number("value", 0) if action == "+" else series * row.number("value", 1)
        return series

    def _series(self, file: str, name: str) -> Floats | None:
        if file not in self._tables:
            found = self._open(PureWindowsPath(file))
            self._tables[file] = _table(found) if found else None
        if (table := self._tables[file]) is None or (
            values := table.columns.get(name, table.columns.get(""))
        ) is None:
            return None
        hours = self._clock(table)
        # As in PLEXOS, a value holds until the next one.
        known = ~np.isnan(values)
        if not known.any() or table.hours[known][0] > hours[0]:
            return None
        if len(table.hours) > 366 and table.hours[-1] < hours[-1] - 24:
            self._system.note(
                "assumed", f"{PureWindowsPath(file).name} ends early, and its last value holds", name
            )
        return values[known][np.searchsorted(table.hours[known], hours, side="right") - 1]

    def _open(self, path: PureWindowsPath) -> Series | None:
        """Among the files given, or by a relative path. A drive or server in a path is never visited."""
        if (grid := self._others.get(path.name.casefold())) is not None:
            self._system.used += [grid] * (grid not in self._system.used)
            return Series.of_grid(grid)
        for parts in ((path.parts,) if not path.anchor else ()) + ((path.name,),):
            place = reduce(_in_any_case, parts, self._book.parent)
            if place.suffix.lower() in (".csv", ".txt") and place.is_file():
                self._system.report.notice(self._system.file, f"Read its data file {'/'.join(parts)}.")
                return self._files.parsed(place, Series.of_text)
        return None

    def _clock(self, table: _Table) -> Ints:
        """Up to a year of the first file that is read, from the start of the horizon if the file has it."""
        if self._hours is None:
            start = self._database.start
            first = int(np.datetime64(start, "h").astype(int)) if start else int(table.hours[0])
            first = first if table.hours[0] <= first <= table.hours[-1] else int(table.hours[0])
            day = np.datetime64(first, "h")
            year_on = (day.astype("M8[M]") + 12).astype("M8[h]") + (day - day.astype("M8[M]"))
            end = int(year_on.astype(int))
            if len(table.hours) > 1 and np.diff(table.hours).min() < 24:
                end = min(end, int(table.hours[-1]) + 1)
            if table.hours[-1] >= first + _HOURS_OF_A_YEAR:
                self._system.note(
                    "assumed", f"The year of data from {day.astype('M8[D]')} stands for every year"
                )
            self._hours = np.arange(first, end)
            days = self._hours.astype("M8[h]").astype("M8[D]").astype(str).tolist()
            self._system.clock = Clock(days, np.ones(len(days)))
        return self._hours


def _in_any_case(folder: Path, name: str) -> Path:
    """The paths were written on Windows, where case means nothing."""
    with suppress(OSError):
        if not (folder / name).exists():
            return next((p for p in folder.iterdir() if p.name.casefold() == name.casefold()), folder / name)
    return folder / name


def _table(series: Series) -> _Table | None:
    """Names or periods across the columns, or one Value a row. None for patterns, bands and other layouts."""
    fields = {header.casefold(): header for header in series.header}
    if not fields.keys() & {"year", "datetime"} or fields.keys() & {"pattern", "band"}:
        return None
    headers = [h for h in series.header if h and h.casefold() not in (*_TIME_FIELDS, "name")]
    if not headers or not len(values := series.numbers(headers)):
        return None
    minutes = _minutes(series, fields)
    names = (
        [as_place(n) for n in series.labels(series.header.index(fields["name"]))]
        if "name" in fields
        else None
    )
    numbered = headers == [str(period) for period in range(1, len(headers) + 1)]
    if numbered and len(headers) >= 24 and "day" in fields and "period" not in fields:
        minutes = (minutes[:, None] + np.arange(len(headers)) * 1440 // len(headers)).ravel()
        names, values, headers = (
            names and np.repeat(names, len(headers)).tolist(),
            values.reshape(-1, 1),
            ["Value"],
        )
    hours, place = np.unique(minutes // 60, return_inverse=True)

    def by_hour(column: Floats, rows: Ints | slice) -> Floats:
        known = np.isfinite(column[rows])
        counts = np.bincount(place[rows][known], minlength=len(hours))
        return np.bincount(place[rows][known], column[rows][known], len(hours)) / np.where(
            counts, counts, np.nan
        )

    if names is None:
        keys = ["" if header.casefold() == "value" else as_place(header) for header in headers]
        return _Table(
            hours, {key: by_hour(column, slice(None)) for key, column in zip(keys, values.T, strict=True)}
        )
    rows: dict[str, list[int]] = {}
    for index, name in enumerate(names):
        rows.setdefault(name, []).append(index)
    return _Table(hours, {name: by_hour(values[:, 0], np.array(own)) for name, own in rows.items()})


def _minutes(series: Series, fields: dict[str, str]) -> Ints:
    """[row]: when it starts, since 1970."""
    if "datetime" in fields:
        moments = parse_times(series.labels(series.header.index(fields["datetime"])))
        if not all(isinstance(moment, datetime.datetime) for moment in moments):
            raise refusal(series.where, "Not every DateTime is a date. Write them as 2030-01-31 13:00.")
        return np.array(moments, dtype="M8[m]").astype(int)
    given = [field for field in _TIME_FIELDS if field in fields]
    numbers = series.numbers(fields[field] for field in given)
    if not ((numbers >= 1) & (numbers < 10_000)).all():
        raise refusal(series.where, f"Every row needs its {', '.join(given)}, counted from 1. Fill them in.")
    parts = dict(zip(given, numbers.astype(int).T, strict=True))
    months = ((parts["year"] - 1970) * 12 + parts.get("month", 1) - 1).astype("M8[M]")
    minutes: Ints = months.astype("M8[m]").astype(int) + (parts.get("day", 1) - 1) * 1440
    if "period" in parts:
        minutes += (parts["period"] - 1) * 1440 // max(int(parts["period"].max()), 24)
    return minutes
