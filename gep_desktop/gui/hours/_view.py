"""How the system runs under a run's plan, for any day or week."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QSplitter, QToolButton, QVBoxLayout, QWidget

from gep_desktop.case import Case
from gep_desktop.gui.common import STOPPED, Runner, plain_label
from gep_desktop.gui.hours._dispatch_plots import ChargePlot, DispatchPlot, HourlyPricePlot, Stretch
from gep_desktop.gui.hours._price_map import PriceMap
from gep_desktop.gui.hours._stack import WEEK, Band, bands, days_around, home_bus, opening_day
from gep_desktop.jobs import Job
from gep_desktop.reports import first_year_standing, natural_order
from gep_desktop.results import Operation, Result

_HINT = "Click the price map to see that day."


def has_hours(case: Case) -> bool:
    return any(map(any, case.table("profiles").rows))


def _offer(box: QComboBox, names: list[str], index: int) -> None:
    box.blockSignals(True)
    box.clear()
    box.addItems(names)
    box.setCurrentIndex(index)
    box.blockSignals(False)


class HoursView(QWidget):
    """The hours are cleared on request, in the solver's process. The owner must call `shutdown`."""

    def __init__(self) -> None:
        super().__init__()
        self.operation: Operation | None = None
        self._bands: list[Band] = []
        self._buses: list[str | None] = []
        self._shown: tuple[Case, Result] | None = None
        self._wanted: Job | None = None
        self._runner = Runner(self)
        self.year, self.future, self.span, self.day, self.bus = (QComboBox() for _ in range(5))
        self.span.addItems(["Day", "Week"])
        self.earlier = QToolButton(arrowType=Qt.ArrowType.LeftArrow)
        self.later = QToolButton(arrowType=Qt.ArrowType.RightArrow)
        self.status = plain_label(role="muted", wrap=True)
        self.dispatch, self.price, self.charge = DispatchPlot(), HourlyPricePlot(), ChargePlot()
        self.map = PriceMap()
        self._drawing = QTimer(self, singleShot=True, interval=0)
        self._lay_out()
        self._connect()

    def _lay_out(self) -> None:
        controls = QHBoxLayout()
        self._future_label = QLabel("Future")
        for label, box, characters in (
            (QLabel("&Year"), self.year, 4),
            (self._future_label, self.future, 10),
            (QLabel("Price &at"), self.bus, 12),
            (QLabel("Sho&w"), self.span, 5),
            (QLabel("&Day"), self.day, 11),
        ):
            label.setBuddy(box)
            box.setAccessibleName(label.text().replace("&", ""))
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setMinimumContentsLength(characters)
            box.setMaxVisibleItems(20)
            controls.addWidget(label)
            controls.addWidget(box)
        for button, name in ((self.earlier, "Earlier"), (self.later, "Later")):
            button.setAccessibleName(name)
            button.setToolTip(name)
            button.setAutoRepeat(True)
            controls.addWidget(button)
        controls.addSpacing(12)
        controls.addWidget(self.status, 1)
        days = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=2)
        for plot in (self.dispatch, self.price, self.charge):
            days.addWidget(plot)
        days.setSizes([4800, 2300, 2900])
        self._plots = QSplitter(childrenCollapsible=False, handleWidth=8)
        self._plots.addWidget(days)
        self._plots.addWidget(self.map)
        self._plots.setSizes([6000, 4000])
        policy = self._plots.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self._plots.setSizePolicy(policy)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(controls)
        column.addWidget(self._plots, 1)

    def _connect(self) -> None:
        for box in (self.year, self.future):
            box.currentIndexChanged.connect(self._ask)
        for box in (self.span, self.day):
            box.currentIndexChanged.connect(self._draw_days)
        self.bus.currentIndexChanged.connect(self._draw_prices)
        self._drawing.timeout.connect(self._draw_days)
        self.earlier.clicked.connect(lambda: self._step(-1))
        self.later.clicked.connect(lambda: self._step(1))
        self.map.day_clicked.connect(self.day.setCurrentIndex)
        self._runner.finished.connect(self._take)
        self._runner.failed.connect(self._show_failure)
        self._runner.busy_changed.connect(self._clear)

    def show_result(self, case: Case, result: Result) -> None:
        self._shown, self.operation = (case, result), None
        years = [year.year for year in result.years]
        _offer(self.year, list(map(str, years)), years.index(first_year_standing(result)))
        futures = [str(future["name"]) for future in case.records("futures")]
        _offer(self.future, futures, 0)
        for widget in (self.future, self._future_label):
            widget.setVisible(len(futures) > 1)
        self._ask()

    def shutdown(self) -> None:
        self._wanted = None
        self._drawing.stop()
        self._runner.shutdown()

    def _ask(self) -> None:
        assert self._shown is not None
        case, result = self._shown
        year, future = int(self.year.currentText()), max(self.future.currentIndex(), 0)
        self._wanted = Job("operate", case, plan=result.plan, year=year, future=future)
        self.status.setText("Clearing the year's hours…")
        # Another run's or year's hours must not pass for these.
        self._plots.hide()
        self._clear()

    def _clear(self) -> None:
        """Choices made while a year clears are skipped, but for the last."""
        if self._wanted is not None and not self._runner.busy:
            self._runner.start(self._wanted)

    def _take(self, job: Job, operation: Operation) -> None:
        if job is self._wanted:
            self._wanted = None
            self.show_operation(operation)

    def _show_failure(self, job: Job, message: str) -> None:
        if job is self._wanted:
            self._wanted = None
            self.status.setText("" if message == STOPPED else f"⚠ The hours could not be cleared: {message}")

    def show_operation(self, operation: Operation) -> None:
        """Another year of the same run keeps the day and the bus."""
        first, self.operation, self._bands = self.operation is None, operation, bands(operation)
        if first:
            bus = home_bus(operation)
            self._buses = [None, *sorted(operation.buses, key=natural_order)]
            names = ["All load" if name is None else f"Bus {name}" for name in self._buses]
            _offer(self.bus, names, self._buses.index(bus))
            _offer(self.day, list(operation.days), opening_day(operation))
        self.charge.setVisible(any(band.stored_mwh is not None for band in self._bands))
        self.status.setText(_HINT)
        self._draw_prices()

    @property
    def _count(self) -> int:
        return WEEK if self.span.currentIndex() else 1

    def _step(self, direction: int) -> None:
        day = self.day.currentIndex() + direction * self._count
        self.day.setCurrentIndex(max(0, min(day, self.day.count() - 1)))

    def _draw_prices(self) -> None:
        if self.operation is not None:
            self.map.show_prices(self.operation, self._buses[self.bus.currentIndex()])
            # Together they could hold up the window.
            self._drawing.start()

    def _draw_days(self) -> None:
        if self.operation is None or self._wanted is not None:
            return
        days = days_around(self.operation, self.day.currentIndex(), self._count)
        stretch = Stretch(self.operation, self._bands, days, self._buses[self.bus.currentIndex()])
        plots = [plot for plot in (self.dispatch, self.price, self.charge) if not plot.isHidden()]
        for plot in plots:
            plot.show_stretch(stretch, lowest=plot is plots[-1])
        self.map.mark(days)
        self.earlier.setEnabled(days.start > 0)
        self.later.setEnabled(days.stop < len(self.operation.days))
        self._plots.show()
