"""One year's markets, numbered: which condition and which outage state each is, and what it weighs."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from gep_desktop.basics import Floats, Ints
from gep_desktop.market import Selection
from gep_desktop.scenarios import Draws, Importance, Simulation, State, drawn_states, listed_states
from gep_desktop.system import System

_LINE_SHARE = 0.3
"""Of its capacity: how much a line's outage counts as plant out when draws are shared out. Only their
efficiency depends on it."""


@dataclass(frozen=True)
class Sampling:
    """Which draws are used, under `sampled` and `simulated`."""

    fresh: bool = False
    """A second set, independent of those that chose the plan."""
    pairs: int = 0
    importance: Importance | None = None


class Scenarios(ABC):
    count: int
    first_part: Ints
    """By outage state, then the length of `parts_out`."""
    parts_out: Ints
    weights: tuple[Floats, ...]
    """With the states, these tell one set of markets from another."""

    @abstractmethod
    def select(self, numbers: range) -> Selection: ...


class EveryCondition(Scenarios):
    """Each outage state in each condition. State 0 has nothing out."""

    def __init__(self, system: System, year: int, *, pooled: bool, fresh: bool) -> None:
        """`pooled` also merges outages of like plant in different rows."""
        elements = [part.element for part in system.parts(year)]
        if system.outages == "sampled":
            case = system.case
            states, chances = drawn_states(elements, case.setting("samples"), case.setting("seed"), fresh)
        else:
            states, chances = listed_states(elements, system.outages)
        if pooled and (same := _stand_ins(system, year)):
            states = [
                tuple(sorted(j for i in state if (j := same.get(i, i)) is not None)) for state in states
            ]
        distinct: dict[State, int] = {(): 0}
        self.state_of_draw = np.array([distinct.setdefault(state, len(distinct)) for state in states])
        self.states = list(distinct)
        self.probabilities = np.bincount(self.state_of_draw, chances)
        self.first_part = np.cumsum([0, *map(len, self.states)])
        self.parts_out = np.array([part for state in self.states for part in state], int)
        self._conditions = system.conditions.weight
        self.count, self.weights = len(self.states) * len(self._conditions), (self.probabilities,)

    def select(self, numbers: range) -> Selection:
        state, condition = np.divmod(np.arange(numbers.start, numbers.stop), len(self._conditions))
        # There and back, so that each market is like the one before.
        condition = np.where(state % 2, len(self._conditions) - 1 - condition, condition)
        return Selection(condition, state, self.probabilities[state] * self._conditions[condition])


class OwnDraws(Scenarios):
    """Each market is a draw, with a state of its own. The same draws serve every year and future."""

    def __init__(self, draws: Draws) -> None:
        self.draws = draws
        self.count, self.first_part, self.parts_out = len(draws.weight), draws.first_out, draws.out
        self.weights = (draws.condition, draws.weight)

    def select(self, numbers: range) -> Selection:
        return self.select_each(np.arange(numbers.start, numbers.stop))

    def select_each(self, numbers: Ints) -> Selection:
        return Selection(self.draws.condition[numbers], numbers, self.draws.weight[numbers])


def simulation_of(system: System) -> Simulation:
    fleet, parts = system.fleet, system.parts(None)
    mean = system.weather.mean(axis=0)
    largest = max((plant.capacity_mw for plant in fleet.existing), default=0.0)
    sizes = {
        "plant": [plant.capacity_mw * mean[plant.profile] for plant in fleet.existing],
        "line": [_LINE_SHARE * min(line["capacity_mw"] or 0.0, largest) for line in system.lines],
    }
    sizes_mw = np.array([sizes[part.kind][part.index] if part.kind in sizes else 0.0 for part in parts])
    return Simulation(
        [part.element for part in parts], sizes_mw, system.conditions.weight, tightness_mw(system)
    )


def tightness_mw(system: System) -> Floats:
    """By condition: load less plant in its tightest hour, with nothing out, in the horizon's middle year."""
    year, profiles, conditions = len(system.rules.years) // 2, system.weather.shape[1], system.conditions
    peak_mw = system.future_probabilities @ system.peak_mw[:, year]
    load = system.weather @ np.bincount(system.load_profile[year], peak_mw, profiles)
    plant_mw = np.zeros(profiles)
    for plant, part in zip(system.fleet.existing, system.parts(year), strict=False):
        plant_mw[plant.profile] += plant.capacity_mw * part.element.count
    starts = conditions.hours.cumsum() - conditions.hours
    rows = np.repeat(conditions.first_row - starts, conditions.hours) + np.arange(conditions.hours.sum())
    by_hour = load[rows] * np.repeat(conditions.level, conditions.hours) - (system.weather @ plant_mw)[rows]
    return np.maximum.reduceat(by_hour, starts)


def _stand_ins(system: System, year: int) -> dict[int, int | None]:
    """For rows of plant whose outage is the same as an earlier row's, that row. None if it has no effect."""
    first: dict[tuple[object, ...], int] = {}
    same = {}
    for row, (plant, part) in enumerate(zip(system.fleet.existing, system.parts(year), strict=False)):
        if part.element.count:
            same[row] = (
                first.setdefault((plant.likeness, plant.capacity_mw), row) if plant.capacity_mw else None
            )
    return {row: other for row, other in same.items() if other != row}
