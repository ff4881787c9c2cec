"""Flows text and plots down A4 pages."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QIODevice, QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QPageSize,
    QPainter,
    QPdfWriter,
    QTextLayout,
    QTextOption,
)
from PySide6.QtWidgets import QApplication, QWidget

from gep_desktop import __version__
from gep_desktop.gui.common import LIGHT
from gep_desktop.gui.plots import Plot


@dataclass(frozen=True)
class Style:
    points: float
    bold: bool = False
    colour: str = LIGHT.text
    most_characters: int = 2500
    """Of one paragraph, so that it always fits on a page."""


@dataclass(frozen=True)
class Text:
    layout: QTextLayout
    height: float
    colour: str


TITLE = Style(20, bold=True, most_characters=200)
SECTION = Style(13, bold=True, colour=LIGHT.accent)
LEAD = Style(11, bold=True)
BODY = Style(9)
STRONG = Style(9, bold=True)
WARNING = Style(9, colour=LIGHT.warning)
SMALL = Style(7.5, colour=LIGHT.muted)


class Paper:
    """Lengths are screen pixels, so that plots are drawn at their own size, as lines and text.

    Marks are collected page by page and painted by `finish`, when the number of pages is known.
    """

    def __init__(self, device: QIODevice, title: str, breathe: Callable[[], None]) -> None:
        self._title, self.breathe = title, breathe
        self._writer = QPdfWriter(device)
        self._writer.setResolution(QWidget().logicalDpiX())
        self._writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
        self._writer.setPageMargins(QMarginsF())
        self._writer.setTitle(title)
        self._writer.setCreator(f"GEP Desktop {__version__}")
        self.mm = self._writer.resolution() / 25.4
        self.left, self.width = round(16 * self.mm), round(178 * self.mm)
        self.top, self.bottom = 16 * self.mm, 277 * self.mm
        self.y = self.top
        self._painter = QPainter()
        self._pages: list[list[Callable[[], None]]] = [[]]
        self._plots: list[Plot] = []
        self._heading = ""

    def font(self, style: Style) -> QFont:
        font = QFont(QApplication.font(), self._writer)
        font.setPointSizeF(style.points)
        font.setBold(style.bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        # A search for "profit" must find it, and would not with "fi" as one glyph.
        font.setFeature(QFont.Tag("liga"), 0)
        return font

    def metrics(self, style: Style) -> QFontMetricsF:
        return QFontMetricsF(self.font(style), self._writer)

    def set_text(self, text: str, style: Style, width: float, *, right: bool = False) -> Text:
        """Breaks the text into lines, inside a word if it must."""
        option = QTextOption(Qt.AlignmentFlag.AlignRight if right else Qt.AlignmentFlag.AlignLeft)
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        option.setUseDesignMetrics(True)
        layout, height = QTextLayout(_units_unbroken(text), self.font(style), self._writer), 0.0
        layout.setTextOption(option)
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            line.setPosition(QPointF(0, height))
            height += 1.08 * line.height()
        layout.endLayout()
        return Text(layout, height, style.colour)

    def write(self, text: Text, x: float, y: float) -> None:
        def mark() -> None:
            self._painter.setPen(QColor(text.colour))
            text.layout.draw(self._painter, QPointF(x, y))

        self._pages[-1].append(mark)

    def fill(self, box: QRectF, colour: str) -> None:
        self._pages[-1].append(lambda: self._painter.fillRect(box, QColor(colour)))

    def rule(self, colour: str = LIGHT.border) -> None:
        self.fill(QRectF(self.left, self.y, self.width, 0.7), colour)

    def make_room(self, height: float) -> bool:
        """Turns the page if `height` does not fit, and says whether it did."""
        heading, self._heading = self._heading, ""
        turned = self.y + height + (15 * self.mm if heading else 0) > self.bottom and self.y > self.top
        if turned:
            self._pages.append([])
            self.y = self.top
        if heading:
            self.y += 4 * self.mm * (self.y > self.top)
            self.paragraph(heading, SECTION, after=1)
            self.rule(LIGHT.accent)
            self.y += 3 * self.mm
        return turned

    def height_within(self, least: float, most: float) -> float:
        """Millimetres for a plot: what is left of the page if that will do, else the most."""
        left = (self.bottom - self.y) / self.mm - 1
        return min(left, most) if left >= least else most

    def section(self, heading: str) -> None:
        """Written with whatever comes next, so that it is never left alone at the foot of a page."""
        self._heading = heading

    def paragraph(self, text: str, style: Style = BODY, after: float = 2) -> None:
        """`after` is in millimetres."""
        lines = self.set_text(shortened(text, style.most_characters), style, self.width)
        self.make_room(lines.height)
        self.write(lines, self.left, self.y)
        self.y += lines.height + after * self.mm

    def cards(self, figures: Sequence[tuple[str, str]]) -> None:
        gap, pad = 2 * self.mm, 2.5 * self.mm
        width = (self.width + gap) / len(figures) - gap
        names = [self.set_text(shortened(name, 120), SMALL, width - 2 * pad) for name, _ in figures]
        values = [self.set_text(shortened(value, 120), LEAD, width - 2 * pad) for _, value in figures]
        above = 1.3 * pad + max(name.height for name in names)
        height = above + max(value.height for value in values) + pad
        self.make_room(height)
        for index, (name, value) in enumerate(zip(names, values, strict=True)):
            x = self.left + index * (width + gap)
            self.fill(QRectF(x, self.y, width, height), LIGHT.window)
            self.write(name, x + pad, self.y + pad)
            self.write(value, x + pad, self.y + above)
        self.y += height + 4 * self.mm

    def plots(self, millimetres: float, *plots: Plot) -> None:
        """Side by side. They are deleted when the paper is finished."""
        width, height = self.width // len(plots), round(min(millimetres, 220) * self.mm)
        self.make_room(height)
        for index, plot in enumerate(plots):
            plot.resize(width, height)
            corner = QPointF(self.left + index * width, round(self.y))
            self._plots.append(plot)
            self._pages[-1].append(partial(self._paint_plot, plot, corner))
        self.y += height + 3 * self.mm
        self.breathe()

    def finish(self) -> None:
        self._painter.begin(self._writer)
        try:
            for number, marks in enumerate(self._pages, 1):
                if number > 1:
                    self._writer.newPage()
                for mark in marks:
                    mark()
                self._paint_footer(number)
                self.breathe()
        finally:
            self._painter.end()
            self._pages = []
            for plot in self._plots:
                plot.deleteLater()

    def _paint_plot(self, plot: Plot, corner: QPointF) -> None:
        plot.paint_shapes(self._painter, corner)
        self.breathe()

    def _paint_footer(self, number: int) -> None:
        box = QRectF(self.left, self.bottom + 6 * self.mm, self.width, 6 * self.mm)
        self._painter.fillRect(QRectF(box.left(), box.top() - self.mm, self.width, 0.7), QColor(LIGHT.border))
        self._painter.setFont(self.font(SMALL))
        self._painter.setPen(QColor(SMALL.colour))
        title = self.metrics(SMALL).elidedText(self._title, Qt.TextElideMode.ElideRight, 0.8 * self.width)
        self._painter.drawText(box, Qt.AlignmentFlag.AlignLeft | Qt.TextFlag.TextSingleLine, title)
        self._painter.drawText(box, Qt.AlignmentFlag.AlignRight, f"Page {number} of {len(self._pages)}")


def _units_unbroken(text: str) -> str:
    return re.sub(r"(?<=\d) (?=M?\$|%|MWh?\b)", "\xa0", text).replace("$/", "$/\u2060")


def shortened(text: str, most: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else f"{text[: most - 1]}…"
