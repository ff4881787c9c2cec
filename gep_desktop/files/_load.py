"""Loads a case from a project or a clean workbook."""

from pathlib import Path

from gep_desktop.case._case import Case, Table
from gep_desktop.case._cells import as_place, column_at, parse_cell
from gep_desktop.case._problems import InputError, Problem
from gep_desktop.case._schema import SETTINGS, TABLES


def load_case(path: str | Path, mapping: str | Path | None = None) -> tuple[Case, list[Problem]]:
    """The case, unchecked, and what the reader has to say about it."""
    import openpyxl

    path = Path(path)
    if not path.is_file():
        raise InputError(f"{path} does not exist.")
    book = openpyxl.load_workbook(path, data_only=True)
    by_header = {setting.header: setting for setting in SETTINGS.values()}
    settings = {"name": parse_cell(SETTINGS["name"], path.stem)}
    if "Settings" in book:
        for label, value in list(book["Settings"].values)[1:]:
            settings[by_header[str(label)].key] = parse_cell(by_header[str(label)], value)
    tables = {}
    for key, spec in TABLES.items():
        if spec.title in book:
            headers, *rows = book[spec.title].values
            fixed = [column.header for column in spec.columns]
            shape = Table(key, sites=tuple(as_place(h) for h in headers if h not in fixed))
            records = [dict(zip(map(as_place, headers), row, strict=True)) for row in rows]
            names = [*fixed, *shape.sites]
            cells = [
                tuple(parse_cell(column_at(shape, i), r.get(h)) for i, h in enumerate(names)) for r in records
            ]
            tables[key] = Table(key, tuple(cells), shape.sites)
    return Case(settings, tables), []
