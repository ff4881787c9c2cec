"""Background work whose answer counts only while its inputs stand."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QCoreApplication, QObject, Signal

from gep_desktop.basics import InputError
from gep_desktop.gui.common._background import Background


class Latest(QObject):
    done = Signal(object)
    refused = Signal(str)
    """Carries the text of an InputError."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._ticket = 0
        self._background = Background(self)
        self._background.done.connect(self._deliver)
        if app := QCoreApplication.instance():
            app.aboutToQuit.connect(self.close)

    def submit(self, work: Callable[[], object]) -> None:
        self.drop()
        self._background.submit(partial(_attempt, work, self._ticket))

    def drop(self) -> None:
        self._ticket += 1

    def close(self) -> None:
        self._background.wait()

    def _deliver(self, answer: tuple[int, object]) -> None:
        ticket, outcome = answer
        if ticket != self._ticket:
            return
        if isinstance(outcome, InputError):
            self.refused.emit(str(outcome))
        else:
            self.done.emit(outcome)


def _attempt(work: Callable[[], object], ticket: int) -> tuple[int, object]:
    try:
        return ticket, work()
    except InputError as error:
        return ticket, error
