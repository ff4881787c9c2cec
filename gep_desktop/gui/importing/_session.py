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
from gep_desktop.importing.tables import ColumnMapping, Mapping, Reading, TableMapping, entry_name


@dataclass(frozen=True)
class Attempt:
    number: int
    merged: bool
    outcome: Outcome | None = None
    problems: list[Problem] = field(default_factory=list)
    totals: dict[str, str] = field(default_factory=dict)
    crash: Exception | None = None


class Session:
    def __init__(self, paths: list[Path], current: Case) -> None:
        self.paths, self.current = paths, current
        self.mapping = Mapping()
        self.merge: bool | None = None if current.tables else False
        """Whether the tables found go into the open case. None: only if they are not a whole case."""
        self.stop = threading.Event()
        self.attempts = 0
        self.forget_files()

    def forget_files(self) -> None:
        self._importer = Importer(self.paths, self.stop.is_set)

    def work(self) -> Callable[[], Attempt]:
        """For another thread. It holds its own copy of what may change meanwhile."""
        self.attempts += 1
        number, importer, mapping, merge = (
            self.attempts,
            self._importer,
            self.mapping.model_copy(deep=True),
            self.merge,
        )

        def attempt() -> Attempt:
            try:
                merged = merge if merge is not None else not importer.is_whole_case(mapping)
                outcome = importer.run(mapping, self.current if merged else None)
                return Attempt(
                    number, merged, outcome, [*outcome.problems, *outcome.checks], totals(outcome.case)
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
