"""The base of every plot: themed, labelled in plain text, and saved as PNG or SVG."""

import html
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QEvent, QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QImage, QImageWriter, QKeyEvent, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from gep_desktop.basics import InputError, write_atomically
from gep_desktop.gui.common import choose_save_path, make_action, show_error, themes
from gep_desktop.gui.plots._frame import Axis, Caption

_MARKS = {"o": "●", "s": "■", "t1": "▲", "t": "▼", "d": "◆", "star": "★"}
_ZOOM_KEYS = {Qt.Key.Key_Plus: 0.8, Qt.Key.Key_Equal: 0.8, Qt.Key.Key_Minus: 1.25}


class Plot(pg.PlotWidget):
    """A subclass keeps its data, adds its items in `draw`, and calls `redraw` when the data change.

    It follows the window's theme unless it is given one.
    """

    def __init__(
        self,
        x_title: str = "",
        y_title: str = "",
        title: str = "",
        *,
        theme: themes.Theme | None = None,
        parent: QWidget | None = None,
    ) -> None:
        super().__init__(
            parent, axisItems={side: Axis(side) for side in ("left", "bottom")}, enableMenu=False
        )
        self._fixed_theme = theme
        self.x_title, self.y_title, self.title = x_title, y_title, title
        self.keys: list[tuple[str, str, str]] = []
        self._caption = Caption()
        self._message = pg.TextItem(anchor=(0.5, 0.5))
        self._message.setParentItem(self.plotItem.vb)
        self.plotItem.vb.sigResized.connect(self._centre_message)
        self.plotItem.layout.removeItem(self.plotItem.titleLabel)
        self.plotItem.layout.addItem(self._caption, 0, 0, 1, 2)
        self.plotItem.layout.setRowMaximumHeight(0, 400)
        self.plotItem.layout.setContentsMargins(8, 6, 20, 6)
        self.plotItem.hideButtons()
        self.plotItem.showGrid(x=True, y=True, alpha=1.0)
        self.setAntialiasing(True)
        self.setMinimumSize(220, 130)
        self._style()
        if theme is None:
            themes.notifier.changed.connect(self.redraw)

    @property
    def theme(self) -> themes.Theme:
        return self._fixed_theme or themes.current()

    def colour(self, series: int) -> str:
        return self.theme.series[series % len(self.theme.series)]

    def draw(self) -> None:
        """Adds the items to an empty plot."""

    def redraw(self) -> None:
        self.plotItem.clear()
        self.keys = []
        self.show_message("")
        self.draw()
        self._style()

    def reset_view(self) -> None:
        self.plotItem.enableAutoRange()
        self.redraw()

    def set_titles(self, x_title: str, y_title: str, title: str | None = None) -> None:
        """Axis titles carry their unit, as in "Expected profit (M$)"."""
        self.x_title, self.y_title, self.title = x_title, y_title, self.title if title is None else title
        self._style()

    def set_names(self, side: str, names: Iterable[str] | None, first: int = 0) -> None:
        """Labels the "left" or "bottom" axis with names at `first`, `first` + 1 and so on."""
        self.plotItem.getAxis(side).set_names(None if names is None else dict(enumerate(names, first)))

    def show_message(self, text: str) -> None:
        """Words in the middle of a plot that has nothing to draw."""
        self._message.setText(text, color=self.theme.muted)
        self._centre_message()

    def add_key(self, name: str, colour: str, mark: str = "■") -> None:
        if name:
            self.keys.append((name, colour, mark))
            self._caption.write(self.title, self.keys, self.theme.text)

    def add_line(
        self,
        x: Sequence[float],
        y: Sequence[float],
        name: str = "",
        series: int = 0,
        *,
        symbol: str | None = None,
        dashed: bool = False,
        **options: Any,
    ) -> pg.PlotDataItem:
        colour = self.colour(series)
        pen = pg.mkPen(colour, width=2, style=Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
        if symbol:
            options = {"symbol": symbol, "symbolBrush": colour, "symbolPen": None, "symbolSize": 9, **options}
        item = pg.PlotDataItem(list(x), list(y), **{"pen": pen, "antialias": True, **options})
        self.plotItem.addItem(item)
        self.add_key(name, colour, _MARKS.get(symbol or "", "╍" if dashed else "━"))
        return item

    def add_text(
        self, text: str, x: float, y: float, anchor: tuple[float, float] = (0.5, 0.5), colour: str = ""
    ) -> pg.TextItem:
        item = pg.TextItem(text, color=colour or self.theme.text, anchor=anchor)
        item.setPos(x, y)
        self.plotItem.addItem(item, ignoreBounds=True)
        return item

    def image(self, scale: float = 2.0) -> QImage:
        self._settle()
        image = QImage(self.viewport().size() * scale, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(scale)
        image.fill(self.theme.background)
        self.viewport().render(image, QPoint())
        return image

    def paint_shapes(self, painter: QPainter, corner: QPointF) -> None:
        """Paints at its own size, in lines and text. The device must have the screen's resolution."""
        self._settle()
        area = self.viewport().rect()
        target = QRectF(area).translated(corner)
        # In export mode markers are drawn as shapes, not from a cache of pixels.
        items = [item for item in self.scene().items() if hasattr(item, "setExportMode")]
        painter.save()
        try:
            for item in items:
                item.setExportMode(True, {"antialias": True})
            painter.setFont(self.font())
            painter.fillRect(target, QColor(self.theme.background))
            self.scene().render(painter, target, QRectF(self.mapToScene(0, 0), target.size()))
        finally:
            painter.restore()
            for item in items:
                item.setExportMode(False)

    def export(self, path: str | Path) -> None:
        """SVG if the name ends so, else PNG. Raises InputError if the file cannot be written."""
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        if Path(path).suffix.lower() == ".svg":
            self._write_svg(buffer)
        else:
            QImageWriter(buffer, b"png").write(self.image())

        def write(file: Any) -> None:
            file.write(buffer.data().data())

        write_atomically(path, write)

    def ask_export(self, suffix: str = "png") -> None:
        kinds = {"png": "PNG image (*.png)", "svg": "SVG drawing (*.svg)"}
        filters = ";;".join([kinds.pop(suffix), *kinds.values()])
        if path := choose_save_path(self, "Save plot", f"{self.title or 'Plot'}.{suffix}", filters):
            try:
                self.export(path)
            except InputError as error:
                show_error(self, "Save plot", str(error))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.addAction(make_action(menu, "Save as &PNG…", lambda: self.ask_export("png")))
        menu.addAction(make_action(menu, "Save as &SVG…", lambda: self.ask_export("svg")))
        menu.addAction(make_action(menu, "&Copy", lambda: QApplication.clipboard().setImage(self.image())))
        menu.addAction(make_action(menu, "&Reset view", self.reset_view))
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _ZOOM_KEYS and any(enabled := self.plotItem.vb.mouseEnabled()):
            self.plotItem.vb.scaleBy([_ZOOM_KEYS[key] if axis else 1 for axis in enabled])
        elif key == Qt.Key.Key_Home:
            self.reset_view()
        else:
            super().keyPressEvent(event)

    def _style(self) -> None:
        theme = self.theme
        self.setBackground(theme.background)
        for side, title in (("bottom", self.x_title), ("left", self.y_title)):
            axis = self.plotItem.getAxis(side)
            axis.setPen(theme.border)
            axis.setTickPen(theme.grid)
            axis.setTextPen(theme.text)
            axis.setZValue(-1000)
            axis.setLabel(html.escape(title), color=theme.muted)
            axis.showLabel(bool(title))
        self._caption.write(self.title, self.keys, theme.text)
        self.setAccessibleName(self.title or self.y_title)

    def _centre_message(self) -> None:
        self._message.setPos(self.plotItem.vb.rect().center())

    def _settle(self) -> None:
        """Axes learn their width by being painted, and a plot that is not on screen has not been."""
        for _ in range(0 if self.isVisible() else 3):
            self.grab()
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            self.plotItem.layout.activate()

    def _write_svg(self, buffer: QBuffer) -> None:
        self._settle()
        svg = QSvgGenerator()
        svg.setOutputDevice(buffer)
        svg.setSize(self.viewport().size())
        svg.setViewBox(self.viewport().rect())
        svg.setResolution(self.logicalDpiX())
        svg.setTitle(self.title)
        svg.setDescription("")
        with QPainter(svg) as painter:
            self.paint_shapes(painter, QPointF())
