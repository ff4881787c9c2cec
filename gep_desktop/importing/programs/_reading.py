"""Reads a recognised file into a case."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from gep_desktop.basics import Problem
from gep_desktop.case import Case
from gep_desktop.importing.cells import Grid
from gep_desktop.importing.findings import Question, Report
from gep_desktop.importing.programs._matpower import read_case
from gep_desktop.importing.programs._signatures import Recognised
from gep_desktop.importing.programs.common import Files, build_case
from gep_desktop.importing.programs.pandapower import read_pandapower
from gep_desktop.importing.programs.plexos import read_plexos
from gep_desktop.importing.programs.psse import read_psse
from gep_desktop.importing.programs.pypsa import read_pypsa

_READERS = {
    "MATPOWER": read_case,
    "pandapower": read_pandapower,
    "PLEXOS": read_plexos,
    "PSS/E": read_psse,
    "PyPSA": read_pypsa,
}


@dataclass(frozen=True)
class ProgramImport:
    case: Case
    problems: list[Problem]
    questions: list[Question]
    used: tuple[Grid, ...] = ()
    """Those of the other files' sheets that gave costs or series."""
    rows: tuple[tuple[str, int, int], ...] = ()
    """For each of the file's tables: its name, the rows that it has, and the rows that were read."""
    has_hours: bool = False
    """Whether `hourly` would give profiles."""


def read(
    recognised: Recognised,
    answers: Mapping[str, str],
    hourly: bool = False,
    others: Sequence[Grid] = (),
    stopped: Callable[[], bool] = bool,
) -> ProgramImport:
    """`others` are the sheets of the other files given. Raises InputError if the file is damaged."""
    report = Report(answers)
    paths = [path for path in recognised.files if recognised.path == path or path.suffix == ".csv"]
    system = _READERS[recognised.format](paths, Files(report, stopped, recognised.kept), others)
    case = build_case(system, hourly)
    rows = tuple((table, count, count - len(system.unread[table])) for table, count in system.rows.items())
    questions = list(report.questions.values())
    return ProgramImport(case, report.problems, questions, tuple(system.used), rows, system.clock is not None)
