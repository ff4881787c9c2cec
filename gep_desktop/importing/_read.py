"""Finds the files that are meant, and reads those that no exact reader takes."""

from collections.abc import Callable, Collection, Iterable
from pathlib import Path

from gep_desktop.importing.cells import WORKBOOKS, Allowance, Grid, read_file, refusal
from gep_desktop.importing.findings import Report, some
from gep_desktop.importing.programs import PROGRAM_SUFFIXES, read_matpower, read_weather

TABLE_SUFFIXES = (*WORKBOOKS, ".xls", ".csv", ".tsv", ".srw")
SUFFIXES = tuple(dict.fromkeys((*TABLE_SUFFIXES, *PROGRAM_SUFFIXES)))


def expand(paths: Iterable[str | Path], report: Report, taken: Collection[Path] = ()) -> list[Path]:
    """The files meant, less those `taken`. A folder stands for the tables directly in it."""
    files, skipped = [], {path.resolve() for path in taken}
    for path in map(Path, paths):
        if not path.is_dir():
            files.append(path)
            continue
        try:
            inside = sorted(p for p in path.iterdir() if p.is_file() and not p.name.startswith((".", "~$")))
        except OSError as error:
            raise refusal(str(path), f"This folder could not be opened: {error.strerror}.") from error
        wanted = [f for f in inside if f.suffix.lower() in (*TABLE_SUFFIXES, ".m") or f.resolve() in skipped]
        if not wanted and path.resolve() not in skipped:
            raise refusal(str(path), f"This folder has no file to import ({', '.join(SUFFIXES)}).")
        if others := [file.name for file in inside if file not in wanted]:
            report.notice(path.name, f"Files not read: {some(others)}.")
        files += wanted
    return [file for real, file in {file.resolve(): file for file in files}.items() if real not in skipped]


def read_sheets(path: Path, report: Report, stopped: Callable[[], bool] = bool) -> list[Grid]:
    def special(text: str, allowance: Allowance) -> list[Grid] | None:
        if path.suffix.lower() == ".m":
            return read_matpower(text, allowance, report)
        if text.lstrip()[:1] == "{" or path.suffix.lower() == ".json":
            raise refusal(path.name, "Of JSON files, only pandapower's are read. Export its tables as CSV.")
        weather = read_weather(text, allowance, report)
        return [weather] if weather else None

    return read_file(path, report, stopped, special)
