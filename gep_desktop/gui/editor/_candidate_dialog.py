"""A form for a first candidate unit, for a network that came without any."""

from itertools import count

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from gep_desktop.case import ALL, TABLES, Case, Cell, parse_cell
from gep_desktop.gui.common import decimal_mark, exact_text, plain_label, plain_tooltip
from gep_desktop.gui.editor._delegate import ListEditor
from gep_desktop.gui.editor._edits import set_cells
from gep_desktop.gui.editor._names import known_names
from gep_desktop.gui.editor._problems import review
from gep_desktop.reports import natural_order

_SPEC = TABLES["candidate_units"]
_EXAMPLE: dict[str, Cell] = {
    "count": 1,
    "buses": ALL,
    "capacity_mw": 50,
    "marginal_cost": 20,
    "outage_rate": 5,
    "investment_cost": 400,
    "payback_years": 40,
}


class CandidateDialog(QDialog):
    """Once accepted, `case` has the new candidate."""

    def __init__(self, case: Case, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Add a candidate unit")
        self.setMinimumWidth(440)
        self.case = case
        self.fields: dict[str, QLineEdit] = {}
        self.complaint = plain_label("", "error", wrap=True)
        form = QFormLayout(self)
        form.addRow(plain_label("The figures below are only an example. Enter your own.", "muted", wrap=True))
        taken = known_names(case, "candidate")
        name = next(name for n in count(1) if (name := f"New unit {n}") not in taken)
        for key, value in {"name": name, **_EXAMPLE}.items():
            field = ListEditor(sorted(case.buses, key=natural_order), self) if key == "buses" else QLineEdit()
            field.setText(exact_text(value, decimal_mark()))
            field.setToolTip(plain_tooltip(_SPEC.column(key).help))
            form.addRow(_SPEC.column(key).header, field)
            self.fields[key] = field
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton("Add", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form.addRow(self.complaint)
        form.addRow(buttons)

    def accept(self) -> None:
        row = len(self.case.table(_SPEC.key).rows)
        cells = {
            _SPEC.keys.index(key): parse_cell(_SPEC.column(key), field.text(), decimal_mark())
            for key, field in self.fields.items()
        }
        case = set_cells(self.case, _SPEC.key, {row: cells})
        errors = [error for error in review(case).errors if (error.table, error.row) == (_SPEC.key, row)]
        if errors:
            self.complaint.setText(f"{_SPEC.columns[errors[0].column or 0].header}: {errors[0].message}")
        else:
            self.case = case
            super().accept()
