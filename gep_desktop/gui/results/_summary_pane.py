"""The answer for a director: the decision, its figures and what it rests on."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QScrollArea, QVBoxLayout, QWidget

from gep_desktop.gui.common import FiguresTable, plain_label
from gep_desktop.gui.plots import BreakEvenPlot, CashPlot, ProfitPlot, SitingPlot, TornadoPlot
from gep_desktop.gui.results._pane import Pane, beside, column_of, row_of, stacked
from gep_desktop.jobs import Job
from gep_desktop.projects import Run
from gep_desktop.reports import (
    APPENDIX,
    builds_nothing,
    candidates,
    import_notes,
    plan_table,
    study_summary,
    study_table,
    study_warnings,
    summary,
)
from gep_desktop.results import Review, Study

_MOST_CARDS = 5


class Words(QScrollArea):
    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.lines: list[str] = []

    def write(self, parts: Sequence[tuple[str, str]]) -> None:
        """Each is a text and its label's role."""
        self.lines = [text for text, _ in parts]
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(2, 2, 8, 2)
        column.setSpacing(4)
        for number, (text, role) in enumerate(parts):
            label = plain_label(text, role, wrap=True)
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            column.addSpacing(6 if number and role == "strong" else 0)
            column.addWidget(label)
        column.addStretch(1)
        self.setWidget(page)


def _warnings(texts: Sequence[str]) -> list[tuple[str, str]]:
    return [(f"⚠ {text}", "warning") for text in texts]


class _Card(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "banner")
        self.name, self.value = plain_label(wrap=True), plain_label(role="heading", wrap=True)
        column = QVBoxLayout(self)
        column.setContentsMargins(12, 7, 12, 7)
        column.setSpacing(1)
        column.addWidget(self.name, 1)
        column.addWidget(self.value)


class SummaryPane(Pane):
    title = "Summary"

    def build(self) -> None:
        self.alarm, self.decision = (
            plain_label(role="error", wrap=True),
            plain_label(role="heading", wrap=True),
        )
        self.alarm.setStyleSheet("font-weight: 600")
        self.cards = [_Card() for _ in range(_MOST_CARDS)]
        self.words, self.siting, self.plan = Words(), SitingPlot(), FiguresTable()
        self.tornado, self.cash, self.break_even = TornadoPlot(), CashPlot(), BreakEvenPlot()
        cards = QHBoxLayout()
        for card in self.cards:
            cards.addWidget(card, 1)
        charts = stacked(
            (self.siting, 4), (self.plan, 3), (self.tornado, 5), (self.cash, 5), (self.break_even, 5)
        )
        for label in (self.alarm, self.decision):
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            self.body.addWidget(label)
        self.body.addLayout(cards)
        self._charts, self.test_button = charts, QPushButton()
        self.test_button.setProperty("role", "primary")
        self.test_button.setToolTip("The run had no time for these tests. Stop keeps what is finished.")
        self.test_button.setDisabled(self.runner.busy)
        self.test_button.clicked.connect(self._test)
        self.runner.busy_changed.connect(self.test_button.setDisabled)
        self.body.addWidget(
            beside((column_of(row_of(self.test_button, None), self.words), 1), (charts, 1)), 1
        )

    def fill(self) -> None:
        words = summary(self.run.case, self.result)
        self.alarm.setText(" ".join(text for text, _ in _warnings(words.alarms)))
        self.alarm.setVisible(bool(words.alarms))
        self.decision.setText(words.decision)
        for index, card in enumerate(self.cards):
            name, value = words.cards[index] if index < len(words.cards) else ("", "")
            card.name.setText(name)
            card.value.setText(value)
            card.setVisible(bool(name))
        parts = _warnings(words.warnings)
        for heading, sentences in words.sections.items():
            parts += [(heading, "strong"), *((text, "") for text in sentences)]
        self.words.write([*parts, (APPENDIX, "strong"), *((text, "muted") for text in words.appendix)])
        nothing = builds_nothing(self.run.case, self.result)
        self.test_button.setText(
            "&Test how far the candidates are from paying" if nothing else "&Test this plan's downside"
        )
        self.test_button.setVisible(bool(self.result.first_tests_left and candidates(self.run.case)))
        self._draw()

    def _test(self) -> None:
        tests = self.result.first_tests_left
        self.runner.start(Job("review", self.run.case, self.runner.options, result=self.result, tests=tests))

    def _draw(self) -> None:
        """The plan, and under it the chart that says most about it."""
        case, result = self.run.case, self.result
        self.siting.show_plans(case, {self.run.name: result.plan})
        self.plan.show_figures(plan_table(case, result))
        self.siting.setVisible(bool(result.plan) and len(result.years) > 1)
        self.plan.setVisible(bool(result.plan) and len(result.years) == 1)
        chosen: BreakEvenPlot | TornadoPlot | CashPlot | None = None
        if builds_nothing(case, result):
            chosen = self.break_even if (result.review or Review()).break_evens else None
        elif result.finance:
            chosen = self.tornado if (result.review or Review()).tornado else self.cash
        if chosen is not None:
            chosen.show_result(result)
        for plot in (self.tornado, self.cash, self.break_even):
            plot.setVisible(plot is chosen)
        self._charts.setVisible(bool(result.plan) or chosen is not None)


class StudySummaryPane(Pane):
    title = "Study"

    @staticmethod
    def suits(run: Run) -> bool:
        return isinstance(run.outcome, Study)

    def build(self) -> None:
        self.words, self.plot, self.table = Words(), ProfitPlot(), FiguresTable(titled=False)
        self.body.addWidget(stacked((beside((self.words, 2), (self.plot, 3)), 1), (self.table, 1)))

    def fill(self) -> None:
        study = self.run.outcome
        assert isinstance(study, Study)
        heading, *about, conclusion = study_summary(self.run.case, study)
        hint = "The Studies page shows each point's plan, and opens a point here in full."
        parts = [
            (heading, "heading"),
            (hint, "muted"),
            *((text, "") for text in (*about, *import_notes(self.run.case))),
        ]
        self.words.write([*parts, *_warnings(study_warnings(study)), (conclusion, "strong")])
        self.plot.show_study(study)
        self.table.show_figures(study_table(study))
