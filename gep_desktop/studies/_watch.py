"""Watches the many runs inside one test of a plan."""

import math
import time

from gep_desktop.results import Cancelled, Monitor, Progress


class Watch(Monitor):
    """Passes on Stop, adds a deadline, and keeps the inner runs' logs and incumbents to itself."""

    def __init__(self, outer: Monitor, seconds: float | None = None) -> None:
        self._outer = outer
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds
        self._stage = ""

    def begin(self, stage: str) -> None:
        if self.cancelled():
            raise Cancelled
        self._stage = stage
        self._outer.log(stage)
        self._outer.progress(Progress(stage))

    def progress(self, progress: Progress) -> None:
        self._outer.progress(Progress(self._stage, progress.fraction))

    def cancelled(self) -> bool:
        return self._outer.cancelled() or time.monotonic() > self._deadline
