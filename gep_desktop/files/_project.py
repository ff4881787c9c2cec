"""A project: the case being edited and the runs made so far. Light to import."""

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from gep_desktop.case._case import Case
from gep_desktop.case._problems import InputError
from gep_desktop.planning._results import Result
from gep_desktop.studies._results import Study, SystemView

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


def load_project(path: str | Path) -> Project:
    """Raises InputError if the file is missing, damaged, too large or from a newer version."""
    from gep_desktop.files._project_format import read_project

    return read_project(Path(path))


def save_project(project: Project, path: str | Path, *, protect: bool = True) -> None:
    """Writes all or nothing. With `protect`, a file that this version cannot open is never replaced."""
    from gep_desktop.files._atomic import write_atomically
    from gep_desktop.files._project_format import write_project

    path = Path(path)
    if protect:
        _refuse_unreadable(path)
    write_atomically(path, lambda file: write_project(project, file))


def _refuse_unreadable(path: Path) -> None:
    try:
        if path.is_file() and path.stat().st_size:
            load_project(path)
    except (InputError, OSError) as error:
        raise InputError(f"{error}\nThe file was left as it is. Save under another name.") from error
