"""Runs one job at a time in a child process, watched by a thread, and relays its events as signals."""

import logging
import threading
import traceback
from typing import Any, ClassVar

from PySide6.QtCore import QObject, QThread, QTimer, Signal

from gep_desktop.gui.common._spare_solver import SpareSolver
from gep_desktop.jobs import Ending, Job
from gep_desktop.results import Options

STOPPED = "Stopped before there was a result to keep."
"""What `failed` carries after Stop; it needs no dialog."""
IDLE_MS = 15 * 60_000
"""After this long without a job, the solver process is started afresh to give back its memory."""
_spare = SpareSolver()


class _Worker(QThread):
    heard = Signal(str, object)

    def __init__(self, job: Job, parent: QObject) -> None:
        super().__init__(parent)
        self.job = job
        self.stop_wanted = threading.Event()
        self.ending = Ending()

    def run(self) -> None:
        process = None
        try:
            if process := _spare.take(self.stop_wanted.is_set):
                self.ending = process.run(self.job, self.heard.emit, self.stop_wanted.is_set)
        except Exception as error:
            self.ending = Ending(None, f"The solver could not be run: {error}", traceback.format_exc())
        # Only a fault has details, and it may have left the caches half written.
        if process is not None and process.alive and not self.ending.details:
            _spare.give_back(process)
        elif process is not None:
            process.close()


class Runner(QObject):
    """Every job ends in `finished` or `failed`, and in both if it failed with something worth keeping.

    `busy` is already False by then. The owner must call `shutdown`.
    """

    started = Signal(object)
    logged = Signal(object)
    progressed = Signal(object)
    point = Signal(object)
    finished = Signal(object, object)
    failed = Signal(object, str)
    busy_changed = Signal(bool)
    _keeper: ClassVar["Runner | None"] = None

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.options = Options()
        self.name = ""
        """The name given to the latest job."""
        self.details = ""
        """The traceback of the latest failure, if it has one."""
        self._worker: _Worker | None = None
        self._idle = QTimer(self, singleShot=True, interval=IDLE_MS)
        self._idle.timeout.connect(self._renew)

    def keep_warm(self) -> None:
        """Until this runner's `shutdown`, a solver process stands ready for it and for every other."""
        Runner._keeper = self
        _spare.warm()

    def _renew(self) -> None:
        if not self.busy:
            _spare.close()
            _spare.warm()

    @property
    def busy(self) -> bool:
        return self._worker is not None

    @property
    def stopping(self) -> bool:
        return self._worker is not None and self._worker.stop_wanted.is_set()

    def start(self, job: Job, name: str = "") -> bool:
        """Does nothing, and returns False, while another job runs."""
        if self.busy:
            return False
        self.name = name
        self._worker = _Worker(job, self)
        self._worker.heard.connect(self._relay)
        self._worker.finished.connect(self._conclude)
        self._worker.start()
        self.busy_changed.emit(True)
        self.started.emit(job)
        return True

    def stop(self) -> None:
        """Returns at once; the job ends within two seconds with whatever it has found."""
        if self._worker is not None:
            self._worker.stop_wanted.set()

    def stop_and_wait(self) -> None:
        """Returns once the job has ended and its last signal has been emitted."""
        if self._worker is not None:
            self.stop()
            self._worker.wait()
            self._end(self._worker)

    def shutdown(self) -> None:
        """Leaves no thread, and no process that another runner does not keep warm. It can be used again."""
        if Runner._keeper is self:
            Runner._keeper = None
        self._idle.stop()
        while self.busy:
            self.stop_and_wait()
        if Runner._keeper is None:
            _spare.close()

    def _relay(self, kind: str, payload: Any) -> None:
        if self._worker is not None and self.sender() is self._worker:
            {"log": self.logged, "progress": self.progressed, "point": self.point}[kind].emit(payload)

    def _conclude(self) -> None:
        if self._worker is not None and self.sender() is self._worker:
            self._worker.wait()
            self._end(self._worker)

    def _end(self, worker: _Worker) -> None:
        self._worker = None
        if Runner._keeper is not None:
            _spare.warm()
            Runner._keeper._idle.start()
        job, ending = worker.job, worker.ending
        worker.deleteLater()
        self.details = ending.details
        if ending.error:
            logging.getLogger(__name__).warning("%s\n%s", ending.error, ending.details)
        if ending.outcome is not None:
            self.finished.emit(job, ending.outcome)
        if ending.error or ending.outcome is None:
            self.failed.emit(job, ending.error or STOPPED)
        self.busy_changed.emit(self.busy)
