"""How a run is made: method, limits and workers."""

import os
from dataclasses import replace

from PySide6.QtCore import QObject
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QSpinBox,
    QWidget,
)

from gep_desktop.basics import InputError
from gep_desktop.gui.common import Runner, plain_label, read_number, recall_text, remember, spell_number
from gep_desktop.results import METHODS, Options

_METHODS = {"auto": "Automatic", "milp": "Single-level MILP", "decomposition": "Decomposition"}


class OptionsDialog(QDialog):
    def __init__(self, options: Options, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Run options")
        self.options = options
        self.time_limit = QLineEdit(placeholderText="No limit")
        self.time_limit.setText(spell_number(options.time_limit) if options.time_limit else "")
        self.gap = QLineEdit(spell_number(100 * options.gap), placeholderText="0")
        self.complaint = plain_label("", "error")
        self.workers = QSpinBox(maximum=os.cpu_count() or 1)
        self.workers.setSpecialValueText("Automatic")
        self.workers.setValue(options.workers or 0)
        self.scheduler = QLineEdit(options.scheduler or "", placeholderText="None: run on this computer")
        form = QFormLayout(self)
        for label, field, help in (
            (
                "&Time limit (s)",
                self.time_limit,
                "When it is reached, the best plan so far is kept with its gap.",
            ),
            ("&Gap (%)", self.gap, "Stop once no plan can be better by more than this. 0 proves the best."),
            ("&Workers", self.workers, "Processes on this computer. The answer does not depend on it."),
            (
                "Dask &scheduler",
                self.scheduler,
                "A cluster's address, as tcp://host:8786. The case is sent there.",
            ),
        ):
            form.addRow(label, field)
            form.addRow("", plain_label(help, "muted"))
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form.addRow("", self.complaint)
        form.addRow(buttons)

    def accept(self) -> None:
        try:
            self.options = replace(
                self.options,
                time_limit=_amount(self.time_limit, "Time limit") or None,
                gap=_amount(self.gap, "Gap") / 100,
                workers=self.workers.value() or None,
                scheduler=self.scheduler.text().strip() or None,
            )
        except InputError as error:
            self.complaint.setText(str(error))
        else:
            super().accept()


def _amount(field: QLineEdit, name: str) -> float:
    number = read_number(field.text().strip() or "0", name)
    if number < 0:
        raise InputError(f"{name} cannot be negative.")
    return number


class RunOptions(QObject):
    """Keeps `runner.options`. Workers and scheduler belong to the computer, so they are remembered."""

    def __init__(self, window: QWidget, runner: Runner) -> None:
        super().__init__(window)
        self._window = window
        self._runner = runner
        self.method = QComboBox()
        self.method.setAccessibleName("Method")
        self.method.setToolTip(
            "<p>Both methods are exact. Decomposition prices portfolios market by market. The single-level "
            "MILP is the paper's model, and is much slower on most cases.</p>"
        )
        self.method.addItems([_METHODS[method] for method in METHODS])
        self.method.currentIndexChanged.connect(self._choose_method)
        self.summary = plain_label("", "muted")
        workers = recall_text("run/workers")
        count = int(workers) if workers.isdecimal() and len(workers) < 5 else 0
        self._set(Options(workers=count or None, scheduler=recall_text("run/scheduler") or None))

    def _choose_method(self, index: int) -> None:
        self._set(replace(self._runner.options, method=METHODS[index]))

    def edit(self) -> None:
        dialog = OptionsDialog(self._runner.options, self._window)
        if dialog.exec():
            options = dialog.options
            self._set(options)
            remember("run/workers", str(options.workers or ""))
            remember("run/scheduler", options.scheduler or "")
        dialog.deleteLater()

    def _set(self, options: Options) -> None:
        self._runner.options = options
        parts = (
            options.time_limit and f"limit {options.time_limit:g} s",
            options.gap and f"gap {100 * options.gap:g} %",
            options.scheduler and "on Dask",
        )
        self.summary.setText(", ".join(part for part in parts if part))
