"""What a process keeps between tasks and between runs, within a bound on memory."""

import pickle
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, TypeVar

from gep_desktop.system import System
from gep_desktop.valuation._markets import Markets

T = TypeVar("T")


class Cache:
    """Drops what was used longest ago once the sizes add up to more than `room`."""

    def __init__(self, room: int, size: Callable[[Any], int] = lambda _: 1) -> None:
        self._room, self._size, self._used = room, size, 0
        self._items: OrderedDict[Hashable, Any] = OrderedDict()
        # A Dask worker runs tasks on several threads.
        self._lock = threading.Lock()

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        with self._lock:
            if key in self._items:
                self._items.move_to_end(key)
                return self._items[key]
        value = make()
        with self._lock:
            if key not in self._items:
                self._items[key] = value
                self._used += self._size(value)
            while self._used > self._room and len(self._items) > 1:
                self._used -= self._size(self._items.popitem(last=False)[1])
        return value

    def clear(self) -> None:
        with self._lock:
            self._items.clear()
            self._used = 0


MARKETS = Cache(2)
BATCHES = Cache(16_000_000, lambda batch: 4 * batch.other_mw.nbytes + batch.topologies.spread.nbytes)
BASES = Cache(96_000_000, lambda bases: bases.inverse.nbytes + 2 * bases.rows.nbytes)
VALUATIONS = Cache(2)


def forget() -> None:
    for cache in (MARKETS, BATCHES, BASES, VALUATIONS):
        cache.clear()


@dataclass(frozen=True)
class PackedCase:
    """A case as it travels to a worker, which compiles it once."""

    case: bytes

    @classmethod
    def of(cls, markets: Markets) -> "PackedCase":
        packed = cls(pickle.dumps(markets.system.case))
        MARKETS.get(packed, lambda: markets)
        return packed

    def markets(self) -> Markets:
        return MARKETS.get(self, lambda: Markets(System(pickle.loads(self.case))))
