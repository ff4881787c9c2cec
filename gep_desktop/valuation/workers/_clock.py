"""Watches a run's time limit and its cancel request."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from gep_desktop.results import Monitor, Progress, Status

GRACE_S = 30.0
"""The least that work without which there is no answer may run past the time limit."""


class Stop(Exception):
    """Unwinds a search, which keeps what it has found."""

    def __init__(self, status: Status, reason: str = "") -> None:
        self.status, self.reason = status, reason


class Clock:
    def __init__(self, monitor: Monitor, time_limit: float | None) -> None:
        self.monitor = monitor
        self._start = time.monotonic()
        self._limit = math.inf if time_limit is None else time_limit
        self._grace = 0.0
        self._last_report = -math.inf

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def remaining(self) -> float:
        """Under the limit that was asked for."""
        return self._limit - self.elapsed

    def check(self) -> None:
        if self.monitor.cancelled():
            raise Stop("cancelled")
        if self.remaining + self._grace <= 0:
            raise Stop("time_limit")

    @contextmanager
    def overtime(self, grace: float | None = None) -> Iterator[None]:
        """For work without which there is no answer. By default it may take as long again as the limit."""
        before, self._grace = self._grace, max(self._grace, grace or max(GRACE_S, self._limit))
        try:
            yield
        finally:
            self._grace = before

    @contextmanager
    def only(self, share: float) -> Iterator[None]:
        """For work that must leave the rest of the time limit to what follows."""
        limit, self._limit = self._limit, self._limit * share
        try:
            yield
        finally:
            self._limit = limit

    @property
    def may_report(self) -> bool:
        return self.elapsed - self._last_report >= 0.2

    def report(self, progress: Progress) -> None:
        if self.may_report:
            self._last_report = self.elapsed
            if 0 < self.remaining < (math.inf if progress.seconds_left is None else progress.seconds_left):
                progress = replace(progress, seconds_left=self.remaining)
            self.monitor.progress(progress)
