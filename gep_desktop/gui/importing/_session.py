"""The state behind the import dialog, free of Qt: the corrections so far, and the work to redo."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from gep_desktop.basics import InputError, Problem
from gep_desktop.case import Case
from gep_desktop.importing import Importer, Outcome
from gep_desktop.importing.cells import Stopped
from gep_desktop.importing.findings import totals
from gep_desktop.importing.tables import ColumnMapping, Join, Mapping, Reading, TableMapping, entry_name


@dataclass(frozen=True)
class Attempt:
    number: int
    merged: bool
    outcome: Outcome | None = None
    problems: list[Problem] = field(default_factory=list)
    totals: dict[str, str] = field(default_factory=dict)
    crash: Exception | None = None
    hourly: bool = False
    has_hours: bool = False


class Session:
    def __init__(self, paths: list[Path], current: Case) -> None:
        self.paths, self.current = list(paths), current
        self.mapping = Mapping()
        self.merge: bool | None = None if current.tables else False
        """Whether the tables found go into the open case. None: only if they are not a whole case."""
        self.hourly: bool | None = None
        """Whether hours are kept. None: if the files have them."""
        self._merge_chosen = False
        self.stop = threading.Event()
        self.attempts = 0
        self.forget_files()

    def forget_files(self) -> None:
        self._importer = Importer(self.paths, self.stop.is_set)

    def add_paths(self, paths: list[Path]) -> None:
        self.paths += [path for path in paths if path not in self.paths]
        self.merge = self.merge if self._merge_chosen or not self.current.tables else None
        self.forget_files()

    def choose_merge(self, merge: bool) -> None:
        self.merge, self._merge_chosen = merge, True

    def use_mapping(self, mapping: Mapping) -> None:
        self.mapping, self.hourly = mapping, mapping.hourly

    def work(self) -> Callable[[], Attempt]:
        """For another thread. It holds its own copy of what may change meanwhile."""
        self.attempts += 1
        number, importer, merge, hourly = self.attempts, self._importer, self.merge, self.hourly
        mapping, empty = self.mapping.model_copy(deep=True), not self.paths

        def attempt() -> Attempt:
            if empty:
                return Attempt(number, bool(merge))
            try:
                whole, has_hours = importer.survey(mapping, None if merge is False else self.current)
                merged = not whole if merge is None else merge
                # Profiles would set aside the blocks and wind scenarios of the open case.
                in_blocks = merged and any(self.current.table(key).rows for key in ("blocks", "wind_speeds"))
                mapping.hourly = has_hours and not in_blocks if hourly is None else hourly
                outcome = importer.run(mapping, self.current if merged else None, whole=True)
                # A new case gets its Outages from the window, once it is imported.
                checks = [p for p in outcome.checks if merged or p.where != "Settings, Outages"]
                problems = [*outcome.problems, *checks]
                return Attempt(
                    number, merged, outcome, problems, totals(outcome.case), None, mapping.hourly, has_hours
                )
            except InputError as error:
                return Attempt(number, bool(merge), problems=list(error.problems))
            except Stopped:
                return Attempt(number, bool(merge))
            except Exception as error:  # Raised again on the window's thread, once the dialog can be closed.
                return Attempt(number, bool(merge), crash=error)

        return attempt

    def _table(self, reading: Reading, readings: list[Reading]) -> TableMapping:
        name = entry_name(reading, self.mapping, {other.block.name for other in readings})
        return self.mapping.tables.setdefault(name or reading.block.name, TableMapping())

    def set_kind(self, reading: Reading, readings: list[Reading], kind: str) -> None:
        table = self._table(reading, readings)
        table.kind, table.columns = kind, {}

    def set_column(
        self, reading: Reading, readings: list[Reading], label: str, field: str | None, unit: str | None
    ) -> None:
        table = self._table(reading, readings)
        # Entered anew, because the last column to claim a field gets it.
        old = table.columns.pop(label, ColumnMapping())
        now = next(choice.field for choice in reading.choices if choice.heading.label == label)
        table.kind = reading.kind.key
        table.columns[label] = ColumnMapping(field=field or (now.key if now else old.field), unit=unit)

    def set_range(self, name: str, cells: str | None, header_row: int | None) -> None:
        """With no `cells`, the table is as it was found. Corrections to its columns start afresh."""
        self.mapping.tables.pop(name, None)
        if cells:
            self.mapping.tables[name] = TableMapping(cells=cells, header_row=header_row)

    def set_join(self, reading: Reading, readings: list[Reading], join: Join | None) -> None:
        table = self._table(reading, readings)
        table.kind, table.columns, table.join = None, {}, join
