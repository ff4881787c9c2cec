"""Starts runs from the window, and files what comes back."""

from datetime import datetime

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from gep_desktop.gui.common import STOPPED, Document, Runner, ask, make_action, show_error, wait_for
from gep_desktop.gui.editor import InputsView, lacks_candidates, lacks_horizon, review
from gep_desktop.jobs import Job, Kind, Outcome
from gep_desktop.projects import Run
from gep_desktop.results import MarketSnapshot, Operation

_RUN_NAMES = {"solve": "Run", "evaluate": "Edited plan", "sweep": "Sweep", "system_view": "Least-cost view"}


class RunCommands(QObject):
    inputs_wanted = Signal()

    def __init__(self, window: QWidget, document: Document, runner: Runner, inputs: InputsView) -> None:
        super().__init__(window)
        self._window = window
        self._document = document
        self._runner = runner
        self._inputs = inputs
        self.run = make_action(window, "&Run", lambda: self.start("solve"), "F5", "Find the best plan (F5)")
        self.stop = make_action(window, "&Stop", runner.stop, "Shift+F5", "Keep the best so far (Shift+F5)")
        self.compare = make_action(
            window,
            "Compare with &least-cost plan",
            lambda: self.start("system_view"),
            tip="Set the company's best plan beside the one that costs the system least",
        )
        runner.busy_changed.connect(self._enable)
        runner.finished.connect(self._keep)
        runner.failed.connect(self._report)
        document.case_changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        for action in (self.run, self.compare):
            action.setEnabled(not self._runner.busy and bool(self._document.case.tables))
        self.stop.setEnabled(self._runner.busy)

    def start(self, kind: Kind) -> None:
        self._inputs.commit()
        if not (self._has_horizon() and self._free_of_errors()):
            return
        if lacks_candidates(self._document.case):
            question = "This case has no candidates, so there is nothing to decide yet."
            choices = ("Add a candidate…", "Price it as it stands", "Cancel")
            answer = ask(self._window, "No candidates", question, choices)
            if answer == choices[0]:
                self.inputs_wanted.emit()
                self._inputs.add_candidate()
            elif answer == choices[1]:
                self._runner.start(Job("evaluate", self._document.case, self._runner.options), "As it stands")
        else:
            self._runner.start(Job(kind, self._document.case, self._runner.options))

    def _has_horizon(self) -> bool:
        if lacks_horizon(self._document.case):
            self._inputs.set_horizon()
        return not lacks_horizon(self._document.case)

    def _free_of_errors(self) -> bool:
        case, reviewer = self._document.case, self._inputs.reviewer
        latest = reviewer.current or wait_for(self._window, "Checking the case…", lambda: review(case))
        reviewer.publish(latest)
        if errors := latest.errors:
            self.inputs_wanted.emit()
            self._inputs.jump_to(errors[0])
            lead = "Mend this first:" if len(errors) == 1 else f"Mend these {len(errors):,} errors first:"
            show_error(self._window, "The case cannot run yet", "\n".join((lead, "", *map(str, errors))))
        return not errors

    def _keep(self, job: Job, outcome: Outcome) -> None:
        # A review belongs to the run that it tested, and the Results page puts it there.
        if job.kind != "review" and not isinstance(outcome, MarketSnapshot | Operation):
            given = self._runner.name
            name = self._document.unused_run_name(given or _RUN_NAMES[job.kind], numbered=not given)
            self._document.add_run(Run(name, datetime.now().replace(microsecond=0), job.case, outcome))

    def _report(self, job: Job, message: str) -> None:
        if message != STOPPED:
            show_error(self._window, "The run did not finish", message, self._runner.details)
