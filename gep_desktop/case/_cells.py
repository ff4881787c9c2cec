"""Turns what a person typed, or a sheet holds, into a typed cell, and says where a cell is."""

import datetime
import math
import re
import unicodedata
from dataclasses import replace
from numbers import Real

from gep_desktop.case._case import Case, Table
from gep_desktop.case._columns import Cell, Column
from gep_desktop.case._schema import SETTINGS

_YES = {"yes", "y", "true", "1", "x", "✓", "si", "sí", "s", "verdadero", "ja", "j", "wahr", "oui", "vrai"}
_NO = {"no", "n", "false", "0", "falso", "nein", "falsch", "non", "faux"}
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")
_CURRENCY = re.compile(r"^(?:US\$|[$€£]|USD|EUR|GBP) ?| ?(?:[$€£]|USD|EUR|GBP)$")
_WHOLE = re.compile(r"(0|[1-9]\d*)\.0+")
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'"})


def _number_pattern(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?", re.ASCII)


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def plain_digits(text: str) -> str:
    """Wide digits become plain ones. A footnote mark does not: 250² is not 2502."""
    marked = not text.isascii() and any(unicodedata.category(char) == "No" for char in text)
    return text if marked else unicodedata.normalize("NFKC", text)


def parse_number(text: str, decimal: str = ".") -> float | None:
    """Reads 1,234.5, 1 234,5, $12 and (12). Thousands separators must stand where they belong."""
    if not text.isascii():
        text = plain_digits(_INVISIBLE.sub("", text)).translate(_SIGNS)
    text, sign = _CURRENCY.sub("", text.strip()), 1.0
    if text.startswith("(") and text.endswith(")"):
        text, sign = text[1:-1], -1.0
    elif text.startswith(("-", "+")):
        text, sign = text[1:], -1.0 if text[0] == "-" else 1.0
    elif text.endswith("-"):
        text, sign = text[:-1], -1.0
    text = _CURRENCY.sub("", text.strip())
    if not _NUMBER[decimal].fullmatch(text):
        return None
    group = "," if decimal == "." else "."
    number = float(text.replace(group, "").replace(" ", "").replace("'", "").replace(",", "."))
    return sign * number if math.isfinite(number) else None


def mark_fault(text: str) -> str | None:
    """Why a text that looks like a number was not taken as one, if the decimal mark is why."""
    by_point, by_comma = (parse_number(text.rstrip("% "), mark) for mark in ".,")
    if by_comma is not None and "," in text:
        other = "" if by_point is None else f", or {by_point:.15g} if the comma marks thousands"
        return f'"{text}" has a comma, but the decimal mark here is a point. Enter {by_comma:.15g}{other}.'
    if by_point is not None and "." in text:
        return f'"{text}" came as text, or among numbers whose decimal mark is a comma. Enter it again.'
    return None


def as_text(value: object) -> str:
    """A cell as a name: 7.0 is "7", and spaces around it mean nothing."""
    if value is None:
        return ""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    text = str(value)
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
        text = text.replace("\xa0", " ").replace("\u202f", " ")
    return text.strip()


def as_place(value: object) -> str:
    """The name of a bus or site, where the text "7.0" is 7 too."""
    text = as_text(value)
    whole = _WHOLE.fullmatch(text)
    return whole[1] if whole else text


def parse_cell(column: Column, value: object, decimal: str = ".") -> Cell:
    """The typed value, None for a blank, or the text itself if it cannot be read."""
    if column.kind == "number" and type(value) is float and math.isfinite(value):
        return value
    text = as_text(value)
    if not text:
        return None
    if column.kind in ("number", "integer"):
        number = _as_number(column, value, text, decimal)
        if number is None:
            return text
        return int(number) if column.kind == "integer" and number.is_integer() else number
    if column.kind == "yes_no":
        word = as_place(text).casefold()
        return True if word in _YES else False if word in _NO else text
    if column.kind == "choice":
        word = re.sub(r"[\s_-]+", " ", text.casefold())
        return next((choice for choice in column.choices if choice.replace("-", " ") == word), text)
    return as_place(text) if column.names in ("bus", "site", "location") else text


def _as_number(column: Column, value: object, text: str, decimal: str) -> float | None:
    if isinstance(value, Real) and not isinstance(value, bool):
        return parse_number(text)
    if not text.endswith("%"):
        return parse_number(text.removesuffix(column.unit), decimal)
    number = parse_number(text[:-1], decimal)
    if number is None or column.unit.startswith("%"):
        return number
    return tidy(number / 100) if column.kind == "number" and column.unit in ("", "p.u.") else None


def tidy(number: float) -> float:
    """Drops the noise that a change of unit leaves: 0.07 x 100 is 7, not 7.000000000000001."""
    return float(f"{number:.15g}")


def column_at(table: Table, index: int) -> Column:
    """The column at an index. A site's column carries the site's name as its label."""
    spec = table.spec
    if index < len(spec.columns) or spec.per_site is None:
        return spec.columns[index]
    site = table.sites[index - len(spec.columns)]
    return replace(spec.per_site, key=site, label=site)


def locate(case: Case, table_key: str, row: int | None = None, column: int | None = None) -> str:
    """Table, row and column in words, after the file, sheet and cell if it was read from one."""
    if table_key == "settings":
        if row is None:
            return "Settings"
        setting = list(SETTINGS.values())[row]
        words = f"Settings, {setting.header}"
        origin = case.setting_cells.get(setting.key)
        return f"{file_place(origin[0], origin[1], f'cell {origin[2]}')} ({words})" if origin else words
    table = case.table(table_key)
    parts = [table.spec.title]
    if row is not None:
        parts.append(f"row {row + 1}")
    if column is not None:
        parts.append(column_at(table, column).header)
    words, offset = ", ".join(parts), row or 0
    for source in table.sources:
        if offset >= len(source.rows):
            offset -= len(source.rows)
            continue
        letter = source.letters.get(column) if column is not None else None
        if row is None:
            spot = f"cells {letter}{source.rows[0]}:{letter}{source.rows[-1]}" if letter else ""
        else:
            spot = f"cell {letter}{source.rows[offset]}" if letter else f"row {source.rows[offset]}"
        return f"{file_place(source.file, source.sheet, spot)} ({words})" if source.file else words
    return words


def file_place(file: str, sheet: str, spot: str = "") -> str:
    return ", ".join(part for part in (file, sheet and f"sheet {sheet}", spot) if part)
