"""Reads a recognised file into a case."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from gep_desktop.basics import Problem
from gep_desktop.case import Case
from gep_desktop.importing.cells import Grid
from gep_desktop.importing.findings import Question
from gep_desktop.importing.programs._signatures import Recognised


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
    raise NotImplementedError
