"""Watches a run's time limit and its cancel request."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from gep_desktop.results import Monitor, Progress, Status


class Stop(Exception):
    """Unwinds a search, which keeps what it has found."""

    def __init__(self, status: Status) -> None:
        self.status = status


class Clock:
    def __init__(self, monitor: Monitor, time_limit: float | None) -> None:
        self.monitor = monitor
        self._start = time.monotonic()
        self._limit = math.inf if time_limit is None else time_limit
        self._last_report = -math.inf

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def remaining(self) -> float:
        return self._limit - self.elapsed

    def check(self) -> None:
        if self.monitor.cancelled():
            raise Stop("cancelled")
        if self.remaining <= 0:
            raise Stop("time_limit")

    @contextmanager
    def overtime(self) -> Iterator[None]:
        """For work without which there is no answer at all. Cancel still stops it."""
        limit, self._limit = self._limit, math.inf
        try:
            yield
        finally:
            self._limit = limit

    def report(self, progress: Progress) -> None:
        if self.elapsed - self._last_report >= 0.2:
            self._last_report = self.elapsed
            self.monitor.progress(progress)
