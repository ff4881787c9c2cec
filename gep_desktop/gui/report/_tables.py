"""Sets a table of figures on the report's pages. Text wraps, headers repeat, and nothing is cut off."""

from dataclasses import replace

from PySide6.QtCore import QRectF

from gep_desktop.gui.common import LIGHT
from gep_desktop.gui.report._paper import SMALL, STRONG, Paper, Style, Text, shortened
from gep_desktop.results import Figures

_CELL = Style(7.5)
_HEADER = replace(_CELL, bold=True)
_PAD_X, _PAD_Y = 1.6, 0.9
"""In millimetres."""
_WRAPPING_WIDTH = 24
"""Millimetres below which a column of text is not squeezed."""
_KEPT_WHOLE = 70
"""A table of up to so many millimetres is not split between pages."""
_MOST_CHARACTERS = 400


def set_table(paper: Paper, figures: Figures, most_rows: int = 60, *, titled: bool = True) -> None:
    if not figures.rows:
        return
    rows = [*range(min(len(figures.rows), most_rows)), *([len(figures.rows)] if figures.total else [])]
    columns = range(len(figures.columns))
    cells = [
        figures.headers(),
        *([shortened(figures.text(r, c), _MOST_CHARACTERS) for c in columns] for r in rows),
    ]
    styles = [_HEADER, *(_HEADER if row == len(figures.rows) else _CELL for row in rows)]
    note = figures.note
    if len(figures.rows) > most_rows:
        note += f" The first {most_rows} of {len(figures.rows):,} rows; the results workbook has them all."
    sizes = [_sizes(paper, [row[c] for row in cells], styles, figures.is_text(c)) for c in columns]
    for number, part in enumerate(_parts([least for least, _ in sizes], paper.width)):
        widths = _widths([sizes[c] for c in part], paper.width)
        lines = [
            [
                paper.set_text(
                    row[c], style, width - 2 * _PAD_X * paper.mm, right=not figures.is_left_aligned(c)
                )
                for c, width in zip(part, widths, strict=True)
            ]
            for row, style in zip(cells, styles, strict=True)
        ]
        title = f"{figures.title}, continued" if number else figures.title * titled
        _set_rows(
            paper, title, lines, widths, paper.set_text(note.strip(), SMALL, paper.width) if note else None
        )
    paper.breathe()


def _sizes(paper: Paper, texts: list[str], styles: list[Style], wraps: bool) -> tuple[float, float]:
    """The least width of a column, and the width at which nothing in it wraps."""
    metrics = {style: paper.metrics(style) for style in set(styles)}
    whole = [metrics[style].horizontalAdvance(text) for text, style in zip(texts, styles, strict=True)]
    squeezed = _WRAPPING_WIDTH * paper.mm
    header = min(max(map(metrics[_HEADER].horizontalAdvance, texts[0].split()), default=0), squeezed)
    body = min(max(whole[1:]), squeezed) if wraps else max(whole[1:])
    padding = 2 * _PAD_X * paper.mm + 2
    return max(header, body) + padding, max(header, *whole[1:], min(whole[0], squeezed)) + padding


def _parts(least: list[float], width: float) -> list[list[int]]:
    """Columns that do not fit go into a further table, which repeats the first."""
    parts = [[0]]
    for column in range(1, len(least)):
        if len(parts[-1]) > 1 and sum(least[c] for c in parts[-1]) + least[column] > width:
            parts.append([0])
        parts[-1].append(column)
    return parts


def _widths(sizes: list[tuple[float, float]], width: float) -> list[float]:
    least, most = (sum(each) for each in zip(*sizes, strict=True))
    if most <= width:
        return [high + (width - most) / len(sizes) for _, high in sizes]
    # The columns that need least get all they need, and the others share the rest.
    widths, spare = [low for low, _ in sizes], max(width - least, 0)
    order = sorted(range(len(sizes)), key=lambda column: sizes[column][1] - sizes[column][0])
    for done, column in enumerate(order):
        share = min(sizes[column][1] - sizes[column][0], spare / (len(order) - done))
        widths[column] += share
        spare -= share
    return widths


def _set_rows(
    paper: Paper, title: str, rows: list[list[Text]], widths: list[float], note: Text | None
) -> None:
    heights = [max(cell.height for cell in row) + 2 * _PAD_Y * paper.mm for row in rows]
    below = note.height + paper.mm if note else 0
    short = sum(heights) < _KEPT_WHOLE * paper.mm
    paper.make_room((sum(heights) + below if short else sum(heights[:4])) + 7 * paper.mm * bool(title))
    if title:
        paper.paragraph(title, STRONG, after=1.2)
    _set_row(paper, rows[0], widths, heights[0], LIGHT.selection)
    for number in range(1, len(rows)):
        # The last two rows and the note turn the page together.
        needed = sum(heights[number:]) + below if number >= len(rows) - 2 else heights[number]
        if paper.make_room(needed):
            _set_row(paper, rows[0], widths, heights[0], LIGHT.selection)
        _set_row(paper, rows[number], widths, heights[number], "" if number % 2 else LIGHT.window)
    paper.rule()
    if note:
        paper.write(note, paper.left, paper.y + paper.mm)
    paper.y += below + 5 * paper.mm


def _set_row(paper: Paper, cells: list[Text], widths: list[float], height: float, fill: str) -> None:
    if fill:
        paper.fill(QRectF(paper.left, paper.y, paper.width, height), fill)
    x = paper.left + _PAD_X * paper.mm
    for cell, width in zip(cells, widths, strict=True):
        paper.write(cell, x, paper.y + _PAD_Y * paper.mm)
        x += width
    paper.y += height
