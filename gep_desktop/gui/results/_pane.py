"""What the tabs of the Results page have in common."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from gep_desktop.gui.common import Document, Runner, plain_label
from gep_desktop.projects import Run
from gep_desktop.reports import main_result
from gep_desktop.results import Result


class Pane(QWidget):
    """Made when its tab is first opened, and filled only while it shows."""

    title = ""
    lists_other_runs = False
    """Whether it must be filled again when runs are added, renamed or removed."""

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__()
        self.document, self.runner = document, runner
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(0, 6, 0, 0)
        self.build()

    @staticmethod
    def suits(run: Run) -> bool:
        return main_result(run.outcome) is not None

    @property
    def result(self) -> Result:
        result = main_result(self.run.outcome)
        assert result is not None
        return result

    def show_run(self, run: Run) -> None:
        self.run = run
        self.fill()

    def build(self) -> None:
        raise NotImplementedError

    def fill(self) -> None:
        raise NotImplementedError

    def shutdown(self) -> None:
        """Ends any work of its own."""


def is_explained(run: Run) -> bool:
    result = main_result(run.outcome)
    return result is not None and result.explanation is not None


def beside(*parts: tuple[QWidget, int]) -> QSplitter:
    """Each widget with its share of the width."""
    return _split(Qt.Orientation.Horizontal, parts)


def stacked(*parts: tuple[QWidget, int]) -> QSplitter:
    return _split(Qt.Orientation.Vertical, parts)


def _split(orientation: Qt.Orientation, parts: Sequence[tuple[QWidget, int]]) -> QSplitter:
    splitter = QSplitter(orientation, childrenCollapsible=False, handleWidth=8)
    for widget, _ in parts:
        splitter.addWidget(widget)
    splitter.setSizes([1000 * share for _, share in parts])
    return splitter


def row_of(*widgets: QWidget | None) -> QHBoxLayout:
    """None is a stretch of empty space."""
    row = QHBoxLayout()
    for widget in widgets:
        if widget is None:
            row.addStretch(1)
        else:
            row.addWidget(widget)
    return row


def column_of(*parts: QWidget | QLayout) -> QWidget:
    holder = QWidget()
    column = QVBoxLayout(holder)
    column.setContentsMargins(0, 0, 0, 0)
    for part in parts:
        if isinstance(part, QLayout):
            column.addLayout(part)
        else:
            column.addWidget(part, 0 if isinstance(part, QLabel) else 1)
    return holder


def invitation(heading: str, text: str, button: QPushButton | None = None) -> QWidget:
    """Fills a page that has nothing to show yet."""
    holder = QWidget()
    column = QVBoxLayout(holder)
    column.addStretch(2)
    for label in (plain_label(heading, "heading"), plain_label(text, "muted", wrap=True)):
        label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        column.addWidget(label)
    if button is not None:
        button.setProperty("role", "primary")
        column.addLayout(row_of(None, button, None))
    column.addStretch(3)
    return holder


class Choice(QComboBox):
    """A drop-down with its label, whose width does not depend on users' names."""

    def __init__(self, label: str, characters: int = 6) -> None:
        super().__init__()
        self.names: list[str] = []
        self.label = QLabel(label)
        self.label.setBuddy(self)
        self.setAccessibleName(label.replace("&", ""))
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(characters)
        self.setMaxVisibleItems(20)

    def offer(self, names: Iterable[str], index: int | None = None) -> None:
        """Emits nothing. Without an index, the text chosen before stays if it is still offered."""
        names, before = list(names), self.currentText()
        self.names = names
        blocked = self.blockSignals(True)
        self.clear()
        self.addItems(names)
        self.setCurrentIndex(index if index is not None else names.index(before) if before in names else 0)
        self.blockSignals(blocked)
        # The open list shows in full what the closed box may cut short.
        widest = self.fontMetrics().horizontalAdvance(max(names, key=len, default=""))
        self.view().setMinimumWidth(min(widest + 50, 700))

    def reveal(self, shown: bool) -> None:
        self.setVisible(shown)
        self.label.setVisible(shown)
