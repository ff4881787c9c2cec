"""Runs tasks here, on threads or on a Dask cluster, behind one interface.

The kernel lets go of the interpreter's lock, so threads use every core and need no copy of the case.
"""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent import futures
from contextlib import ExitStack, contextmanager
from itertools import islice
from typing import Any, Protocol, TypeVar

from gep_desktop.results import Options
from gep_desktop.valuation.workers._clock import Clock
from gep_desktop.valuation.workers._cluster import Cluster

T = TypeVar("T")
_MOST_THREADS = 256


class Pool(Protocol):
    size: int

    def submit(self, task: Callable[[], T]) -> "futures.Future[T]": ...

    def result(self, future: "futures.Future[T]") -> T: ...

    def check(self) -> None:
        """Called while a result is awaited. Raises if it will never come."""


class _Threads:
    def __init__(self, size: int, stack: ExitStack) -> None:
        self.size, self._pool = size, futures.ThreadPoolExecutor(size, "market")
        stack.callback(self._pool.shutdown, cancel_futures=True)

    def submit(self, task: Callable[[], T]) -> "futures.Future[T]":
        return self._pool.submit(task)

    def result(self, future: "futures.Future[T]") -> T:
        return future.result()

    def check(self) -> None:
        """A thread cannot go missing."""


class Executor:
    def __init__(self, clock: Clock, pool: Pool | None = None) -> None:
        self.clock, self._pool = clock, pool
        self.markets_cleared = 0
        self.on_task: Callable[[float], None] = lambda _: None
        """Hears what share of the tasks in hand is done."""

    def count(self, markets: int) -> None:
        self.markets_cleared += markets

    def run(self, tasks: Sequence[Callable[[], T]]) -> Iterator[T]:
        """Results in order. Raises Stop when the clock says so."""
        results = self._share(self._pool, iter(tasks)) if self._pool else self._in_turn(tasks)
        for done, result in enumerate(results, 1):
            self.on_task(done / len(tasks))
            yield result

    def _in_turn(self, tasks: Sequence[Callable[[], T]]) -> Iterator[T]:
        for task in tasks:
            self.clock.check()
            yield task()

    def _share(self, pool: Pool, waiting: Iterator[Callable[[], T]]) -> Iterator[T]:
        running: deque[Any] = deque()
        try:
            while True:
                # A bounded queue keeps memory flat.
                running.extend(map(pool.submit, islice(waiting, max(0, 4 * pool.size - len(running)))))
                if not running:
                    return
                self.clock.check()
                if futures.wait([running[0]], timeout=0.05).done or running[0].cancelled():
                    yield pool.result(running.popleft())
                else:
                    pool.check()
        finally:
            for future in running:
                future.cancel()


@contextmanager
def open_executor(options: Options, clock: Clock) -> Iterator[Executor]:
    with ExitStack() as stack:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        workers = min(options.workers or cores, _MOST_THREADS)
        pool: Pool | None = None
        if options.scheduler:
            pool = Cluster(options.scheduler, clock, stack)
        elif workers > 1:
            clock.monitor.log(f"Sharing the work among {workers} workers.")
            pool = _Threads(workers, stack)
        yield Executor(clock, pool)
