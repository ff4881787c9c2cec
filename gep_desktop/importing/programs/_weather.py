"""Reads SAM wind resource files and renewables.ninja downloads into plain series."""

import datetime
import re
from collections.abc import Iterable
from typing import Any

from gep_desktop.case import as_text
from gep_desktop.importing.cells import Allowance, Grid, read_text, refusal
from gep_desktop.importing.findings import Report, some
from gep_desktop.importing.programs.common import Layout, Row, layout_of, rows_of

_SRW_FIELDS = re.compile(r"""["' ]*(temp|pres|speed|velocity|dir)""", re.IGNORECASE)
_USUAL_HUB_M = 80
_NINJA = re.compile(r'renewables\.ninja|point api|"units"', re.IGNORECASE)
_NINJA_HEADER = re.compile(r"[^#:]*\b(electricity|output)\b[^#:]*", re.IGNORECASE)
_CAPACITY = re.compile(r'\bcapacity"*\s*:\s*"*(\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)')


def read_weather(text: str, allowance: Allowance, report: Report) -> Grid | None:
    """None if the text is neither."""
    lines = re.split(r"\r\n|\r|\n", text[:20_000])[:12]
    fields = [field for field in re.split("[,;\t]", lines[2]) if field.strip()] if len(lines) > 5 else []
    heights = len(fields) > 1 and re.fullmatch(r'[\d.,;\s"]+', lines[4]) and "m/s" in lines[3]
    if heights and all(map(_SRW_FIELDS.match, fields)):
        return _read_srw(text, lines[0], allowance, report)
    header = next((i for i, line in enumerate(lines) if _NINJA_HEADER.fullmatch(line)), 0)
    if _NINJA.search(" ".join(lines[:header])):
        return _read_ninja(text, lines[:header], allowance, report)
    return None


def _below(text: str, lines: int, allowance: Allowance) -> Grid:
    """The table that starts after some lines of prose, with its rows numbered as in the file."""
    return read_text("\n" * lines + re.split(r"\r\n|\r|\n", text, maxsplit=lines)[-1], allowance)


def _series(source: Grid, title: str, name: str, unit: str, rows: list[tuple[Any, float | None]]) -> Grid:
    """A title, a header and a row of units, above the rows under their numbers in the file."""
    grid = Grid(source.file, decimal=".", lettered=False)
    lines: tuple[Iterable[Any], ...] = [title], ["time", name], [None, unit], *rows
    for number, cells in enumerate(lines, source.numbers[0] - 2):
        grid.add(number, list(cells))
    return grid


def _read_srw(text: str, location: str, allowance: Allowance, report: Report) -> Grid:
    """Location, description, then a row each of fields, units and heights, then the year's records."""
    grid, file = _below(text, 2, allowance), allowance.file
    names, heights = grid.rows[0], grid.rows[2]
    speeds = {
        as_text(float(height.replace(",", "."))): column
        for column, (name, height) in enumerate(zip(names, heights, strict=False))
        if name and height and name.casefold().startswith(("speed", "velocity"))
    }
    if not speeds or len(grid.rows) < 4:
        raise refusal(file, "This SAM wind resource file has no wind speeds. Download it again with them.")
    height = min(speeds, key=lambda metres: abs(float(metres) - _USUAL_HUB_M))
    if len(speeds) > 1:
        question = f"There are wind speeds at {some(speeds)} m. Which height is nearest the turbines' hubs?"
        height = report.ask(f"height:{file}", file, question, speeds, height)
    report.notice(file, f"A SAM wind resource file: the speeds at {height} m are read.")
    layout = Layout("", file, {"Speed": speeds[height]}, "", "row", layout_of(grid, "").decimal)
    records = [
        Row(layout, number, cells) for number, cells in zip(grid.numbers[3:], grid.rows[3:], strict=True)
    ]
    year = "".join(re.split("[,;\t]", location)[4:5]).strip('" ')
    start = datetime.datetime(int(year) if re.fullmatch(r"(19|20)\d\d", year) else 2001, 1, 1)
    step = datetime.timedelta(hours=8760 / len(records) if len(records) % 8760 == 0 else 1)
    rows = [(start + index * step, row.optional("Speed")) for index, row in enumerate(records)]
    grid.numbers[0] = grid.numbers[2]
    return _series(grid, "Wind speed", "Wind speed", "m/s", rows)


def _read_ninja(text: str, comments: list[str], allowance: Allowance, report: Report) -> Grid | None:
    """Output in kW, of a plant whose capacity is among the parameters in the comments."""
    grid, said = _below(text, len(comments), allowance), " ".join(comments)
    records = rows_of(grid, "")
    columns = records[0].layout.columns if records else {}
    field = next((name for name in ("electricity", "output") if name in columns), None)
    if field is None or "time" not in columns:
        return None
    if stated := _CAPACITY.search(said):
        kw = float(stated[1])
    else:
        question = "This renewables.ninja file does not state its plant's capacity. What was it, in kW?"
        kw = float(report.ask(f"capacity:{grid.file}", grid.file, question, ())) or 1.0
    if not kw:
        raise refusal(
            grid.file, "The capacity in its comment is 0. Download it again for a plant of some size."
        )
    solar = re.search(r"solar|\bpv\b|tilt", said, re.IGNORECASE)
    report.notice(
        grid.file, f"A renewables.ninja file: {field} is read as a share of {kw:,g} kW, with times in UTC."
    )
    rows = [(r.cell("time"), None if (value := r.optional(field)) is None else value / kw) for r in records]
    return _series(
        grid, "Solar output" if solar else "Wind output", "Solar" if solar else field, "p.u.", rows
    )
