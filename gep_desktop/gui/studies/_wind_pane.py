"""What the wind study compared: both correlation matrices, any two sites, and each plan's spillage."""

from functools import partial

from PySide6.QtWidgets import QComboBox, QGridLayout, QHBoxLayout, QLabel, QWidget

from gep_desktop.basics import Floats
from gep_desktop.case import Case
from gep_desktop.gui.common import Latest
from gep_desktop.gui.plots import HeatMap, SiteScatter, SpillagePlot
from gep_desktop.reports import named_results
from gep_desktop.results import Sweep, SweepPoint
from gep_desktop.scenarios import WindScenarios, correlation, uncorrelated, wind_scenarios
from gep_desktop.studies import PARAMETERS, spillage

_Sets = dict[str, tuple[WindScenarios, Floats]]


def _both_sets(case: Case, seed: int) -> _Sets:
    """Seeded, so these are the sets that the study used."""
    wind = wind_scenarios(case)
    sets = {"Correlated": wind, "Uncorrelated": uncorrelated(wind, seed)}
    return {name: (each, correlation(each.values, each.probabilities)) for name, each in sets.items()}


class WindPane(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.correlated, self.uncorrelated = HeatMap("Correlation in the case"), HeatMap("Uncorrelated set")
        self.scatter, self.spillage = SiteScatter(), SpillagePlot()
        self.across, self.up = QComboBox(), QComboBox()
        self._sets: dict[str, WindScenarios] = {}
        self._shown: tuple[Case, int] | None = None
        self._work = Latest(self)
        self._work.done.connect(self._show_sets)
        self._work.refused.connect(self.correlated.show_message)
        choices = QHBoxLayout()
        for text, box in (("Site", self.up), ("against", self.across)):
            label = QLabel(text)
            label.setBuddy(box)
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.currentIndexChanged.connect(self._show_pair)
            choices.addWidget(label)
            choices.addWidget(box, 1)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 4, 0, 0)
        for column, plot in enumerate((self.correlated, self.uncorrelated, self.scatter, self.spillage)):
            grid.addWidget(plot, 0, column, 1 if plot is self.scatter else 2, 1)
            grid.setColumnStretch(column, 1)
        grid.addLayout(choices, 1, 2)

    def show_point(self, case: Case, sweep: Sweep, point: SweepPoint | None) -> None:
        results = named_results(sweep, point) if point else {}
        title = "Wind spilled" + (f" at {PARAMETERS[sweep.parameter].spell(point.value)}" if point else "")
        self.spillage.show_spillage({name: spillage(r) or {} for name, r in results.items()}, title)
        if self._shown is not None and self._shown[0] is case and self._shown[1] == sweep.seed:
            return
        self._shown, self._sets = None, {}
        self._work.drop()
        self.scatter.show_sites({}, 0, 0)
        for plot in (self.correlated, self.uncorrelated):
            plot.clear_matrix()
        # A finished point shows that the case passed its checks.
        if point is not None:
            self._shown = (case, sweep.seed)
            self._work.submit(partial(_both_sets, case, sweep.seed))

    def _show_sets(self, sets: _Sets) -> None:
        for plot, (wind, matrix) in zip((self.correlated, self.uncorrelated), sets.values(), strict=True):
            plot.show_matrix(wind.sites, matrix)
        for index, box in enumerate((self.across, self.up)):
            box.clear()
            box.addItems(list(self.correlated.sites))
            box.setCurrentIndex(min(index, box.count() - 1))
        self._sets = {name: wind for name, (wind, _) in sets.items()}
        self._show_pair()

    def _show_pair(self) -> None:
        if self._sets:
            self.scatter.show_sites(self._sets, self.across.currentIndex(), self.up.currentIndex())
