"""Opens a file by what it holds, whatever its name says."""

import gc
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.parsers import expat

from gep_desktop.basics import InputError, when_free
from gep_desktop.importing.cells import _grid as grid
from gep_desktop.importing.cells._grid import Allowance, Grid, refusal
from gep_desktop.importing.cells._read_ods import read_ods
from gep_desktop.importing.cells._read_text import decode, read_text
from gep_desktop.importing.cells._read_xls import read_xls
from gep_desktop.importing.cells._read_xlsx import read_xlsx
from gep_desktop.importing.findings import Report

WORKBOOKS = (".xlsx", ".xlsm", ".ods")
_DAMAGED = "It is damaged, or is not a workbook. If Excel opens it, save it again as .xlsx."
_ZIP_FAULTS = (
    *(zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, expat.ExpatError),
    *(LookupError, OverflowError, ValueError, SyntaxError),
)


def file_bytes(path: Path, most: int = -1) -> bytes:
    """All of a file, or its start. Raises InputError if it is missing, locked, empty or too large."""
    with _opening(path):
        size, limit = path.stat().st_size, grid.MOST_FILE_BYTES
        if size > limit:
            raise refusal(
                path.name, f"It is {size / 1e6:,.0f} MB; the limit is {limit / 1e6:,.0f} MB. Split it."
            )
        with when_free(path.open, "rb") as file:
            data: bytes = file.read(most)
    if not data:
        raise refusal(path.name, "This file is empty. Export or save it again.")
    return data


def read_file(
    path: Path,
    report: Report,
    stopped: Callable[[], bool] = bool,
    special: Callable[[str, Allowance], list[Grid] | None] | None = None,
) -> list[Grid]:
    """The sheets of a workbook, or a text file as one. `special` has the first try at a text."""
    start, allowance = file_bytes(path, 8), Allowance(path.name, stopped)
    with _opening(path), uncollected():
        if start.startswith(b"PK\x03\x04"):
            return _read_zipped(path, allowance)
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            return read_xls(file_bytes(path), allowance, report)
        if path.suffix.lower() in WORKBOOKS:
            raise refusal(path.name, _DAMAGED)
        text = decode(file_bytes(path), path.name, report)
        grids = special(text, allowance) if special else None
        return [read_text(text, allowance)] if grids is None else grids


@contextmanager
def uncollected() -> Iterator[None]:
    """The garbage collector would walk the growing rows again and again, and find nothing."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@contextmanager
def _opening(path: Path) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError as error:
        raise refusal(str(path), "This file does not exist. Check its name and folder.") from error
    except PermissionError as error:
        message = "It is locked by another program, such as Excel, or you may not read it. Close it there."
        raise refusal(str(path), message) from error
    except OSError as error:
        raise refusal(str(path), f"It could not be read: {error.strerror or error}.") from error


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
