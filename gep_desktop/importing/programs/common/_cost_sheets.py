"""Costs for a network that has none: joined from other files by bus and unit id, or given by fuel."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from gep_desktop.case import TABLES, as_place, as_text, parse_cell, tidy
from gep_desktop.importing.cells import Grid, Percent
from gep_desktop.importing.findings import some
from gep_desktop.importing.programs.common._curves import stepped_offer
from gep_desktop.importing.programs.common._rows import Row, rows_of
from gep_desktop.importing.programs.common._system import Offer, Plant, System, resource_of
from gep_desktop.importing.terms import DIMENSIONS, key_of, split_header, terms_of

_UNIT_IDS = ("unitid", "genid", "generatorid", "machineid", "id", "machine", "unitno", "unitnumber", "unit")
_MEANINGS = (
    *("bus", "name", "fuel price", "heat rate", "vom", "fixed om", "cost"),
    *("fuel", "technology", "efficiency", "outage", "owned", "capacity"),
)
_GIVE_COSTS = {"cost", "fuel", "technology", "heat rate", "fuel price", "vom"}
_GJ_PER_MWH = 3.6
_HEADER_ROWS = 20


@dataclass
class _Sheet:
    grid: Grid
    rows: list[Row]
    headers: dict[str, str]
    """By meaning."""

    def text(self, row: Row, meaning: str) -> str:
        return row.text(self.headers[meaning]) if meaning in self.headers else ""

    def number(self, row: Row, meaning: str) -> float | None:
        return _number(row, self.headers[meaning]) if meaning in self.headers else None

    def unit(self, meaning: str) -> str:
        return split_header(self.headers.get(meaning, "")).unit

    def quantity(self, row: Row, meaning: str, dimension: str, usual: str) -> float | None:
        """In the dimension's own unit. `usual` is meant where the header names none."""
        if (number := self.number(row, meaning)) is None:
            return None
        header = split_header(self.headers[meaning])
        unit = header.unit or (header.aside if "/" in header.aside else usual)
        if unit not in DIMENSIONS[dimension]:
            known = ", ".join(DIMENSIONS[dimension])
            raise row.fault(
                f"{unit} is not a unit of {dimension}. Use one of: {known}.", self.headers[meaning]
            )
        return number * DIMENSIONS[dimension][unit]


def _number(row: Row, header: str) -> float | None:
    return None if row.text(header).casefold() in ("na", "n/a", "-") else row.optional(header)


def join_costs(system: System, others: Sequence[Grid]) -> None:
    """Gives every plant an offer. What no sheet settles is asked, one question a fuel."""
    if all(plant.offer for plant in system.plants):
        return
    sheets = [sheet for grid in others if (sheet := _sheet(grid))]
    by_fuel = [s for s in sheets if not s.headers.keys() & {"bus", "id", "name"}]
    fuels = {key_of(s.text(r, "fuel") or s.text(r, "technology")): (s, r) for s in by_fuel for r in s.rows}
    for sheet in sheets:
        if sheet not in by_fuel and (matches := _matches(system, sheet)):
            system.used.append(sheet.grid)
            _take_units(system, sheet, matches, fuels)
    for plant in system.plants:
        if found := fuels.get(key_of(plant.group)) if plant.group else None:
            plant.offer = plant.offer or _offer(*found, plant, None)
            system.used += [found[0].grid] * (found[0].grid not in system.used)
    _ask_by_fuel(system)


def _sheet(grid: Grid) -> _Sheet | None:
    for index, cells in enumerate(grid.rows[:_HEADER_ROWS]):
        labels = [as_text(cell) for cell in cells if isinstance(cell, str)]
        keys = {key_of(label): label for label in reversed(labels)}
        headers = dict([("id", keys[key]) for key in _UNIT_IDS if key in keys][:1])
        for meaning in _MEANINGS:
            ranked = [label for label in labels if _means(label, meaning) and label not in headers.values()]
            if ranked:
                headers[meaning] = min(ranked, key=lambda label: terms_of(label).get(meaning, 0))
        if len(headers) > 1 and headers.keys() & _GIVE_COSTS:
            return _Sheet(grid, rows_of(grid, grid.sheet or grid.file, index, str), headers)
    return None


def _means(label: str, meaning: str) -> bool:
    """A price for each MMBtu or GJ is that of the fuel, whatever it is called."""
    unit, terms = split_header(label).unit, terms_of(label)
    of_heat = unit in DIMENSIONS["fuel price"] and unit not in DIMENSIONS["price"]
    if of_heat and terms.keys() & {"cost", "fuel"}:
        return meaning == "fuel price"
    return meaning in terms


def _matches(system: System, sheet: _Sheet) -> dict[Plant, Row]:
    """By bus and id, or by name. A capacity guards against ids that the two files use differently."""
    by_key: dict[object, list[Row]] = defaultdict(list)
    for row in sheet.rows:
        bus, unit_id = as_place(sheet.text(row, "bus")), as_place(sheet.text(row, "id"))
        for key in {(bus, unit_id.casefold()), sheet.text(row, "name") or unit_id, (bus,)}:
            by_key[key].append(row)

    def same_size(plant: Plant, rows: list[Row]) -> list[Row]:
        sizes = (sheet.quantity(row, "capacity", "power", "MW") for row in rows)
        return [
            row for row, mw in zip(rows, sizes, strict=True) if mw is not None and abs(mw - plant.mw) < 0.051
        ]

    named = {
        plant: (by_key[plant.buses[0], plant.unit_id.casefold()] if plant.unit_id else [])
        or by_key[plant.name]
        for plant in system.plants
    }
    if not any(named.values()):
        return {}
    alike = {plant: same_size(plant, rows) for plant, rows in named.items()}
    taken = {rows[0] for rows in alike.values() if rows}
    matches: dict[Plant, Row] = {}
    for plant, rows in named.items():
        spare = (
            [] if alike[plant] else same_size(plant, [r for r in by_key[plant.buses[0],] if r not in taken])
        )
        if spare:
            taken.add(spare[0])
            system.assume(
                [plant], "These are joined to their costs by bus and capacity, as their ids do not fit"
            )
        elif rows and not alike[plant] and sheet.number(rows[0], "capacity") is not None:
            system.assume([plant], "The sheet of costs gives these another capacity. The network's is kept")
        if rows := spare[:1] or alike[plant] or rows:
            matches[plant] = rows[0]
        if rows[1:]:
            message = f"Unit {plant.name} is in row {rows[0].line} too. Keep one of the two rows."
            system.report.error(rows[1].where(), message, sheet.grid)
    return matches


def _take_units(
    system: System, sheet: _Sheet, matches: dict[Plant, Row], fuels: dict[str, tuple[_Sheet, Row]]
) -> None:
    system.counted(sheet.rows)
    rates = [sheet.number(row, "outage") or 0 for row in matches.values()]
    for plant, row in matches.items():
        plant.group = sheet.text(row, "fuel") or sheet.text(row, "technology") or plant.group
        plant.resource = resource_of(sheet.text(row, "fuel"), sheet.text(row, "technology")) or plant.resource
        fuel = fuels.get(key_of(plant.group))
        plant.offer = plant.offer or _offer(sheet, row, plant, _fuel_price(*fuel) if fuel else None)
        if (rate := sheet.number(row, "outage")) is not None:
            in_percent = sheet.unit("outage") == "%" or (not sheet.unit("outage") and max(rates) >= 1)
            plant.outage_rate = tidy(
                rate
                if in_percent and not isinstance(row.cell(sheet.headers["outage"]), Percent)
                else 100 * rate
            )
        if (fixed := sheet.quantity(row, "fixed om", "fixed cost", "$/kW-year")) is not None:
            plant.fixed_om = tidy(fixed)
        if isinstance(owned := parse_cell(TABLES["units"].column("owned"), sheet.text(row, "owned")), str):
            raise row.fault(f'"{owned}" is not yes or no. Correct it.', sheet.headers["owned"])
        plant.owned = plant.owned if owned is None else bool(owned)
    taken = set(matches.values())
    for row in (row for row in sheet.rows if row not in taken):
        label = " ".join(sheet.text(row, meaning) for meaning in ("bus", "id")).strip() or sheet.text(
            row, "name"
        )
        system.skip(row, label, f"Rows of {sheet.grid.where()} that match no unit in service are not used")
    used = ", ".join(f"{header} as {meaning}" for meaning, header in sheet.headers.items())
    message = f"Joined to {len(matches):,} units, reading {used}. Capacity and status are the network's."
    system.report.notice(sheet.grid.where(), message)


def _fuel_price(sheet: _Sheet, row: Row) -> float | None:
    """In $/GJ."""
    metric = sheet.unit("heat rate") in ("GJ/MWh", "kJ/kWh")
    return sheet.quantity(row, "fuel price", "fuel price", "$/GJ" if metric else "$/MMBtu")


def _offer(sheet: _Sheet, row: Row, plant: Plant, price_of_its_fuel: float | None) -> Offer | None:
    if (stated := sheet.quantity(row, "cost", "price", "$/MWh")) is not None:
        return Offer(tidy(stated))
    price = _fuel_price(sheet, row)
    price = price_of_its_fuel if price is None else price
    vom = sheet.quantity(row, "vom", "price", "$/MWh")
    rate = sheet.number(row, "heat rate")
    metric, per_kwh = sheet.unit("fuel price") == "$/GJ", (rate or 0) > 100
    usual = (("MMBtu/MWh", "Btu/kWh"), ("GJ/MWh", "kJ/kWh"))[metric][per_kwh]
    heat = sheet.quantity(row, "heat rate", "heat rate", usual)
    if not heat and (efficiency := sheet.number(row, "efficiency")):
        heat = _GJ_PER_MWH / (efficiency / 100 if efficiency > 1 else efficiency)
    if not heat and sheet.unit("fuel price") in DIMENSIONS["price"] and "heat rate" not in sheet.headers:
        heat = _GJ_PER_MWH
    if price == 0 or (price is None and not heat and vom is not None):
        return Offer(vom or 0.0)
    if price is None or not heat:
        return None
    offer = Offer(tidy(heat * price + (vom or 0)))
    return _with_curve(offer, row, plant, heat / rate * price, vom or 0) if rate else offer


def _with_curve(offer: Offer, row: Row, plant: Plant, cost_of_heat: float, vom: float) -> Offer:
    """Output points with the incremental heat rate up to each; the sheet's heat rate holds at the first."""

    def numbers(term: str) -> list[float]:
        found = (_number(row, label) for label in row.layout.columns if term in terms_of(label))
        return [number for number in found if number is not None]

    points, rates = numbers("output point"), numbers("heat step")
    if not rates or len(points) <= len(rates) or not (full := points[len(rates)]):
        return offer
    costs = [rate * cost_of_heat + vom for rate in rates]
    total = offer.cost * points[0] + sum(cost * (points[i + 1] - points[i]) for i, cost in enumerate(costs))
    slopes = [(plant.mw * points[i + 1] / full, cost) for i, cost in enumerate(costs)]
    stepped = stepped_offer(tidy(total / full), slopes, plant.mw, "")
    return replace(stepped, rule="Marginal cost is heat rate at full output x fuel price + variable O&M")


def _ask_by_fuel(system: System) -> None:
    groups: dict[str, list[Plant]] = defaultdict(list)
    for plant in (plant for plant in system.plants if plant.offer is None):
        if plant.resource or not plant.mw:
            plant.offer = Offer(0.0)
            system.assume(
                [plant] * bool(plant.mw), "Wind, solar and hydro with no cost are offered at 0", False
            )
        else:
            groups[plant.group].append(plant)
    for group, plants in groups.items():
        name = f"cost:{group or 'other'}"
        mw = sum(plant.total_mw for plant in plants)
        answer = system.report.ask(
            name, system.file, _question(group, plants), (), "0", mw=mw if mw < math.inf else None
        )
        for plant in plants:
            plant.offer = Offer(float(answer))
        if system.report.questions[name].answer is None:
            system.assume(
                plants, "These have no cost and are offered at 0 $/MWh, so prices and profits are wrong"
            )
        else:
            system.assume(
                plants, f"One marginal cost, {answer} $/MWh, holds for {group or 'these units'}", False
            )


def _question(group: str, plants: list[Plant]) -> str:
    key = "Bus and Unit id" if plants[0].unit_id else "Name"
    names = f"the {group} units " * bool(group) + some((plant.name for plant in plants), 4)
    return (
        f"No cost is given for {names}. Import the network together with a sheet that has the columns {key}, "
        "and Marginal cost or Fuel. Or else, what is their marginal cost, in $/MWh?"
    )
