"""Reads OpenDocument spreadsheets without spelling out their runs of repeated blanks."""

import datetime
import re
from typing import Any
from zipfile import ZipFile

from gep_desktop.importing.cells._grid import ERROR_TEXT, Allowance, Fault, Grid, Percent, refusal
from gep_desktop.importing.cells._read_xls import PROTECTED
from gep_desktop.importing.cells._read_xlsx import chunks, epoch_of, xml_parser

_CELLS = ("table:table-cell", "table:covered-table-cell")
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")


def read_ods(archive: ZipFile, allowance: Allowance) -> list[Grid]:
    manifest = "META-INF/manifest.xml"
    if manifest in archive.namelist() and b"encryption-data" in archive.read(manifest):
        raise refusal(allowance.file, PROTECTED)
    reader = _Reader(allowance)
    parser = xml_parser(reader.start, reader.end, reader.text)
    for chunk in chunks(archive, "content.xml"):
        parser.Parse(chunk)
    parser.Parse(b"", True)
    return reader.grids


class _Reader:
    def __init__(self, allowance: Allowance) -> None:
        self.allowance = allowance
        self.grids: list[Grid] = []
        self.number = self.column = self.repeats = self.paragraphs = 0
        self.cells: list[Any] = []
        self.attributes: dict[str, str] = {}
        self.pieces: list[str] = []
        self.merged: list[tuple[int, int, int, int]] = []
        self.in_comment = False
        self.style = ""
        self.hiding: set[str] = set()
        """The styles that hide a sheet."""

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "office:annotation":
            self.in_comment = True
        elif self.in_comment:
            return
        elif name in _CELLS:
            self.attributes, self.pieces = attributes, []
        elif name == "text:p":
            self.paragraphs += 1
            self.pieces += ["\n"] * bool(self.pieces)
        elif name == "text:s":
            self.pieces.append(" " * min(int(attributes.get("text:c", 1)), 1000))
        elif name in ("text:tab", "text:line-break"):
            self.pieces.append("\t" if name == "text:tab" else "\n")
        elif name == "table:table-row":
            self.cells, self.column = [], 0
            self.repeats = int(attributes.get("table:number-rows-repeated", 1))
            if attributes.get("table:visibility") in ("collapse", "filter") and self.repeats < 10_000:
                self.grids[-1].marks |= dict.fromkeys(
                    range(self.number, self.number + self.repeats), "hidden"
                )
        elif name == "table:table":
            hidden = attributes.get("table:style-name") in self.hiding
            self.grids.append(Grid(self.allowance.file, attributes.get("table:name", ""), hidden=hidden))
            self.number, self.merged = 1, []
        elif name == "style:style":
            self.style = attributes.get("style:name", "")
        elif name == "style:table-properties" and attributes.get("table:display") == "false":
            self.hiding.add(self.style)

    def text(self, piece: str) -> None:
        if self.paragraphs and not self.in_comment:
            self.pieces.append(piece)

    def end(self, name: str) -> None:
        if self.in_comment:
            self.in_comment = name != "office:annotation"
        elif name in _CELLS:
            self.end_cell()
        elif name == "text:p":
            self.paragraphs -= 1
        elif name == "table:table-row":
            self.allowance.spend(len(self.cells) * self.repeats)
            for offset in range(self.repeats if self.cells else 0):
                self.grids[-1].add(self.number + offset, list(self.cells))
            self.number += self.repeats
        elif name == "table:table":
            for area in self.merged:
                self.grids[-1].merge(*area)

    def end_cell(self) -> None:
        get = self.attributes.get
        repeats = int(get("table:number-columns-repeated", 1))
        if (value := self.typed()) is not None:
            self.allowance.foresee(self.column + repeats)
            self.cells += [None] * (self.column - len(self.cells)) + [value] * repeats
            down, across = (
                int(get("table:number-rows-spanned", 1)),
                int(get("table:number-columns-spanned", 1)),
            )
            if down * across > 1:
                self.merged.append(
                    (self.number, self.column, self.number + down - 1, self.column + across - 1)
                )
        self.column += repeats

    def typed(self) -> Any:
        get, text = self.attributes.get, "".join(self.pieces)
        kind, formula = get("office:value-type"), get("table:formula")
        if get("calcext:value-type") == "error" or (formula and ERROR_TEXT.fullmatch(text)):
            return Fault(text or "#N/A")
        if kind in ("float", "currency", "percentage") and (value := get("office:value")):
            return Percent(value) if kind == "percentage" else float(value)
        if kind == "boolean":
            return get("office:boolean-value") == "true"
        if kind == "date" and (value := get("office:date-value")):
            return datetime.datetime.fromisoformat(value).replace(tzinfo=None)
        if kind == "time" and (time := _DURATION.fullmatch(get("office:time-value", ""))):
            hours, minutes, seconds = map(float, time.groups())
            return epoch_of(False) + datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds)
        if formula and kind != "string" and not text:
            return Fault("=")
        text = text or get("office:string-value", "")
        return text if text.strip() else None
