"""Slow work on another thread, so that the window keeps painting."""

import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QDialog, QProgressBar, QVBoxLayout, QWidget

from gep_desktop.gui.common._widgets import plain_label

T = TypeVar("T")
_THREAD_NAME = "background"
_road_clear = threading.Event()
_road_clear.set()


def work_under_way() -> bool:
    return any(thread.name == _THREAD_NAME for thread in threading.enumerate())


@contextmanager
def right_of_way() -> Iterator[None]:
    """Pauses work that gives way. Painting would otherwise queue for the interpreter at every cell."""
    _road_clear.clear()
    try:
        yield
    finally:
        _road_clear.set()


def _give_way(*_: object) -> None:
    """As a trace function this runs at each call, so the work itself needs no pauses written in."""
    if not _road_clear.is_set():
        _road_clear.wait(0.05)


def _giving_way(work: Callable[[], object]) -> object:
    sys.settrace(_give_way)
    return work()


def _start(work: Callable[[], T], finished: Callable[[], None]) -> tuple["Future[T]", threading.Thread]:
    future: Future[T] = Future()

    def attempt() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)
        finished()

    thread = threading.Thread(target=attempt, name=_THREAD_NAME, daemon=True)
    thread.start()
    return future, thread


class Background(QObject):
    """Runs one function at a time. Of those submitted meanwhile, only the latest is run."""

    done = Signal(object)
    _finished = Signal()

    def __init__(self, parent: QObject, *, gives_way: bool = False) -> None:
        """`gives_way` suits work that nobody waits for: it runs slower, but does not slow painting."""
        super().__init__(parent)
        self._gives_way = gives_way
        self._running: tuple[Future[Any], threading.Thread] | None = None
        self._next: Callable[[], object] | None = None
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def submit(self, work: Callable[[], object]) -> None:
        if self._running is None:
            paced = partial(_giving_way, work) if self._gives_way else work
            self._running = _start(paced, self._finished.emit)
        else:
            self._next = work

    def wait(self) -> None:
        """Lets the running function end, and drops its result and any that was to follow."""
        if self._running is not None:
            self._running[1].join()
        self._running = self._next = None

    def _deliver(self) -> None:
        if self._running is None or not self._running[0].done():
            return
        future, following = self._running[0], self._next
        self.wait()
        if following is not None:
            self.submit(following)
        self.done.emit(future.result())


class _Busy(QDialog):
    work_ended = Signal()

    def __init__(self, parent: QWidget, text: str) -> None:
        super().__init__(parent, Qt.WindowType.Dialog | Qt.WindowType.CustomizeWindowHint, modal=True)
        self.setMinimumWidth(340)
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label(text))
        layout.addWidget(QProgressBar(minimum=0, maximum=0, textVisible=False))

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()


def wait_for(parent: QWidget, text: str, work: Callable[[], T]) -> T:
    """Returns what `work` returns, or raises what it raises. The window takes no input meanwhile."""
    busy, loop = _Busy(parent, text), QEventLoop()
    busy.work_ended.connect(loop.quit, Qt.ConnectionType.QueuedConnection)
    delay = QTimer(busy, singleShot=True, interval=700)
    delay.timeout.connect(busy.show)
    delay.start()
    future, thread = _start(work, busy.work_ended.emit)
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    thread.join()
    delay.stop()
    busy.hide()
    busy.deleteLater()
    return future.result()
