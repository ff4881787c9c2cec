"""What the Studies page shows before there is a study: each one, a click away."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QPushButton, QVBoxLayout, QWidget

from gep_desktop.gui.common import plain_label
from gep_desktop.studies import KINDS

_ACROSS = 3


class StudyOffer(QWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.cards = {kind: QPushButton() for kind in KINDS}
        grid = QGridLayout(self)
        grid.setAlignment(Qt.AlignmentFlag.AlignCenter)
        grid.setSpacing(12)
        grid.addWidget(
            plain_label("Click a study to run it, or set your own range above.", "muted"), 0, 0, 1, _ACROSS
        )
        for index, (kind, card) in enumerate(self.cards.items()):
            card.setProperty("role", "card")
            card.setAccessibleName(kind.title)
            card.clicked.connect(self._choose)
            text = QVBoxLayout(card)
            text.addWidget(plain_label(kind.title, "heading"))
            text.addWidget(plain_label(kind.help, "muted", wrap=True), 1, Qt.AlignmentFlag.AlignTop)
            line = card.fontMetrics().height()
            card.setFixedSize(21 * line, 6 * line)
            grid.addWidget(card, 1 + index // _ACROSS, index % _ACROSS)
        elsewhere = "The tornado, rivals' entry and break-even test one plan, so they are tabs of Results."
        grid.addWidget(plain_label(elsewhere, "muted"), grid.rowCount(), 0, 1, _ACROSS)

    def _choose(self) -> None:
        self.chosen.emit(next(kind for kind, card in self.cards.items() if card is self.sender()))
