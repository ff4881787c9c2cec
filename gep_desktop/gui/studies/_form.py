"""The row of controls that describes a sweep."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QSpinBox, QWidget

from gep_desktop.case import Case
from gep_desktop.gui.common import NumberEdit
from gep_desktop.results import Parameter, Sweep
from gep_desktop.studies import (
    KINDS,
    PARAMETERS,
    RISK,
    WIND,
    StudyKind,
    candidates_with,
    check_sweep,
    present_value,
    range_values,
)


class SweepForm(QWidget):
    """Proposes a range about the case's own value, and keeps any range that the user types."""

    changed = Signal()
    submitted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._case = Case()
        self._chosen: dict[StudyKind, Parameter] = {}
        self._typed: dict[tuple[Parameter, str | None], list[str]] = {}
        self.kind_box, self.parameter_box, self.candidate_box = QComboBox(), QComboBox(), QComboBox()
        self.first, self.last, self.step = NumberEdit("From"), NumberEdit("To"), NumberEdit("Step")
        self.seed = QSpinBox(minimum=0, maximum=999_999, value=1)
        self.seed.setToolTip("The same seed gives the same uncorrelated set.")
        self.kind_box.addItems([kind.title for kind in KINDS])
        self.parameter_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.candidate_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.candidate_box.setMaximumWidth(160)
        self._labels: dict[QWidget, QLabel] = {}
        self._lay_out()
        self.kind_box.currentIndexChanged.connect(self._offer_parameters)
        self.parameter_box.currentIndexChanged.connect(self._choose_parameter)
        self.candidate_box.currentIndexChanged.connect(self._offer_range)
        for edit in self._edits:
            edit.textEdited.connect(self._keep_range)
            edit.returnPressed.connect(self.submitted)

    @property
    def kind(self) -> StudyKind:
        return KINDS[self.kind_box.currentIndex()]

    def set_kind(self, kind: StudyKind) -> None:
        self.kind_box.setCurrentIndex(KINDS.index(kind))

    def set_case(self, case: Case) -> None:
        self._case = case
        self._offer_parameters()

    def forget(self) -> None:
        self._chosen.clear()
        self._typed.clear()
        self._offer_parameters()

    def sweep(self) -> Sweep:
        """Raises InputError if it cannot run."""
        parameter, candidate = self._varied
        values = range_values(self.first.value(), self.last.value(), self.step.value())
        sweep = Sweep(parameter, values, candidate, self.kind.ignoring, self.seed.value())
        check_sweep(self._case, sweep)
        return sweep

    @property
    def _edits(self) -> tuple[NumberEdit, ...]:
        return (self.first, self.last, self.step)

    @property
    def _varied(self) -> tuple[Parameter, str | None]:
        return self.parameter_box.currentData(), self.candidate_box.currentText() or None

    def _lay_out(self) -> None:
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        fields = (self.kind_box, self.parameter_box, self.candidate_box, *self._edits, self.seed)
        for text, field in zip(("Study", "Vary", "of", "from", "to", "step", "Seed"), fields, strict=True):
            self._labels[field] = QLabel(text)
            self._labels[field].setBuddy(field)
            row.addWidget(self._labels[field])
            row.addWidget(field)

    def _show(self, field: QWidget, shown: bool) -> None:
        field.setVisible(shown)
        self._labels[field].setVisible(shown)

    def _offer_parameters(self) -> None:
        offered = {key: PARAMETERS[key].header for key in self.kind.parameters(self._case)}
        _refill(self.parameter_box, list(offered.items()), self._chosen.get(self.kind))
        self.parameter_box.setEnabled(self.kind is not RISK)
        self._show(self.seed, self.kind is WIND)
        self._offer_candidates()

    def _choose_parameter(self) -> None:
        self._chosen[self.kind] = self.parameter_box.currentData()
        self._offer_candidates()

    def _offer_candidates(self) -> None:
        parameter, candidate = self._varied
        names = candidates_with(self._case, parameter)
        _refill(self.candidate_box, [(name, name) for name in names], candidate)
        self._show(self.candidate_box, bool(names))
        self._offer_range()

    def _offer_range(self) -> None:
        parameter, candidate = self._varied
        proposed = self.kind.proposed_range(parameter, present_value(self._case, parameter, candidate))
        for edit, value in zip(self._edits, proposed, strict=True):
            edit.set_value(value)
        for edit, text in zip(self._edits, self._typed.get(self._varied, ()), strict=False):
            edit.setText(text)
        self.changed.emit()

    def _keep_range(self) -> None:
        self._typed[self._varied] = [edit.text() for edit in self._edits]
        self.changed.emit()


def _refill(box: QComboBox, items: list[tuple[str, str]], wanted: str | None) -> None:
    box.blockSignals(True)
    box.clear()
    for key, text in items:
        box.addItem(text, key)
    box.setCurrentIndex(max(0, box.findData(wanted)))
    box.blockSignals(False)
