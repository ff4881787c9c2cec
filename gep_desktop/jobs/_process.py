"""The parent's side: runs a job in a spawned child, relays its events, and stops it on request."""

import atexit
import multiprocessing
import pickle
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from gep_desktop.jobs._child import CANCEL, LEAVING_SECONDS, serve
from gep_desktop.jobs._job import Job, Outcome
from gep_desktop.results import Result, Study, SweepPoint

GRACE_SECONDS = 1.2
"""How long a child has to stop by itself. HiGHS ignores interrupts inside sub-MIPs."""
OVERRUN_SECONDS = 30.0
"""Allowed past one and a half time limits, to price and explain the plan found."""
_POLL_SECONDS = 0.05

Relay = Callable[[str, Any], None]
"""Hears ("log", lines), ("progress", Progress) and ("point", SweepPoint)."""


@dataclass(frozen=True)
class Ending:
    """With neither an outcome nor an error, the job was stopped before it had anything to keep."""

    outcome: Outcome | None = None
    error: str = ""
    details: str = ""


@dataclass
class _Salvage:
    """What is left of a job if its process has to be ended."""

    job: Job
    incumbent: Result | None = None
    points: list[SweepPoint] = field(default_factory=list)

    def outcome(self) -> Outcome | None:
        if self.job.sweep is not None and self.points:
            return Study(self.job.sweep, tuple(self.points))
        return self.incumbent if self.job.kind in ("solve", "evaluate", "review") else None

    def overdue(self, seconds: float) -> bool:
        limit = self.job.options.time_limit
        return (
            limit is not None
            and isinstance(self.outcome(), Result)
            and (seconds > 1.5 * limit + OVERRUN_SECONDS)
        )


class _Chunks(list[bytes]):
    """Pickling into Python code lets the window's thread run between frames; `dumps` would not."""

    def write(self, data: bytes) -> None:
        self.append(bytes(data))


class JobProcess:
    """One child, which serves jobs one after another until it is closed."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        their_orders, self._orders = context.Pipe(duplex=False)
        self._events, their_events = context.Pipe(duplex=False)
        # Not a daemon, because the solver starts workers of its own.
        self._process = context.Process(target=serve, args=(their_orders, their_events), name="GEP solver")
        self._process.start()
        their_orders.close()
        their_events.close()
        atexit.register(self.close)

    @property
    def alive(self) -> bool:
        return self._process.is_alive()

    def run(self, job: Job, relay: Relay, stop_wanted: Callable[[], bool]) -> Ending:
        """Blocks until the job ends. Once `stop_wanted`, asks the child to stop and soon after ends it."""
        salvage = _Salvage(job)
        try:
            chunks = _Chunks()
            pickle.dump(job, chunks)
            self._orders.send_bytes(b"".join(chunks))
            return self._follow(salvage, relay, stop_wanted)
        except (EOFError, OSError):
            self._process.join(0.5)
            self.close()
            return Ending(salvage.outcome(), self._obituary())

    def _follow(self, salvage: _Salvage, relay: Relay, stop_wanted: Callable[[], bool]) -> Ending:
        started = time.monotonic()
        deadline: float | None = None
        ending = None
        while ending is None:
            now = time.monotonic()
            if deadline is None and (stop_wanted() or salvage.overdue(now - started)):
                self._orders.send(CANCEL)
                deadline = now + GRACE_SECONDS
            if deadline is not None and now > deadline:
                self.close()
                ending = Ending(salvage.outcome())
            elif self._events.poll(_POLL_SECONDS):
                ending = self._receive(salvage, relay)
            elif not self.alive and not self._events.poll():
                raise EOFError
        overran = deadline is not None and not stop_wanted()
        if overran and isinstance(ending.outcome, Result) and ending.outcome.status == "cancelled":
            return replace(ending, outcome=replace(ending.outcome, status="time_limit"))
        return ending

    def _receive(self, salvage: _Salvage, relay: Relay) -> Ending | None:
        kind, payload = self._events.recv()
        if kind == "done":
            return Ending(payload)
        if kind == "cancelled":
            return Ending(salvage.outcome())
        if kind == "failed":
            return Ending(salvage.outcome(), *payload)
        if kind == "incumbent":
            salvage.incumbent = payload
            return None
        if kind == "point":
            salvage.points.append(payload)
        relay(kind, payload)
        return None

    def _obituary(self) -> str:
        return (
            f"The solver process ended unexpectedly (exit code {self._process.exitcode}). "
            "The computer may have run out of memory. Your inputs and earlier results are unharmed."
        )

    def close(self) -> None:
        atexit.unregister(self.close)
        self._orders.close()
        self._process.join(2 * LEAVING_SECONDS)
        self._process.kill()
        self._process.join()
        self._events.close()
