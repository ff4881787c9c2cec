"""Tells which program wrote a file, from its first lines or its sheets' names."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gep_desktop.importing.cells import refusal
from gep_desktop.importing.programs._unread import unread_format
from gep_desktop.importing.programs.common import field_of, first_lines, sheet_names
from gep_desktop.importing.programs.pypsa import foreign_columns

PROGRAM_SUFFIXES = (".raw", ".json", ".srw", ".m")
_WORKBOOKS = (".xlsx", ".xlsm")
_PLAIN = (*_WORKBOOKS, ".xls", ".ods", ".csv", ".tsv", ".srw")
_RAW_HEADING = re.compile(r"@!IC|[01][ ,]+[\d.]+[ ,]+3\d[-\d., ]*/")
_PYPSA_TABLE = re.compile(
    r"(buses|carriers|generators|loads|lines|line_types|transformers|transformer_types|links|storage_units|stores"
    r"|shunt_impedances|global_constraints|processes|sub_networks|shapes|snapshots|investment_periods|network)"
    r"(-\w+)*\.csv|(meta|crs)\.json"
)
_PYPSA_MARKS = {"p_nom", "p_nom_extendable", "p_set", "bus0", "v_nom"}


@dataclass(frozen=True, eq=False)
class Recognised:
    format: str
    path: Path
    """The file, or the folder of a format that has several."""
    files: tuple[Path, ...]
    kept: dict[Hashable, Any] = field(default_factory=dict, repr=False)
    """What has been parsed, so that a changed answer does not read the files again."""


def recognise(paths: Iterable[str | Path]) -> list[Recognised]:
    """Of files and folders. Raises InputError for one in a format that we know and do not read."""
    files: dict[Path, Path] = {}
    for path in map(Path, paths):
        inside = _inside(path) if path.is_dir() else [path]
        readable = any(file.suffix.lower() in (*_PLAIN, ".m", ".raw") or _format(file) for file in inside)
        for place in (path,) if readable else (path, *inside):
            if message := unread_format(place):
                raise refusal(place.name or str(place), message)
        files.update((file.resolve(), file) for file in inside)
    found = [Recognised(name, file, (file,)) for file in files.values() if (name := _format(file))]
    folders: dict[Path, list[Path]] = defaultdict(list)
    for file in files.values():
        if _PYPSA_TABLE.fullmatch(file.name):
            folders[file.parent].append(file)
    return found + [Recognised("PyPSA", at, tuple(own)) for at, own in folders.items() if _is_pypsa(own)]


def _inside(folder: Path) -> list[Path]:
    try:
        return sorted(p for p in folder.iterdir() if p.is_file() and not p.name.startswith((".", "~$")))
    except OSError:
        return []


def _format(path: Path) -> str | None:
    suffix = path.suffix.lower()
    if suffix in _WORKBOOKS:
        sheets = sheet_names(path)
        if {"objects", "memberships", "properties"} <= {name.casefold() for name in sheets}:
            return "PLEXOS"
        if {"bus", "dtypes"} <= sheets:
            return "pandapower"
        return "PyPSA" if {"network", "snapshots", "buses"} <= sheets else None
    if suffix in (".m", ".raw"):
        return {".m": "MATPOWER", ".raw": "PSS/E"}[suffix] if path.is_file() else None
    start = "\n".join(first_lines(path)).lstrip() if suffix not in _PLAIN else ""
    if start.startswith("{"):
        return "pandapower" if "pandapowerNet" in start or ('"bus"' in start and "vn_kv" in start) else None
    return "PSS/E" if _RAW_HEADING.match(start) else None


def _is_pypsa(files: list[Path]) -> bool:
    """Written by PyPSA, or by hand in its columns. With columns of the user's own it is plain tables."""
    headers = {
        file.stem: {field_of(name) for line in first_lines(file)[:1] for name in re.split("[,;\t]", line)}
        for file in files
        if file.stem in ("network", "buses", "generators", "lines", "loads", "transformers", "links")
    }
    if "buses" not in headers or len(headers) < 2:
        return False
    if "pypsa_version" in headers.pop("network", ()):
        return True
    columns = set().union(*headers.values())
    ends = all("bus" in names or "bus0" in names for table, names in headers.items() if table != "buses")
    has_series = any(re.fullmatch(r"\w+-p_\w+", file.stem) for file in files)
    alike = ends and "generators" in headers and bool(columns & _PYPSA_MARKS)
    return alike and (has_series or not foreign_columns(columns))
