"""PyPSA's tables of components and of series, and its snapshots as hours."""

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from gep_desktop.basics import Floats, Ints
from gep_desktop.case import as_place, as_text
from gep_desktop.importing.cells import refusal
from gep_desktop.importing.findings import some
from gep_desktop.importing.programs.common import Clock, Files, Row, Series, System, rows_of
from gep_desktop.importing.programs.pypsa._columns import foreign_columns
from gep_desktop.importing.terms import parse_times

_HOUR = datetime.timedelta(hours=1)


@dataclass(frozen=True, eq=False)
class _Hours:
    """Snapshots are repeated, or averaged, to make hours."""

    snapshots: int
    taken: Ints
    """The snapshots in order, each once for every hour that it lasts."""
    starts: Ints
    """[hour]: where in `taken` it starts."""

    def of(self, values: Floats) -> Floats:
        """From [snapshot, column] to [hour, column]."""
        if len(self.starts) == len(self.taken):
            return values[self.taken]
        sizes = np.diff(self.starts, append=len(self.taken))
        return np.asarray(np.add.reduceat(values[self.taken], self.starts) / sizes[:, None])


class Tables:
    def __init__(self, paths: Sequence[Path], files: Files, system: System) -> None:
        self._files, self.system = files, system
        book = paths[0].suffix.lower() != ".csv"
        self._sheets = {grid.sheet: grid for grid in files.grids(paths[0])} if book else {}
        self._paths = {} if book else {path.stem: path for path in paths}
        self.unopened = dict.fromkeys([*self._sheets, *self._paths])
        self._rows: dict[str, list[Row]] = {}
        self._varying: dict[str, dict[str, Floats]] = {}
        self._hours: _Hours | None = None

    def rows(self, table: str) -> list[Row]:
        if table not in self._rows:
            self.unopened.pop(table, None)
            grid = (
                self._files.grids(self._paths[table])[0] if table in self._paths else self._sheets.get(table)
            )
            self._rows[table] = rows_of(grid, table) if grid else []
        return self._rows[table]

    def components(self, table: str) -> list[Row]:
        rows = self.rows(table)
        if rows and rows[0].layout.columns.get("scenario") == 0:
            message = "This network has scenarios. In PyPSA, export n.get_scenario(name) and import that."
            raise rows[0].fault(message, "scenario")
        if rows and (foreign := foreign_columns(rows[0].layout.columns)):
            self.system.note("left out", f"Columns of {table} that are not PyPSA's", some(foreign))
        seen: dict[str, Row] = {}
        for row in rows:
            if not name_of(row) or seen.setdefault(name_of(row), row) is not row:
                raise row.fault(
                    f'"{name_of(row)}" is blank or is in an earlier row too. Give each its own name.'
                )
        return self.system.counted(rows)

    def value(self, row: Row, attribute: str, default: float) -> Floats | float:
        """[hour] where there is a series, which overrides the component's own column."""
        static = row.number(attribute, default)
        if (series := self._series(row.layout.table, attribute).get(name_of(row))) is None:
            return static
        if (blanks := np.isnan(series)).any():
            self.system.note(
                "assumed", f"Blanks in a series of {attribute} are its fixed value", name_of(row)
            )
        return np.where(blanks, static, series)

    def mean(self, row: Row, attribute: str, default: float, mw: float) -> float:
        value = self.value(row, attribute, default)
        if isinstance(value, float | int):
            return float(value)
        assert self.system.clock
        if np.ptp(value):
            self.system.note("assumed", f"A {attribute} that varies is held at its mean", name_of(row), mw)
        return (
            float(np.average(value, weights=self.system.clock.weights)) if np.ptp(value) else float(value[0])
        )

    def _series(self, table: str, attribute: str) -> dict[str, Floats]:
        key = f"{table}-{attribute}"
        if key not in self._varying:
            self._varying[key] = self._read(key, table) if key in self.unopened else {}
            self.unopened.pop(key, None)
        return self._varying[key]

    def _read(self, key: str, table: str) -> dict[str, Floats]:
        series = (
            self._files.parsed(self._paths[key], Series.of_text)
            if self._paths
            else Series.of_grid(self._sheets[key])
        )
        known = {name_of(row) for row in self.rows(table)}
        index_first = all(as_place(header) not in known for header in series.header[:1])
        headers = [header for header in series.header[index_first:] if as_place(header) in known]
        if not headers and known and series.header != [""] and series.labels(0):
            message = f"Its first row names none of the {table}. Head each column with a name from {table}."
            raise refusal(series.where, message)
        if strays := [h for h in series.header[1:] if h and as_place(h) not in known and h != "timestep"]:
            self.system.note("left out", f"Columns of {key} that name none of the {table}", some(strays, 8))
        if twice := [header for header, count in Counter(headers).items() if count > 1]:
            raise refusal(series.where, f"There are two columns for {some(twice)}. Keep one.")
        if not headers or not len(values := series.numbers(headers)):
            return {}
        self._hours = self._hours or self._snapshots(series)
        if len(values) != self._hours.snapshots:
            message = (
                f"It has {len(values):,} rows for {self._hours.snapshots:,} snapshots. Give each one a row."
            )
            raise refusal(series.where, message)
        if np.isinf(values).any():
            raise refusal(
                series.where, f"{headers[np.isinf(values).any(axis=0).argmax()]} is infinite. Correct it."
            )
        values = values[self._order(series)]
        return dict(zip(map(as_place, headers), self._hours.of(values).T, strict=True))

    def _order(self, series: Series) -> Ints | slice:
        """Rows that are labelled with the snapshots' own names may stand in any order."""
        labels = [as_text(label) for label in series.labels(0)]
        if labels == [str(index) for index in range(len(labels))]:
            return slice(None)
        row_of = {label: index for index, label in enumerate(labels)}
        for field in ("snapshot", "name", ""):
            wanted = [row.text(field) for row in self.rows("snapshots")]
            if len(row_of) == len(labels) and wanted != labels and set(wanted) == row_of.keys():
                return np.array([row_of[label] for label in wanted])
        return slice(None)

    def _snapshots(self, series: Series) -> _Hours:
        rows = self.rows("snapshots")
        columns = rows[0].layout.columns if rows else {}
        field = next((name for name in ("timestep", "snapshot", "name", "") if name in columns), "")
        labels = [row.cell(field) for row in rows] if rows else series.labels(0)
        weights = np.array(
            [row.number("objective", row.number("weightings", 1.0)) for row in rows] or [1.0] * len(labels)
        )
        if weights.min() < 0 or not weights.sum():
            raise rows[int(weights.argmin())].fault(
                "The snapshots' weights must be 0 or more, and not all 0."
            )
        periods = [row.text("period") for row in rows] or [""] * len(labels)
        kept = periods.count(periods[0])
        if kept < len(periods):
            self.system.note(
                "assumed", f"The series of the first investment period, {periods[0]}, hold for all years"
            )
        if periods[0].isdecimal():
            self.system.settings["first_year"] = int(periods[0])
        hours, self.system.clock = _as_hours(_moments(labels[:kept]), weights[:kept], len(labels))
        if len(hours.starts) != kept:
            what = f"{kept:,} snapshots were repeated or averaged to make {len(hours.starts):,} hours"
            self.system.note("assumed", what, warn=False)
        return hours


def name_of(row: Row) -> str:
    """PyPSA takes the first column as the name, whatever its header."""
    return row.place("name") if "name" in row.layout.columns else as_place(row.cells[0])


def _moments(labels: list[object]) -> list[datetime.datetime | None]:
    if all(as_text(label).isdecimal() for label in labels):
        return [None] * len(labels)
    times = parse_times(labels)
    dated = all(isinstance(time, datetime.datetime) for time in times)
    return list(times) if dated else [None] * len(labels)


def _as_hours(
    moments: list[datetime.datetime | None], weights: Floats, snapshots: int
) -> tuple[_Hours, Clock]:
    gaps = [(b - a) / _HOUR if a and b else 1.0 for a, b in pairwise(moments)]
    step = Counter(gaps).most_common(1)[0][0] if gaps else 1.0
    taken: list[int] = []
    starts, dates, shares = [], [], []
    for index, (moment, weight) in enumerate(zip(moments, weights.tolist(), strict=True)):
        if 0 < step < 1 and moment:
            if not index or moment.replace(minute=0, second=0) != (moments[index - 1] or moment).replace(
                minute=0, second=0
            ):
                starts.append(len(taken))
                dates.append(moment.date().isoformat())
                shares.append(0.0)
            taken.append(index)
            shares[-1] += weight
            continue
        # A snapshot lasts until the next where its weight says so. Otherwise the weight counts repeats of it.
        gap = (
            gaps[index]
            if index < len(gaps)
            else weight
            if len(set(gaps)) > 1 and gaps[-1] == weights[-2]
            else step
        )
        lasts = int(gap if gap == weight and 1 <= gap <= 168 else step if 1 <= step <= min(weight, 24) else 1)
        for hour in range(lasts):
            starts.append(len(taken))
            taken.append(index)
            dates.append((moment + hour * _HOUR).date().isoformat() if moment else f"Day {index // 24 + 1}")
            shares.append(weight / lasts)
    hourly = np.round(shares, 9)
    return _Hours(snapshots, np.array(taken), np.array(starts)), Clock(_days(dates, hourly), hourly)


def _days(dates: list[str], weights: Floats) -> list[str]:
    """A day has one weight, so a date is cut where the weight changes."""
    days, parts = [], Counter[str]()
    for hour, date in enumerate(dates):
        parts[date] += not hour or date != dates[hour - 1] or weights[hour] != weights[hour - 1]
        days.append(date if parts[date] == 1 else f"{date} part {parts[date]}")
    return days
