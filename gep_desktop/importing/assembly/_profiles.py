"""Builds the case's Profiles: from a sheet of our own, and from the series that load and plant follow."""

from collections import Counter
from dataclasses import replace

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.case import HOURS_PER_YEAR, Case, Cell, Table, is_a_year, tidy
from gep_desktop.importing.assembly._clock import Clock, Hour, clock_of
from gep_desktop.importing.assembly._records import Context, table_of
from gep_desktop.importing.assembly._series import column_values
from gep_desktop.importing.assembly._trace import Stretch, Trace
from gep_desktop.importing.findings import some
from gep_desktop.importing.tables import Choice, Reading
from gep_desktop.importing.terms import SERIES

_LONGEST_GAP = 3
_DIGITS = 9


def lack_of_hours(readings: list[Reading], base: Case) -> str:
    """Why the case cannot have Profiles. Empty if it can."""
    filled = [reading for reading in readings if reading.block.rows]
    kinds = {reading.kind.key for reading in filled} | {
        key for key, table in base.tables.items() if table.rows
    }
    series = [reading for reading in filled if reading.kind.key in SERIES]
    if "profiles" in kinds:
        return ""
    if not series:
        return "the files have no series"
    if "blocks" in kinds and not any(reading.has("load") for reading in series):
        return "the load is given in blocks, with no series"
    drawn = any(r.has("weibull_scale") and r.figures(r.all("weibull_scale")[0]) for r in filled)
    drawn = drawn or any(site["weibull_scale"] for site in base.records("wind_sites"))
    varied = len(base.table("wind_speeds").rows) > 1 or any(r.kind.key == "wind_speeds" for r in filled)
    if (drawn or varied) and not any(reading.has("wind") for reading in series):
        return "the wind is given as scenarios, with no series"
    return ""


def read_profiles(context: Context) -> None:
    for number, reading in enumerate(
        r for r in context.of_kind("profiles") if r.block.rows or r.has("per_site")
    ):
        if number:
            message = "Only one table can be Profiles. Merge them, or set one to not imported."
            context.report.error(reading.block.where(), message)
        context.tables["profiles"] = _as_it_stands(context, reading)


def build_profiles(context: Context) -> None:
    """The hours are those of the case's Profiles, else of the load, else of the first series."""
    if not context.profiles:
        return
    old = context.case.table("profiles")
    if set(old.sites) <= context.profiles.keys() and "profiles" not in context.tables:
        old = Table("profiles")
    traces = [trace for terms in context.profiles.values() if isinstance(terms, list) for trace, _ in terms]
    if not traces and not old.rows:
        return
    first = next((trace for trace in traces if trace.role == "load"), traces[0] if traces else None)
    year = _Year(context, _hours_of(old) if old.rows else None, first)
    columns = {name: year.column(name, terms) for name, terms in context.profiles.items()}
    kept = year.whole_days(columns)
    if not kept:
        return
    values = {name: (np.round(column[kept], _DIGITS) + 0.0).tolist() for name, column in columns.items()}
    rows = [row for _, row in old.numbered()]
    others = {name: [rows[hour][at] for hour in kept] for at, name in enumerate(old.sites, 2)}
    given = [rows[hour][1] for hour in kept] if rows else year.weights(kept)
    days = [year.hours[hour][0] for hour in kept]
    weights = given if rows and len(kept) == len(rows) else _for_a_year(context, year.where, days, given)
    context.tables["profiles"] = Table(
        "profiles",
        tuple(zip(days, weights, *(others | values).values(), strict=True)),
        tuple(others | values),
    )
    context.report.notice(
        year.where, f"{len(kept):,} hours on {len(set(days)):,} days became {len(values):,} profiles."
    )
    if context.appending:
        context.base = context.base.with_tables(Table("blocks"), Table("wind_speeds"))


def _hours_of(table: Table) -> list[Hour]:
    seen: Counter[str] = Counter()
    hours = []
    for _, row in table.numbered():
        hours.append((str(row[0]), seen[str(row[0])]))
        seen[str(row[0])] += 1
    return hours


class _Year:
    """The hours of the case, and each series on them."""

    def __init__(self, context: Context, hours: list[Hour] | None, first: Trace | None) -> None:
        self._context, self._first = context, first
        self._clocks: dict[Stretch, Clock] = {}
        self._places: dict[tuple[Stretch, ...], np.ndarray] = {}
        self.where = first.reading.block.where() if first else "Profiles"
        self.hours = hours or (self._own_hours(first) if first else [])

    def _clocks_of(self, trace: Trace) -> list[Clock]:
        for stretch in trace.stretches:
            if stretch not in self._clocks:
                block = stretch.reading.block
                clock = self._clocks[stretch] = clock_of(
                    stretch, f"{block.name} " * (len(trace.stretches) > 1)
                )
                if clock.step != 1:
                    done = "averaged over each hour" if clock.step < 1 else "held for each hour in them"
                    self._assume(
                        block.where(), f"The steps of {clock.step:.3g} h in {block.name} are {done}."
                    )
        return [self._clocks[stretch] for stretch in trace.stretches]

    def _own_hours(self, trace: Trace) -> list[Hour]:
        return [hour for clock in self._clocks_of(trace) for hour in clock.hours]

    def _assume(self, where: str, message: str) -> None:
        self._context.report.warn(where, message)
        self._context.report.note("assumed", message)

    def _on_hours(self, trace: Trace, values: Floats) -> Floats:
        ends = np.cumsum([len(stretch.stamps) * stretch.width for stretch in trace.stretches])
        parts = zip(self._clocks_of(trace), np.split(values, ends[:-1]), strict=True)
        means = np.concatenate([*(clock.means(part) for clock, part in parts), [np.nan]])
        if trace.stretches not in self._places:
            self._places[trace.stretches] = self._match(trace)
        return means[self._places[trace.stretches]]

    def _match(self, trace: Trace) -> np.ndarray:
        """For each of the case's hours, the index of the series' own, or -1."""
        own, block = self._own_hours(trace), trace.reading.block
        index = {hour: at for at, hour in enumerate(own)}
        places = np.array([index.get(hour, -1) for hour in self.hours])
        if (places >= 0).any():
            return places
        if all(clock.dated for clock in self._clocks_of(trace)):
            index = {(day[-5:], hour): at for at, (day, hour) in reversed(list(enumerate(own)))}
            places = np.array([index.get((day[-5:], hour), -1) for day, hour in self.hours])
        if (places >= 0).any():
            self._assume(
                block.where(),
                f"{block.name} is of another year than the other series, and is matched by day and month.",
            )
            return places
        self._assume(
            block.where(),
            f"The times of {block.name} are not those of the other series, so it is matched row by row.",
        )
        places = np.arange(len(self.hours))
        return np.where(places < len(own), places, -1)

    def column(self, name: str, terms: list[tuple[Trace, float]] | float) -> Floats:
        if not isinstance(terms, list):
            return np.full(len(self.hours), terms)
        column: Floats = np.sum(
            [self._on_hours(trace, trace.values) * factor for trace, factor in terms], axis=0
        )
        where, missing = terms[0][0].where, np.isnan(column)
        if (below := int((column < 0).sum())) > 0:
            self._assume(where, f"{name} is below 0 in {below:,} hours, and counts as 0 there.")
            column = np.maximum(column, 0)
        if missing.any() and not missing.all():
            given = np.flatnonzero(~missing)
            gaps = np.flatnonzero(missing)
            after = np.searchsorted(given, gaps)
            bounds = np.concatenate([[-1], given, [len(column)]])
            if (short := gaps[bounds[after + 1] - bounds[after] <= _LONGEST_GAP + 1]).size:
                column[short] = np.interp(short, given, column[given])
                self._assume(
                    self.where,
                    f"Gaps of up to {_LONGEST_GAP} hours in a series are filled from the hours beside them.",
                )
        return column

    def whole_days(self, columns: dict[str, Floats]) -> list[int]:
        """The hours of the days that every series covers."""
        report = self._context.report
        lacking = [name for name, column in columns.items() if np.isnan(column).any()]
        broken = {self.hours[at][0] for name in lacking for at in np.flatnonzero(np.isnan(columns[name]))}
        kept = [at for at, (day, _) in enumerate(self.hours) if day not in broken]
        if not kept:
            report.error(self.where, f"No day has all its hours in {some(lacking)}. Check the series.")
        elif broken:
            days = len({day for day, _ in self.hours})
            message = (
                f"{len(broken):,} of {days:,} days are left out, because values are missing for: "
                f"{some(lacking, 4)}."
            )
            report.warn(self.where, message)
            report.note("left out", message)
        return kept

    def weights(self, kept: list[int]) -> list[Cell]:
        """Each day's is the mean of those given for its rows."""
        first = self._first
        choices = [stretch.reading.first("weight") for stretch in first.stretches] if first else [None]
        if first is None or None in choices:
            return [None] * len(kept)
        given = [
            np.repeat(column_values(self._context, stretch.reading, choice)[stretch.indexes], stretch.width)
            for stretch, choice in zip(first.stretches, choices, strict=True)
            if choice
        ]
        hourly = self._on_hours(first, np.concatenate(given))
        by_day: dict[str, list[float]] = {self.hours[at][0]: [] for at in kept}
        for at in (at for at in kept if not np.isnan(hourly[at])):
            by_day[self.hours[at][0]].append(hourly[at])
        if any(len(set(weights)) > 1 for weights in by_day.values()):
            self._assume(self.where, "Hours of one day have different weights, so the day gets their mean.")
        means = {day: tidy(float(np.mean(weights))) if weights else None for day, weights in by_day.items()}
        return [means[self.hours[at][0]] for at in kept]


def _for_a_year(context: Context, where: str, days: list[str], weights: list[Cell]) -> list[Cell]:
    numbers = [weight if isinstance(weight, float) else 1.0 for weight in weights]
    hours = sum(numbers)
    if is_a_year(hours) or not hours:
        return weights
    text = (
        f"The series stand for {hours:,.6g} hours, not a year. Scale the days' weights to a year, or keep "
        "them as given?"
    )
    if context.report.ask("weights", where, text, ("year", "as-given"), "year") != "year":
        return weights
    context.report.note(
        "assumed", f"{len(days):,} hours of series, weighing {hours:,.6g}, are scaled to stand for a year."
    )
    return [tidy(number * HOURS_PER_YEAR / hours) for number in numbers]


def _as_it_stands(context: Context, reading: Reading) -> Table:
    """A header is the profile's name, whatever unit it seems to hold, and a blank stays blank."""
    table, choices = table_of("profiles", context.read(reading)), reading.all("per_site")
    columns = [_cells(context, reading, choice) for choice in choices]
    hours = zip(*columns, strict=True) if columns else [()] * len(table.rows)
    rows = tuple(row + hour for row, hour in zip(table.rows, hours, strict=True))
    return replace(table, rows=rows, sites=tuple(choice.heading.name for choice in choices))


def _cells(context: Context, reading: Reading, choice: Choice) -> list[float] | list[Cell]:
    if (plain := context.numbers.plain(reading, choice)) is not None:
        return plain
    return [
        q
        if not isinstance(q, tuple)
        else tidy(q[0] / 100)
        if q[1] == "%"
        else q[0]
        if not q[1]
        else f"{q[0]:g} {q[1]}"
        for q in context.numbers.column(reading, choice)
    ]
