"""The files of one import, read once: a program's own, and the sheets of all the others."""

from collections.abc import Callable, Iterable
from pathlib import Path

from gep_desktop.basics import InputError, Problem
from gep_desktop.importing import programs
from gep_desktop.importing._read import expand, read_sheets
from gep_desktop.importing.cells import Grid, refusal
from gep_desktop.importing.findings import Report, some
from gep_desktop.importing.tables import Block, Mapping, tables_in

OWN_SHEETS = ("GEP help", "GEP lists")
"""Sheets of an exported workbook that hold no input."""
_OF_READING = ("encoding", "height")
"""Questions whose answers change the cells that a file gives."""


class Sources:
    def __init__(self, paths: Iterable[Path], stopped: Callable[[], bool]) -> None:
        self._paths, self._stopped = list(paths), stopped
        self._recognised: list[programs.Recognised] | None = None
        self._opened_with: object = None
        self._read_with: object = None
        self._found: dict[frozenset[Grid], list[Block]] = {}
        self.program: programs.Recognised | None = None
        self.grids: list[Grid] = []
        self.report = Report()
        """What opening the files had to say."""

    def open(self, mapping: Mapping) -> None:
        """Raises InputError if a file cannot be opened at all."""
        answers = {name: answer for name, answer in mapping.answers.items() if name.startswith(_OF_READING)}
        program = self._program_for(mapping)
        if (answers, program) == self._opened_with:
            return
        report, grids = Report(answers), []
        faults: list[Problem] = []
        for path in expand(self._paths, report, (program.path, *program.files) if program else ()):
            try:
                grids += read_sheets(path, report, self._stopped)
            except InputError as error:
                faults += error.problems
        if faults:
            raise InputError(faults)
        self.grids = [grid for grid in grids if grid.sheet not in OWN_SHEETS]
        self.program, self.report, self._opened_with, self._read_with = (
            program,
            report,
            (answers, program),
            None,
        )
        self._found = {}

    def _program_for(self, mapping: Mapping) -> programs.Recognised | None:
        if self._recognised is None:
            self._recognised = programs.recognise(self._paths)
        found = [program for program in self._recognised if not self._maps_as_tables(mapping, program)]
        if len(found) > 1:
            names = some(f"{program.path.name} ({program.format})" for program in found)
            raise refusal(
                found[0].path.parent.name, f"Each of these is a whole network: {names}. Import one at a time."
            )
        return found[0] if found else None

    def _maps_as_tables(self, mapping: Mapping, program: programs.Recognised) -> bool:
        """A mapping that names a program's own tables was made by reading them as any others."""
        names = {name.partition(" #")[0].rpartition("/")[2] for name in mapping.tables}
        if not names or program.format not in ("MATPOWER", "PyPSA", "pandapower"):
            return False
        return not names.isdisjoint((*(file.name for file in program.files), "bus", "gen", "branch", "line"))

    @property
    def hourly(self) -> bool:
        """As the program's file was last read, so that a mere look at it does not read it anew."""
        return isinstance(self._read_with, tuple) and self._read_with[1]

    def read_program(self, mapping: Mapping) -> programs.ProgramImport | None:
        if self.program is None:
            return None
        if (mapping.answers, mapping.hourly) != self._read_with:
            self._read = programs.read(
                self.program, mapping.answers, mapping.hourly, self.grids, self._stopped
            )
            self._read_with = dict(mapping.answers), mapping.hourly
        return self._read

    def tables(self, used: Iterable[Grid] = ()) -> list[Block]:
        """Those on the sheets that the program's reader has not `used`."""
        if (key := frozenset(used)) not in self._found:
            self._found[key] = tables_in([grid for grid in self.grids if grid not in key])
        return self._found[key]
