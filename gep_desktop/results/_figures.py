"""A table of figures, described once for the window, the workbook and the report."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

Value = str | float | int | None


@dataclass(frozen=True)
class Unit:
    """Values are held in dollars and shares of 1. Sheets keep them so; the screen and page scale them."""

    shown: str = ""
    spec: str = ",.10g"
    scale: float = 1.0
    sheet: str = ""
    sheet_format: str | None = None

    def spell(self, value: Value) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        text = format(value * self.scale if self.scale != 1 else value, self.spec)
        return text if text.strip("-0.,") else text.lstrip("-")


TEXT = Unit(spec="")
YEAR = Unit(spec=".0f", sheet_format="0")
NUMBER = Unit()
FACTOR = Unit(spec=".4f", sheet_format="0.0000")
MONEY = Unit("M$", ",.3f", 1e-6, "$", "#,##0")
PRICE = Unit("$/MWh", ",.2f", 1, "$/MWh", "#,##0.00")
COST_PER_KW = Unit("$/kW", ",.0f", 1, "$/kW", "#,##0")
WHOLE = Unit(spec=",.0f", sheet_format="#,##0")
ENERGY = Unit("MWh", ",.0f", 1, "MWh", "#,##0")
POWER = Unit("MW", ",.1f", 1, "MW", "#,##0.0")
SHARE = Unit("%", ",.1f", 100, "", "0.0%")
PROBABILITY = Unit("%", ",.3f", 100, "", "0.000%")


@dataclass(frozen=True)
class Figures:
    title: str
    columns: Sequence[tuple[str, Unit]]
    rows: Sequence[Sequence[Value]]
    total: Sequence[Value] | None = None
    note: str = ""
    row_units: Sequence[Unit] = ()
    """Set where each row has its own unit; the first column then names the figure."""

    @property
    def all_rows(self) -> list[Sequence[Value]]:
        return [*self.rows, *([self.total] if self.total else [])]

    def unit(self, row: int, column: int) -> Unit:
        return self.row_units[row] if self.row_units and column else self.columns[column][1]

    def headers(self) -> list[str]:
        return [with_unit(label, unit.shown) for label, unit in self.columns]

    def values(self, row: int) -> Sequence[Value]:
        return self.rows[row] if row < len(self.rows) else self.total or ()

    def scaled(self, row: int) -> list[Value]:
        """In the units shown, but not rounded."""
        return [
            value * self.unit(row, column).scale if isinstance(value, int | float) else self.text(row, column)
            for column, value in enumerate(self.values(row))
        ]

    def text(self, row: int, column: int) -> str:
        value = self.values(row)[column]
        if self.row_units and column == 0:
            return with_unit(str(value), self.row_units[row].shown)
        return self.unit(row, column).spell(value)

    def is_text(self, column: int) -> bool:
        return self.columns[column][1] is TEXT

    def is_left_aligned(self, column: int) -> bool:
        """The first column names its row, even when it holds years."""
        return column == 0 or self.is_text(column)

    def column(self, label: str) -> list[Value]:
        index = [name for name, _ in self.columns].index(label)
        return [row[index] for row in self.rows]

    def without_empty(self, *labels: str) -> "Figures":
        """Leaves out those of the named columns that hold only blanks and zeros."""
        kept = [i for i, (name, _) in enumerate(self.columns) if name not in labels or any(self.column(name))]
        rows = [[row[i] for i in kept] for row in self.rows]
        total = self.total and [self.total[i] for i in kept]
        return Figures(self.title, [self.columns[i] for i in kept], rows, total, self.note, self.row_units)

    def rounded(self) -> "Figures":
        """Shows money to the digits that its largest figure deserves. Close comparisons do without this."""
        money = [i for i, (_, unit) in enumerate(self.columns) if unit is MONEY]
        cells = (row[i] for row in self.all_rows for i in money)
        largest = max((abs(cell) for cell in cells if isinstance(cell, int | float)), default=0)
        unit = replace(MONEY, spec=f",.{sum(largest < limit for limit in (1e6, 1e7, 1e9))}f")
        return replace(self, columns=[(name, unit if u is MONEY else u) for name, u in self.columns])

    def with_total(self, *labels: str) -> "Figures":
        """Adds a last row with the sums of the named columns."""

        def total(label: str) -> float | None:
            numbers = [cell for cell in self.column(label) if isinstance(cell, int | float)]
            return sum(numbers) if numbers else None

        sums = (total(name) if name in labels else None for name, _ in self.columns[1:])
        return replace(self, total=["Total", *sums])


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def ratio(part: float, whole: float) -> float | None:
    """None over a base of zero or less, where a share would mislead."""
    return part / whole if whole > 1e-6 else None
