"""A box for one number."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from gep_desktop.basics import InputError
from gep_desktop.case import mark_fault, parse_number
from gep_desktop.gui.common._cell_text import has_doubtful_comma


def spell_number(value: float) -> str:
    return f"{value:.10g}"


def read_number(text: str, what: str) -> float:
    if not text.strip():
        raise InputError(f"{what} is blank. Enter a number.")
    number = None if has_doubtful_comma(text) else parse_number(text)
    if number is None:
        fault = mark_fault(text) or f'"{text}" is not a number. Write it like 12.5.'
        raise InputError(f"{what}: {fault}")
    return number


class NumberEdit(QLineEdit):
    """A spin box would drop the wrong decimal mark as it is typed, and turn 1,5 into 15."""

    def __init__(self, name: str, value: float = 0, digits: int = 8) -> None:
        super().__init__(spell_number(value))
        self.setAccessibleName(name)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * (digits + 1)))

    def value(self) -> float:
        return read_number(self.text(), self.accessibleName())

    def set_value(self, value: float) -> None:
        self.setText(spell_number(value))
