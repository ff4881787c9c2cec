"""Runs one job at a time in a child process, watched by a thread, and relays its events as signals."""

import logging
import threading
import traceback
from typing import Any

from PySide6.QtCore import QObject, QThread, Signal

from gep_desktop.jobs import Ending, Job, JobProcess
from gep_desktop.results import Options

STOPPED = "Stopped before there was a result to keep."
"""What `failed` carries after Stop; it needs no dialog."""


class _Worker(QThread):
    heard = Signal(str, object)

    def __init__(self, job: Job, process: JobProcess | None, parent: QObject) -> None:
        super().__init__(parent)
        self.job = job
        self.process = process
        self.stop_wanted = threading.Event()
        self.ending = Ending()

    def run(self) -> None:
        try:
            if self.process is None or not self.process.alive:
                self.process = JobProcess()
            self.ending = self.process.run(self.job, self.heard.emit, self.stop_wanted.is_set)
        except Exception as error:
            self.ending = Ending(None, f"The solver could not be run: {error}", traceback.format_exc())
        # Markets are inspected in quick succession and skip start-up this way. Others give back memory.
        if self.process is not None and (self.job.kind != "inspect" or self.ending.outcome is None):
            self.process.close()
            self.process = None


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

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.options = Options()
        self.name = ""
        """The name given to the latest job."""
        self.details = ""
        """The traceback of the latest failure, if it has one."""
        self._worker: _Worker | None = None
        self._idle_process: JobProcess | None = None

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
        self._worker = _Worker(job, self._idle_process, self)
        self._idle_process = None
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
        """Leaves no thread and no process. The runner can be used again."""
        while self.busy:
            self.stop_and_wait()
        if self._idle_process is not None:
            self._idle_process.close()
            self._idle_process = None

    def _relay(self, kind: str, payload: Any) -> None:
        if self._worker is not None and self.sender() is self._worker:
            {"log": self.logged, "progress": self.progressed, "point": self.point}[kind].emit(payload)

    def _conclude(self) -> None:
        if self._worker is not None and self.sender() is self._worker:
            self._worker.wait()
            self._end(self._worker)

    def _end(self, worker: _Worker) -> None:
        self._worker, self._idle_process = None, worker.process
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
