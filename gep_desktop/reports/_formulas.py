"""Formulas that are saved with their values, for readers that do not calculate, such as a mail preview."""

import io
import re
import zipfile
from typing import Any, BinaryIO

from openpyxl import Workbook
from openpyxl.worksheet.worksheet import Worksheet

_FORMULA = re.compile(rb'(<c r="([A-Z]+\d+)"[^>]*>\s*<f>[^<]*</f>)\s*<v\s*(?:/>|></v>)')


class Formulas:
    """Of one sheet. openpyxl writes a formula or a value, never both."""

    def __init__(self, sheet: Worksheet) -> None:
        self.sheet = sheet
        self._values: dict[bytes, float] = {}

    def put(self, row: int, column: int, formula: str, value: float | None) -> Any:
        cell: Any = self.sheet.cell(row, column, f"={formula}")
        if value is not None:
            self._values[cell.coordinate.encode()] = float(value)
        return cell

    def save(self, workbook: Workbook, file: BinaryIO) -> None:
        workbook.save(plain := io.BytesIO())
        with zipfile.ZipFile(plain) as source, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as target:
            for name in source.namelist():
                content = source.read(name)
                target.writestr(
                    name, _FORMULA.sub(self._valued, content) if f"/{name}" == self.sheet.path else content
                )

    def _valued(self, match: re.Match[bytes]) -> bytes:
        value = self._values.get(match[2])
        return match[0] if value is None else b"%s<v>%r</v>" % (match[1], value)
