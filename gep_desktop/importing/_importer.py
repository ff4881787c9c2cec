"""The import from end to end. Files are read once; corrections and answers then rebuild the case."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from gep_desktop.basics import InputError, Problem
from gep_desktop.case import Case, check_case
from gep_desktop.importing._read import expand, read_file
from gep_desktop.importing.assembly import (
    Context,
    build_buses,
    build_candidates,
    build_lines,
    build_loads,
    build_profiles,
    build_units,
    build_wind,
    choose_among_twin_columns,
    complete_settings,
    list_loose,
    list_missing,
    list_unused,
    loose_cells,
    read_settings,
    read_stray_settings,
    read_traces,
)
from gep_desktop.importing.cells import Grid, Stopped
from gep_desktop.importing.findings import Question, Report, some
from gep_desktop.importing.tables import Mapping, Reading, as_mapping, corrected, propose, tables_in
from gep_desktop.importing.terms import IGNORE, LATER_TABLES

OWN_SHEETS = ("GEP help", "GEP lists")
"""Sheets of an exported workbook that hold no input."""
_AS_THEY_STAND = ("investment_costs", "commitments", "budgets", "futures", "fuel_factors", *LATER_TABLES[1:])
_ORDER = ("error", "warning", "notice")


@dataclass(frozen=True)
class Outcome:
    case: Case
    """A preview only, while there are errors."""
    readings: list[Reading]
    problems: list[Problem]
    """From reading the files. An error means that the case may not be used."""
    questions: list[Question]

    @property
    def failed(self) -> bool:
        return any(problem.severity == "error" for problem in self.problems)

    @cached_property
    def checks(self) -> list[Problem]:
        """The case's own problems, less those at cells that reading has already named."""
        named = tuple(f"{problem.where} (" for problem in self.problems if problem.severity == "error")
        return [p for p in check_case(self.case) if not p.where.startswith(named)]

    @property
    def mapping(self) -> Mapping:
        answers = {q.name: q.answer for q in self.questions if q.answer is not None}
        # These name a file, and the next file from the same source will have another name.
        for topic in ("decimal", "encoding"):
            alike = {name: answer for name, answer in answers.items() if name.startswith(f"{topic}:")}
            if len(set(alike.values())) == 1:
                answers = {topic if name in alike else name: answer for name, answer in answers.items()}
        return as_mapping(self.readings, answers)

    def require_read(self) -> None:
        """Raises InputError with every error at once: the reader's, and the checks' at single cells."""
        if self.failed:
            cells = [
                p
                for p in self.checks
                if p.row is not None and not any(q.answer is q.default is None for q in self.questions)
            ]
            raise InputError(p for p in (*self.problems, *cells) if p.severity == "error")


class Importer:
    def __init__(self, paths: Iterable[str | Path], stopped: Callable[[], bool] = bool) -> None:
        self._paths, self._stopped = [Path(path) for path in paths], stopped
        self._encodings: dict[str, str] | None = None

    def run(self, mapping: Mapping | None = None, base: Case | None = None) -> Outcome:
        """With `base`, the tables found replace that case's, and the rest of it is kept.

        Raises InputError only if a file cannot be opened at all.
        """
        mapping, base = mapping or Mapping(), base or Case()
        self._read(mapping.answers)
        report = Report(mapping.answers, list(self._opened.problems), dict(self._opened.questions))
        plant = {str(r["name"]) for key in ("units", "wind_farms") for r in base.records(key)}
        proposed = propose(self._blocks, {"load": set(base.buses), "wind": {*base.sites, *plant}})
        context = Context(corrected(proposed, mapping, report), report, base)
        for _ in _build(context, self._grids):
            if self._stopped():
                raise Stopped
        first = self._paths[0] if len(self._paths) == 1 else self._paths[0].parent
        complete_settings(context, first.resolve().name if first.is_dir() else first.stem)
        _conclude(context, some(path.name for path in self._paths))
        problems = sorted(report.problems, key=lambda problem: _ORDER.index(problem.severity))
        return Outcome(context.case, context.readings, problems, list(report.questions.values()))

    def is_whole_case(self, mapping: Mapping) -> bool:
        """Whether the files have both supply and load, rather than a table or two for another case."""
        self._read(mapping.answers)
        readings = corrected(propose(self._blocks, {"load": set(), "wind": set()}), mapping, Report())
        filled = [reading for reading in readings if reading.block.rows]
        return any(r.kind.key == "units" for r in filled) and any(
            r.has("peak_mw|share|yearly|load") for r in filled
        )

    def _read(self, answers: dict[str, str]) -> None:
        encodings = {name: answer for name, answer in answers.items() if name.startswith("encoding")}
        if encodings == self._encodings:
            return
        report, grids = Report(encodings), []
        faults: list[Problem] = []
        for path in expand(self._paths, report):
            try:
                grids += read_file(path, report, self._stopped)
            except InputError as error:
                faults += error.problems
        if faults:
            raise InputError(faults)
        self._grids = [grid for grid in grids if grid.sheet not in OWN_SHEETS]
        self._blocks = tables_in(self._grids)
        self._opened, self._encodings = report, encodings


def _build(context: Context, grids: list[Grid]) -> Iterator[None]:
    """Pauses before each long step, where the import may be stopped."""
    choose_among_twin_columns(context)
    read_settings(context)
    for grid in grids:
        readings = [r for r in context.readings if grid in (r.block.grid, r.block.grid.turned_from)]
        if readings:
            shown = readings[0].block.grid
            loose = loose_cells(shown, readings)
            list_loose(
                shown, readings, loose - read_stray_settings(context, readings[0], loose), context.report
            )
    buses = build_buses(context)
    build_lines(context, buses)
    yield
    traces = read_traces(context)
    yield
    farms, winds = build_units(context, [trace for trace in traces if trace.role == "wind"])
    build_wind(context, farms, winds)
    yield
    build_loads(context, buses, [trace for trace in traces if trace.role == "load"])
    build_candidates(context)
    build_profiles(context)
    for key in _AS_THEY_STAND:
        context.put(key, context.records(key))


def _conclude(context: Context, files: str) -> None:
    report = context.report
    for reading in context.readings:
        if reading.kind is not IGNORE:
            list_unused(reading, report)
    list_missing(context)
    for where, units in report.assumed_units.items():
        report.notice(where, f"No unit is given, so these are assumed: {some(dict.fromkeys(units))}.")
    if all(reading.kind is IGNORE for reading in context.readings):
        found = "; ".join(
            f"{r.block.name} ({some((c.heading.label for c in r.choices), 6)})" for r in context.readings[:6]
        )
        remedy = "Say what each table is in the import window or in a mapping, or start from the template."
        report.error(
            files,
            "No table of units, lines, loads or other inputs was recognised. Found: "
            f"{found or 'nothing'}. {remedy}",
        )
    asked = {part for name in report.questions for part in (name, name.partition(":")[0])}
    if spare := [name for name in report.answers if name not in asked]:
        report.notice(files, f"These answers were not needed: {some(spare)}.")
