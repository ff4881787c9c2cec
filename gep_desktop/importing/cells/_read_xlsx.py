"""Reads .xlsx and .xlsm sheets in one pass.

openpyxl would visit every empty formatted cell, and needs a second pass to tell a formula with no saved
result from a blank. Here stretches without values are skipped before they are parsed.
"""

import datetime
import posixpath
import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any
from xml.parsers import expat
from zipfile import ZipFile

from defusedxml import ElementTree

from gep_desktop.importing.cells import _grid
from gep_desktop.importing.cells._grid import Allowance, Fault, Grid, Measured, Percent, Quoted
from gep_desktop.importing.terms import parse_unit

_CHUNK = 1 << 17
_CONTENT = ((b"v", b"v>"), (b"f", b"f>"), (b"S", b"inlineStr"))
"""Signs of a value, a formula and inline text, each after one letter of it that is far quicker to find."""
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_LITERALS = re.compile(r'"[^"]*"|\\.|_.|\*.|\[[^\]]*\]')
_PADDING = re.compile(r'("[^"]*"|\\.)|_.|\*.|\[[^\]]*\]')
"""An accounting format's spacing, and colours. Literal text is kept."""
_REFERENCE = re.compile(r"\$?([A-Z]{1,3})\$?(\d+)")
_NUMBER = re.compile(rb"<v>([^<]*)")
_DATE_FORMATS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}


def number_style(code: str) -> str:
    """What a number format makes of a number: "percent", "date", a unit that it shows, or nothing."""
    plain = _LITERALS.sub("", code).lower().replace("general", "0")
    if "%" in plain or re.search("[dmyhs]", plain):
        return "percent" if "%" in plain else "date"
    # A comma after the last digit shows thousands, and the unit is then not that of the cell's value.
    positive = _PADDING.sub(lambda match: match[1] or "", code).partition(";")[0]
    shown = re.fullmatch(r"\s*(?:[#0?,.]*[#0?]|(?i:general))([^,;]+)", positive)
    unit = parse_unit(re.sub(r'["\\]', "", shown[1])) if shown else None
    return unit if unit and "W" in unit else ""


def styled(number: float, style: str, epoch: datetime.datetime) -> Any:
    if style == "percent":
        return Percent(number)
    if style == "date" and 0 <= number < 2_900_000:
        return epoch + datetime.timedelta(seconds=round(number * 86400))
    if "W" in style:
        measured = Measured(number)
        measured.unit = style
        return measured
    return number


def epoch_of(from_1904: bool) -> datetime.datetime:
    return datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 30)


def xml_parser(start: Callable[..., None], end: Callable[..., None], text: Callable[..., None]) -> Any:
    def refuse(*_: object) -> None:
        raise ValueError("A workbook has no use for a document type.")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    return parser


def chunks(archive: ZipFile, name: str) -> Iterator[bytes]:
    with archive.open(name) as file:
        yield from iter(lambda: file.read(_CHUNK), b"")


def read_xlsx(archive: ZipFile, allowance: Allowance) -> list[Grid]:
    main = next(path for kind, path in _links(archive, "").values() if kind == "officeDocument")
    book, links = ElementTree.fromstring(archive.read(main)), _links(archive, main)
    parts = dict(links.values())
    options = {key: value in ("1", "true") for element in book for key, value in element.items()}
    sheets = [
        (sheet, links[link][1])
        for sheet in book.iterfind("{*}sheets/{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id") and link in links and links[link][0] == "worksheet"
    ]
    if sum(archive.getinfo(path).file_size for _, path in sheets) > 10 * _grid.MOST_CELLS:
        _count_first(archive, [path for _, path in sheets], allowance)
    strings = _shared_strings(archive, parts.get("sharedStrings"), allowance)
    styles, grids = _styles(archive, parts.get("styles")), []
    for sheet, path in sheets:
        grid = Grid(allowance.file, sheet.get("name", ""), hidden=sheet.get("state", "visible") != "visible")
        reader = _SheetReader(grid, strings, styles, epoch_of(options.get("date1904", False)), allowance)
        reader.read(chunks(archive, path), options.get("fullCalcOnLoad", False))
        grids.append(grid)
    return grids


def _count_first(archive: ZipFile, paths: list[str], allowance: Allowance) -> None:
    cells = 0
    for chunk in (chunk for path in paths for chunk in chunks(archive, path)):
        cells += (chunk.count(b"v>") + chunk.count(b"is>")) // 2
        allowance.foresee(cells)


def _links(archive: ZipFile, part: str) -> dict[str, tuple[str, str]]:
    folder, name = posixpath.split(part)
    stored = {path.lower(): path for path in archive.namelist()}
    links = {}
    for link in ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels"))):
        path = posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")
        kind = link.get("Type", "").rpartition("/")[2]
        if path.lower() in stored or kind == "worksheet":
            links[link.get("Id")] = kind, stored.get(path.lower(), path)
    return links


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def _shared_strings(archive: ZipFile, path: str | None, allowance: Allowance) -> list[str]:
    strings: list[str] = []
    pieces: list[str] = []
    inside: list[str] = []

    def end(_: str) -> None:
        if inside.pop() == "si":
            strings.append(_unescaped("".join(pieces)))
            pieces.clear()

    def text(piece: str) -> None:
        if inside[-1] == "t" and "rPh" not in inside:  # rPh holds pronunciation, not text.
            pieces.append(piece)

    parser = xml_parser(lambda name, _: inside.append(name.rpartition(":")[2]), end, text)
    for chunk in chunks(archive, path) if path else ():
        parser.Parse(chunk)
        allowance.foresee(len(strings))
    return strings


def _styles(archive: ZipFile, path: str | None) -> tuple[dict[str, str], set[str]]:
    """What each style makes of a cell (a number style, or "quoted"), and those that strike it through."""
    if path is None:
        return {}, set()
    root = ElementTree.fromstring(archive.read(path))
    formats = {"9": "percent", "10": "percent", **{str(number): "date" for number in _DATE_FORMATS}}
    for custom in root.iterfind("{*}numFmts/{*}numFmt"):
        formats[custom.get("numFmtId")] = number_style(custom.get("formatCode", ""))
    fonts = {
        str(index)
        for index, font in enumerate(root.iterfind("{*}fonts/{*}font"))
        if any(strike.get("val") not in ("0", "false") for strike in font.iterfind("{*}strike"))
    }
    styles, struck = {}, set()
    for index, style in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
        quoted = "quoted" if style.get("quotePrefix") in ("1", "true") else ""
        styles[str(index)] = formats.get(style.get("numFmtId")) or quoted
        if style.get("fontId") in fonts:
            struck.add(str(index))
    return styles, struck


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return _grid.column_index(letters)


class _SheetReader:
    def __init__(
        self,
        grid: Grid,
        strings: list[str],
        styles: tuple[dict[str, str], set[str]],
        epoch: datetime.datetime,
        allowance: Allowance,
    ) -> None:
        self.grid, self.strings, self.epoch, self.allowance = grid, strings, epoch, allowance
        self.styles, self.struck = styles
        self.number, self.column = 0, -1
        self.cells: list[Any] = []
        self.attributes: dict[str, str] = {}
        self.value: str | None = None
        self.formula = self.collecting = self.phonetic = False
        self.results: list[tuple[list[Any], int]] = []
        self.merged: list[str] = []
        self.runs: list[tuple[int, list[float]]] = []
        special = "|".join(key for key, style in self.styles.items() if style or key in self.struck)
        style = f'(?: s="(?!(?:{special})")[0-9]++")?' if special else '(?: s="[0-9]++")?'
        cell = f'<c r="[A-Z]++[0-9]++"{style}(?: t="n")?><v>[-+.0-9eE]++</v></c>'
        self.plain = re.compile(f"{cell}(?:{cell}){{3,}}+".encode())

    def read(self, stream: Iterator[bytes], stale: bool) -> None:
        parser, rest = xml_parser(self.start, self.end, self.text), b""
        for chunk in stream:
            self.allowance.foresee(0)
            rest += chunk
            cut = max(rest.rfind(b"<row ", -len(chunk)), 0) or max(rest.rfind(b"<x:row ", -len(chunk)), 0)
            rows, rest = (rest[:cut], rest[cut:]) if cut else (rest, b"")
            whole = cut and rows.startswith((b"<row ", b"<x:row "))
            if not whole or any(letter in rows and mark in rows for letter, mark in _CONTENT):
                quick = not (self.styles.get("0") or "0" in self.struck or b"<![" in rows)
                parser.Parse(self.plain.sub(self.set_aside, rows) if quick else rows)
        parser.Parse(rest, True)
        # Some libraries save 0 for every formula and ask Excel to recalculate on opening.
        if stale and all(cells[column] == 0 for cells, column in self.results):
            for cells, column in self.results:
                cells[column] = Fault("=")
        for area in self.merged:
            if len(corners := _REFERENCE.findall(area)) == 2:
                (left, top), (right, bottom) = corners
                self.grid.merge(int(top), _column(left), int(bottom), _column(right))

    def set_aside(self, match: re.Match[bytes]) -> bytes:
        """Plain numbers side by side are read at once, far faster than the XML parser hands them over."""
        cells = match[0]
        first, last = (
            _column(cells[start + 6 : cells.index(b'"', start + 6)].rstrip(b"0123456789").decode())
            for start in (0, cells.rindex(b"<c "))
        )
        numbers = list(map(float, _NUMBER.findall(cells)))
        if last - first + 1 != len(numbers):
            return cells
        self.runs.append((first, numbers))
        return b'<gep-run n="%d"/>' % (len(self.runs) - 1)

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "c":
            self.attributes, self.value, self.formula = attributes, None, False
        elif name == "v" or name == "t":
            self.collecting = not self.phonetic
            self.value = self.value or ""
        elif name == "row":
            self.number, self.column, self.cells = int(attributes.get("r", self.number + 1)), -1, []
            if attributes.get("hidden") in ("1", "true"):
                self.grid.marks[self.number] = "hidden"
        elif name == "gep-run":
            first, numbers = self.runs[index := int(attributes["n"])]
            self.cells.extend([None] * (first - len(self.cells)))
            self.cells[first : first + len(numbers)] = numbers
            self.column, self.runs[index] = first + len(numbers) - 1, (0, [])
        elif name == "f":
            self.formula = True
        elif name == "rPh":
            self.phonetic = True
        elif name == "mergeCell":
            self.merged.append(attributes.get("ref", ""))
        elif name.count(":") == 1 and name.partition(":")[0] not in ("xm", "xdr"):
            self.start(name.partition(":")[2], attributes)

    def text(self, piece: str) -> None:
        if self.collecting:
            self.value = (self.value or "") + piece

    def end(self, name: str) -> None:
        self.collecting = False
        if name == "c":
            self.end_cell()
        elif name == "row":
            self.allowance.spend(len(self.cells))
            self.grid.add(self.number, self.cells)
        elif name == "rPh":
            self.phonetic = False
        elif ":" in name and name.partition(":")[0] not in ("xm", "xdr"):
            self.end(name.partition(":")[2])

    def end_cell(self) -> None:
        reference = self.attributes.get("r")
        self.column = _column(reference.rstrip("0123456789")) if reference else self.column + 1
        if (value := self.typed()) is None:
            return
        if self.column != len(self.cells):
            self.cells.extend([None] * (self.column + 1 - len(self.cells)))
            self.cells[self.column] = value
        else:
            self.cells.append(value)
        if self.struck and self.attributes.get("s") in self.struck:
            self.grid.marks[self.number] = "struck through"
        if self.formula:
            self.results.append((self.cells, self.column))

    def typed(self) -> Any:
        kind, value = self.attributes.get("t", "n"), self.value
        if not value:
            return Fault("=") if self.formula and (value is None or kind != "str") else None
        style = self.styles.get(self.attributes.get("s", "0"))
        if kind == "n":
            return styled(float(value), style, self.epoch) if style else float(value)
        if kind == "b":
            return value in ("1", "true")
        if kind == "e":
            return Fault(value)
        text = self.strings[int(value)] if kind == "s" else _unescaped(value)
        if not text.strip():
            return None
        return Quoted(text) if style == "quoted" else text
