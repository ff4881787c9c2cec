"""Asks for the settings without which an NPV means little."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from gep_desktop.case import SETTINGS, Case, Cell, cell_fault
from gep_desktop.gui.common import exact_text, plain_label, typed_cell

_ASKED: dict[str, tuple[Cell, str]] = {
    "years": (20, "How many years to plan for. A run takes longer with each."),
    "discount_rate": (8, "Your cost of capital, after inflation."),
    "load_growth": (0, SETTINGS["load_growth"].help),
    "first_year": (1, SETTINGS["first_year"].help),
}
"""Each setting's example and help."""


def lacks_horizon(case: Case) -> bool:
    return (
        case.setting("cost_method") == "cash flow" and not {"years", "discount_rate"} <= case.settings.keys()
    )


class HorizonDialog(QDialog):
    """Once accepted, `case` has the settings."""

    def __init__(self, case: Case, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Horizon and discount rate")
        self.case = case
        self.fields: dict[str, QLineEdit] = {}
        self.complaint = plain_label("", "error", wrap=True)
        form = QFormLayout(self)
        form.addRow(
            plain_label("The plan with the highest NPV is chosen. Replace the examples with your own.")
        )
        for key, (example, help) in _ASKED.items():
            self.fields[key] = QLineEdit(exact_text(case.settings.get(key, example)))
            form.addRow(SETTINGS[key].header, self.fields[key])
            form.addRow("", plain_label(help, "muted"))
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form.addRow(self.complaint)
        form.addRow(buttons)
        self.fields["years"].selectAll()

    def accept(self) -> None:
        values = {key: typed_cell(SETTINGS[key], field.text()) for key, field in self.fields.items()}
        for key, value in values.items():
            if fault := "Enter a value." if value is None else cell_fault(SETTINGS[key], value):
                self.complaint.setText(f"{SETTINGS[key].header}: {fault}")
                self.fields[key].setFocus()
                return
        self.case = self.case.with_settings(**values)
        super().accept()
