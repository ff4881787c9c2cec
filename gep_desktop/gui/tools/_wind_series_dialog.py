"""Wind scenarios from hourly speeds or output."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from gep_desktop.basics import Problem
from gep_desktop.case import Case, as_place
from gep_desktop.gui.common import FiguresTable
from gep_desktop.gui.plots import HeatMap
from gep_desktop.gui.tools._dialog import ToolDialog
from gep_desktop.gui.tools._series_source import SeriesSource
from gep_desktop.gui.tools._wind_inputs import HubHeight, ScenarioCount
from gep_desktop.importing import (
    WIND_UNITS,
    SeriesFile,
    WindRequest,
    new_site_name,
    proposed_sites,
    reduce_wind,
    reduction_table,
    usable_curves,
)
from gep_desktop.scenarios import Reduction, left_without_wind, with_scenarios


class SiteTable(QTableWidget):
    """Says which series to use, for which site, and at which bus a new site stands."""

    changed = Signal()

    def __init__(self, case: Case) -> None:
        super().__init__(0, 3)
        self._case = case
        self._bus_of = {str(site["site"]): str(site["bus"]) for site in case.records("wind_sites")}
        self.rows: dict[str, tuple[QTableWidgetItem, QComboBox, QComboBox]] = {}
        self.setHorizontalHeaderLabels(["Series", "Site", "Bus"])
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().hide()
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.itemChanged.connect(self.changed)

    def show_series(self, series: SeriesFile) -> None:
        proposed, buses = proposed_sites(self._case, series), list(self._case.buses)
        self.rows = {}
        self.setRowCount(0)
        self.setRowCount(len(series.traces))
        for row, name in enumerate(series.traces):
            used, site, bus = QTableWidgetItem(name), QComboBox(editable=True), QComboBox(editable=not buses)
            used.setCheckState(Qt.CheckState.Checked if name in proposed else Qt.CheckState.Unchecked)
            site.addItems(list(self._case.sites))
            site.setCurrentText(proposed.get(name) or new_site_name(name))
            bus.setPlaceholderText("Choose…")
            bus.addItems(buses)
            self.setItem(row, 0, used)
            self.setCellWidget(row, 1, site)
            self.setCellWidget(row, 2, bus)
            self.rows[name] = (used, site, bus)
            site.currentTextChanged.connect(self._follow_sites)
            bus.currentTextChanged.connect(self.changed)
        self._follow_sites()

    def sites(self) -> dict[str, str]:
        return {
            name: as_place(site.currentText())
            for name, (used, site, _) in self.rows.items()
            if used.checkState() == Qt.CheckState.Checked
        }

    def buses(self) -> dict[str, str]:
        return {site: as_place(self.rows[name][2].currentText()) for name, site in self.sites().items()}

    def _follow_sites(self) -> None:
        """A site of the case has its bus already."""
        for _, site, bus in self.rows.values():
            known = self._bus_of.get(as_place(site.currentText()))
            if known is not None or not bus.isEnabled():
                bus.setCurrentIndex(bus.findText(known or ""))
            bus.setEnabled(known is None)
        self.changed.emit()


class WindSeriesDialog(ToolDialog):
    def __init__(self, parent: QWidget | None, case: Case) -> None:
        purpose = (
            "A year or more of hourly speeds or per-unit output is reduced to weighted scenarios that keep "
            "each site's mean output and the correlations."
        )
        super().__init__(parent, case, "Wind scenarios from a series", purpose)
        self._curves = usable_curves(case)
        self.source, self.table = SeriesSource("wind"), SiteTable(case)
        self.unit, self.turbine = QComboBox(), QComboBox()
        self.hub, self.scenarios = HubHeight(), ScenarioCount(case, 5000)
        self.errors = FiguresTable(titled=False)
        self.correlations = HeatMap("Correlation in the series")
        self.misses = HeatMap("Error in the scenarios' correlation", 0.05, 3)
        self.unit.addItems(["Judge by the values", *WIND_UNITS])
        self.unit.setToolTip("For series whose header names no unit.")
        self.turbine.addItems(list(self._curves))
        self.turbine.setToolTip("Mean output is kept for this turbine. Add your own to Power curves.")
        self._lay_out()
        self.source.changed.connect(self._list_series)
        for part in (self.table, self.hub, self.scenarios):
            part.changed.connect(self.refresh)
        for box in (self.unit, self.turbine):
            box.currentIndexChanged.connect(self.refresh)
        self.refresh()

    def work(self) -> Callable[[], object] | None:
        request = WindRequest(
            sites=self.table.sites(),
            curve=self._curves[self.turbine.currentText()],
            unit=self.unit.currentText() if self.unit.currentIndex() else "",
            height_factor=self.hub.factor(),
            count=self.scenarios.count.value(),
            seed=self.scenarios.seed.value(),
        )
        return partial(reduce_wind, self.source.series, request) if self.source.series else None

    def show_outcome(self, outcome: tuple[Reduction, list[Problem]]) -> None:
        reduction, problems = outcome
        wind = reduction.scenarios
        self.errors.show_figures(reduction_table(reduction))
        self.errors.show()
        self.correlations.show_matrix(wind.sites, reduction.series_correlation)
        self.misses.show_matrix(wind.sites, reduction.correlation_errors)
        warnings = [
            *map(str, problems),
            left_without_wind(self.case, wind.sites),
            self.replacing("wind_speeds"),
        ]
        self.offer(with_scenarios(self.case, wind, self.table.buses()), str(reduction), warnings)

    def clear_preview(self) -> None:
        self.errors.hide()
        self.correlations.clear_matrix()
        self.misses.clear_matrix()

    def _lay_out(self) -> None:
        self.form.addRow(self.source)
        self.form.addRow(self.table)
        self.form.addRow("&Unit", self.unit)
        self.form.addRow("&Height", self.hub)
        self.form.addRow("&Turbine", self.turbine)
        self.form.addRow("&Scenarios", self.scenarios)
        self.preview.addWidget(self.correlations, 0, 0)
        self.preview.addWidget(self.misses, 0, 1)
        self.preview.addWidget(self.errors, 1, 0, 1, 2)
        self.preview.setRowStretch(0, 1)
        self.errors.hide()

    def _list_series(self) -> None:
        if self.source.series is not None:
            self.table.show_series(self.source.series)
