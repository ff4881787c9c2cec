"""One click from a result to the curve of profit against marginal cost."""

from functools import partial

from PySide6.QtWidgets import QMenu, QPushButton

from gep_desktop.gui.common import Runner, make_action, plain_caption, plain_tooltip
from gep_desktop.jobs import Job
from gep_desktop.projects import Run
from gep_desktop.reports import main_result
from gep_desktop.results import Sweep
from gep_desktop.studies import candidates_with, describe_sweep, present_value, proposed_range, range_values


class SweepButton(QPushButton):
    """With several candidate units it opens a menu of them."""

    def __init__(self, runner: Runner) -> None:
        super().__init__("Sweep marginal cost")
        self._runner = runner
        self._sweeps: list[Sweep] = []
        self._menu = QMenu(self)
        self.clicked.connect(self._start)
        runner.busy_changed.connect(self.setDisabled)
        self.setDisabled(runner.busy)

    def show_run(self, run: Run) -> None:
        names = candidates_with(run.case, "marginal_cost") if main_result(run.outcome) else {}
        self._case, self._sweeps = run.case, [_sweep(run, name) for name in names]
        self._menu.clear()
        for index, name in enumerate(names):
            self._menu.addAction(make_action(self._menu, plain_caption(name), partial(self._sweep, index)))
        self.setMenu(self._menu if len(names) > 1 else None)  # type: ignore[arg-type]
        lines = [*map(describe_sweep, self._sweeps[:5]), "The Studies page draws it, and takes other ranges."]
        self.setToolTip(plain_tooltip("\n".join(lines)))
        self.setVisible(bool(names))

    def _start(self) -> None:
        if len(self._sweeps) == 1:
            self._sweep(0)

    def _sweep(self, index: int) -> None:
        sweep = self._sweeps[index]
        self._runner.start(Job("sweep", self._case, self._runner.options, sweep=sweep), describe_sweep(sweep))


def _sweep(run: Run, candidate: str) -> Sweep:
    present = present_value(run.case, "marginal_cost", candidate)
    return Sweep("marginal_cost", range_values(*proposed_range("marginal_cost", present)), candidate)
