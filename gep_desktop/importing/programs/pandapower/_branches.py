"""pandapower's lines, transformers, impedances and switches, by the electric models in its manual."""

import cmath
import math
from dataclasses import replace

from gep_desktop.case import tidy
from gep_desktop.importing.programs.common import Branch, Row, System, star_branches
from gep_desktop.importing.programs.pandapower._tables import Tables, index_of, name_of

_SIDES = ("hv", "mv", "lv")
_MOST_CIRCUITS = 50
_SWITCH_X_OVER_Z = 1 / math.sqrt(5)
"""pandapower's switches have R = 2 X."""


class _Branches:
    def __init__(self, system: System, tables: Tables) -> None:
        self.system = system
        self.kv = {index_of(row): row.positive("vn_kv") for row in tables["bus"]}
        switches = [row for row in tables["switch"] if not row.flag("closed", True)]
        self.opened = {(row.text("et"), row.place("element")) for row in switches}
        self.opened_at = {(row.text("et"), row.place("element"), row.place("bus")) for row in switches}

    def voltage(self, row: Row, end: str) -> float:
        if row.place(end) not in self.kv:
            raise row.fault(
                f'Bus "{row.place(end)}" is not among the buses of this network. Correct it.', end
            )
        return self.kv[row.place(end)]

    def add(self, branch: Branch, opened: bool = False) -> None:
        row = branch.row
        branch.mw = tidy(branch.mw * row.number("df", 1) * row.limit("max_loading_percent", 100) / 100)
        if (circuits := row.number("parallel", 1)) not in range(1, _MOST_CIRCUITS + 1):
            raise row.fault(f"{circuits:g} is not a number of circuits. Correct it.", "parallel")
        for number in range(1, int(circuits) + 1):
            circuit = replace(branch, name=branch.name + f" #{number}" * (circuits > 1))
            if opened:
                self.system.drop([circuit], "Lines behind an open switch are left out", warn=False)
            else:
                self.system.add(circuit, row.flag("in_service", True))

    def line(self, row: Row) -> None:
        kv = self.voltage(row, "from_bus")
        reactance = row.number("x_ohm_per_km") * row.number("length_km") * (self.system.base_mva / kv**2)
        mw = math.sqrt(3) * kv * row.limit("max_i_ka")
        ends = row.place("from_bus"), row.place("to_bus")
        branch = Branch(row=row, name=name_of(row), buses=ends, mw=mw, reactance=reactance)
        self.add(branch, ("l", index_of(row)) in self.opened)

    def transformer(self, row: Row) -> None:
        mva = row.positive("sn_mva")
        (high, turn_high), (low, turn_low) = (self._winding(row, side) for side in ("hv", "lv"))
        reactance = _reactance(row, "") * self.system.base_mva / mva * high * low
        shift = row.number("shift_degree", 0) + turn_high - turn_low
        ends = row.place("hv_bus"), row.place("lv_bus")
        branch = Branch(
            row=row, name=name_of(row), buses=ends, mw=mva, reactance=reactance, shift=shift or None
        )
        self.add(branch, ("t", index_of(row)) in self.opened)

    def three_windings(self, row: Row) -> None:
        if not row.flag("in_service", True):
            self.system.skip(
                row, name_of(row), "Lines out of service are left out", row.number("sn_hv_mva"), False
            )
            return
        mvas = [row.positive(f"sn_{side}_mva") for side in _SIDES]
        between = [
            _reactance(row, f"_{side}") * self.system.base_mva / min(mvas[i], mvas[(i + 1) % 3])
            for i, side in enumerate(_SIDES)
        ]
        star = f"trafo3w {index_of(row)} star"
        self.system.buses[star] = (None, None)
        for side, mva, own in zip(_SIDES, mvas, star_branches(between), strict=True):
            ratio, turn = self._winding(row, side)
            bus, shift = row.place(f"{side}_bus"), turn - row.number(f"shift_{side}_degree", 0)
            if row.flag("tap_at_star_point", False):
                ratio = (row.number(f"vn_{side}_kv") / self.kv[bus]) ** 2 / ratio
            leg = Branch(
                row=row, name=f"{name_of(row)} {side}", buses=(bus, star), mw=mva, reactance=own * ratio
            )
            leg.shift = shift or None
            self.add(leg, ("t3", index_of(row), bus) in self.opened_at)

    def _winding(self, row: Row, side: str) -> tuple[float, float]:
        """Its voltage as a share of its bus's, and the degrees by which its tap changers turn it."""
        ratio = complex(row.positive(f"vn_{side}_kv") / self.voltage(row, f"{side}_bus"))
        for tap in (tap for tap in ("tap", "tap2") if row.text(f"{tap}_side") == side):
            position, neutral = row.optional(f"{tap}_pos"), row.optional(f"{tap}_neutral")
            steps = 0 if position is None or neutral is None else position - neutral
            rise, degrees = (
                steps * row.number(f"{tap}_step_percent", 0) / 100,
                row.number(f"{tap}_step_degree", 0),
            )
            kind = row.text(f"{tap}_changer_type")
            if f"{tap}_changer_type" not in row.layout.columns:
                kind = "Ideal" if row.flag(f"{tap}_phase_shifter", False) else "Ratio"
            if kind == "Ideal":
                ratio *= cmath.rect(
                    1, math.radians(steps * degrees) or 2 * math.asin(max(min(rise / 2, 1), -1))
                )
            elif kind in ("Ratio", "Symmetrical"):
                ratio *= 1 + cmath.rect(rise, math.radians(degrees))
            if row.flag("tap_dependency_table", False):
                self.system.note("assumed", "Tap changers follow their steps, not their tables", name_of(row))
        return abs(ratio), math.degrees(cmath.phase(ratio))

    def impedance(self, row: Row) -> None:
        mva, ends = row.positive("sn_mva"), (row.place("from_bus"), row.place("to_bus"))
        reactance = row.number("xft_pu") * self.system.base_mva / mva
        self.add(Branch(row=row, name=name_of(row), buses=ends, mw=mva, reactance=reactance))

    def switch(self, row: Row) -> None:
        if row.text("et") != "b":
            return
        if not row.flag("closed", True):
            self.system.skip(row, name_of(row), "Open switches keep their buses apart", warn=False)
            return
        reactance = (
            row.number("z_ohm", 0) * _SWITCH_X_OVER_Z * self.system.base_mva / self.voltage(row, "bus") ** 2
        )
        ends = row.place("bus"), row.place("element")
        self.system.add(Branch(row=row, name=name_of(row), buses=ends, mw=math.inf, reactance=reactance))


def _reactance(row: Row, side: str) -> float:
    """In p.u. of the transformer's rating."""
    impedance, resistance = row.number(f"vk{side}_percent"), row.number(f"vkr{side}_percent", 0)
    if abs(resistance) > abs(impedance):
        raise row.fault(
            f"vkr{side}_percent is more than vk{side}_percent. Correct one.", f"vkr{side}_percent"
        )
    return math.copysign(math.sqrt(impedance**2 - resistance**2), impedance) / 100


def read_branches(system: System, tables: Tables) -> None:
    branches = _Branches(system, tables)
    readers = {
        "line": branches.line,
        "trafo": branches.transformer,
        "trafo3w": branches.three_windings,
        "impedance": branches.impedance,
        "switch": branches.switch,
    }
    for table, read in readers.items():
        for row in system.counted(tables[table]):
            read(row)
