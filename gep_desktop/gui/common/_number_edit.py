"""A box for one number in the user's locale."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from gep_desktop.basics import InputError
from gep_desktop.case import parse_number
from gep_desktop.gui.common._cell_text import decimal_mark


def spell_number(value: float) -> str:
    return f"{value:.10g}".replace(".", decimal_mark())


def read_number(text: str, what: str) -> float:
    if not text.strip():
        raise InputError(f"{what} is blank. Enter a number.")
    number = parse_number(text, decimal_mark())
    if number is None:
        raise InputError(f'{what}: "{text}" is not a number. Write it like {spell_number(12.5)}.')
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
