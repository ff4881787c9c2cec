"""Inputs that both wind tools have."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLabel, QSpinBox, QWidget

from gep_desktop.case import Case
from gep_desktop.gui.common import NumberEdit
from gep_desktop.scenarios import OPEN_LAND_SHEAR, hub_height_factor


class HubHeight(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.correct = QCheckBox("Correct from")
        self.measured, self.hub = NumberEdit("Measured height", 80, 4), NumberEdit("Hub height", 105, 4)
        self.shear = NumberEdit("Shear exponent", round(OPEN_LAND_SHEAR, 3), 6)
        self.setToolTip("Multiplies speeds by (hub height / measured height) ^ shear exponent.")
        self.setFocusProxy(self.correct)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for part in (self.correct, self.measured, QLabel("m to"), self.hub, QLabel("m, shear"), self.shear):
            row.addWidget(part)
        row.addStretch()
        self.correct.toggled.connect(self.changed)
        for edit in (self.measured, self.hub, self.shear):
            edit.setEnabled(False)
            edit.textChanged.connect(self.changed)
            self.correct.toggled.connect(edit.setEnabled)

    def factor(self) -> float:
        if not (self.isEnabled() and self.correct.isChecked()):
            return 1.0
        return hub_height_factor(self.measured.value(), self.hub.value(), self.shear.value())


class ScenarioCount(QWidget):
    changed = Signal()

    def __init__(self, case: Case, most: int) -> None:
        super().__init__()
        self.count = QSpinBox(minimum=1, maximum=most, value=200)
        self.seed = QSpinBox(minimum=0, maximum=2**31 - 1, value=1)
        self.seed.setAccessibleName("Seed")
        self.setFocusProxy(self.count)
        for box, key in ((self.count, "wind_scenarios"), (self.seed, "seed")):
            if isinstance(value := case.setting(key), int) and box.minimum() <= value <= box.maximum():
                box.setValue(value)
            box.valueChanged.connect(self.changed)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for part in (self.count, QLabel("Seed"), self.seed):
            row.addWidget(part)
        row.addStretch()
