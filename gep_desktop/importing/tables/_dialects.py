"""Conventions of other programs and of data sheets, each known by headers that only it uses."""

import re

from gep_desktop.case import as_place, parse_number
from gep_desktop.importing.tables._block import Block
from gep_desktop.importing.tables._reading import Reading

_STATED_BASE = re.compile(
    r"(?P<unit>%|p\.?u\.?),? (?:on |base )?(?:(?P<mva>[1-9]\d*) ?MVA|own|rating|own rating)(?: base)?",
    re.IGNORECASE,
)


def _columns(block: Block) -> dict[str, int]:
    return {heading.name.casefold(): heading.column for heading in block.headings}


def lists_costs_in_order(block: Block) -> bool:
    """MATPOWER's gencost and pandapower's poly_cost name no unit: their rows follow the generators'."""
    columns = _columns(block)

    def cells(name: str) -> list[str]:
        return [as_place(cell) for cell in block.cells(columns[name])]

    if {"element", "et", "cp1_eur_per_mw"} <= columns.keys():
        numbers = [parse_number(cell) for cell in cells("element")]
        return set(cells("et")) == {"gen"} and numbers == list(range(len(numbers)))
    if {"n", "c1", "c0"} <= columns.keys():
        # Piecewise rows and shorter polynomials do not stand under these headers.
        polynomial = all(set(cells(name)) == {"2"} for name in columns.keys() & {"model", "type", "2"})
        return polynomial and set(cells("n")) == {"3" if "c2" in columns else "2"}
    return False


def apply_dialect(reading: Reading) -> None:
    names, fields = _columns(reading.block).keys(), reading.kind.by_key
    reactance = reading.first("reactance")
    if reactance and {"bus0", "bus1", "x", "s_nom"} <= names and not reactance.unit:
        # PyPSA: a line's x is in ohms and a transformer's on its own rating. Both cover all circuits.
        reactance.on_rating = "transformer" in reading.block.name.casefold()
        reactance.unit = "p.u." if reactance.on_rating else "ohm"
        for choice in reading.all("circuits"):
            choice.field = None
    if reactance and "impedance voltage" in reactance.heading.terms:
        reactance.on_rating, reactance.unit = True, reactance.unit or "%"
    if reactance and (base := _STATED_BASE.fullmatch(reactance.heading.aside)):
        reactance.unit = "%" if base["unit"] == "%" else "p.u."
        reactance.base, reactance.on_rating = float(base["mva"] or 0), not base["mva"]
    if reading.kind.key == "buses" and "vn_kv" in names and not reading.choices[0].heading.name:
        # pandapower: the other tables name a bus by its index, in the first column.
        for choice in reading.all("bus"):
            choice.field = fields["alias"]
        reading.choices[0].field = fields["bus"]
    if "cp1_eur_per_mw" in names and reading.kind.key == "unit_data":
        keys = {"cp0_eur": "no_load", "cp1_eur_per_mw": "marginal_cost", "cp2_eur_per_mw2": "quadratic"}
        for choice in reading.choices:
            choice.field, choice.unit = fields.get(keys.get(choice.heading.name, "")), ""
            choice.guessed = False
