"""Reads a MATPOWER case as text, never as a program, into sheets that the importer understands."""

import math
import re
from typing import Any

from gep_desktop.case import as_text
from gep_desktop.importing.cells import Allowance, Grid, refusal
from gep_desktop.importing.findings import Report, some

Matrix = list[tuple[int, list[Any]]]
"""Each row with its line in the file."""

_WIDTHS = {"bus": 5, "gen": 10, "branch": 11, "gencost": 4, "dcline": 2}
_NAMES = "|".join(_WIDTHS)
_MATRIX = re.compile(rf"(?<![\w.])(?:\w+\.)?({_NAMES})\s*=\s*\[([^\]]*)\]([^;\n]*)")
_CHANGE = re.compile(rf"(?<![\w.])(?:\w+\.)?({_NAMES})\s*(?:\([^=\n;]*\)\s*=|=(?!\s*\[))(?!=)")
_ISOLATED = 4


def read_matpower(text: str, allowance: Allowance, report: Report) -> list[Grid]:
    file = allowance.file
    code = _without_comments(text)
    matrices = _matrices(code, allowance)
    for name in ("bus", "gen", "branch", "gencost"):
        if name not in matrices:
            why = " Without costs there are no prices." if name == "gencost" else ""
            raise refusal(file, f"It has no complete mpc.{name} matrix, which a MATPOWER case needs.{why}")
    if len(matrices["gencost"]) < len(matrices["gen"]):
        raise refusal(file, "mpc.gencost has fewer rows than mpc.gen. Give each generator a cost row.")
    if links := matrices.get("dcline"):
        names = some(f"{as_text(row[0])}-{as_text(row[1])}" for _, row in links)
        report.warn(f"{file}, line {links[0][0]}", f"DC links are not modelled and are left out: {names}.")
    isolated = {row[0] for _, row in matrices["bus"] if row[1] == _ISOLATED}
    if isolated:
        names = some(sorted(map(as_text, isolated)))
        report.notice(file, f"Isolated buses (type 4) are left out, with what is connected to them: {names}.")
    report.notice(file, "Resistance, charging, voltages, reactive power and angle limits are not modelled.")
    buses = [(line, [row[0], row[2], row[4]]) for line, row in matrices["bus"] if row[0] not in isolated]
    lines = [
        (line, [f"L{number}", *row[:2], row[3], row[5], *row[8:10], _status(row[10], {*row[:2]} & isolated)])
        for number, (line, row) in enumerate(matrices["branch"], 1)
    ]
    return [
        _sheet(file, "bus", "Bus|Load (MW)|Shunt load (MW)", buses),
        _generators(file, matrices, isolated, report),
        _sheet(file, "branch", "Name|From|To|X (p.u.)|Rate A (MW)|Tap|Shift (degrees)|Status", lines),
        _sheet(file, "settings", "Setting|Value", _base_power(file, code)),
    ]


def _without_comments(text: str) -> str:
    lines, depth = [], 0
    for line in re.split(r"\r\n|\r|\n", text):
        depth += line.strip() == "%{"
        lines.append("" if depth else re.split("[%#]", line, maxsplit=1)[0])
        depth -= depth > 0 and line.strip() == "%}"
    return "\n".join(lines)


def _matrices(code: str, allowance: Allowance) -> dict[str, Matrix]:
    def place(position: int) -> str:
        return f"{allowance.file}, line {code.count(chr(10), 0, position) + 1}"

    found = list(_MATRIX.finditer(code))
    if change := _CHANGE.search(code) or next((match for match in found if match[3].strip()), None):
        raise refusal(
            place(change.start()),
            f"This line computes mpc.{change[1]}, and files are never run. In MATPOWER, load the case and "
            "write it out with savecase, then import that file.",
        )
    matrices = {}
    for match in found:
        rows = _rows(match[2], code.count("\n", 0, match.start(2)) + 1, allowance)
        for line, row in rows:
            width = _WIDTHS[match[1]] if match[1] == "gencost" else max(_WIDTHS[match[1]], len(rows[0][1]))
            if len(row) < width or (len(row) > width and match[1] != "gencost"):
                message = f"This row of mpc.{match[1]} has {len(row)} values and needs {width}. Correct it."
                raise refusal(f"{allowance.file}, line {line}", message)
        matrices[match[1]] = rows
    return matrices


def _rows(body: str, first_line: int, allowance: Allowance) -> Matrix:
    rows, carried = [], ""
    for line, text in enumerate(body.split("\n"), first_line):
        text, continued, _ = f"{carried} {text}".partition("...")
        carried = text if continued else ""
        for part in () if continued else text.split(";"):
            if values := part.replace(",", " ").split():
                allowance.spend(len(values))
                rows.append((line, [_number(value) for value in values]))
    return rows


def _number(text: str) -> float | str:
    try:
        number = float(text)
    except ValueError:
        return text
    return number if math.isfinite(number) else text


def _status(status: float | str, cut_off: object) -> float | str:
    return status if isinstance(status, str) else float(status > 0 and not cut_off)


def _sheet(file: str, name: str, headers: str, rows: Matrix) -> Grid:
    grid = Grid(file, name, decimal=".", lettered=False)
    for line, row in [(rows[0][0], headers.split("|")), *rows] if rows else ():
        grid.add(line, row)
    return grid


def _base_power(file: str, code: str) -> Matrix:
    match = re.search(r"baseMVA\s*=\s*([^;\n]+)", code)
    if match is None:
        raise refusal(file, "It does not set mpc.baseMVA, which a MATPOWER case needs.")
    return [(code.count("\n", 0, match.start()) + 1, ["Base power (MVA)", _number(match[1].strip())])]


def _generators(file: str, matrices: dict[str, Matrix], isolated: set[Any], report: Report) -> Grid:
    rows, loads, curves = [], [], []
    for number, ((line, row), cost) in enumerate(zip(matrices["gen"], matrices["gencost"], strict=False), 1):
        name, (status, most, least) = f"G{number}", row[7:10]
        if isinstance(most, float) and isinstance(least, float) and most <= 0 and least < 0:
            loads.append(name)
            continue
        curves += [name] * (cost[1][0] == 1)
        costs = _costs(f"{file}, line {cost[0]}", cost[1], most if isinstance(most, float) else 0.0)
        rows.append((line, [name, row[0], most, least, *costs, _status(status, row[0] in isolated)]))
    if loads:
        report.warn(file, f"Dispatchable loads (generators that only consume) are left out: {some(loads)}.")
    if curves:
        report.notice(file, f"Piecewise costs became their mean slope, first point to last: {some(curves)}.")
    return _sheet(file, "gen", "Name|Bus|Pmax (MW)|Pmin (MW)|c2|c1 ($/MWh)|c0|Status", rows)


def _costs(where: str, row: list[Any], capacity: float) -> tuple[float, float, float]:
    """Quadratic, linear and constant terms. Higher terms are folded into the first at full output."""
    if any(isinstance(value, str) for value in row) or row[0] not in (1, 2):
        raise refusal(
            where, "A cost row holds numbers only, and starts with 1 (piecewise) or 2 (polynomial)."
        )
    count = int(row[3]) * (2 if row[0] == 1 else 1)
    values = row[4 : 4 + count]
    if len(values) != count or (row[0] == 1 and (count < 4 or values[-2] <= values[0])):
        raise refusal(where, f"This cost row does not hold the {row[3]:g} terms or points that it announces.")
    if row[0] == 1:
        return 0.0, (values[-1] - values[1]) / (values[-2] - values[0]), 0.0
    terms: list[float] = [*reversed(values), 0.0, 0.0]
    constant, linear, higher = terms[0], terms[1], terms[2:]
    return math.fsum(term * capacity**power for power, term in enumerate(higher) if term), linear, constant
