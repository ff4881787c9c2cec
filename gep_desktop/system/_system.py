"""A checked case compiled for the engine: its offers, loads and the things that can fail."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.case import Case
from gep_desktop.scenarios import Element, load_blocks, probability_covered
from gep_desktop.system._fleet import Fleet, in_service
from gep_desktop.system._rules import Portfolio, Rules


@dataclass(frozen=True)
class Part:
    """Something that can fail: existing plant, a line, or a would-be unit of a candidate."""

    kind: Literal["plant", "line", "new"]
    index: int
    label: str
    element: Element
    slots: tuple[int, ...] = ()
    """For a new unit, the slots it may fill."""


class System:
    """A *slot* is one would-be unit at one placement. Outages of new plant are outages of slots."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.fleet = Fleet(case)
        self.rules = Rules(case, self.fleet)
        self.outages: str = case.setting("outages")
        self.lines = case.records("lines")
        self.block_names, self.levels, self.hours = load_blocks(case)
        self.future_probabilities = np.array([future.probability for future in self.fleet.futures])

        counts = [plant.count for plant in self.fleet.placements]
        self.first_slot = np.concatenate([[0], np.cumsum(counts)]).astype(int)
        self.slot_placement = np.repeat(np.arange(len(counts)), counts)

    @cached_property
    def peak_mw(self) -> Floats:
        """By future, year and bus."""
        case, years = self.case, self.rules.years
        loads = case.records("loads")
        base = np.zeros(len(self.fleet.buses))
        for load in loads:
            if load["year"] is None:
                base[self.fleet.buses[load["bus"]]] += load["peak_mw"]
        growth = [1 + case.setting("load_growth") / 100 * f.growth_factor for f in self.fleet.futures]
        scale = case.setting("load_factor") * np.power.outer(np.maximum(growth, 0.0), np.arange(len(years)))
        peak = scale[:, :, None] * base
        for load in loads:
            if load["year"] is not None and load["year"] in years:
                peak[:, load["year"] - years[0], self.fleet.buses[load["bus"]]] = load["peak_mw"]
        return peak

    def slots_of(self, standing: Portfolio) -> list[int]:
        """Listed outages treat like units alike, so a candidate's units are numbered across its places.

        Draws do not, so there each place numbers its own, and a unit's draws never depend on the rest.
        """
        seen: dict[int, int] = {}
        slots = []
        for p in standing:
            key = p if self.outages == "sampled" else self.rules.group_of[p]
            seen[key] = seen.get(key, -1) + 1
            slots.append(int(self.first_slot[p]) + seen[key])
        return slots

    def parts(self, year: int) -> list[Part]:
        """The same list in every year; what is out of service has a count of zero."""
        calendar = self.rules.years[year]
        parts = []
        for i, plant in enumerate(self.fleet.existing):
            count = plant.count * in_service(plant.record, calendar)
            element = Element(f"{plant.kind} {plant.name}", plant.outage_rate, count)
            parts.append(Part("plant", i, plant.name, element))
        for i, line in enumerate(self.lines):
            element = Element(f"line {i}", line["outage_rate"] / 100, int(in_service(line, calendar)))
            name = line["name"] or f"{line['from_bus']}-{line['to_bus']}"
            parts.append(Part("line", i, f"Line {name}", element))
        return parts + self._new_parts

    @cached_property
    def _new_parts(self) -> list[Part]:
        sampled = self.outages == "sampled"
        parts = []
        for group in self.rules.groups:
            for places in [[p] for p in group] if sampled else [group]:
                plant = self.fleet.placements[places[0]]
                for copy in range(plant.count if plant.outage_rate else 0):
                    element = Element(f"new {plant.name}@{plant.location} {copy}", plant.outage_rate)
                    slots = tuple(int(self.first_slot[p]) + copy for p in places)
                    parts.append(Part("new", places[0], plant.name, element, slots))
        return parts

    def probability_covered(self) -> float:
        """In the year where it is least."""
        years = range(len(self.rules.years))
        return min(probability_covered([part.element for part in self.parts(y)], self.outages) for y in years)
