"""The one idle solver process that all runners share.

It has the engine loaded and holds its caches, so a run neither waits for a start nor repeats what an earlier
run found.
"""

import logging
import threading
from collections.abc import Callable

from gep_desktop.case import Case
from gep_desktop.jobs import Job, JobProcess


class SpareSolver:
    """`warm` and `close` belong to the window's thread. Any thread may take and give back."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: JobProcess | None = None
        self._warming: threading.Thread | None = None
        self._give_up = threading.Event()

    @property
    def ready(self) -> bool:
        return self._process is not None

    def warm(self) -> None:
        """Starts one in the background, unless there is one."""
        if not self.ready and not (self._warming and self._warming.is_alive()):
            self._give_up.clear()
            self._warming = threading.Thread(target=self._start, name="solver start", daemon=True)
            self._warming.start()

    def _start(self) -> None:
        try:
            process = JobProcess()
        except OSError:
            # The next run tries again, and tells the user.
            logging.getLogger(__name__).exception("The solver could not be started.")
            return
        ending = process.run(Job("warm_up", Case()), lambda kind, payload: None, self._give_up.is_set)
        if ending.error:
            process.close()
        else:
            self.give_back(process)

    def take(self, stop_wanted: Callable[[], bool]) -> JobProcess | None:
        """The idle process, or else a new one. None if the wait for one that is starting was stopped."""
        while (warming := self._warming) and warming.is_alive() and not self.ready:
            if stop_wanted():
                return None
            warming.join(0.02)
        process = self._swap(None)
        if process is not None and process.alive:
            return process
        if process is not None:
            process.close()
        return JobProcess()

    def give_back(self, process: JobProcess | None) -> None:
        if older := self._swap(process):
            older.close()

    def _swap(self, process: JobProcess | None) -> JobProcess | None:
        with self._lock:
            older, self._process = self._process, process
        return older

    def close(self) -> None:
        if self._warming is not None:
            self._give_up.set()
            self._warming.join()
        self.give_back(None)
