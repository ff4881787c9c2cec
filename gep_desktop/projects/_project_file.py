"""Opens and saves a project."""

import hashlib
from pathlib import Path

from gep_desktop.basics import InputError, when_free, write_atomically
from gep_desktop.projects._project import Project
from gep_desktop.projects._project_format import read_project, write_project


def load_project(path: str | Path) -> Project:
    """Raises InputError if the file is missing, damaged, too large or from a newer version."""
    return read_project(Path(path))


def save_project(project: Project, path: str | Path, *, protect: bool = True) -> None:
    """Writes all or nothing. With `protect`, a file that this version cannot open is never replaced."""
    path = Path(path)
    if protect:
        _refuse_unreadable(path)
    write_atomically(path, lambda file: write_project(project, file))


def fingerprint(path: Path) -> str | None:
    """Tells one content of a file from another, which date and size may not. None if it is unreadable."""
    try:
        with when_free(path.open, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def _refuse_unreadable(path: Path) -> None:
    try:
        if path.is_file() and path.stat().st_size:
            load_project(path)
    except (InputError, OSError) as error:
        raise InputError(f"{error}\nThe file was left as it is. Save under another name.") from error
