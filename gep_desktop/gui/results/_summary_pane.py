"""The answer in words and headline figures."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from gep_desktop.gui.common import FiguresTable, plain_label
from gep_desktop.gui.plots import ProfitPlot, SitingPlot
from gep_desktop.gui.results._pane import Pane, beside, stacked
from gep_desktop.projects import Run
from gep_desktop.reports import headlines, plan_table, study_summary, study_table, study_warnings, summary
from gep_desktop.results import Study


class Words(QScrollArea):
    """The first sentence as a heading, then warnings, the other sentences and notices."""

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.lines: list[str] = []

    def write(
        self, sentences: Sequence[str], warnings: Sequence[str] = (), notices: Sequence[str] = ()
    ) -> None:
        parts = [(text, "heading") for text in sentences[:1]] + [(text, "") for text in sentences[1:3]]
        parts += [(f"⚠ {text}", "warning") for text in warnings]
        parts += [(text, "") for text in sentences[3:]] + [(text, "muted") for text in notices]
        self.lines = [text for text, _ in parts]
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(2, 2, 8, 2)
        column.setSpacing(8)
        for text, role in parts:
            label = plain_label(text, role, wrap=True)
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            column.addWidget(label)
        column.addStretch(1)
        self.setWidget(page)


class _Card(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "banner")
        self.name, self.value = plain_label(), plain_label(role="heading", wrap=True)
        column = QVBoxLayout(self)
        column.setContentsMargins(12, 7, 12, 7)
        column.setSpacing(1)
        column.addWidget(self.name)
        column.addWidget(self.value, 1)


class SummaryPane(Pane):
    title = "Summary"

    def build(self) -> None:
        self.cards = [_Card() for _ in range(4)]
        self.words, self.siting, self.plan = Words(), SitingPlot(), FiguresTable()
        cards = QHBoxLayout()
        for card in self.cards:
            cards.addWidget(card, 1)
        self.body.addLayout(cards)
        self.body.addWidget(beside((self.words, 45), (stacked((self.siting, 3), (self.plan, 2)), 55)), 1)

    def fill(self) -> None:
        case, result = self.run.case, self.result
        for card, (name, value) in zip(self.cards, headlines(case, result), strict=True):
            card.name.setText(name)
            card.value.setText(value)
        self.words.write(summary(case, result), result.warnings, result.notices)
        self.siting.show_plans(case, {self.run.name: result.plan})
        self.plan.show_figures(plan_table(case, result))
        self.plan.setVisible(bool(result.plan))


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
        hint = "The Studies page shows each point's plan, and opens a point here in full."
        self.words.write(study_summary(self.run.case, study), study_warnings(study), [hint])
        self.plot.show_study(study)
        self.table.show_figures(study_table(study))
