"""Reads a pasted range by its headings, so that each column lands where it belongs. Free of Qt."""

import re
from dataclasses import dataclass, field

from gep_desktop.case import (
    SETTINGS,
    TABLES,
    Case,
    Cell,
    as_place,
    as_text,
    loosely,
    parse_cell,
    parse_number,
)
from gep_desktop.gui.editor._edits import shown_sites

Texts = list[list[str]]
_DATE_PARTS = ("year", "month", "day")
_DATES = ("date", "datetime", "timestamp", "time")
_HOURS = ("hour", "period", "time")
_TIME_OF_DAY = re.compile(r"(?:^|[ T]+)\d{1,2}:\d\d.*")


@dataclass
class Headed:
    """Cells as they are stored, one for each row under the headings."""

    columns: dict[int, list[Cell]] = field(default_factory=dict)
    """By the table's column."""
    new_profiles: list[str] = field(default_factory=list)
    """Their columns follow the table's last."""
    unused: list[str] = field(default_factory=list)


def is_word(text: str) -> bool:
    return bool(text.strip()) and all(parse_number(text.rstrip("% "), mark) is None for mark in ".,")


def read_headed(case: Case, key: str, texts: Texts, left: int, decimal: str) -> Headed | None:
    """None if the first row is not headings. `left` is the column at which the paste was made.

    Raises InputError if a column's unit is in doubt.
    """
    if TABLES[key].per_site:
        return _read_series(case, key, texts, left, decimal)
    from gep_desktop.importing import read_pasted

    pasted = read_pasted(texts, key, decimal)
    if pasted is None:
        return None
    columns = {TABLES[key].keys.index(name): list(cells) for name, cells in pasted.cells.items()}
    return Headed(columns, unused=list(pasted.unused))


def _read_series(case: Case, key: str, texts: Texts, left: int, decimal: str) -> Headed | None:
    """For the tables that have one column a site or profile."""
    spec, (headings, *rows) = TABLES[key], texts
    assert spec.per_site is not None
    while rows and not any(text.strip() for text in rows[-1]):
        rows.pop()
    fixed = {column.label.casefold(): index for index, column in enumerate(spec.columns)}
    # The first column may hold names, and a word above other words is no heading.
    named = left == 0 and (len(headings) > 1 or not rows or is_word(rows[0][0]))
    if headings[0].strip().casefold() not in fixed and not any(map(is_word, headings[named:])):
        return None
    headed, sites = Headed(), list(shown_sites(case, key))
    found = {index: [row[index] for row in rows] for index in range(len(headings))}
    if key == "profiles" and (days := _take_days(headings, found)):
        headed.columns[0] = days
    for index, column in found.items():
        name = as_place(headings[index])
        if key == "profiles" and name and name.casefold() not in fixed and name not in sites:
            sites.append(name)
            headed.new_profiles.append(name)
        place = len(fixed) + sites.index(name) if name in sites else fixed.get(name.casefold())
        if place is None and index == left == 0 and not name:
            place = 0
        if place is not None and place not in headed.columns:
            kind = spec.columns[place] if place < len(fixed) else spec.per_site
            headed.columns[place] = [parse_cell(kind, text, decimal) for text in column]
        elif any(column):
            headed.unused.append(name or f"column {index + 1}")
    return headed


def _take_days(headings: list[str], found: dict[int, list[str]]) -> list[Cell]:
    """Each row's Day, from the columns that tell the time. They are taken out of `found`."""
    words = [re.sub(r"[\W_]", "", heading.casefold()) for heading in headings]
    times = {word: found.pop(i) for i, word in enumerate(words) if word in (*_DATE_PARTS, *_DATES, *_HOURS)}
    dated = next(([times[word]] for word in _DATES if word in times and any(map(_date, times[word]))), [])
    # A day of the month is not a day without its month.
    parts = dated or [times[word] for word in _DATE_PARTS if word in times and "day" in times]
    if len(parts) == 1:
        return [_date(text) or None for text in parts[0]]
    return [
        "-".join(text.strip().zfill(2) for text in row) if any(row) else None
        for row in zip(*parts, strict=True)
    ]


def _date(text: str) -> str:
    return as_text(_TIME_OF_DAY.sub("", text.strip()))


def read_settings(texts: Texts, decimal: str) -> tuple[dict[str, Cell], list[str]] | None:
    """Values by key, and the names not known. None unless the first column names settings."""
    known = {
        loosely(name): setting for setting in SETTINGS.values() for name in (setting.label, setting.header)
    }
    rows = [row for row in texts if len(row) > 1 and row[0].strip() and loosely(row[0]) != loosely("Setting")]
    named = [(known[loosely(name)], text) for name, text, *_ in rows if loosely(name) in known]
    values = {setting.key: parse_cell(setting, text, decimal) for setting, text in named}
    return (values, [row[0] for row in rows if loosely(row[0]) not in known]) if values else None
