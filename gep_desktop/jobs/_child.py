"""The child's side: takes jobs and cancellations from one pipe and sends events down another."""

import os
import queue
import signal
import threading
import time
import traceback
from collections import deque
from multiprocessing.connection import Connection
from typing import Any

from gep_desktop.basics import InputError
from gep_desktop.jobs._job import Job
from gep_desktop.jobs._streams import ensure_streams
from gep_desktop.results import Cancelled, Monitor, Progress, Result, SweepPoint

CANCEL = "cancel"
LEAVING_SECONDS = 0.05
_FLUSH_SECONDS = 0.1
_MOST_LINES_A_FLUSH = 500
_OUT_OF_MEMORY = "The run needs more memory than this computer has. Use fewer scenarios or candidate places."


class _PipeMonitor(Monitor):
    """Sends the log and progress in batches, so that no flood of either can swamp the window."""

    def __init__(self, events: Connection) -> None:
        self.cancel = threading.Event()
        self._events = events
        self._lock = threading.RLock()
        self._lines: deque[str] = deque(maxlen=_MOST_LINES_A_FLUSH)
        self._count = 0
        self._progress: Progress | None = None

    def log(self, line: str) -> None:
        with self._lock:
            self._lines.append(line)
            self._count += 1

    def progress(self, progress: Progress) -> None:
        with self._lock:
            self._progress = progress

    def incumbent(self, result: Result) -> None:
        self.send("incumbent", result)

    def point(self, point: SweepPoint) -> None:
        self.send("point", point)

    def cancelled(self) -> bool:
        return self.cancel.is_set()

    def send(self, kind: str, payload: Any) -> None:
        with self._lock:
            self._flush()
            self._events.send((kind, payload))

    def _flush(self) -> None:
        if self._lines:
            skipped = self._count - len(self._lines)
            note = [f"… {skipped:,} lines left out …"] if skipped else []
            self._events.send(("log", [*note, *self._lines]))
            self._lines.clear()
            self._count = 0
        if self._progress is not None:
            self._events.send(("progress", self._progress))
            self._progress = None

    def keep_flushing(self) -> None:
        while True:
            time.sleep(_FLUSH_SECONDS)
            with self._lock:
                self._flush()


def _listen(orders: Connection, jobs: "queue.SimpleQueue[Job | None]", monitor: _PipeMonitor) -> None:
    """The pipe closes when the parent ends, however it ends, and then so does this process."""
    try:
        while True:
            order = orders.recv()
            if order == CANCEL:
                monitor.cancel.set()
            else:
                monitor.cancel.clear()
                jobs.put(order)
    finally:
        # An idle child gets a moment to release its semaphores. No solver thread is waited for.
        jobs.put(None)
        time.sleep(LEAVING_SECONDS)
        os._exit(0)


def _attempt(job: Job, monitor: _PipeMonitor) -> tuple[str, Any]:
    try:
        return "done", job.perform(monitor, monitor.point)
    except Cancelled:
        return "cancelled", None
    except InputError as error:
        return "failed", (str(error), "")
    except MemoryError:
        return "failed", (_OUT_OF_MEMORY, traceback.format_exc())
    except Exception as error:
        return "failed", (f"The run failed: {error or type(error).__name__}", traceback.format_exc())


def serve(orders: Connection, events: Connection) -> None:
    ensure_streams()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    monitor = _PipeMonitor(events)
    jobs: queue.SimpleQueue[Job | None] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(orders, jobs, monitor), daemon=True).start()
    threading.Thread(target=monitor.keep_flushing, daemon=True).start()
    while (job := jobs.get()) is not None:
        monitor.send(*_attempt(job, monitor))
