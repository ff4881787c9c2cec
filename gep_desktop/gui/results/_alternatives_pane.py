"""The runner-up plans, and the user's own plans priced beside the best."""

from gep_desktop.gui.common import FiguresTable, plain_label
from gep_desktop.gui.plots import SitingPlot
from gep_desktop.gui.results._pane import Pane, beside, column_of, stacked
from gep_desktop.gui.results._plan_editor import PlanEditor
from gep_desktop.jobs import Job
from gep_desktop.projects import Run
from gep_desktop.reports import alternatives_table, main_result, ranked_plans, same_inputs
from gep_desktop.results import Plan, Result


class AlternativesPane(Pane):
    title = "Alternatives"
    lists_other_runs = True

    def build(self) -> None:
        self.table, self.editor, self.siting = FiguresTable(), PlanEditor(), SitingPlot()
        self.warnings = plain_label(role="warning", wrap=True)
        self._plans: list[tuple[str, Plan]] = []
        self._own: list[tuple[str, Result]] = []
        self._shown: Result | None = None
        above = column_of(self.table, self.warnings)
        self.body.addWidget(stacked((above, 1), (beside((self.editor, 1), (self.siting, 1)), 1)))
        self.table.row_chosen.connect(self._show_plan)
        self.editor.changed.connect(self._draw)
        self.editor.price_button.clicked.connect(self._price)
        self.runner.busy_changed.connect(self._enable)

    def fill(self) -> None:
        """Every plan priced on the same inputs is listed beside the best one found for them."""
        alike = [(run, r) for run in self.document.runs if (r := self._result_alike(run))]
        solved = [result for _, result in alike if result.status != "evaluated"]
        self._best = self.result
        if self.result.status == "evaluated" and solved:
            self._best = max(solved, key=lambda result: (result.status == "optimal", result.objective))
        self._own = [(run.name, r) for run, r in alike if r.status == "evaluated" and r is not self._best]
        plans = [(name, ranked.plan) for name, ranked in ranked_plans(self._best, self._own)]
        if self._shown is self.result and plans == self._plans:
            return  # An unrelated run must not wipe a half-edited plan.
        just_priced = self._shown is self.result and len(plans) > len(self._plans)
        self._shown, self._plans = self.result, plans
        self.table.show_figures(alternatives_table(self.run.case, self._best, self._own))
        shown = [row for row, (_, result) in enumerate(self._own, 1) if result is self.result]
        self.table.choose(len(self._own) if just_priced else shown[0] if shown else 0)

    def _result_alike(self, run: Run) -> Result | None:
        result = main_result(run.outcome)
        return result if result and same_inputs(run.case, self.run.case) else None

    def _show_plan(self, row: int) -> None:
        self.editor.show_plan(self.run.case, self._plans[row][1])
        # Such as a budget that the user's plan breaks, which may be why it earns more.
        own = self._own[row - 1][1].warnings if 1 <= row <= len(self._own) else ()
        self.warnings.setText("\n".join(f"⚠ {text}" for text in own if text not in self._best.warnings))
        self.warnings.setVisible(bool(self.warnings.text()))

    def _draw(self) -> None:
        (first, best), plan = self._plans[0], self.editor.plan
        name = next((name for name, known in self._plans if sorted(known) == sorted(plan)), "Not yet priced")
        self.siting.show_plans(self.run.case, {first: best, name: plan})
        self._enable()

    def _enable(self) -> None:
        self.editor.price_button.setEnabled(not self.runner.busy and not self.editor.fault)

    def _price(self) -> None:
        self.runner.start(Job("evaluate", self.run.case, self.runner.options, plan=self.editor.plan))
