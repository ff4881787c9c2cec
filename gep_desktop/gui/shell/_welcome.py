"""The first screen: start from your own data, an example or a recent project."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QPushButton, QScrollArea, QVBoxLayout, QWidget

from gep_desktop.basics import bundled
from gep_desktop.gui.common import APP_NAME, plain_label, plain_tooltip, recent_files
from gep_desktop.gui.shell._project_files import ProjectFiles

_CARD_WIDTH = 330
_MOST_RECENT = 5
_ABOUT_EXAMPLES = {
    "rts24-failures": "Where to build units when equipment can fail",
    "rts24-solar-battery": "Solar and batteries, hour by hour",
    "rts24-three-years": "Where and when, as load grows over three years",
    "rts24-wind": "Siting wind farms when wind is correlated",
    "rts24-ten-years": "Ten years with futures, a budget and lead times",
}


def app_icon() -> QIcon:
    return QIcon(str(bundled("resources") / "icon.png"))


def examples() -> list[Path]:
    """Excel's lock files, which start with ~, are left out."""
    return sorted(path for path in bundled("cases").glob("*.xlsx") if not path.name.startswith("~"))


def _card(title: str, note: str, slot: Callable[[], object]) -> QPushButton:
    card = QPushButton()
    card.setProperty("role", "card")
    card.setAccessibleName(title)
    card.setToolTip(plain_tooltip(note))
    card.setCursor(Qt.CursorShape.PointingHandCursor)
    card.setAutoDefault(True)
    card.clicked.connect(lambda: slot())
    metrics = card.fontMetrics()
    card.setFixedSize(_CARD_WIDTH, 2 * metrics.height() + 30)
    layout = QVBoxLayout(card)
    layout.setContentsMargins(14, 10, 10, 10)
    layout.setSpacing(2)
    for text, role in ((title, "strong"), (note, "muted")):
        layout.addWidget(
            plain_label(metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, _CARD_WIDTH - 26), role)
        )
    return card


def _column(title: str, widgets: list[QWidget]) -> QWidget:
    column = QWidget()
    layout = QVBoxLayout(column)
    layout.setSpacing(8)
    for widget in (plain_label(title, "heading"), *widgets):
        layout.addWidget(widget)
    layout.addStretch()
    return column


class Welcome(QScrollArea):
    def __init__(self, files: ProjectFiles) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self._files = files
        self.example_cards = {
            path.stem: _card(
                path.stem, _ABOUT_EXAMPLES.get(path.stem, "An example"), partial(files.open_example, path)
            )
            for path in examples()
        }
        starts: list[QWidget] = [
            _card(
                "Import your data…", "Excel, CSV, PSS/E and more; or drop files here", files.choose_and_import
            ),
            _card("Import a folder…", "A data set of many files", files.choose_folder_and_import),
            _card("Open a project…", "A .gep file with its inputs and results", files.choose_and_open),
            _card("New case", "Type or paste into empty tables", files.new),
            _card("Save a template…", "An empty workbook to fill in with Excel", files.export_template),
        ]
        self.setWidget(QWidget())
        self._grid = QGridLayout()
        self._grid.addLayout(self._heading(), 0, 0, 1, 3)
        self._grid.addWidget(_column("Start", starts), 1, 0)
        self._grid.addWidget(_column("Examples", list(self.example_cards.values())), 1, 1)
        self._recent = QWidget(self)
        centred = QGridLayout(self.widget())
        centred.addLayout(self._grid, 1, 1)
        for place, stretch in ((0, 2), (2, 3)):
            centred.setRowStretch(place, stretch)
            centred.setColumnStretch(place, 1)
        files.recent_changed.connect(self._list_recent)
        self._list_recent()

    def _heading(self) -> QHBoxLayout:
        icon = QLabel()
        icon.setPixmap(app_icon().pixmap(64, 64))
        words = QVBoxLayout()
        words.setSpacing(0)
        words.addWidget(plain_label(APP_NAME, "title"))
        words.addWidget(
            plain_label("What to build, where and when, for the highest expected profit.", "muted")
        )
        heading = QHBoxLayout()
        heading.setContentsMargins(9, 0, 0, 18)
        heading.setSpacing(14)
        heading.addWidget(icon)
        heading.addLayout(words, 1)
        return heading

    def _list_recent(self) -> None:
        self._recent.hide()
        self._recent.deleteLater()
        paths = recent_files()[:_MOST_RECENT]
        self._recent = _column(
            "Recent", [_card(p.stem, str(p.parent), partial(self._files.open, p)) for p in paths]
        )
        self._grid.addWidget(self._recent, 1, 2)
        self._recent.setVisible(bool(paths))
