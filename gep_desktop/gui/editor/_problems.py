"""Checks the case as it is edited, and lists what is wrong."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from gep_desktop.basics import InputError, Problem
from gep_desktop.case import Case
from gep_desktop.gui.common import Background, Document, plain_tooltip, themes
from gep_desktop.results import CaseSize

_SEVERITIES = {"error": "Error", "warning": "Warning", "notice": "Note"}
_MOST_LISTED = 300


@dataclass(frozen=True)
class Review:
    case: Case
    problems: tuple[Problem, ...]
    """Errors first."""
    size: CaseSize | None
    """Known once there are no errors."""

    @property
    def errors(self) -> tuple[Problem, ...]:
        return tuple(problem for problem in self.problems if problem.severity == "error")


def review(case: Case) -> Review:
    from gep_desktop.case import check_case

    # Here a problem is mended in the table on screen, not in the file it came from.
    bare = Case(case.settings, {key: replace(table, sources=()) for key, table in case.tables.items()})
    problems = tuple(sorted(check_case(bare), key=lambda problem: list(_SEVERITIES).index(problem.severity)))
    if problems and problems[0].severity == "error":
        return Review(case, problems, None)
    from gep_desktop.system import case_size

    try:
        return Review(case, problems, case_size(bare))
    except InputError as error:
        return Review(case, (*error.problems, *problems), None)


class Reviewer(QObject):
    """Reviews the document's case on another thread, shortly after each edit."""

    reviewed = Signal(object)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._latest: Review | None = None
        self._background = Background(self, gives_way=True)
        self._background.done.connect(self.publish)
        self._pause = QTimer(self, singleShot=True, interval=200)
        self._pause.timeout.connect(self._start)
        document.case_changed.connect(self._pause.start)

    @property
    def current(self) -> Review | None:
        """None while the latest edit is still to be reviewed."""
        return self._latest if self._latest and self._latest.case is self._document.case else None

    def _start(self) -> None:
        case = self._document.case
        self._background.submit(lambda: review(case))

    def publish(self, latest: Review) -> None:
        if latest.case is self._document.case:
            self._latest = latest
            self.reviewed.emit(latest)

    def shutdown(self) -> None:
        self._pause.stop()
        self._background.wait()


class ProblemList(QTreeWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.problems: tuple[Problem, ...] = ()
        self.setAccessibleName("Problems")
        self.setColumnCount(3)
        self.setHeaderHidden(True)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)
        themes.notifier.changed.connect(self._fill)

    def show_problems(self, problems: tuple[Problem, ...]) -> None:
        if problems != self.problems:
            self.problems = problems
            self._fill()

    def _fill(self) -> None:
        theme = themes.current()
        colours = {"error": theme.error, "warning": theme.warning, "notice": theme.muted}
        self.clear()
        for problem in self.problems[:_MOST_LISTED]:
            item = QTreeWidgetItem(self, [_SEVERITIES[problem.severity], problem.where, problem.message])
            item.setData(0, Qt.ItemDataRole.ForegroundRole, QColor(colours[problem.severity]))
            item.setToolTip(2, plain_tooltip(problem.message))
        if len(self.problems) > _MOST_LISTED:
            QTreeWidgetItem(self, ["", "", f"… and {len(self.problems) - _MOST_LISTED:,} more."])
        for column in (0, 1):
            self.setColumnWidth(column, min(self.sizeHintForColumn(column) + 14, 340))

    def _choose(self, item: QTreeWidgetItem) -> None:
        self.chosen.emit(self.problems[self.indexOfTopLevelItem(item)])


def count_problems(problems: tuple[Problem, ...]) -> str:
    counts = {word.lower(): sum(p.severity == key for p in problems) for key, word in _SEVERITIES.items()}
    return ", ".join(f"{count:,} {word}{'s' * (count > 1)}" for word, count in counts.items() if count)
