"""Opens a file by what it holds, whatever its name says."""

import zipfile
import zlib
from collections.abc import Callable, Iterable
from pathlib import Path
from xml.parsers import expat

from gep_desktop.basics import InputError
from gep_desktop.importing.cells import (
    Allowance,
    Grid,
    decode,
    grid,
    read_ods,
    read_text,
    read_xls,
    read_xlsx,
    refusal,
)
from gep_desktop.importing.findings import Report, some
from gep_desktop.importing.programs import read_matpower

_WORKBOOKS = (".xlsx", ".xlsm", ".ods")
SUFFIXES = (*_WORKBOOKS, ".xls", ".csv", ".tsv", ".m")
_DAMAGED = "It is damaged, or is not a workbook. If Excel opens it, save it again as .xlsx."
_ZIP_FAULTS = (
    *(zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, expat.ExpatError),
    *(LookupError, OverflowError, ValueError, SyntaxError),
)


def expand(paths: Iterable[str | Path], report: Report) -> list[Path]:
    """The files meant. A folder stands for the importable files directly in it."""
    files = []
    for path in map(Path, paths):
        if not path.is_dir():
            files.append(path)
            continue
        try:
            inside = sorted(p for p in path.iterdir() if p.is_file() and not p.name.startswith((".", "~$")))
        except OSError as error:
            raise refusal(str(path), f"This folder could not be opened: {error.strerror}.") from error
        wanted = [file for file in inside if file.suffix.lower() in SUFFIXES]
        if not wanted:
            raise refusal(str(path), f"This folder has no file to import ({', '.join(SUFFIXES)}).")
        if others := [file.name for file in inside if file not in wanted]:
            report.notice(path.name, f"Files not read: {some(others)}.")
        files += wanted
    return list({file.resolve(): file for file in files}.values())


def read_file(path: Path, report: Report, stopped: Callable[[], bool] = bool) -> list[Grid]:
    try:
        return _read(path, report, Allowance(path.name, stopped))
    except FileNotFoundError as error:
        raise refusal(str(path), "This file does not exist. Check its name and folder.") from error
    except PermissionError as error:
        message = "It is locked by another program, such as Excel, or you may not read it. Close it there."
        raise refusal(str(path), message) from error
    except OSError as error:
        raise refusal(str(path), f"It could not be read: {error.strerror or error}.") from error


def _read(path: Path, report: Report, allowance: Allowance) -> list[Grid]:
    size, suffix = path.stat().st_size, path.suffix.lower()
    if size > grid.MOST_FILE_BYTES:
        limit = grid.MOST_FILE_BYTES / 1e6
        raise refusal(path.name, f"It is {size / 1e6:,.0f} MB; the limit is {limit:,.0f} MB. Split it.")
    with path.open("rb") as file:
        start = file.read(8)
    if not start:
        raise refusal(path.name, "This file is empty. Export or save it again.")
    if start.startswith(b"PK\x03\x04"):
        return _read_zipped(path, allowance)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return read_xls(path.read_bytes(), allowance, report)
    if suffix in _WORKBOOKS:
        raise refusal(path.name, _DAMAGED)
    text = decode(path.read_bytes(), path.name, report)
    return read_matpower(text, allowance, report) if suffix == ".m" else [read_text(text, allowance)]


def _read_zipped(path: Path, allowance: Allowance) -> list[Grid]:
    try:
        with zipfile.ZipFile(path) as archive:
            # zipfile never unpacks more than an entry declares, so the declared sizes can be trusted.
            size, limit = sum(entry.file_size for entry in archive.infolist()), grid.MOST_UNPACKED_BYTES
            if size > limit:
                message = f"It unpacks to {size / 1e6:,.0f} MB; the limit is {limit / 1e6:,.0f} MB. Split it."
                raise refusal(path.name, message)
            names = archive.namelist()
            if "xl/workbook.bin" in names:
                raise refusal(path.name, "Binary workbooks (.xlsb) are not read. Save it as .xlsx.")
            return (read_ods if "content.xml" in names else read_xlsx)(archive, allowance)
    except _ZIP_FAULTS as error:
        if isinstance(error, InputError):
            raise
        raise refusal(path.name, _DAMAGED) from error
