"""A system's plant, DC links and loads as the resources of a market."""

from dataclasses import replace

import numpy as np

from gep_desktop.basics import Floats, Ints
from gep_desktop.market import Kind, Parts, Resources
from gep_desktop.system import OfferCosts, Plant, System


class Layout:
    """Resources come in this order: existing plant, DC links, embedded generation, loads, placements."""

    def __init__(self, system: System, *, pooled: bool) -> None:
        """`pooled` makes one resource of like rows of plant, which is right in total and quicker."""
        self._system, fleet = system, system.fleet
        distinct: dict[object, tuple[int, Plant]] = {}
        self.resource_of_plant = np.array(
            [distinct.setdefault(p.likeness if pooled else p, (len(distinct), p))[0] for p in fleet.existing],
            int,
        )
        plants = [plant for _, plant in distinct.values()]
        self.embedded_buses = np.flatnonzero((system.peak_mw < 0).any(axis=(0, 1)))
        self.load_buses = np.flatnonzero((system.peak_mw > 0).any(axis=(0, 1)))
        sizes = [len(plants), len(system.links), len(self.embedded_buses), len(self.load_buses)]
        ends = np.cumsum(sizes).tolist()
        self.plant, self.links, self.embedded, self.loads = map(slice, [0, *ends], ends)
        self.first_new = ends[-1]
        self._plants = [*plants, *fleet.placements]
        self._costs = OfferCosts(system.case, self._plants)
        self._is_plant = np.ones(self.first_new + len(fleet.placements), bool)
        self._is_plant[self.links.start : self.first_new] = False
        self._fixed = self._unchanging()

    def _by_resource(self, of_plants: list, other: float) -> Floats:
        values = np.full(len(self._is_plant), other)
        values[self._is_plant] = of_plants
        return values

    def _unchanging(self) -> Resources:
        plants, system = self._plants, self._system
        kind = self._by_resource([Kind.STORE if p.kind == "storage" else Kind.UNIT for p in plants], 0)
        kind[self.links], kind[self.embedded], kind[self.loads] = Kind.LINK, Kind.EMBEDDED, Kind.LOAD
        bus, to_bus = self._by_resource([p.bus for p in plants], 0), np.full(len(kind), -1)
        bus[self.links], to_bus[self.links] = (
            [system.fleet.buses[link[end]] for link in system.links] for end in ("from_bus", "to_bus")
        )
        bus[self.embedded], bus[self.loads] = self.embedded_buses, self.load_buses
        steps = self._by_resource([len(p.steps) for p in plants], 1)
        share = np.ones(steps.sum())
        share[np.repeat(self._is_plant, steps)] = [share for p in plants for share, _ in p.steps]
        return Resources(
            first_new=self.first_new,
            kind=kind,
            bus=bus,
            to_bus=to_bus,
            owned=self._by_resource([p.owned for p in plants], 0),
            profile=self._by_resource([p.profile for p in plants], 0),
            energy_profile=self._by_resource([p.energy_profile for p in plants], -1),
            capacity_mw=self._by_resource([p.capacity_mw for p in plants], 0.0),
            duration_h=self._by_resource([p.duration_h for p in plants], 0.0),
            efficiency=self._by_resource([p.efficiency for p in plants], 1.0),
            first_step=np.concatenate([[0], np.cumsum(steps)]),
            step_share=share,
            step_cost=np.repeat(kind == Kind.LOAD, steps) * float(system.case.setting("value_of_lost_load")),
        )

    def resources(self, future: int, year: int, parts: Parts) -> Resources:
        system, fixed = self._system, self._fixed
        counts = np.array([part.element.count for part in system.parts(year)])
        capacity_mw, profile, step_cost = (
            fixed.capacity_mw.copy(),
            fixed.profile.copy(),
            fixed.step_cost.copy(),
        )
        takes = parts.part_resource >= 0
        capacity_mw[: self.first_new] = np.bincount(
            parts.part_resource[takes], (counts * parts.part_mw)[takes], self.first_new
        )
        for where, buses, sign in (
            (self.embedded, self.embedded_buses, -1),
            (self.loads, self.load_buses, 1),
        ):
            capacity_mw[where] = np.maximum(sign * system.peak_mw[future, year, buses], 0.0)
            profile[where] = system.load_profile[year, buses]
        costs = self._costs.by_step(system.fleet.futures[future].name, system.rules.years[year])
        step_cost[np.repeat(self._is_plant, np.diff(fixed.first_step))] = costs
        return replace(fixed, capacity_mw=capacity_mw, profile=profile, step_cost=step_cost)

    def parts(self, year: int) -> Parts:
        """What is not in service in the year takes nothing with it."""
        system = self._system
        parts = system.parts(year)
        plant, links = (_of_kind(parts, kind) for kind in ("plant", "link"))
        resource, mw, line = np.full(len(parts), -1), np.zeros(len(parts)), np.full(len(parts), -1)
        resource[plant], mw[plant] = self.resource_of_plant, [p.capacity_mw for p in system.fleet.existing]
        resource[links], mw[links] = (
            self.links.start + np.arange(len(links)),
            [r["capacity_mw"] for r in system.links],
        )
        line[_of_kind(parts, "line")] = np.arange(len(system.lines))
        return Parts(
            part_resource=resource,
            part_mw=mw * np.array([part.element.count > 0 for part in parts]),
            part_line=line,
            part_first_slot=np.cumsum([0, *(len(part.slots) for part in parts)]),
            part_slots=np.array([slot for part in parts for slot in part.slots], int),
            slot_resource=self.first_new + system.slot_placement,
        )


def _of_kind(parts: list, kind: str) -> Ints:
    return np.array([index for index, part in enumerate(parts) if part.kind == kind], int)
