"""A form for a candidate unit or store."""

from itertools import count

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from gep_desktop.case import ALL, TABLES, Case, Cell, check_case
from gep_desktop.gui.common import exact_text, plain_label, plain_tooltip, typed_cell, wait_for
from gep_desktop.gui.editor._delegate import ListEditor
from gep_desktop.gui.editor._edits import set_cells
from gep_desktop.gui.editor._names import known_names
from gep_desktop.reports import natural_order

_EXAMPLES: dict[str, tuple[str, dict[str, Cell]]] = {
    "candidate_units": (
        "unit",
        {
            "capacity_mw": 50,
            "marginal_cost": 20,
            "outage_rate": 5,
            "investment_cost": 400,
            "payback_years": 40,
        },
    ),
    "candidate_storage": (
        "battery",
        {
            "capacity_mw": 100,
            "energy_mwh": 400,
            "efficiency": 85,
            "outage_rate": 2,
            "investment_cost": 1200,
            "payback_years": 15,
        },
    ),
}
"""Each table's noun and example."""


class CandidateDialog(QDialog):
    """Once accepted, `case` has the new candidate."""

    def __init__(self, case: Case, parent: QWidget | None = None, key: str = "candidate_units") -> None:
        super().__init__(parent)
        noun, example = _EXAMPLES[key]
        self.setWindowTitle(f"Add a candidate {noun}")
        self.setMinimumWidth(440)
        self.case, self._spec = case, TABLES[key]
        self.fields: dict[str, QLineEdit] = {}
        self.profile = QComboBox()
        self.complaint = plain_label("", "error", wrap=True)
        form = QFormLayout(self)
        form.addRow(plain_label("The figures below are only an example. Enter your own.", "muted", wrap=True))
        taken = known_names(case, "candidate")
        name = next(name for n in count(1) if (name := f"New {noun} {n}") not in taken)
        for column, value in {"name": name, "count": 1, "buses": ALL, **example}.items():
            field = (
                ListEditor(sorted(case.buses, key=natural_order), self) if column == "buses" else QLineEdit()
            )
            field.setText(exact_text(value))
            field.setToolTip(plain_tooltip(self._spec.column(column).help))
            form.addRow(self._spec.column(column).header.replace("&", "&&"), field)
            self.fields[column] = field
        if key == "candidate_units" and (profiles := known_names(case, "profile")):
            self.profile.addItem("None: always available")
            for profile in sorted(profiles, key=natural_order):
                self.profile.addItem(profile, profile)
            self.profile.setToolTip("Choose the sun's or the wind's for a solar or wind plant.")
            form.addRow("Profile", self.profile)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton("Add", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form.addRow(self.complaint)
        form.addRow(buttons)

    def accept(self) -> None:
        spec = self._spec
        row = len(self.case.table(spec.key).rows)
        cells = {
            spec.keys.index(k): typed_cell(spec.column(k), field.text()) for k, field in self.fields.items()
        }
        cells[spec.keys.index("profile")] = self.profile.currentData()
        case = set_cells(self.case, spec.key, {row: cells})
        problems = wait_for(self, "Checking the case…", lambda: check_case(case))
        errors = [p for p in problems if (p.severity, p.table, p.row) == ("error", spec.key, row)]
        if errors:
            self.complaint.setText(f"{spec.columns[errors[0].column or 0].header}: {errors[0].message}")
        else:
            self.case = case
            super().accept()
