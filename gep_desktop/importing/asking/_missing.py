"""Asks, once for each table, which column gives a field that it needs and lacks."""

import re
import statistics
from dataclasses import dataclass

from gep_desktop.case import Case
from gep_desktop.importing.asking._likely import likely_columns
from gep_desktop.importing.findings import Report
from gep_desktop.importing.tables import (
    LOAD_FIELDS,
    Choice,
    Reading,
    key_to_units,
    known_buses,
    technologies,
    unit_keys,
)
from gep_desktop.importing.terms import IGNORE, KINDS, ends_in, hints_at, is_per_mwh_of_heat

LEAVE_OUT, LATER, ONE_BUS, BY_FUEL = "leave-out", "add-later", "one-bus", "by-fuel"
AS_LINKS, FROM_NAMES, PER_MWH, NO_FUEL = "dc-links", "from-names", "per-MWh", "no-fuel"
_EFFECTS = {
    LEAVE_OUT: "leave this table out",
    LATER: "leave it blank, to fill in later",
    ONE_BUS: "put all of it at one bus",
    BY_FUEL: "enter one for each fuel",
    AS_LINKS: "treat them as transfer limits, with no power flow",
    FROM_NAMES: "take both ends from each line's name",
    PER_MWH: "it is a cost per MWh of power already",
    NO_FUEL: "the variable O&M is the whole cost",
}
_COSTS = "marginal_cost|heat_rate|efficiency|fuel_price|vom|step_cost"
_THERMAL = re.compile(r"wh[ _(-]*t\b|thermal", re.IGNORECASE)
"""Signs of heat that count only in a column already known to price fuel."""
_OF_FUEL = re.compile(r"(?<!non.)(fuel|gas|coal|oil)", re.IGNORECASE)
_A_PRICE = re.compile(r"price|preci|preis|prix", re.IGNORECASE)
_POWER_PRICES = ("$/MWh", "$/kWh", "c/kWh")


@dataclass
class _Asker:
    readings: list[Reading]
    report: Report
    base: Case

    def of_kind(self, *keys: str) -> list[Reading]:
        return [reading for reading in self.readings if reading.kind.key in keys and reading.block.rows]

    def ask(
        self, reading: Reading, key: str, instead: tuple[str, ...], lead: str = "", default: str | None = None
    ) -> None:
        """The answer is a column, of this table or of one that names the same units, or one of `instead`."""
        if reading.kind is IGNORE:
            return
        field, block = reading.kind.by_key[key], reading.block
        name, given = f"field:{block.name}:{key}", {name.partition(":")[0] for name in self.report.answers}
        if BY_FUEL in instead and name not in self.report.answers and given & {"fuel-price", "cost"}:
            # To give a price for a fuel is to choose prices by fuel.
            reading.answers[key] = BY_FUEL
            return
        columns = self._columns(reading, key)
        samples = {label: owner.block.sample(choice.heading) for label, (_, owner, choice) in columns.items()}
        hinted = [label for label, (score, _, _) in columns.items() if score > 0]
        likely = "; ".join(f"{label} ({samples[label]})" for label in (hinted or list(columns))[:3])
        effects = {answer: _EFFECTS[answer] for answer in (*instead, LEAVE_OUT)}
        text = " ".join(
            (
                lead or f"No column of {block.name} is known to give {field.column.label}.",
                f"Which does? {'Likeliest' if hinted else 'Not in use'}: {likely}. Or"
                if columns
                else "Add one, or",
                "; ".join(f"{effect} ({answer})" for answer, effect in effects.items()) + ".",
            )
        )
        answer = self.report.choose(
            name, block.where(), text, (*columns, *effects), default, samples=samples | effects
        )
        if answer in columns:
            _, owner, choice = columns[answer]
            self._use(reading, owner, choice, key)
        elif answer == LEAVE_OUT:
            reading.ignore(f"no column gives {field.column.label}")
            reading.asked = True
        else:
            reading.answers[key] = answer or ""

    def _columns(self, reading: Reading, key: str) -> dict[str, tuple[int, Reading, Choice]]:
        field, buses = reading.kind.by_key[key], known_buses(self.readings, self.base)
        found = {c.heading.label: (score, reading, c) for score, c in likely_columns(reading, field, buses)}
        if reading.kind.key == "units":
            keys = unit_keys(self.readings)
            for other in self.of_kind("ignore", "unit_data"):
                if (
                    not (other.reason or (other.by_user and other.kind is IGNORE))
                    and len(other.choices) < 100
                    and key_to_units(other, keys)
                ):
                    link = key_to_units(other, keys)
                    for score, choice in likely_columns(other, field, buses):
                        if link and choice is link[0]:
                            continue
                        found[f"{other.block.name}: {choice.heading.label}"] = score, other, choice
        return dict(sorted(found.items(), key=lambda item: -item[1][0])[:40])

    def _use(self, reading: Reading, owner: Reading, choice: Choice, key: str) -> None:
        if owner.kind is IGNORE:
            link = key_to_units(owner, unit_keys(self.readings))
            assert link
            owner.kind, owner.keyed_by, owner.asked = KINDS["unit_data"], link[1], True
            owner.assign(link[0], "name")
        if key == "heat_rate" and not re.search(r"heat|hr|btu|gj", choice.heading.label, re.IGNORECASE):
            key = (
                "efficiency"
                if max(owner.figures(choice)) <= 1 or "eff" in choice.heading.label.casefold()
                else key
            )
        elif key == "marginal_cost" and owner is reading and _OF_FUEL.search(choice.heading.label):
            key = "fuel_price"
        elif key == "reactance" and re.search(r"susc|admit", choice.heading.label, re.IGNORECASE):
            key = "susceptance"
        elif key == "peak_mw" and hints_at(choice.heading.label, "share"):
            key = "share"
        owner.assign(choice, key)
        choice.asked = True
        names = owner.names(owner.first("name"))
        if key == "marginal_cost" and owner is not reading and len(set(names)) < len(names):
            # Several prices for a unit are the steps of its offer, and each has a size.
            for score, size in likely_columns(owner, owner.kind.by_key["capacity_mw"], set())[:1]:
                if score > 0 and not owner.has("capacity_mw"):
                    owner.assign(size, "capacity_mw")
        if owner is not reading:
            reading.answers[key] = owner.block.name


def ask_for_missing(readings: list[Reading], report: Report, base: Case, hourly: bool, timed: bool) -> None:
    """Applies the answers to the readings, in place."""
    asker = _Asker(readings, report, base)
    for reading in asker.of_kind("lines"):
        _ask_of_lines(asker, reading)
    for reading in asker.of_kind("units"):
        _ask_of_units(asker, reading)
    for reading in asker.of_kind("loads"):
        if not reading.has(f"{LOAD_FIELDS}|shunt"):
            asker.ask(reading, "peak_mw", (), default=_if_spare(asker, reading))
        if not reading.has("bus"):
            _ask_for_bus(asker, reading)
    for reading in asker.of_kind(*["dc_links"] * hourly, *["storage"] * timed):
        adds_to_units = reading.kind.key == "storage" and reading.has("name") and not reading.has("bus")
        if not reading.has("capacity_mw") and not adds_to_units:
            asker.ask(reading, "capacity_mw", (), default=LEAVE_OUT)
    for reading in asker.of_kind("candidate_units"):
        _ask_of_fuel(asker, reading, [reading])


def _if_spare(asker: _Asker, reading: Reading) -> str | None:
    """A table that is only half understood does not hold up a whole one of its kind."""
    others = (other for other in asker.of_kind(reading.kind.key) if other is not reading)
    whole = any(all(map(other.has, other.kind.needs)) for other in others)
    known = sum(map(reading.has, reading.kind.needs))
    return LEAVE_OUT if whole and not reading.by_user and known < len(reading.kind.needs) else None


def _ask_of_lines(asker: _Asker, reading: Reading) -> None:
    parts = asker.of_kind("line_data", "lines") if reading.has("name") else [reading]
    parts = [
        part
        for part in parts
        if part is reading or part.kind.key == "line_data" or _same_names(part, reading)
    ]

    def lacks(keys: str) -> bool:
        return not any(part.has(keys) for part in parts)

    for rating in reading.all("capacity_mw"):
        if rating.guessed and not rating.by_user and hints_at(rating.heading.label, "flow"):
            rating.field = None
    if lacks("from_bus") and lacks("to_bus"):
        wordy = (choice for choice in (*reading.all("name"), *reading.unused) if choice.heading.wordy)
        both = reading.first("ends") or next((c for c in wordy if all(map(ends_in, reading.names(c)))), None)
        if both:
            names = reading.names(both)
            if not both.field:
                reading.assign(both, "ends")
            sure = all(ends_in(name, known_buses(asker.readings, asker.base)) for name in names[:500])
            if sure:
                reading.answers["from_bus"] = FROM_NAMES
            else:
                asker.ask(reading, "from_bus", (FROM_NAMES,))
    for key in ("from_bus", "to_bus"):
        if lacks(key) and key not in reading.answers and reading.answers.get("from_bus") != FROM_NAMES:
            asker.ask(reading, key, (), default=_if_spare(asker, reading))
    if lacks("reactance|susceptance"):
        stray = (
            "lines" not in reading.topics
            and not reading.by_user
            and any(r.has("reactance|susceptance") for r in asker.of_kind("lines"))
        )
        asker.ask(reading, "reactance", (AS_LINKS, LATER), default=LEAVE_OUT if stray else None)


def _same_names(one: Reading, other: Reading) -> bool:
    names = [set(reading.names(reading.first("name"))) for reading in (one, other)]
    return "" not in names[0] and (names[0] <= names[1] or names[1] <= names[0])


def _ask_of_units(asker: _Asker, reading: Reading) -> None:
    def parts() -> list[Reading]:
        others = [r for r in asker.of_kind("units") if r is not reading and _same_names(r, reading)]
        return [reading, *asker.of_kind("unit_data"), *others]

    def lacks(keys: str) -> bool:
        return not any(part.has(keys) for part in parts())

    size = reading.first("capacity_mw")
    if size and size.guessed and not size.misspelt and not size.by_user:
        # A bare "MW" beside a maximum is what the unit was producing.
        rivals = likely_columns(reading, reading.kind.by_key["capacity_mw"], set())
        size.field = None if rivals and rivals[0][0] >= 2 else size.field
    if size and not (size.by_user or reading.clean or reading.has("peak_mw")) and len(reading.block.rows) > 5:
        size.field = (
            size.field if 2 * len(reading.figures(size)) >= min(len(reading.block.rows), 5000) else None
        )
    if lacks("capacity_mw"):
        asker.ask(reading, "capacity_mw", (), default=_if_spare(asker, reading))
    if lacks("bus"):
        _ask_for_bus(asker, reading)
    if reading.kind is IGNORE or all(technologies(reading)) or reading.block.remarks:
        return
    if lacks(_COSTS) and not (asker.of_kind("fuel_prices") and reading.has("fuel")):
        costed = any(other.has(_COSTS) for other in asker.of_kind("units"))
        doubtful = costed and not (reading.topics or reading.by_user or reading.has("technology|fuel"))
        instead = (BY_FUEL, LATER) if reading.has("fuel|technology|group") else (LATER,)
        asker.ask(
            reading,
            "marginal_cost",
            instead,
            default=LEAVE_OUT if doubtful else None,
        )
    _ask_of_fuel(asker, reading, parts())


def _ask_for_bus(asker: _Asker, reading: Reading) -> None:
    networked = bool(asker.of_kind("lines") or asker.base.table("lines").rows)
    asker.ask(reading, "bus", (LATER,) if networked else (ONE_BUS, LATER), default=_if_spare(asker, reading))


def _ask_of_fuel(asker: _Asker, reading: Reading, parts: list[Reading]) -> None:
    """A price for fuel needs a heat rate to become a price for power, and a heat rate needs a price."""
    if any(part.has("marginal_cost|step_cost") for part in parts) or "marginal_cost" in reading.answers:
        return
    burns = any(part.has("heat_rate|efficiency") for part in parts)
    priced = next(((part, c) for part in parts for c in part.all("fuel_price")), None)
    if (
        not (burns or priced or asker.of_kind("fuel_prices"))
        and reading.kind.key == "units"
        and any(p.has("vom") for p in parts)
    ):
        hinted = any(
            score >= 2 for score, _ in likely_columns(reading, reading.kind.by_key["fuel_price"], set())
        )
        lead = f"{reading.block.name} has variable O&M, and no column is known to give a fuel price."
        asker.ask(reading, "fuel_price", (NO_FUEL, LATER), lead, None if hinted else NO_FUEL)
        if reading.answers.get("fuel_price") == NO_FUEL:
            del reading.answers["fuel_price"]
        priced = next(
            (
                (part, c)
                for part in asker.of_kind("units", "unit_data")
                for c in part.all("fuel_price")
                if c.asked
            ),
            None,
        )
    if burns and not priced and not asker.of_kind("fuel_prices"):
        lead = (
            f"{reading.block.name} has heat rates or efficiencies, and no column is known to give the "
            "fuel price."
        )
        asker.ask(reading, "fuel_price", (BY_FUEL, LATER), lead)
    elif not burns and (priced or (asker.of_kind("fuel_prices") and reading.has("fuel"))):
        _ask_for_heat_rate(asker, reading, priced)


def _ask_for_heat_rate(asker: _Asker, reading: Reading, priced: tuple[Reading, Choice] | None) -> None:
    if priced is None:
        asker.ask(
            reading,
            "heat_rate",
            (LATER,),
            "The fuels have prices, and no column is known to give the heat rate or efficiency.",
        )
        return
    owner, price = priced
    figures, label = [figure for figure in owner.figures(price) if figure], price.heading.label
    hinted = any(score >= 2 for score, _ in likely_columns(reading, reading.kind.by_key["heat_rate"], set()))
    of_heat = price.unit not in ("", *_POWER_PRICES) or any(
        is_per_mwh_of_heat(part) or _THERMAL.search(part) for part in owner.block.parts(price.heading.column)
    )
    said = asker.report.answers.get(f"unit:{owner.block.name}:{label}") in _POWER_PRICES
    # A fuel's cost may be for a MWh of power, but its price is for the fuel.
    may_be_of_power = not (of_heat or hinted or _A_PRICE.search(label))
    if not figures or (not of_heat and (said or price.by_user)) or (may_be_of_power and price.unit):
        owner.answers["heat_rate"] = PER_MWH
        return
    # No fuel costs this much for a GJ or an MMBtu.
    dear = may_be_of_power and statistics.median(figures) > 15
    lead = (
        f"{label} ({owner.block.sample(price.heading)}) is a price for fuel, in "
        f"{price.unit or 'an unknown unit'}, and no column is known to give the heat rate or efficiency."
    )
    price.asked = True
    asker.ask(
        reading, "heat_rate", (LATER,) if of_heat else (PER_MWH, LATER), lead, PER_MWH if dear else None
    )
    if "heat_rate" in reading.answers:
        owner.answers["heat_rate"] = reading.answers["heat_rate"]
