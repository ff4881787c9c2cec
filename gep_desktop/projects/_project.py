"""A project: the case being edited and the runs made so far. Light to import."""

from dataclasses import dataclass, field
from datetime import datetime

from gep_desktop.case import Case
from gep_desktop.results import Result, Study, SystemView

SUFFIX = ".gep"


@dataclass(frozen=True)
class Run:
    name: str
    created: datetime
    case: Case
    """The inputs it came from."""
    outcome: Result | Study | SystemView


@dataclass(frozen=True)
class Project:
    case: Case = field(default_factory=Case)
    runs: tuple[Run, ...] = ()
