"""PLEXOS's generators and batteries."""

import math
from itertools import pairwise
from typing import TypedDict

import numpy as np

from gep_desktop.case import tidy
from gep_desktop.importing.programs.common import (
    Offer,
    Plant,
    Row,
    Store,
    polynomial_offer,
    resource_of,
    stepped_offer,
)
from gep_desktop.importing.programs.plexos._data_files import Values
from gep_desktop.importing.programs.plexos._database import Database, Key, date_of

_MOST_GJ_PER_MWH = 200
"""A larger heat rate is in Btu/kWh. The workbook does not always say which units the database has."""
_MWH_IN = {"GWh": 1e3, "MWh": 1.0, "": 1e3}
_HEAT_RULE = "Marginal cost is heat rate at full output x fuel price + variable O&M"


class Service(TypedDict):
    row: Row
    name: str
    count: int
    outage_rate: float | None
    commissioning_year: int | None
    retirement_year: int | None


def service_of(database: Database, values: Values, key: Key, row: Row, usual: int) -> Service:
    """Units that go from 0 to some at a date, or back to 0, give the years of service."""
    entries = database.entries(key, "Units")
    changes = [(date, int(r.number("value", 0))) for r in entries if (date := date_of(r, "date_from"))]
    changes = sorted(change for change in changes if not database.start or change[0] > database.start)
    undated = [int(r.number("value", 0)) for r in entries if not r.text("date_from")]
    count = (
        int(values.number(key, "Units", 0 if entries else usual))
        if database.start or not changes
        else [0, *undated][-1]
    )
    built = None
    if not count and (first := next((change for change in changes if change[1]), None)):
        built, count = first[0].year + (first[0].month > 6), first[1]
        changes = changes[changes.index(first) :]
    ends = [date for date, units in changes if not units]
    ends += [date for r in entries[-1:] if r.number("value", 0) and (date := date_of(r, "date_to"))]
    if any(units not in (0, count) for _, units in changes):
        database.system.note(
            "assumed", "A number of Units that changes by date keeps its first value", key[1]
        )
    retired = min(ends).year + (min(ends).month > 6) if ends and count else None
    rate = tidy(sum(values.bands(key, "Forced Outage Rate")[:1])) or None
    return Service(
        row=row, name=key[1], count=count, outage_rate=rate, commissioning_year=built, retirement_year=retired
    )


class PlantReader:
    def __init__(self, database: Database, values: Values) -> None:
        self.database, self.values, self.system = database, values, database.system
        rates = (
            row.limit("value", 0)
            for key, _ in database.objects("Generator")
            for name in ("Heat Rate", "Heat Rate Incr")
            for row in database.entries(key, name)
        )
        self.heat_scale = 1e-3 if max(rates, default=0) > _MOST_GJ_PER_MWH else 1.0
        """Takes a heat rate to the unit that fuel is priced in, for each MWh."""

    def _placed(self, key: Key, row: Row, service: Service, mw: float) -> tuple[str] | None:
        nodes = self.database.members(key, "Nodes") or self.database.members(key, "Node")
        if not service["count"]:
            reason = "Plant with no Units is left out; enter any that your company may build as candidates"
            self.system.skip(row, key[1], reason, mw, warn=False)
        elif not nodes:
            self.system.skip(row, key[1], "Plant at no node is left out", mw * service["count"])
        else:
            if nodes[1:]:
                self.system.note(
                    "assumed", "Plant at several nodes stands at the first", key[1], mw * service["count"]
                )
            return (nodes[0],)
        return None

    def generator(self, key: Key, row: Row) -> None:
        values = self.values
        service, mw = service_of(self.database, values, key, row, 0), values.number(key, "Max Capacity", 0)
        if (bus := self._placed(key, row, service, mw)) is None:
            return
        fuels, category = self.database.members(key, "Fuels"), row.text("category").strip("-")
        head = [("Storage", name) for name in self.database.members(key, "Head Storage")]
        if head and values.number(key, "Pump Load", 0) > 0:
            self._pumped(key, head[0], service, bus, mw)
            return
        plant = Plant(**service, buses=bus, mw=mw, offer=None, group=fuels[0] if fuels else category)
        plant.offer = self._offer(key, plant, fuels)
        burns = (
            any(self.database.entries(key, name) for name in ("Heat Rate", "Heat Rate Incr"))
            and plant.offer.cost
        )
        plant.resource = "" if burns else resource_of(category, *fuels).replace("storage", "")
        plant.fixed_om = values.number(key, "FO&M Charge", 0) or None
        self._limit_output(key, plant, head)
        if self.system.add(plant):
            least = values.number(key, "Min Stable Level", 0) or values.number(key, "Min Stable Factor", 0)
            self.system.note_commitment(plant, least)

    def _limit_output(self, key: Key, plant: Plant, head: list[Key]) -> None:
        """Rating is for one unit and Fixed Load for them all. Either overrides Rating Factor."""
        values = self.values
        for name, whole in (("Rating Factor", 100.0), ("Rating", plant.mw), ("Fixed Load", plant.total_mw)):
            given = values.varying(key, name)
            if (
                given is not None
                and whole
                and np.isfinite(given).all()
                and (name != "Fixed Load" or np.any(given))
            ):
                plant.availability = given / whole
                if name == "Fixed Load":
                    self.system.assume(
                        [plant], "A Fixed Load is the most that these give; they may give less", False
                    )
        inflow = values.varying(head[0], "Natural Inflow") if head and plant.mw else None
        if isinstance(inflow, np.ndarray) and self._volume_mwh(head[0]) is not None:
            plant.inflow = inflow / plant.total_mw

    def _volume_mwh(self, storage: Key) -> float | None:
        """None where the volume is of water, not energy."""
        rows = self.database.bands(storage, "Max Volume")
        if not rows or (factor := _MWH_IN.get(rows[0].text("units"))) is None:
            return None
        return (
            self.values.number(storage, "Max Volume", 0) - self.values.number(storage, "Min Volume", 0)
        ) * factor

    def _pumped(self, key: Key, head: Key, service: Service, bus: tuple[str], mw: float) -> None:
        if not (mwh := self._volume_mwh(head)) or math.isinf(mwh):
            reason = "Pumped storage whose volume is not given as energy is left out; enter it in Storage"
            self.system.skip(service["row"], key[1], reason, mw * service["count"])
            return
        efficiency = self.values.number(key, "Pump Efficiency", 70) / 100
        store = Store(**service, buses=bus, mw=mw, energy_mwh=mwh / service["count"], efficiency=efficiency)
        store.cost, store.group = (
            self.values.number(key, "VO&M Charge", 0),
            service["row"].text("category").strip("-"),
        )
        if self.system.add(store) and self.values.number(key, "Pump Load", 0) != mw:
            store.caveats.append("Storage charges at the power at which it discharges")

    def battery(self, key: Key, row: Row) -> None:
        values = self.values
        service, mw = service_of(self.database, values, key, row, 0), values.number(key, "Max Power", 0)
        if (bus := self._placed(key, row, service, mw)) is None:
            return
        inward = values.number(key, "Charge Efficiency", 70) / 100
        outward = values.number(key, "Discharge Efficiency", 100) / 100
        usable = (values.number(key, "Max SoC", 100) - values.number(key, "Min SoC", 0)) / 100
        mwh = (values.number(key, "Capacity", 0) or mw * values.number(key, "Duration", 0)) * usable * outward
        store = Store(**service, buses=bus, mw=mw, energy_mwh=mwh, efficiency=inward * outward)
        store.cost, store.group = values.number(key, "VO&M Charge", 0), row.text("category").strip("-")
        if self.system.add(store) and values.number(key, "Max Load", mw) != mw:
            store.caveats.append("Storage charges at the power at which it discharges")

    def _offer(self, key: Key, plant: Plant, fuels: list[str]) -> Offer:
        values = self.values
        prices, quantities = values.bands(key, "Offer Price"), values.bands(key, "Offer Quantity")
        if prices and len(prices) == len(quantities) and sum(quantities) > 0:
            ends = (np.cumsum(quantities) / plant.count).tolist()
            mean, rule = (
                float(np.average(prices, weights=quantities)),
                "Offers in bands became their mean price",
            )
            return stepped_offer(tidy(mean), list(zip(ends, prices, strict=True)), plant.mw, rule)
        price = values.number(key, "Fuel Price", 0)
        if fuels:
            price = min(self._fuel_price(key, fuel) for fuel in fuels) or price
        if fuels[1:]:
            self.system.assume([plant], "Units with several fuels burn the cheapest")
        vom = values.number(key, "VO&M Charge", 0) + values.number(key, "UoS Charge", 0)
        return self._heat_offer(key, plant, price, vom)

    def _fuel_price(self, key: Key, fuel: str) -> float:
        transport = self.values.number(("Generator.Fuels", f"{key[1]}.{fuel}"), "Transport Charge", 0)
        return (
            self.values.number(("Fuel", fuel), "Price", 0)
            + self.values.number(("Fuel", fuel), "Tax", 0)
            + transport
        )

    def _heat_offer(self, key: Key, plant: Plant, price: float, vom: float) -> Offer:
        """The schemes of "Heat Rate Modelling" in the PLEXOS manual."""
        values, mw = self.values, plant.mw
        average, extra = (
            [r * self.heat_scale for r in values.bands(key, n)] for n in ("Heat Rate", "Heat Rate Incr")
        )
        points, base = values.bands(key, "Load Point"), values.number(key, "Heat Rate Base", 0)
        higher = [values.number(key, f"Heat Rate Incr{power}", 0) * self.heat_scale for power in (2, 3)]
        if (average or extra) and not price and not resource_of(plant.group):
            self.system.assume([plant], "These have a heat rate and no fuel price, so their fuel is free")
        if not price or not 0 < mw < math.inf or not (average or extra):
            return Offer(vom)
        if len(points) < 2 or max(len(average), len(extra)) < 2:
            rate = extra[0] if extra else average[0]
            base = base or ((average[0] - rate) * (points[0] if points else mw) if average else 0.0)
            curve = polynomial_offer([rate * price + vom, *(term * price for term in higher)], mw)
            steps = curve.steps or ((1.0, tidy(curve.cost)),) * bool(base)
            return Offer(tidy(curve.cost + base * price / mw), steps, _HEAT_RULE * bool(steps))
        if len(extra) < 2:
            heats = [rate * point for rate, point in zip(average, points, strict=False)]
            extra = [
                average[0],
                *((b[1] - a[1]) / (b[0] - a[0] or 1) for a, b in pairwise(zip(points, heats, strict=False))),
            ]
        elif average and not base:
            base = (average[0] - extra[0]) * points[0]
        slopes = [(point, rate * price + vom) for point, rate in zip(points, extra, strict=False)]
        edges = [0.0, *(min(point, mw) for point, _ in slopes[:-1]), mw]
        total = base * price + sum(
            (b - a) * cost for (a, b), (_, cost) in zip(pairwise(edges), slopes, strict=True)
        )
        # A band below the minimum stable level never sets a price, so the next band's cost reaches down to 0.
        least = values.number(key, "Min Stable Level", 0)
        return stepped_offer(
            tidy(total / mw), [s for s in slopes if s[0] > least] or slopes[-1:], mw, _HEAT_RULE
        )
