"""One year's outage states, wind scenarios and load blocks, with identical ones merged."""

import hashlib
import pickle
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from gep_desktop.basics import Floats, Ints
from gep_desktop.scenarios import State, drawn_states, listed_states
from gep_desktop.system import System


def digest(value: object) -> str:
    return hashlib.sha256(pickle.dumps(value)).hexdigest()


class Scenarios:
    """Markets are numbered by outage state, then wind scenario, then block. State 0 has nothing out."""

    def __init__(self, system: System, year: int, *, pooled: bool, fresh: bool = False) -> None:
        """`pooled` also merges outages of like plant in different rows: right in total, not by row."""
        self.parts = parts = system.parts(year)
        elements = [part.element for part in parts]
        if system.outages == "sampled":
            case = system.case
            states, probabilities = drawn_states(
                elements, case.setting("samples"), case.setting("seed"), fresh
            )
        else:
            states, probabilities = listed_states(elements, system.outages)
        if pooled:
            same = stand_ins(system)
            states = [
                tuple(sorted(j for i in state if (j := same.get(i, i)) is not None)) for state in states
            ]
        distinct: dict[State, int] = {(): 0}
        self.state_of_draw = np.array([distinct.setdefault(state, len(distinct)) for state in states])
        self.states = list(distinct)
        self.state_probabilities = np.bincount(self.state_of_draw, probabilities)

        fleet = system.fleet
        farms = [plant.available_mw for plant in fleet.existing + fleet.placements if plant.kind == "farm"]
        profiles = np.array(farms).T if farms else np.zeros((1, 1))
        self.winds, self.wind_probabilities = _merged(profiles, fleet.wind_probabilities)
        self.blocks, self.hours = _merged(system.levels[:, None], system.hours)
        self.shape = (len(self.states), len(self.winds), len(self.blocks))
        self.count = self.shape[0] * self.shape[1] * self.shape[2]

        self.plant_count = np.array(
            [part.element.count for part in parts if part.kind == "plant"], dtype=float
        )
        self._absent = tuple(part.index for part in parts if part.kind == "line" and not part.element.count)
        plants = [(part.index,) if part.kind == "plant" else () for part in parts]
        out = _membership(self.states, len(parts))
        self.plant_out = out @ _membership(plants, len(fleet.existing))
        self.slots_out = out @ _membership([part.slots for part in parts], len(system.slot_placement))

    @cached_property
    def key(self) -> str:
        """Equal where the markets are numbered alike, whatever they weigh."""
        return digest((self.states, self.winds, self.blocks, self.plant_count, self._absent))

    def lines_out(self, state: int) -> tuple[int, ...]:
        failed = (self.parts[i].index for i in self.states[state] if self.parts[i].kind == "line")
        return (*self._absent, *failed)

    def markets(self, numbers: Ints) -> tuple[Ints, Ints, Ints, Floats]:
        """Each market's state, wind scenario, block and expected hours a year."""
        state, wind, block = np.unravel_index(numbers, self.shape)
        hours = self.state_probabilities[state] * self.wind_probabilities[wind] * self.hours[block]
        return state, self.winds[wind], self.blocks[block], hours


def stand_ins(system: System) -> dict[int, int | None]:
    """For rows of plant whose outage is the same as an earlier row's, that row. None if it has no effect."""
    first: dict[tuple[object, ...], int] = {}
    same = {}
    for row, plant in enumerate(system.fleet.existing):
        likeness = (plant.bus, plant.owned, plant.marginal_cost, plant.available_mw.tobytes())
        same[row] = first.setdefault(likeness, row) if plant.capacity_mw else None
    return {row: other for row, other in same.items() if other != row}


def _merged(rows: Floats, weights: Floats) -> tuple[Ints, Floats]:
    """The first of each set of equal rows, and the set's weight. Sets that weigh nothing are left out."""
    _, firsts, sets = np.unique(rows, axis=0, return_index=True, return_inverse=True)
    totals = np.bincount(sets.ravel(), weights)
    return firsts[totals > 0], totals[totals > 0]


def _membership(sets: Sequence[tuple[int, ...]], width: int) -> sparse.csr_array:
    members = np.fromiter((member for members in sets for member in members), dtype=int)
    starts = np.concatenate([[0], np.cumsum([len(members) for members in sets], dtype=int)])
    return sparse.csr_array((np.ones(len(members)), members, starts), shape=(len(sets), width))
