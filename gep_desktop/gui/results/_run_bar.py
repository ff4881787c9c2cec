"""Chooses among the project's runs, and says when the chosen one is out of date."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QInputDialog, QPushButton, QVBoxLayout, QWidget

from gep_desktop.basics import dollars
from gep_desktop.gui.common import Document, plain_label
from gep_desktop.gui.results._pane import Choice, row_of
from gep_desktop.projects import Run
from gep_desktop.reports import main_result
from gep_desktop.results import Result


class RunBar(QWidget):
    chosen = Signal()

    def __init__(self, document: Document, *buttons: QPushButton) -> None:
        super().__init__()
        self._document = document
        self._outcome: object = None
        """Marks the chosen run, which a new name or a removal before it must not lose."""
        self.runs = Choice("Ru&n", 30)
        self.rename_button, self.remove_button = QPushButton("Rename…"), QPushButton("Remove")
        self.restore_button = QPushButton("Restore its inputs")
        self.remove_button.setToolTip("Undo brings the run back")
        self.restore_button.setToolTip("Put the inputs back as they were for this run. Undo reverses it.")
        self.banner = QFrame()
        self.banner.setFrameShape(QFrame.Shape.StyledPanel)
        notice = QHBoxLayout(self.banner)
        notice.setContentsMargins(10, 3, 4, 3)
        words = plain_label("⚠ Out of date: the inputs differ from those this run came from.", "warning")
        words.setStyleSheet("font-weight: 600")
        notice.addWidget(words, 1)
        notice.addWidget(self.restore_button)
        row = row_of(self.runs.label, self.runs, self.rename_button, self.remove_button, None, *buttons)
        row.setStretchFactor(self.runs, 3)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(row)
        layout.addWidget(self.banner)
        self.runs.currentIndexChanged.connect(self._picked)
        self.rename_button.clicked.connect(self._rename)
        self.remove_button.clicked.connect(lambda: document.remove_run(self.index))
        self.restore_button.clicked.connect(self._restore)

    @property
    def index(self) -> int:
        """Of the chosen run. Failing that the newest plan, or the newest study; -1 without runs."""
        runs = list(enumerate(self._document.runs))
        kept = [index for index, run in runs if run.outcome is self._outcome]
        return (kept or [index for index, run in runs if main_result(run.outcome)] or [len(runs) - 1])[-1]

    @property
    def run(self) -> Run | None:
        return self._document.runs[self.index] if self._document.runs else None

    def choose(self, run: Run | None) -> None:
        self._outcome = run and run.outcome
        self.chosen.emit()

    def refresh(self) -> None:
        runs, run = self._document.runs, self.run
        self._outcome = run and run.outcome
        stale = [self._document.is_stale(run) for run in runs]
        self.runs.offer(map(_caption, runs, stale), self.index)
        self.banner.setVisible(bool(runs) and stale[self.index])

    def _picked(self, index: int) -> None:
        self.choose(self._document.runs[index])

    def _rename(self) -> None:
        if run := self.run:
            name, accepted = QInputDialog.getText(self, "Rename run", "Name:", text=run.name)
            # Another run may have finished, and been chosen, while the dialog was open.
            places = [index for index, other in enumerate(self._document.runs) if other is run]
            if accepted and places:
                self._document.rename_run(places[0], name)

    def _restore(self) -> None:
        if run := self.run:
            self._document.edit(run.case, "restore a run's inputs")


def _worth(result: Result) -> str:
    return (
        f"NPV {dollars(result.finance.npv)}"
        if result.finance
        else f"profit {dollars(result.expected_profit)}"
    )


def _caption(run: Run, stale: bool) -> str:
    result = main_result(run.outcome)
    parts = [run.name, _worth(result) if result else "", f"{run.created:%Y-%m-%d %H:%M}"]
    return "  ·  ".join(part for part in [*parts, "out of date" * stale] if part)
