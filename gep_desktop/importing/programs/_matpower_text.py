"""Reads a MATPOWER case as text, never as a program."""

import re
from dataclasses import dataclass

from gep_desktop.importing.cells import Allowance, refusal
from gep_desktop.importing.programs.common import Layout, Row

_FIELDS = {
    "bus": "BUS_I BUS_TYPE PD QD GS",
    "gen": "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN",
    "branch": "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS",
    "gencost": "MODEL STARTUP SHUTDOWN NCOST",
    "dcline": "F_BUS T_BUS BR_STATUS PF PT QF QT VF VT PMIN PMAX QMINF QMAXF QMINT QMAXT LOSS0 LOSS1",
}
"""As in appendix B of the MATPOWER manual."""
_WIDTHS = {name: len(fields.split()) for name, fields in _FIELDS.items()} | {"dcline": 2}
_NAMES = "|".join(_FIELDS)
_MATRIX = re.compile(rf"(?<![\w.])(?:\w+\.)?({_NAMES})\s*=\s*\[([^\]]*)\]([^;\n]*)")
_CHANGE = re.compile(rf"(?<![\w.])(?:\w+\.)?({_NAMES})\s*(?:\([^=\n;]*\)\s*=|=(?!\s*\[))(?!=)")
_LABELS = re.compile(r"\.(genfuel|gentype)\s*=\s*\{([^}]*)\}")


@dataclass(frozen=True)
class CaseFile:
    base: Row
    matrices: dict[str, list[Row]]
    labels: dict[str, list[str]]
    """Each generator's genfuel and gentype, where the file gives them."""


def parse_case(text: str, allowance: Allowance) -> CaseFile:
    file, code = allowance.file, _without_comments(text)
    matrices = _matrices(code, allowance)
    for name in ("bus", "gen", "branch", "gencost"):
        if name not in matrices:
            why = " Without costs there are no prices." if name == "gencost" else ""
            raise refusal(file, f"It has no complete mpc.{name} matrix, which a MATPOWER case needs.{why}")
    if len(matrices["gencost"]) < len(matrices["gen"]):
        raise refusal(file, "mpc.gencost has fewer rows than mpc.gen. Give each generator a cost row.")
    if (base := re.search(r"baseMVA\s*=\s*([^;\n]+)", code)) is None:
        raise refusal(file, "It does not set mpc.baseMVA, which a MATPOWER case needs.")
    labels = {name: re.findall("""['"]([^'"]*)['"]""", body) for name, body in _LABELS.findall(code)}
    for name, given in labels.items():
        if len(given) != len(matrices["gen"]):
            message = (
                f"mpc.{name} has {len(given)} entries for {len(matrices['gen'])} generators. Give each one."
            )
            raise refusal(file, message)
    line = code.count("\n", 0, base.start()) + 1
    return CaseFile(
        Row(Layout.of("settings", file, "baseMVA"), line, [_number(base[1].strip())]), matrices, labels
    )


def _without_comments(text: str) -> str:
    lines, depth = [], 0
    for line in re.split(r"\r\n|\r|\n", text):
        depth += line.strip() == "%{"
        lines.append("" if depth else re.split("[%#]", line, maxsplit=1)[0])
        depth -= depth > 0 and line.strip() == "%}"
    return "\n".join(lines)


def _matrices(code: str, allowance: Allowance) -> dict[str, list[Row]]:
    def line_of(position: int) -> int:
        return code.count("\n", 0, position) + 1

    found = list(_MATRIX.finditer(code))
    if change := _CHANGE.search(code) or next((match for match in found if match[3].strip()), None):
        raise refusal(
            f"{allowance.file}, line {line_of(change.start())}",
            f"This line computes mpc.{change[1]}, and files are never run. In MATPOWER, load the case and "
            "write it out with savecase, then import that file.",
        )
    matrices = {}
    for match in found:
        name = match[1]
        rows = _rows(
            Layout.of(name, allowance.file, _FIELDS[name]), match[2], line_of(match.start(2)), allowance
        )
        for row in rows:
            width = _WIDTHS[name] if name == "gencost" else max(_WIDTHS[name], len(rows[0].cells))
            if len(row.cells) < width or (len(row.cells) > width and name != "gencost"):
                raise row.fault(
                    f"This row of mpc.{name} has {len(row.cells)} values and needs {width}. Correct it."
                )
        matrices[name] = rows
    return matrices


def _rows(layout: Layout, body: str, first_line: int, allowance: Allowance) -> list[Row]:
    rows, carried = [], ""
    for line, text in enumerate(body.split("\n"), first_line):
        text, continued, _ = f"{carried} {text}".partition("...")
        carried = text if continued else ""
        for part in () if continued else text.split(";"):
            if values := part.replace(",", " ").split():
                allowance.spend(len(values))
                rows.append(Row(layout, line, [_number(value) for value in values]))
    return rows


def _number(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text
