"""One profile at a glance: over its days, and through the day."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from gep_desktop.basics import Floats, Ints
from gep_desktop.case import Table
from gep_desktop.gui.common import plain_label
from gep_desktop.gui.hours._shapes import add_band, add_stairs, frame
from gep_desktop.gui.plots import Plot

_MOST_NAMED = 4
_PLOTS = (("Day", 3), ("Hour of the day", 2))


@dataclass(frozen=True)
class Days:
    """The days of a table that may be half typed."""

    names: list[str]
    rows: Ints
    """The table's rows that have a Day. The other arrays follow these."""
    day: Ints
    hour: Ints
    """Within its day, from 0."""
    weight: Floats

    @classmethod
    def of(cls, table: Table) -> "Days":
        members: dict[str, list[int]] = {}
        weights: dict[str, float] = {}
        for number, row in enumerate(table.rows):
            if row[0] is not None:
                members.setdefault(str(row[0]), []).append(number)
                if isinstance(row[1], int | float):
                    weights[str(row[0])] = row[1]
        lengths = np.array([len(rows) for rows in members.values()], dtype=int)
        day = np.repeat(np.arange(len(members)), lengths)
        rows = np.array([row for rows in members.values() for row in rows], dtype=int)
        hour = np.arange(len(day)) - (np.cumsum(lengths) - lengths)[day]
        return cls(
            list(members), rows, day, hour, np.array([weights.get(name, 1.0) for name in members])[day]
        )


class SpreadPlot(Plot):
    """The lowest, mean and highest of the values in each group."""

    def __init__(self, x_title: str) -> None:
        super().__init__(x_title, "Value")
        self.low = self.mean = self.high = np.zeros(0)
        self.marked: tuple[str, Floats] | None = None
        self.setMouseEnabled(x=False, y=False)
        self.setMinimumHeight(110)

    def show_spread(self, values: Floats, groups: Ints, weights: Floats) -> None:
        count = int(groups.max(initial=-1)) + 1
        self.low, self.high = np.full(count, np.inf), np.full(count, -np.inf)
        np.minimum.at(self.low, groups, values)
        np.maximum.at(self.high, groups, values)
        self.mean = np.bincount(groups, weights * values, count) / np.bincount(groups, weights, count)
        self.redraw()

    def draw(self) -> None:
        if not len(self.mean):
            return
        shade = QColor(self.colour(0))
        shade.setAlpha(60)
        add_band(self, self.low, self.high, shade)
        add_stairs(self, self.mean, self.colour(0), "Mean")
        self.add_key("Lowest to highest", shade.name(QColor.NameFormat.HexArgb))
        if self.marked:
            add_stairs(self, self.marked[1], self.colour(1), self.marked[0])
        frame(self, len(self.mean), (self.low, self.high))


class ProfilePreview(QWidget):
    """Its owner calls `add_plot` until it has them all. Made at once, they would hold up the window."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.facts = plain_label("", "strong")
        self.facts.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.plots: list[SpreadPlot] = []
        self._dated: tuple[Table, Days] | None = None
        column, self._row = QVBoxLayout(self), QHBoxLayout()
        column.setContentsMargins(0, 4, 0, 0)
        column.addWidget(self.facts)
        column.addLayout(self._row, 1)

    def add_plot(self) -> bool:
        """False if none was lacking."""
        for x_title, share in _PLOTS[len(self.plots) :]:
            self.plots.append(SpreadPlot(x_title))
            self.plots[-1].hide()
            self._row.addWidget(self.plots[-1], share)
            return True
        return False

    def show_profile(self, table: Table, number: int, row: int, users: Sequence[str]) -> None:
        """Profile `number` of the table, with the day of `row` marked."""
        if self._dated is None or self._dated[0].rows is not table.rows:
            self._dated = (table, Days.of(table))
        days = self._dated[1]
        filled = bool(table.sites and days.names)
        by_day, by_hour = self.plots
        for plot in self.plots:
            plot.setVisible(filled)
        if not filled:
            self.facts.setText(
                "Paste columns from Excel with their headings, or add a profile and type its hours."
            )
            return
        place = len(table.spec.columns) + number
        cells = (table.rows[row][place] for row in days.rows.tolist())
        # What cannot be read is drawn as 0. The problems list names it.
        values = np.array([1.0 if cell is None else 0.0 if isinstance(cell, str) else cell for cell in cells])
        values, weights = (
            np.nan_to_num(values, posinf=0, neginf=0),
            np.nan_to_num(days.weight).clip(1e-9, 1e9),
        )
        by_hour.marked = None
        for day in days.day[days.rows == row]:
            by_hour.marked = (days.names[day], values[days.day == day])
        by_day.plotItem.getAxis("bottom").set_names({n + 0.5: name for n, name in enumerate(days.names)})
        by_day.show_spread(values, days.day, weights)
        by_hour.show_spread(values, days.hour, weights)
        more = f" and {len(users) - _MOST_NAMED:,} more" if len(users) > _MOST_NAMED else ""
        use = f"Used by {', '.join(users[:_MOST_NAMED])}{more}." if users else "Nothing uses it."
        self.facts.setText(
            f"{table.sites[number]}: mean {np.average(values, weights=weights):,.3f}, "
            f"from {values.min():,.3f} to {values.max():,.3f}. {use}"
        )
