"""Wind scenarios from Weibull parameters and a correlation matrix."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QPushButton, QTableWidget, QTableWidgetItem, QWidget

from gep_desktop.basics import Floats, InputError
from gep_desktop.case import Case
from gep_desktop.gui.common import clipboard_grid, make_action, pasted_numbers, read_number, spell_number
from gep_desktop.gui.plots import HeatMap, SiteScatter
from gep_desktop.gui.tools._dialog import ToolDialog
from gep_desktop.gui.tools._wind_inputs import HubHeight, ScenarioCount
from gep_desktop.scenarios import (
    WeibullSite,
    WindScenarios,
    correlation,
    correlation_fault,
    nearest_correlation,
    stated_cells,
    stated_correlation,
    wind_scenarios,
    with_weibull,
)

_PARAMETERS = {"weibull_scale": "Scale (m/s)", "weibull_shape": "Shape"}
_NOTABLE_MISS = 0.03


def _draw(case: Case) -> tuple[Case, WindScenarios]:
    return case, wind_scenarios(case)


class WeibullDialog(ToolDialog):
    def __init__(self, parent: QWidget | None, case: Case) -> None:
        purpose = (
            "Give each site's Weibull parameters and the correlations of their speeds. The scenarios are "
            "drawn from them by Gaussian copula."
        )
        super().__init__(parent, case, "Wind scenarios from Weibull parameters", purpose)
        self.sites = case.sites
        self.parameters = _Grid(self.sites, list(_PARAMETERS.values()))
        self.matrix = _Grid(self.sites, list(self.sites))
        self.hub, self.scenarios = HubHeight(), ScenarioCount(case, 100_000)
        self.mend_button = QPushButton("Use the &nearest valid matrix", autoDefault=False)
        self.mend_button.setEnabled(False)
        self.heat_map, self.scatter = HeatMap("Correlation of the drawn speeds"), SiteScatter()
        self._fill()
        self.form.addRow(self.parameters)
        self.form.addRow("Correlation", self.mend_button)
        self.form.addRow(self.matrix)
        self.form.addRow("&Height", self.hub)
        self.form.addRow("&Scenarios", self.scenarios)
        self.preview.addWidget(self.heat_map, 0, 0)
        self.preview.addWidget(self.scatter, 1, 0)
        self.matrix.itemChanged.connect(self._mirror)
        self.mend_button.clicked.connect(self._mend)
        for changed in (self.parameters.itemChanged, self.hub.changed, self.scenarios.changed):
            changed.connect(self.refresh)
        self.refresh()

    def work(self) -> Callable[[], object]:
        self.mend_button.setEnabled(False)
        if not self.sites:
            raise InputError("The case has no wind sites. Add them to Wind sites first, each with its bus.")
        matrix = self.matrix.numbers()
        if fault := correlation_fault(matrix):
            self.mend_button.setEnabled(True)
            change = np.abs(nearest_correlation(matrix) - matrix).max()
            raise InputError(
                f"This is not a valid correlation matrix: {fault}. The nearest valid one, shown on the "
                f"right, moves no entry by more than {change:.3f}. Use it, or correct yours."
            )
        factor = self.hub.factor()
        rows = zip(self.sites, self.parameters.numbers().tolist(), strict=True)
        sites = [WeibullSite(site, round(scale * factor, 10), shape) for site, (scale, shape) in rows]
        count, seed = self.scenarios.count.value(), self.scenarios.seed.value()
        return partial(_draw, with_weibull(self.case, sites, matrix, count, seed))

    def show_outcome(self, outcome: tuple[Case, WindScenarios]) -> None:
        case, wind = outcome
        drawn = correlation(wind.values)
        self.heat_map.title = "Correlation of the drawn speeds"
        self.heat_map.show_matrix(wind.sites, drawn)
        self.scatter.show_sites({"": wind}, 0, min(1, len(wind.sites) - 1))
        miss = np.abs(drawn - stated_correlation(case, wind.sites)).max()
        means = wind.values.mean(axis=0)
        summary = (
            f"{len(wind.names):,} scenarios keep each correlation within {miss:.3f}. Mean speeds at hub "
            f"height run from {means.min():.1f} to {means.max():.1f} m/s."
        )
        far = "Draw more scenarios, or ask for correlations that speeds of these shapes can have."
        self.offer(case, summary, [far if miss > _NOTABLE_MISS else "", self.replacing("wind_speeds")])

    def clear_preview(self) -> None:
        self.scatter.show_sites({}, 0, 0)
        if self.mend_button.isEnabled():
            self.heat_map.title = "The nearest valid matrix"
            self.heat_map.show_matrix(self.sites, nearest_correlation(self.matrix.numbers()))
        else:
            self.heat_map.clear_matrix()

    def _fill(self) -> None:
        records = {str(record["site"]): record for record in self.case.records("wind_sites")}
        self.parameters.fill([[records[site][key] for key in _PARAMETERS] for site in self.sites])
        self.matrix.fill(stated_cells(self.case, self.sites))

    def _mirror(self, item: QTableWidgetItem) -> None:
        self.matrix.cell(item.column(), item.row()).setText(item.text())
        self.mend_button.setEnabled(False)
        self.refresh()

    def _mend(self) -> None:
        self.matrix.fill(nearest_correlation(self.matrix.numbers()).tolist())


class _Grid(QTableWidget):
    """Numbers, a row for each site. A range copied from Excel can be pasted in."""

    def __init__(self, sites: tuple[str, ...], headers: list[str]) -> None:
        super().__init__(len(sites), len(headers))
        self._sites, self._headers = sites, headers
        self.setVerticalHeaderLabels(list(sites))
        self.setHorizontalHeaderLabels(headers)
        self.setTabKeyNavigation(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        widest = max(map(self.fontMetrics().horizontalAdvance, ["-0.0000", *headers]))
        self.horizontalHeader().setDefaultSectionSize(min(widest, 140) + 20)
        for row, column in np.ndindex(len(sites), len(headers)):
            item = QTableWidgetItem()
            item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            self.setItem(row, column, item)
        paste = make_action(self, "Paste", self.paste, QKeySequence.StandardKey.Paste)
        paste.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.addAction(paste)

    def cell(self, row: int, column: int) -> QTableWidgetItem:
        item = self.item(row, column)
        assert item is not None
        return item

    def fill(self, rows: Sequence[Sequence[object]], top: int = 0, left: int = 0) -> None:
        for row, cells in zip(range(top, self.rowCount()), rows, strict=False):
            for column, cell in zip(range(left, self.columnCount()), cells, strict=False):
                text = spell_number(cell) if isinstance(cell, int | float) else str(cell or "")
                self.cell(row, column).setText(text)

    def paste(self) -> None:
        rows = pasted_numbers(clipboard_grid(QApplication.clipboard().text()))
        self.fill(rows, max(self.currentRow(), 0), max(self.currentColumn(), 0))

    def numbers(self) -> Floats:
        numbers = np.zeros((self.rowCount(), self.columnCount()))
        for row, column in np.ndindex(self.rowCount(), self.columnCount()):
            where = f"Site {self._sites[row]}, {self._headers[column]}"
            numbers[row, column] = read_number(self.cell(row, column).text(), where)
        return numbers
