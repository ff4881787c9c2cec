"""PSS/E's transformers. Each winding is an ideal ratio between its bus and the series impedance."""

import math

from gep_desktop.importing.programs.common import Branch, Row, System, star_branches
from gep_desktop.importing.programs.psse._records import Record

_WINDING_OUT = {2: 1, 3: 2, 4: 0}
"""STAT, and the index of the one winding that it takes out of service."""


def bus_of(row: Row, field: str) -> str:
    """A minus sign marks the metered end."""
    return str(abs(int(row.number(field))))


def rating_of(row: Row) -> float:
    return abs(row.number("RATE1", 0)) or math.inf


def add_transformer(system: System, record: Record, base_kv: dict[str, float]) -> None:
    head, impedances, *windings = record
    buses = [bus_of(head, end) for end in "IJK"[: len(windings)]]
    name, status = f"T {'-'.join(buses)} {head.text('CKT') or 1}", int(head.number("STAT", 1))
    ratios = [_ratio(head, row, base_kv.get(bus, 0.0)) for row, bus in zip(windings, buses, strict=True)]
    if len(windings) == 2:
        # Seen from the second bus the impedance is X t2², behind a tap of t1 / t2.
        reactance = _reactance(system, head, impedances, "1-2") * ratios[0] * ratios[1]
        legs = [(name, (buses[0], buses[1]), reactance, windings[0], status != 0)]
    else:
        star = f"{name} star"
        if status:
            system.buses[star] = (None, None)
        else:
            system.dead_buses[star] = ""
        own = star_branches([_reactance(system, head, impedances, pair) for pair in ("1-2", "2-3", "3-1")])
        legs = [
            (f"{name} winding {i + 1}", (bus, star), own[i] * ratios[i], windings[i], status != 0)
            for i, bus in enumerate(buses)
            if _WINDING_OUT.get(status) != i
        ]
        if status in _WINDING_OUT:
            out = _WINDING_OUT[status]
            label, mw = f"{name} winding {out + 1}", rating_of(windings[out])
            system.note("left out", "Windings out of service are left out", label, mw, warn=False)
    for label, ends, reactance, row, in_service in legs:
        shift = row.number("ANG", 0)
        branch = Branch(row=head, name=label, buses=ends, mw=rating_of(row), reactance=reactance, shift=shift)
        if system.add(branch, in_service):
            if row.number("TAB", 0):
                system.assume([branch], "Impedance correction tables are not applied to these transformers")
            if row.number("COD", 0) in (3, 5):
                system.assume(
                    [branch], "Phase shifters that control their flow are held at their present angle"
                )


def _ratio(head: Row, winding: Row, bus_kv: float) -> float:
    """In p.u. of the bus's base voltage. CW says whether WINDV is that (1), kV (2) or p.u. of NOMV (3)."""
    code, nominal_kv = head.number("CW", 1) or 1, winding.number("NOMV", 0)
    if code not in (1, 2, 3):
        raise head.fault(f"CW is {code:g} and must be 1, 2 or 3. Correct it.")
    if code == 1 or (code == 3 and not nominal_kv):
        return abs(winding.number("WINDV", 1)) or 1.0
    if bus_kv <= 0:
        raise winding.fault(
            "This winding's ratio needs the base voltage of its bus. Give that bus its BASKV."
        )
    return (
        winding.positive("WINDV", bus_kv) if code == 2 else winding.positive("WINDV", 1.0) * nominal_kv
    ) / bus_kv


def _reactance(system: System, head: Row, row: Row, pair: str) -> float:
    """On the system's base. CZ: X is that (1), is on the winding's base (2), or is |Z| beside a loss (3)."""
    code, reactance = head.number("CZ", 1) or 1, row.number(f"X{pair}")
    if code not in (1, 2, 3):
        raise head.fault(f"CZ is {code:g} and must be 1, 2 or 3. Correct it.")
    if code == 1:
        return reactance
    base_mva = row.positive(f"SBASE{pair}", system.base_mva)
    if code == 3:
        resistance = row.number(f"R{pair}", 0) / 1e6 / base_mva
        if abs(resistance) > abs(reactance):
            raise row.fault(f"The load loss R{pair} is more than the impedance X{pair} allows. Correct one.")
        reactance = math.copysign(math.sqrt(reactance**2 - resistance**2), reactance)
    return reactance * system.base_mva / base_mva
