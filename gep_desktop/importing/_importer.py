"""The import from end to end. Files are read once; corrections and answers then rebuild the case."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from gep_desktop.case import Case
from gep_desktop.importing import asking, assembly
from gep_desktop.importing._outcome import Outcome, ProgramTables
from gep_desktop.importing._sources import Sources
from gep_desktop.importing.assembly import Context
from gep_desktop.importing.cells import Stopped, uncollected
from gep_desktop.importing.findings import Report, some, worst_first
from gep_desktop.importing.programs import ProgramImport, join_ties
from gep_desktop.importing.tables import (
    LOAD_FIELDS,
    Mapping,
    Reading,
    corrected,
    marked,
    propose,
    weigh_evidence,
)
from gep_desktop.importing.terms import IGNORE

_AS_THEY_STAND = (
    *("investment_costs", "commitments", "budgets", "futures", "fuel_factors"),
    *("offer_steps", "cost_paths", "carbon_prices", "import_notes"),
)
_ORDER = ("error", "warning", "notice")


class Importer:
    def __init__(self, paths: Iterable[str | Path], stopped: Callable[[], bool] = bool) -> None:
        self._paths, self._stopped = [Path(path) for path in paths], stopped
        self._sources = Sources(self._paths, stopped)
        self._files = some(path.name for path in self._paths)

    def run(
        self, mapping: Mapping | None = None, base: Case | None = None, *, whole: bool = False
    ) -> Outcome:
        """With `base`, the tables found replace that case's, and the rest of it is kept.

        With `whole`, a case with no load or no plant is asked about, unless the files are just one table.
        Raises InputError only if a file cannot be opened at all.
        """
        with uncollected():
            return self._run(mapping or Mapping(), base, whole)

    def _run(self, mapping: Mapping, base: Case | None, whole: bool) -> Outcome:
        context, program = self._start(mapping, base)
        report, readings = context.report, context.readings
        context.whole = whole and base is None and self._claims_to_be_whole(readings)
        _read_settings(context)
        # A program's reader may be asking for its load already.
        if context.whole and not (program and any(question.open for question in program.questions)):
            asking.ask_for_tables(readings, report, context.base, self._files)
        self._settle_hours(context, program)
        _ask_of_columns(context)
        for _ in _build(context):
            if self._stopped():
                raise Stopped
        first = self._paths[0] if len(self._paths) == 1 or self._paths[0].is_dir() else self._paths[0].parent
        assembly.complete_settings(context, first.resolve().name if first.is_dir() else first.stem)
        self._conclude(context, base, program, whole)
        accounts = {reading: assembly.account_for(context, reading) for reading in readings}
        questions = worst_first(assembly.sized_questions(context))
        assembly.put_notes(context, questions)
        case = context.case
        if ties := context.ties:
            case = join_ties(
                case,
                [(tie["from_bus"], tie["to_bus"]) for tie in ties],
                report,
                ties[0].reading.block.where(),
            )
        problems = sorted(report.problems, key=lambda problem: _ORDER.index(problem.severity))
        source = self._sources.program
        tables = ProgramTables(source.format, source.path.name, program.rows) if source and program else None
        return Outcome(case, readings, problems, questions, accounts, tables, mapping)

    def _start(self, mapping: Mapping, base: Case | None) -> tuple[Context, ProgramImport | None]:
        self._sources.open(mapping)
        opened, program = self._sources.report, self._sources.read_program(mapping)
        report = Report(mapping.answers, list(opened.problems), dict(opened.questions))
        base = base or Case()
        if program:
            report.problems += program.problems
            report.questions |= {question.name: question for question in program.questions}
            base = _under(program.case, base)
        known = {
            "load": set(base.buses),
            "wind": {*base.sites, *(str(farm["name"]) for farm in base.records("wind_farms"))},
            "plant": {str(unit["name"]) for unit in base.records("units")},
        }
        known["wind"] |= {str(unit["name"]) for unit in base.records("units") if unit["profile"]}
        blocks = marked(self._sources.tables(program.used if program else ()), mapping, report)
        readings = corrected(propose(blocks, known), mapping, report)
        weigh_evidence(readings, base)
        return Context(readings, report, base, mapping.hourly, appending=program is not None), program

    def survey(self, mapping: Mapping, base: Case | None) -> tuple[bool, bool]:
        """Whether the files are a whole case, with plant and load, and whether hours could be kept."""
        with uncollected():
            context, program = self._start(mapping.model_copy(update={"hourly": self._sources.hourly}), None)
        filled = [reading for reading in context.readings if reading.block.rows]
        plant = any(reading.kind.key == "units" for reading in filled)
        whole = program is not None or (plant and any(r.has(f"{LOAD_FIELDS}|load") for r in filled))
        base = context.base if whole or base is None else base
        return whole, bool(program and program.has_hours) or not assembly.lack_of_hours(filled, base)

    def _claims_to_be_whole(self, readings: list[Reading]) -> bool:
        """One table is a part, and so is a workbook of ours that is half filled in."""
        filled = [reading for reading in readings if reading.block.rows and not reading.reason]
        ours = all(r.kind is not IGNORE and r.clean and r.block.name == r.kind.title for r in filled)
        kinds = {reading.kind.key for reading in filled} - {"settings"}
        return self._sources.program is not None or (
            len(filled) > 1 and not (ours and len(kinds) < 2) and kinds != {"ignore"}
        )

    def _settle_hours(self, context: Context, program: ProgramImport | None) -> None:
        lack = assembly.lack_of_hours(context.readings, context.base)
        has_series = bool(context.of_kind("load_series", "wind_series"))
        stays = bool(context.base.table("profiles").rows) or any(
            r.block.rows for r in context.of_kind("profiles")
        )
        context.hourly |= stays
        context.timed = context.hourly and not lack
        if context.hourly and lack and has_series:
            context.report.warn(self._files, f"Hours are not kept: {lack}.")
        elif not context.hourly and ((has_series and not lack) or (program and program.has_hours)):
            message = (
                "These files have hours. An hourly import (--hourly) keeps them, with solar, storage and "
                "DC links."
            )
            context.report.notice(self._files, message)

    def _conclude(
        self, context: Context, base: Case | None, program: ProgramImport | None, whole: bool
    ) -> None:
        report, readings = context.report, context.readings
        for reading in readings:
            if reading.kind is not IGNORE and not reading.reason:
                assembly.list_unused(reading, report, context.hourly, context.timed)
        assembly.list_missing(context)
        for where, units in report.assumed_units.items():
            report.notice(where, f"No unit is given, so these are assumed: {some(dict.fromkeys(units))}.")
        if program is None and all(reading.kind is IGNORE for reading in readings):
            found = "; ".join(
                f"{r.block.name} ({some((c.heading.label for c in r.choices), 6)})" for r in readings[:6]
            )
            remedy = (
                "Say what each table is in the import window or in a mapping, or start from the template."
            )
            report.error(
                self._files,
                "No table of units, lines, loads or other inputs was recognised. Found: "
                f"{found or 'nothing'}. {remedy}",
            )
        elif (base is not None or whole) and program is None:
            _tell_of_empty_tables(context, self._files)
        if context.whole:
            asking.require_whole(context.case, report, self._files)
        asked = {part for name in report.questions for part in (name, name.partition(":")[0])}
        if spare := [name for name in report.answers if name not in asked]:
            report.notice(self._files, f"These answers were not needed: {some(spare)}.")


def _under(network: Case, base: Case) -> Case:
    """A program's network replaces an open case's tables, but its notes are added to that case's."""
    notes = base.table("import_notes")
    notes = replace(
        notes, rows=tuple(dict.fromkeys(notes.rows + network.table("import_notes").rows)), sources=()
    )
    return Case({**base.settings, **network.settings}, {**base.tables, **network.tables}).with_tables(notes)


def _read_settings(context: Context) -> None:
    asking.choose_among_twin_columns(context.readings, context.report)
    assembly.read_settings(context)
    assembly.read_settings_beside_series(context)


def _ask_of_columns(context: Context) -> None:
    readings, report = context.readings, context.report
    asking.ask_for_missing(readings, report, context.base, context.hourly, context.timed)
    asking.ask_about_unused(readings, report)
    context.numbers.survey(readings)
    for grid in dict.fromkeys(reading.block.grid for reading in readings):
        on_sheet = [reading for reading in readings if reading.block.grid.original is grid.original]
        if on_sheet[0].block.grid is grid:
            loose = assembly.loose_cells(grid, on_sheet)
            assembly.list_loose(
                grid, on_sheet, loose - assembly.read_stray_settings(context, on_sheet[0], loose), context
            )
    asking.ask_if_per_unit(readings, report, "base_mva" in context.settings)


def _build(context: Context) -> Iterator[None]:
    """Pauses before each long step, where the import may be stopped."""
    for key in _AS_THEY_STAND:
        context.put(key, context.records(key))
    assembly.read_profiles(context)
    buses = assembly.build_buses(context)
    assembly.build_lines(context, buses)
    yield
    traces = assembly.read_traces(context)
    weather = assembly.Weather(context, assembly.pooled(context, [t for t in traces if t.role == "wind"]))
    yield
    farms = assembly.build_units(context, buses, weather)
    weather.reserve_for_candidates()
    assembly.build_wind(context, farms, weather.left)
    yield
    assembly.build_loads(context, buses, [trace for trace in traces if trace.role == "load"])
    assembly.build_candidates(context, weather)
    assembly.build_profiles(context)


def _tell_of_empty_tables(context: Context, files: str) -> None:
    """A table with no rows does not clear the open case's."""
    known = [reading for reading in context.readings if reading.kind is not IGNORE]
    if not any(reading.block.rows for reading in known):
        context.report.error(
            files,
            "Nothing was imported: its tables have headers and no rows. Add the rows, or choose "
            "another file.",
        )
        return
    for reading in (reading for reading in known if not reading.block.rows):
        key = reading.kind.key
        if key in context.base.tables and not any(r.block.rows for r in context.of_kind(key)):
            message = (
                "This table has no rows, so nothing is imported from it and the case keeps its "
                f"{reading.kind.title}."
            )
            context.report.warn(reading.block.where(), message)
