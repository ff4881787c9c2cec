"""PyPSA's lines and transformers, with their standard types."""

import math
from functools import cache
from typing import TypedDict

from gep_desktop.basics import bundled
from gep_desktop.case import tidy
from gep_desktop.importing.cells import Allowance, read_text
from gep_desktop.importing.programs.common import Branch, Row, rows_of
from gep_desktop.importing.programs.pypsa._tables import Tables, name_of


class Service(TypedDict):
    row: Row
    name: str
    commissioning_year: int | None
    retirement_year: int | None


def service_of(row: Row) -> Service:
    """A component is active from its build year until, but not in, that year plus its lifetime."""
    built, lifetime = int(row.number("build_year", 0)), row.limit("lifetime")
    retired = math.ceil(built + lifetime) if built and math.isfinite(lifetime) else None
    return Service(row=row, name=name_of(row), commissioning_year=built or None, retirement_year=retired)


def nominal(tables: Tables, row: Row, attribute: str) -> float:
    """The capacity that stands, or on request the one that PyPSA's optimisation chose."""
    given = row.limit(attribute, 0.0)
    if not row.flag(f"{attribute}_extendable", False):
        return given
    system, best = tables.system, row.limit(f"{attribute}_opt", 0.0)
    if f"{attribute}_opt" in row.layout.columns:
        text = "This network has been optimised. Take its given capacities, or the optimised ones?"
        if system.report.ask("capacities", system.file, text, ("given", "optimised"), "given") == "optimised":
            return best
    if given:
        what = "Extendable components keep their present size; enter your company's projects as candidates"
        system.note("assumed", what, name_of(row), None if attribute == "e_nom" else given)
    return given


@cache
def _standard(file: str) -> dict[str, Row]:
    grid = read_text((bundled("resources") / file).read_text(encoding="utf-8"), Allowance(file))
    return {name_of(row): row for row in rows_of(grid, file)}


def read_branches(tables: Tables, buses: dict[str, Row]) -> None:
    types = _standard("line-types.csv") | {name_of(row): row for row in tables.rows("line_types")}
    for row in tables.components("lines"):
        bus = buses.get(row.place("bus0"))
        direct = bus is not None and bus.text("carrier") == "DC"
        ohms = _line_ohms(tables, row, types, direct)
        kv = bus.positive("v_nom", 1.0) if bus else 1.0
        _add(tables, row, ohms * (tables.system.base_mva / kv**2), nominal(tables, row, "s_nom"), None)
    types = _standard("line-types-transformers.csv") | {
        name_of(r): r for r in tables.rows("transformer_types")
    }
    for row in tables.components("transformers"):
        _read_transformer(tables, row, types)


def _line_ohms(tables: Tables, row: Row, types: dict[str, Row], direct: bool) -> float:
    """Flow in a DC grid divides by resistance, as AC flow does by reactance."""
    system, kind = tables.system, row.text("type")
    given = row.number("r" if direct else "x", 0)
    if not kind or (given and (kind not in types or direct)):
        return given
    per_km = types[kind].number("x_per_length") if kind in types else row.number("x_ohmkm", 0)
    if not per_km:
        text = (
            f'Line type "{kind}" is not a standard one, nor in line_types. What is its reactance, in ohm/km?'
        )
        name = f"line-type:{kind}"
        lines = () if name in system.report.questions else tables.rows("lines")
        mw = sum(line.limit("s_nom", 0) for line in lines if line.text("type") == kind)
        per_km = float(system.report.ask(name, row.where("type"), text, (), mw=mw)) or 1.0
    elif kind not in types:
        what = "Lines of an unknown type take x_ohmkm as the reactance of one circuit"
        system.note("assumed", what, name_of(row), row.limit("s_nom", 0))
    circuits = row.number("num_parallel", 1)
    return per_km * row.number("length", 0) / circuits if circuits else math.inf


def _read_transformer(tables: Tables, row: Row, types: dict[str, Row]) -> None:
    mva = nominal(tables, row, "s_nom")
    base_mva, tap = row.limit("s_nom", 0), row.positive("tap_ratio", 1.0)
    reactance, shift = row.number("x", 0), tables.mean(row, "phase_shift", 0, mva)
    if (kind := types.get(row.text("type"))) is not None:
        base_mva = kind.positive("s_nom")
        mva = mva if row.flag("s_nom_extendable", False) and mva else base_mva
        reactance = math.sqrt(max(kind.number("vsc") ** 2 - kind.number("vscr", 0) ** 2, 0)) / 100
        reactance /= row.positive("num_parallel", 1.0)
        tap = (
            1
            + (row.number("tap_position", 0) - kind.number("tap_neutral", 0))
            * kind.number("tap_step", 0)
            / 100
        )
        shift = kind.number("phase_shift", 0)
    elif row.text("type") and not reactance:
        message = (
            f'Transformer type "{row.text("type")}" is not a standard one. List it in transformer_types.'
        )
        raise row.fault(message, "type")
    reactance = reactance * (tables.system.base_mva / base_mva) * tap if 0 < base_mva < math.inf else math.inf
    if row.number("phase_shift_min", 0) < row.number("phase_shift_max", 0):
        tables.system.note("assumed", "Phase shifters are held at their present angle", name_of(row), mva)
    _add(tables, row, reactance, mva, shift or None)


def _add(tables: Tables, row: Row, reactance: float, mva: float, shift: float | None) -> None:
    share = tables.mean(row, "s_max_pu", 1, mva)
    mw = mva if share == 1 else tidy(mva * share)
    ends = row.place("bus0"), row.place("bus1")
    branch = Branch(**service_of(row), buses=ends, mw=mw, reactance=reactance, shift=shift)
    if not mw > 0 or math.isinf(reactance):
        tables.system.drop([branch], "Lines with an s_nom of 0 have no capacity in PyPSA, and are left out")
    else:
        tables.system.add(branch, row.flag("active", True))
