"""The `.gep` file: a zip archive of JSON and packed columns. docs/projects.md describes it.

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
from gep_desktop.basics import InputError, when_free
from gep_desktop.case import SETTINGS, TABLES, Case, Cell, Row, Table
from gep_desktop.projects._project import Project, Run
from gep_desktop.projects._project_columns import can_pack, pack, unpack
from gep_desktop.results import Result, Study, SystemView


def _with_nothing_packed(content: dict[str, Any]) -> dict[str, Any]:
    return {**content, "tables": [{**table, "packed": []} for table in content["tables"]]}


FORMAT = 2
UPGRADES: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {1: _with_nothing_packed}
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
    packed: list[NonNegativeInt]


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
    content: dict[str, Any] = {
        "case": _stored_case(project.case, tables),
        "runs": [_stored_run(run, tables) for run in project.runs],
    }
    manifest = {"program": "GEP Desktop", "format": FORMAT, "version": __version__}
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("manifest.json", _json(manifest))
        content["tables"] = [_write_table(archive, number, table) for number, table in enumerate(tables)]
        archive.writestr("project.json", _json(content))
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError("The project is too large to save. Remove some runs and save again.")


def _write_table(archive: zipfile.ZipFile, number: int, table: Table) -> dict[str, Any]:
    """In short steps, which bound memory and let the window's thread run during an autosave."""
    width = len(table.spec.columns) + len(table.sites)
    rows, packed = table.rows, []
    if table.sites and rows:
        loose = []
        with archive.open(f"tables/{number}.bin", "w", force_zip64=True) as member:
            for index in range(width):
                cells = [row[index] for row in rows]
                if index >= len(table.spec.columns) and can_pack(cells):
                    member.write(pack(cells))
                    packed.append(index)
                else:
                    loose.append(cells)
        rows = tuple(zip(*loose, strict=True))
    step = max(1, _CELLS_A_LINE // (width - len(packed)))
    with archive.open(f"tables/{number}.jsonl", "w", force_zip64=True) as member:
        for start in range(0, len(rows), step):
            member.write(_json(rows[start : start + step]) + b"\n")
    return {
        "key": table.key,
        "columns": table.spec.keys,
        "sites": table.sites,
        "rows": len(rows),
        "packed": packed,
    }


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
        file = when_free(path.open, "rb")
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
        TypeError,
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
    width = fixed + len(stored.sites)
    ragged = any(len(row) != width - len(stored.packed) for row in rows)
    if ragged or len(rows) != stored.rows or (stored.sites and spec.per_site is None):
        raise ValueError("the rows do not fit the table")
    if stored.packed:
        with archive.open(f"tables/{number}.bin") as member:
            packed = {index: unpack(member, len(rows)) for index in stored.packed}
            # Reading to the end is what verifies the checksum.
            if member.read(1) or len(packed) != len(stored.packed) or max(packed) >= width:
                raise ValueError("the columns do not fit the table")
        loose = zip(*rows, strict=True)
        columns = [packed[index] if index in packed else next(loose) for index in range(width)]
        # Not list(), which would keep the window's thread waiting until it was done.
        rows = [row for row in zip(*columns, strict=True)]  # noqa: C416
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
