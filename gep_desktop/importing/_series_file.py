"""Hourly wind or load from the user's files, for the scenario tools. The importer does the reading."""

import datetime
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from gep_desktop.basics import Floats, InputError, Problem
from gep_desktop.case import HOURS_PER_YEAR, Case
from gep_desktop.importing._read import expand, read_sheets
from gep_desktop.importing.assembly import Context, Trace, aligned, pooled, read_traces
from gep_desktop.importing.findings import Question, Report, some
from gep_desktop.importing.tables import Reading, propose, read_as, tables_in
from gep_desktop.importing.terms import IGNORE, KINDS, SERIES

Role = Literal["wind", "load"]

_FEWEST_ROWS = 24


@dataclass(frozen=True, eq=False)
class SeriesFile:
    traces: dict[str, Trace]
    problems: tuple[Problem, ...]
    questions: tuple[Question, ...]

    def name_of(self, text: str) -> str:
        """A series may be named by its unit, if no other has that unit."""
        alike = [name for name, trace in self.traces.items() if trace.unit == text]
        return alike[0] if len(alike) == 1 and text not in self.traces else text

    def chosen(self, names: Iterable[str]) -> list[Trace]:
        """Raises InputError if the files had errors or open questions."""
        if errors := [problem for problem in self.problems if problem.severity == "error"]:
            raise InputError(errors)
        names = [self.name_of(name) for name in names]
        if unknown := [name for name in names if name not in self.traces]:
            raise InputError(f"There is no series named {some(unknown)}. Choose from: {some(self.traces)}.")
        if not names:
            raise InputError(f"Choose at least one series to use, from: {some(self.traces)}.")
        return [self.traces[name] for name in names]

    def hours(self, traces: list[Trace]) -> tuple[Floats, list[Problem]]:
        """One row for each hour that all the traces have, and all there is to tell the user about them."""
        report = Report()
        for trace in traces:
            if (negative := np.flatnonzero(trace.values < 0)).size:
                message = (
                    f"Value {negative[0] + 1:,} of {trace.name} is {trace.values[negative[0]]:g}, below 0. "
                    "Correct it, or leave it blank if it is missing."
                )
                raise InputError([Problem(message, where=trace.where)])
        matrix = aligned(Context([], report, Case()), traces)
        if not len(matrix):
            raise InputError(report.problems)
        if (days := _days(traces[0], len(matrix))) < 0.9 * HOURS_PER_YEAR / 24:
            message = f"The series covers about {days:,.0f} of 365 days, yet stands for the whole year."
            report.warn(traces[0].reading.block.where(), message)
        return matrix, [*self.problems, *report.problems]


def read_series(paths: Sequence[Path], role: Role, answers: Mapping[str, str] | None = None) -> SeriesFile:
    """Raises InputError only if a file cannot be opened. Other faults wait in `problems`."""
    report = Report(answers or {})
    grids = [grid for path in expand(paths, report) for grid in read_sheets(path, report)]
    readings = _series_in(propose(tables_in(grids), {"load": set(), "wind": set()}), role, report)
    context = Context(readings, report, Case())
    traces = pooled(context, _named_apart([trace for trace in read_traces(context) if trace.role == role]))
    if not traces:
        message = f"No {role} series was found. It needs columns of numbers, each under a header."
        report.error(some(path.name for path in paths), message)
    for reading in readings:
        used = {choice for trace in traces for choice in trace.choices}
        clocks = (*reading.all("time"), *reading.all("key"))
        if left := [c.heading.label for c in reading.choices if c not in used and c not in clocks]:
            report.warn(reading.block.where(), f"Not read as {role}: {some(left)}.")
    names = Counter(trace.name for trace in traces)
    by_name = {t.name if names[t.name] == 1 else f"{t.reading.block.name} {t.name}": t for t in traces}
    return SeriesFile(by_name, tuple(report.problems), tuple(report.questions.values()))


def _series_in(proposed: list[Reading], role: Role, report: Report) -> list[Reading]:
    """The tables that look like series. Failing that, the user's word that the file holds one is enough."""
    kind = KINDS[f"{role}_series"]
    long = [r for r in proposed if len(r.block.rows) >= _FEWEST_ROWS and not r.reason]
    found = [r for r in proposed if r.kind.key in SERIES and r.has(role)]
    found += [read_as(r.block, kind) for r in long if r.kind is IGNORE and not found]
    if not found and len(proposed) == 1 and proposed[0].kind.key not in SERIES:
        found = [read_as(proposed[0].block, kind)]
    if found and (others := [r.block for r in proposed if all(r.block is not f.block for f in found)]):
        report.warn(others[0].grid.file, f"Tables not read: {some(block.name for block in others)}.")
    return found


def _start(trace: Trace) -> datetime.datetime | None:
    return next(iter(_moments(trace.times[0])), None)


def _moments(time: Any) -> list[datetime.datetime]:
    if isinstance(time, tuple):
        return [moment for part in time for moment in _moments(part)]
    return [time] if isinstance(time, datetime.datetime) else []


def _named_apart(traces: list[Trace]) -> list[Trace]:
    """Like columns that start at the same moment, as with a file for each site, do not follow one another."""
    tables = Counter((name, start) for name, start, _ in {(t.name, _start(t), t.reading) for t in traces})
    return [
        replace(t, name=f"{t.reading.block.name} {t.name}")
        if _start(t) and tables[t.name, _start(t)] > 1
        else t
        for t in traces
    ]


def _days(trace: Trace, rows: int) -> float:
    """By the dates if there are any, else at an hour a row."""
    dates = {moment.date() for time in trace.times for moment in _moments(time)}
    return len(dates) * rows / len(trace.times) if len(dates) > 1 else rows / 24
