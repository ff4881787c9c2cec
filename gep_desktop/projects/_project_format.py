"""The `.gep` file: a zip archive of JSON. docs/projects.md describes it.

Cells go through the standard library's JSON, which keeps text, whole numbers, floats and booleans
apart. Tables name their columns, so a schema that gains a column needs no new format.
"""

import json
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any, BinaryIO, Literal

from pydantic import BaseModel, ConfigDict, Field, NonNegativeInt, StrictInt, TypeAdapter

from gep_desktop import __version__
from gep_desktop.basics import InputError
from gep_desktop.case import SETTINGS, TABLES, Case, Cell, Row, Table
from gep_desktop.projects._project import Project, Run
from gep_desktop.results import Result, Study, SystemView

FORMAT = 1
UPGRADES: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {}
"""UPGRADES[n] turns project.json of format n into that of format n + 1."""
MOST_UNPACKED_BYTES = 2 * 1024**3
_CELLS_A_LINE = 10_000
_KINDS = {Result: "result", Study: "study", SystemView: "system_view"}
_ROWS = TypeAdapter(list[list[Cell]], config=ConfigDict(strict=True))


class _Stored(BaseModel):
    model_config = ConfigDict(extra="forbid")


class _Manifest(BaseModel):
    program: Literal["GEP Desktop"]
    format: Annotated[StrictInt, Field(ge=1)]


class _Table(_Stored):
    key: str
    columns: list[str]
    sites: list[str]
    rows: NonNegativeInt


class _Case(_Stored):
    settings: dict[str, Cell]
    tables: list[NonNegativeInt]


class _Run(_Stored):
    name: str
    created: datetime
    case: _Case
    result: Result | None = None
    study: Study | None = None
    system_view: SystemView | None = None


class _Project(_Stored):
    tables: list[_Table]
    case: _Case
    runs: list[_Run]


class _Newer(Exception):
    """The file holds something that only a later version knows."""


def write_project(project: Project, file: BinaryIO) -> None:
    tables: list[Table] = []
    content = {
        "case": _stored_case(project.case, tables),
        "runs": [_stored_run(run, tables) for run in project.runs],
        "tables": [
            {"key": t.key, "columns": t.spec.keys, "sites": t.sites, "rows": len(t.rows)} for t in tables
        ],
    }
    manifest = {"program": "GEP Desktop", "format": FORMAT, "version": __version__}
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("manifest.json", _json(manifest))
        archive.writestr("project.json", _json(content))
        for number, table in enumerate(tables):
            # Line by line, which bounds memory and lets the window's thread run during an autosave.
            step = max(1, _CELLS_A_LINE // (len(table.spec.columns) + len(table.sites)))
            with archive.open(f"tables/{number}.jsonl", "w", force_zip64=True) as member:
                for start in range(0, len(table.rows), step):
                    member.write(_json(table.rows[start : start + step]) + b"\n")
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError("The project is too large to save. Remove some runs and save again.")


def _json(value: object) -> bytes:
    # The default turns NumPy's scalars into Python's.
    return json.dumps(value, separators=(",", ":"), default=lambda scalar: scalar.item()).encode("ascii")


def _stored_case(case: Case, tables: list[Table]) -> dict[str, Any]:
    """A table that several runs share is stored once."""
    numbers = []
    for table in case.tables.values():
        number = next(
            (n for n, known in enumerate(tables) if known.rows is table.rows and known == table), None
        )
        if number is None:
            number = len(tables)
            tables.append(table)
        numbers.append(number)
    return {"settings": dict(case.settings), "tables": numbers}


def _stored_run(run: Run, tables: list[Table]) -> dict[str, Any]:
    return {
        "name": run.name,
        "created": run.created.isoformat(),
        "case": _stored_case(run.case, tables),
        _KINDS[type(run.outcome)]: asdict(run.outcome),
    }


def read_project(path: Path) -> Project:
    try:
        file = path.open("rb")
    except FileNotFoundError as error:
        raise InputError(f"{path} was not found. It may have been moved or deleted.") from error
    except OSError as error:
        raise InputError(f"{path} could not be read: {error.strerror}.") from error
    try:
        with file, zipfile.ZipFile(file) as archive:
            return _read_archive(archive, path)
    except InputError:
        raise
    except _Newer as error:
        raise InputError(
            f"{path.name} was saved by a newer version of GEP Desktop than this one ({__version__}). "
            "Install the newer version to open it."
        ) from error
    except (
        zipfile.BadZipFile,
        zlib.error,
        ValueError,
        LookupError,
        EOFError,
        RuntimeError,
        OSError,
    ) as error:
        raise InputError(
            f"{path.name} is damaged or is not a GEP Desktop project. Open a backup copy instead."
        ) from error


def _read_archive(archive: zipfile.ZipFile, path: Path) -> Project:
    # zipfile never unpacks more than a member's stated size.
    if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
        raise InputError(f"{path.name} unpacks to more than {MOST_UNPACKED_BYTES / 1024**3:g} GB, the limit.")
    version = _Manifest.model_validate_json(archive.read("manifest.json")).format
    if version > FORMAT:
        raise _Newer
    content = json.loads(archive.read("project.json"))
    for step in range(version, FORMAT):
        content = UPGRADES[step](content)
    stored = _Project.model_validate(content)
    tables = [_read_table(archive, number, table) for number, table in enumerate(stored.tables)]
    return Project(_case(stored.case, tables), tuple(_run(run, tables) for run in stored.runs))


def _read_table(archive: zipfile.ZipFile, number: int, stored: _Table) -> Table:
    if stored.key not in TABLES or not set(stored.columns) <= set(TABLES[stored.key].keys):
        raise _Newer
    spec = TABLES[stored.key]
    with archive.open(f"tables/{number}.jsonl") as member:
        rows: list[Row] = [tuple(row) for line in member for row in _ROWS.validate_python(json.loads(line))]
    fixed = len(stored.columns)
    ragged = any(len(row) != fixed + len(stored.sites) for row in rows)
    if ragged or len(rows) != stored.rows or (stored.sites and spec.per_site is None):
        raise ValueError("the rows do not fit the table")
    if tuple(stored.columns) != spec.keys:
        places = [stored.columns.index(key) if key in stored.columns else None for key in spec.keys]
        rows = [(*(None if place is None else row[place] for place in places), *row[fixed:]) for row in rows]
    return Table(stored.key, tuple(rows), tuple(stored.sites))


def _case(stored: _Case, tables: list[Table]) -> Case:
    if stored.settings.keys() - SETTINGS.keys():
        raise _Newer
    return Case(stored.settings, {tables[number].key: tables[number] for number in stored.tables})


def _run(stored: _Run, tables: list[Table]) -> Run:
    (outcome,) = (item for item in (stored.result, stored.study, stored.system_view) if item is not None)
    return Run(stored.name, stored.created, _case(stored.case, tables), outcome)
