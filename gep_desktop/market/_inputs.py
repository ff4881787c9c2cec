"""What one year's markets are made from, as arrays. Indexes of -1 mean none."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np

from gep_desktop.basics import Floats, Ints, tolerances
from gep_desktop.market._network import Network
from gep_desktop.market.kernel import kernel
from gep_desktop.scenarios import Conditions

_UNLIMITED_MW = 1e30


class Kind(IntEnum):
    UNIT = kernel.UNIT
    STORE = kernel.STORE
    LINK = kernel.LINK
    LOAD = kernel.LOAD
    """Its capacity is a bus's load, and its output is what is shed."""
    EMBEDDED = kernel.EMBEDDED
    """Negative load. Like load, it follows the load level."""


@dataclass(frozen=True, eq=False)
class Resources:
    """Whatever the market dispatches. Arrays are by resource, apart from the last three."""

    first_new: int
    """From here on they are the placements, each with the capacity of one unit."""
    kind: Ints
    bus: Ints
    to_bus: Ints
    """A DC link's other end."""
    owned: Ints
    profile: Ints
    energy_profile: Ints
    capacity_mw: Floats
    duration_h: Floats
    """A store's Energy / Power."""
    efficiency: Floats
    first_step: Ints
    """By resource, then the number of steps."""
    step_share: Floats
    step_cost: Floats
    """$/MWh by step."""

    def steps(self, resource: int) -> range:
        return range(self.first_step[resource], self.first_step[resource + 1])


@dataclass(frozen=True, eq=False)
class Parts:
    """What each thing that can fail takes with it. Arrays are by part, apart from the last two."""

    part_resource: Ints
    part_mw: Floats
    part_line: Ints
    part_first_slot: Ints
    """By part, then the length of `part_slots`."""
    part_slots: Ints
    slot_resource: Ints
    """By slot."""


@dataclass(frozen=True, eq=False)
class Inputs:
    network: Network
    susceptance: Floats
    """By line; 0 for one that is not in service this year."""
    resources: Resources
    weather: Floats
    """By weather row and profile."""
    conditions: Conditions
    parts: Parts
    first_part: Ints
    """By outage state, then the length of `parts_out`."""
    parts_out: Ints
    firm_load: tuple[int, int, float] = (0, -1, 0.0)
    """A bus, an hour of each market, and MW there that cannot be shed. For probing prices."""
    pinned_line: tuple[int, float] | None = None
    """A line and the flow that it must carry. For probing limits."""

    def out_in(self, state: int) -> Ints:
        return self.parts_out[self.first_part[state] : self.first_part[state + 1]]

    @cached_property
    def compiled(self) -> Any:
        network, conditions = self.network, self.conditions
        limit_mw, offset_mw = np.minimum(network.limit_mw, _UNLIMITED_MW), np.zeros(len(network.limit_mw))
        if self.pinned_line:
            limit_mw[self.pinned_line[0]], offset_mw[self.pinned_line[0]] = 0.0, -self.pinned_line[1]
        return kernel.Inputs(
            pattern=network.pattern,
            susceptance=self.susceptance,
            limit_mw=limit_mw,
            shift_mw=network.shift_mw,
            offset_mw=offset_mw,
            resources=len(self.resources.kind),
            **vars(self.resources),
            profiles=self.weather.shape[1],
            weather=self.weather,
            first_row=conditions.first_row,
            hours=conditions.hours,
            level=conditions.level,
            first_part=self.first_part,
            parts=self.parts_out,
            **vars(self.parts),
            slots=len(self.parts.slot_resource),
            **dict(zip(("firm_bus", "firm_hour", "firm_mw"), self.firm_load, strict=True)),
            tie=tolerances.TIE,
            smallest_pivot=tolerances.SMALLEST_PIVOT,
            nudge=tolerances.NUDGE,
            dual_slack=tolerances.DUAL_SLACK,
        )
