"""Lets the user add one table's columns to another, matching their rows on a key."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from gep_desktop.case import as_place, loosely
from gep_desktop.gui.common import plain_label
from gep_desktop.gui.importing._preview import DropDown
from gep_desktop.importing.tables import Block, Join

_MOST_COLUMNS, _MOST_ROWS = 60, 2000


def _keys(block: Block) -> dict[str, list[str]]:
    """Each column as names, as far as is needed to count matches."""
    return {
        heading.label: [
            loosely(as_place(cell)) for cell in block.cells(heading.column, _MOST_ROWS) if cell is not None
        ]
        for heading in block.headings[:_MOST_COLUMNS]
    }


class JoinDialog(QDialog):
    def __init__(self, parent: QWidget | None, block: Block, others: list[Block]) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Join {block.name}")
        self._own, self._others = _keys(block), {other.name: other for other in others}
        self._theirs: dict[str, list[str]] = {}
        self.table = DropDown("Add its columns to", ((name, name) for name in self._others))
        self.column = DropDown(
            "Key in this table",
            ((h.label, f"{h.label}: {block.sample(h)}") for h in block.headings[:_MOST_COLUMNS]),
        )
        self.to = DropDown("Key in that table")
        self.matches = plain_label()
        self._buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        layout = QFormLayout(self)
        for box in (self.table, self.column, self.to):
            box.setMinimumWidth(360)
            layout.addRow(box.accessibleName(), box)
        layout.addRow(self.matches)
        layout.addRow(self._buttons)
        self.table.currentIndexChanged.connect(lambda: self._choose_table())
        for box in (self.column, self.to):
            box.currentIndexChanged.connect(lambda: self._count())
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        short = [other for other in others if len(other.rows) <= _MOST_ROWS] or others
        self.table.setCurrentIndex(
            self.table.findData(max(short, key=lambda other: self._best(_keys(other))[0]).name)
        )

    @property
    def join(self) -> Join:
        return Join(
            table=self.table.currentData(), column=self.column.currentData(), to=self.to.currentData()
        )

    def _best(self, theirs: dict[str, list[str]]) -> tuple[tuple[int, bool], str, str]:
        """The pair of columns with the most names in common, of those that tell this table's rows apart."""
        own = {label: set(names) for label, names in self._own.items() if len(set(names)) == len(names)}
        pairs = (
            (
                (
                    len(names.intersection(others)),
                    not all(name.replace(" ", "").isdecimal() for name in names),
                ),
                label,
                to,
            )
            for label, names in own.items()
            for to, others in theirs.items()
        )
        return max(
            pairs, key=lambda pair: pair[0], default=((0, False), next(iter(self._own)), next(iter(theirs)))
        )

    def _choose_table(self) -> None:
        other = self._others[self.table.currentData()]
        self._theirs = _keys(other)
        self.to.clear()
        for heading in other.headings[:_MOST_COLUMNS]:
            self.to.addItem(f"{heading.label}: {other.sample(heading)}", heading.label)
        _, column, to = self._best(self._theirs)
        self.column.setCurrentIndex(self.column.findData(column))
        self.to.setCurrentIndex(self.to.findData(to))
        self._count()

    def _count(self) -> None:
        own, theirs = (
            set(self._own.get(self.column.currentData(), ())),
            self._theirs.get(self.to.currentData(), []),
        )
        count = sum(name in own for name in theirs)
        self.matches.setText(
            f"{count:,} of {len(theirs):,} rows of {self.table.currentData()} find their key here."
        )
        self._buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(count > 0)
