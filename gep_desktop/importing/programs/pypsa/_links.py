"""PyPSA's links and stores. They stand for DC links, for batteries, or for plant that burns a fuel."""

import math
from collections import defaultdict
from dataclasses import dataclass

from gep_desktop.case import tidy
from gep_desktop.importing.programs.common import Link, Offer, Plant, Row, Store
from gep_desktop.importing.programs.pypsa._branches import nominal, service_of
from gep_desktop.importing.programs.pypsa._tables import Tables, name_of


@dataclass(frozen=True, eq=False)
class _Link:
    row: Row
    source: str
    sink: str
    forward_mw: float
    """Taken from the source."""
    back_mw: float
    efficiency: float
    cost: float
    """For each MWh taken from the source."""


def read_links(tables: Tables, fuels: list[Row]) -> None:
    """`fuels` are the generators at buses that carry something other than electricity."""
    system, links = tables.system, []
    for row in tables.components("links"):
        mw = nominal(tables, row, "p_nom")
        most, least = tables.mean(row, "p_max_pu", 1, mw), tables.mean(row, "p_min_pu", 0, mw)
        efficiency, cost = tables.mean(row, "efficiency", 1, mw), tables.mean(row, "marginal_cost", 0, mw)
        back = -least * mw if least < 0 else 0.0
        link = _Link(
            row, row.place("bus0"), row.place("bus1"), mw * most if most else 0.0, back, efficiency, cost
        )
        if not row.flag("active", True) or not mw:
            system.skip(
                row, name_of(row), "Links that are inactive or have no capacity are left out", mw, False
            )
        else:
            links.append(link)
    outside = system.dead_buses
    _read_transmission(
        tables, [link for link in links if link.source not in outside and link.sink not in outside]
    )
    by_bus: dict[str, list[_Link]] = defaultdict(list)
    for link in links:
        for bus in {link.source, link.sink} & outside.keys():
            by_bus[bus].append(link)
    taken = _read_stores(tables, by_bus) | _read_burners(tables, by_bus, fuels)
    for link in dict.fromkeys(link for group in by_bus.values() for link in group if link not in taken):
        reason = "Links to or from other carriers than electricity are left out"
        system.skip(link.row, name_of(link.row), reason, link.forward_mw)


def _read_transmission(tables: Tables, links: list[_Link]) -> None:
    system = tables.system
    one_way: dict[tuple[str, str], list[Link]] = defaultdict(list)
    for link in links:
        if not link.back_mw and (opposite := one_way[link.sink, link.source]):
            twin = min(opposite, key=lambda made: abs(made.mw - link.forward_mw))
            opposite.remove(twin)
            if not math.isclose(twin.mw, link.forward_mw):
                twin.mw = max(twin.mw, tidy(link.forward_mw))
                system.assume([twin], "A DC link carries its larger limit either way")
            system.note(
                "assumed", "Two opposite one-way links are one DC link", name_of(link.row), warn=False
            )
            continue
        mw = tidy(max(link.forward_mw, link.back_mw))
        made = Link(**service_of(link.row), buses=(link.source, link.sink), mw=mw)
        if not system.add(made):
            continue
        if link.efficiency != 1 or link.cost:
            system.assume([made], "DC links have no losses and no cost here")
        if link.row.text("bus2"):
            system.assume([made], "Only the first two buses of a link are joined")
        if not link.back_mw:
            one_way[link.source, link.sink].append(made)
        elif link.back_mw != link.forward_mw:
            system.assume([made], "A DC link carries its larger limit either way")
    system.assume(
        (made for group in one_way.values() for made in group), "One-way links carry power either way"
    )


def _read_stores(tables: Tables, by_bus: dict[str, list[_Link]]) -> set[_Link]:
    """A store on the grid, or behind one link that charges it and one that discharges it."""
    system, taken = tables.system, set[_Link]()
    for row in tables.components("stores"):
        bus, size = row.place("bus"), nominal(tables, row, "e_nom")
        mwh = size * (tables.mean(row, "e_max_pu", 1, 0) - tables.mean(row, "e_min_pu", 0, 0))
        links = by_bus.get(bus, [])
        inward, outward = ([link for link in links if (link.sink == bus) == into] for into in (True, False))
        paired = (
            len(inward) == len(outward) == 1 and inward[0].source == outward[0].sink and not taken & {*links}
        )
        if not row.flag("active", True) or not 0 < mwh < math.inf:
            system.skip(
                row, name_of(row), "Stores that are inactive, empty or endless are left out", warn=False
            )
        elif bus not in system.dead_buses:
            store = Store(**service_of(row), buses=(bus,), mw=mwh, energy_mwh=mwh, efficiency=1.0)
            store.group, store.cost = row.text("carrier"), tables.mean(row, "marginal_cost", 0, mwh)
            system.add(store)
        elif (
            paired
            and inward[0].source in system.buses
            and 0 < inward[0].efficiency * outward[0].efficiency <= 1
        ):
            _add_battery(tables, row, mwh, inward[0], outward[0])
            taken.update(links)
        else:
            system.skip(row, name_of(row), "Stores of other carriers than electricity are left out")
    return taken


def _add_battery(tables: Tables, row: Row, mwh: float, charger: _Link, discharger: _Link) -> None:
    efficiency = charger.efficiency * discharger.efficiency
    store = Store(
        **service_of(row),
        buses=(charger.source,),
        mw=tidy(min(discharger.forward_mw, mwh) * discharger.efficiency),
        energy_mwh=mwh * discharger.efficiency,
        efficiency=efficiency,
        cost=tidy(discharger.cost / discharger.efficiency + charger.cost / efficiency),
        group=row.text("carrier"),
    )
    tables.system.add(store)
    if not math.isclose(charger.forward_mw, store.mw, rel_tol=1e-6):
        store.caveats.append("Storage charges at the power at which it discharges")
    if row.number("standing_loss", 0):
        store.caveats.append("Storage has no standing loss here")


def _read_burners(tables: Tables, by_bus: dict[str, list[_Link]], fuels: list[Row]) -> set[_Link]:
    """A link from a bus where one generator sells fuel is a unit."""
    system, taken = tables.system, set[_Link]()
    sellers: dict[str, list[Row]] = defaultdict(list)
    for row in fuels:
        sellers[row.place("bus")].append(row)
    for bus, rows in sellers.items():
        burners = [
            b for b in by_bus.get(bus, []) if b.source == bus and b.sink in system.buses and b.efficiency > 0
        ]
        if len(rows) > 1 or not burners:
            for row in rows:
                reason = "Generators of other carriers than electricity are left out"
                system.skip(row, name_of(row), reason, row.limit("p_nom", 0))
            continue
        price = tables.mean(rows[0], "marginal_cost", 0, 0)
        for link in burners:
            offer = Offer(tidy((price + link.cost) / link.efficiency))
            mw, group = (
                tidy(link.forward_mw * link.efficiency),
                rows[0].text("carrier") or link.row.text("carrier"),
            )
            plant = Plant(**service_of(link.row), buses=(link.sink,), mw=mw, offer=offer, group=group)
            system.add(plant)
            system.assume([plant], "Links from a fuel's bus became units, with no limit on the fuel")
        taken.update(burners)
    return taken
