"""Tasks on a Dask cluster. Whatever keeps a result from coming is said in plain words."""

import pickle
import time
from collections.abc import Callable
from concurrent import futures
from contextlib import ExitStack, suppress
from typing import Any, TypeVar

from gep_desktop import __version__
from gep_desktop.basics import InputError
from gep_desktop.results import Progress
from gep_desktop.valuation.workers._clock import Clock, Stop

T = TypeVar("T")
_ANSWER_S = 10
"""How long a scheduler may take to answer."""
_LOOK_EVERY_S = 0.5
# As text, so that it runs on a worker that lacks this module.
_VERSION = (
    "__import__('importlib.util').util.find_spec('gep_desktop') and __import__('gep_desktop').__version__"
)


class Cluster:
    def __init__(self, address: str, clock: Clock, stack: ExitStack) -> None:
        self._address, self._clock = address, clock
        self._client = _connect(address)
        stack.callback(self._close)
        self._pool = self._client.get_executor(pure=False)
        self._known: set[str] = set()
        self._looked, self._is_waiting = 0.0, False
        self.size = 1
        threads = self._look()
        clock.monitor.log(f"Connected to the Dask scheduler at {address}, with {threads} worker threads.")

    def submit(self, task: Callable[[], T]) -> "futures.Future[T]":
        try:
            # Bytes keep Dask from taking the task apart.
            return self._pool.submit(_run, pickle.dumps(task))
        except Exception as error:
            raise self._lost() from error

    def result(self, future: "futures.Future[T]") -> T:
        from distributed import KilledWorker

        try:
            return future.result()
        except KilledWorker:
            raise InputError(
                f"Workers of the Dask scheduler at {self._address} keep dying on one task, perhaps for "
                f"lack of "
                "memory. Give them more, or leave the address empty."
            ) from None
        except (futures.CancelledError, OSError):
            raise self._lost() from None
        except Exception:
            self._look()
            raise

    def check(self) -> None:
        if time.monotonic() - self._looked < _LOOK_EVERY_S:
            return
        if self._look():
            self._is_waiting = False
            return
        waiting = f"Waiting for a worker to join the Dask scheduler at {self._address}"
        if not self._is_waiting:
            self._clock.monitor.log(f"{waiting}. Start one, or stop the run.")
        self._is_waiting = True
        self._clock.report(Progress(waiting))
        if self._clock.remaining <= 0:
            remedy = "Start one, or leave the address empty."
            reason = f"The Dask scheduler at {self._address} has no workers. {remedy}"
            raise Stop("time_limit", reason)

    def _look(self) -> int:
        """The number of worker threads. Each worker's version is checked when it is first seen."""
        client = self._client
        if client.status != "running" or client.scheduler is None:
            raise self._lost()
        try:
            threads = client.sync(client.scheduler.ncores, callback_timeout=_ANSWER_S)
        except Exception as error:
            raise self._lost() from error
        versions: dict[str, Any] = {}
        if new := sorted(threads.keys() - self._known):
            with suppress(Exception):  # A worker that has just died is not asked again.
                versions = client.run(eval, _VERSION, {}, workers=new, on_error="ignore")
        for worker, version in versions.items():
            if version != __version__:
                has = f"has version {version}" if version else "does not have GEP Desktop"
                raise InputError(
                    f"The Dask worker at {worker} {has}. Install version {__version__} on every worker."
                )
        self._known.update(versions)
        self._looked, self.size = time.monotonic(), max(1, sum(threads.values()))
        return sum(threads.values())

    def _lost(self) -> InputError:
        return InputError(
            f"The Dask scheduler at {self._address} has stopped answering. Start it and run again, "
            "or leave the address empty."
        )

    def _close(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=2)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "A scheduler address needs Dask. Install the program from source with the cluster extra, "
            'pip install ".[cluster]", or leave the address empty.'
        ) from None
    try:
        return Client(address, timeout=_ANSWER_S / 2, set_as_default=False)
    except Exception as error:
        if address.startswith(("tls://", "wss://")) and not isinstance(error, OSError):
            raise InputError(
                f"{address} needs certificates. Name them under distributed.comm.tls in Dask's "
                f"configuration, "
                "with require-encryption on, or use a tcp:// address."
            ) from None
        raise InputError(f"No Dask scheduler answers at {address}. Check the address. ({error})") from None


def _run(task: bytes) -> Any:
    return pickle.loads(task)()
