"""Runs tasks here, in local processes or on a Dask cluster, behind one interface.

Tasks are cut the same way whatever runs them and their results are used in task order, so answers
do not depend on the number of workers.
"""

import multiprocessing
import os
import pickle
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent import futures
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager
from functools import cache
from itertools import islice
from multiprocessing.connection import wait
from typing import Any, TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

from gep_desktop.basics import InputError
from gep_desktop.results import Options
from gep_desktop.valuation.workers._clock import Clock

T = TypeVar("T")
_WORTH_SHARING = 1.5
"""Seconds of work after which starting processes is likely to pay."""


class Executor:
    def __init__(self, clock: Clock, stack: ExitStack) -> None:
        self._clock, self._stack = clock, stack
        self._pool: futures.Executor | None = None
        self._ready: futures.Future[Any] | None = None
        self._workers = 1
        self._spare_cores = 0
        self._busy = 0.0

    def run(self, tasks: Iterable[Callable[[], T]]) -> Iterator[T]:
        """Results in order. Raises Stop when the clock says so."""
        waiting = iter(tasks)
        while self._pool is None or (self._ready and not self._ready.done()):
            if (task := next(waiting, None)) is None:
                return
            self._clock.check()
            started = time.monotonic()
            result = task()
            self._busy += time.monotonic() - started
            if self._pool is None and self._spare_cores and self._busy > _WORTH_SHARING:
                self._ready = self.use_processes(self._spare_cores + 1)
            yield result
        try:
            yield from self._share(self._pool, waiting)
        except BrokenProcessPool:
            raise RuntimeError(
                "A worker process died, perhaps for lack of memory. Try fewer workers."
            ) from None

    def _share(self, pool: futures.Executor, waiting: Iterator[Callable[[], T]]) -> Iterator[T]:
        running: deque[futures.Future[T]] = deque()
        try:
            while True:
                # A bounded queue keeps memory flat; bytes keep Dask from taking the task apart.
                more = islice(waiting, 8 * self._workers - len(running))
                running.extend(pool.submit(_run, pickle.dumps(task)) for task in more)
                if not running:
                    return
                self._clock.check()
                if futures.wait([running[0]], timeout=0.05).done:
                    yield running.popleft().result()
        finally:
            for future in running:
                future.cancel()

    def use_cores_when_needed(self) -> None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        self._spare_cores = cores - 1

    def use_processes(self, workers: int) -> futures.Future[Any]:
        self._workers = min(workers, 61)  # The most that Windows can wait on.
        self._clock.monitor.log(f"Sharing the work among {self._workers} processes.")
        self._pool = futures.ProcessPoolExecutor(
            self._workers, multiprocessing.get_context("spawn"), _start_worker
        )
        self._stack.callback(self._pool.shutdown, cancel_futures=True)
        return [self._pool.submit(int) for _ in range(self._workers)][-1]

    def use_cluster(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "A scheduler address needs Dask. Install the program from source with the cluster extra, "
                'pip install ".[cluster]", or leave the address empty.'
            ) from None
        try:
            client = self._stack.enter_context(Client(address, timeout=5, set_as_default=False))
        except (OSError, ValueError) as error:
            raise InputError(
                f"No Dask scheduler answers at {address}. Check the address. ({error})"
            ) from None
        threads = sum(client.nthreads().values())
        self._clock.monitor.log(
            f"Connected to the Dask scheduler at {address}, with {threads} worker threads."
        )
        self._workers, self._pool = max(threads, 1), client.get_executor(pure=False)


@contextmanager
def open_executor(options: Options, clock: Clock) -> Iterator[Executor]:
    with ExitStack() as stack:
        stack.enter_context(_one_blas_thread())
        _keep_freed_memory()
        executor = Executor(clock, stack)
        if options.scheduler:
            executor.use_cluster(options.scheduler)
        elif options.workers is None:
            executor.use_cores_when_needed()
        elif options.workers > 1:
            executor.use_processes(options.workers)
        yield executor


_controller = cache(ThreadpoolController)


def _one_blas_thread() -> Any:
    """The matrices are small: more threads only slow them, and change their last digits."""
    return _controller().limit(limits=1, user_api="blas")


@cache
def _keep_freed_memory() -> None:
    """Having freed one large block, glibc stops returning smaller ones to the system after each use."""
    np.empty(30 << 20, dtype=np.uint8)


def _run(task: bytes) -> Any:
    work = pickle.loads(task)
    _keep_freed_memory()
    with _one_blas_thread():
        return work()


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        wait([parent.sentinel])
        os._exit(1)
