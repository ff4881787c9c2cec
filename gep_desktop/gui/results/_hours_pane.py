"""The dispatch and prices of any day or week, for a case with Profiles."""

from gep_desktop.gui.hours import HoursView, has_hours
from gep_desktop.gui.results._pane import Pane
from gep_desktop.projects import Run


class HoursPane(Pane):
    title = "Hours"

    @staticmethod
    def suits(run: Run) -> bool:
        return Pane.suits(run) and has_hours(run.case)

    def build(self) -> None:
        self.view = HoursView()
        self.body.addWidget(self.view, 1)

    def fill(self) -> None:
        self.view.show_result(self.run.case, self.result)

    def shutdown(self) -> None:
        self.view.shutdown()
