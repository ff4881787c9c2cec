"""The wiring of the DC network. The kernel factors it afresh for each set of lines out."""

import weakref
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gep_desktop.basics import Flags, Floats, Ints
from gep_desktop.market.kernel import kernel


@dataclass(frozen=True, eq=False)
class Network:
    """Arrays are by line."""

    bus_count: int
    from_bus: Ints
    to_bus: Ints
    susceptance: Floats
    limit_mw: Floats
    """Infinite where there is none."""
    shift_mw: Floats
    """The flow that a phase shift drives between equal angles."""

    @cached_property
    def pattern(self) -> int:
        """The kernel's order of elimination, which lives as long as this does."""
        library = kernel.library()
        ends = [np.ascontiguousarray(end, np.intc) for end in (self.from_bus, self.to_bus)]
        address = library.gep_pattern(self.bus_count, len(self.from_bus), *(end.ctypes.data for end in ends))
        if not address:
            raise MemoryError
        weakref.finalize(self, library.gep_free_pattern, address).atexit = False
        return address

    def islands(self, in_service: Flags) -> Ints:
        """For each bus, the first bus of its island."""
        island = np.arange(self.bus_count)
        one, other = self.from_bus[in_service], self.to_bus[in_service]
        while (island[one] != island[other]).any():
            lower = np.minimum(island[one], island[other])
            np.minimum.at(island, np.concatenate([island[one], island[other]]), np.tile(lower, 2))
            while (island[island] != island).any():
                island = island[island]
        return island
