"""Reads a program's file, and works out a case's flows and cost in the plainest way."""

import json
from pathlib import Path

import numpy as np
from scipy import sparse

from gep_desktop.case import check_case
from gep_desktop.importing.cells import Allowance, read_text
from gep_desktop.importing.programs import read, recognise

HERE = Path(__file__).parent
FAULTS, WRITTEN = HERE / "faults", HERE / "written"
ANSWERS = json.loads((WRITTEN / "answers.json").read_text(encoding="utf-8"))


def attempt(path, answers=None, hourly=False, others=()):
    (recognised,) = recognise([path])
    return read(recognised, answers or {}, hourly, others)


def imported(path, answers=None, hourly=False, others=()):
    found = attempt(path, answers, hourly, others)
    assert not [str(p) for p in (*found.problems, *check_case(found.case)) if p.severity == "error"]
    return found


def sheet(text, file="costs.csv"):
    return read_text(text.replace("|", ","), Allowance(file))


def sheet_of(path):
    return read_text(path.read_text(encoding="utf-8"), Allowance(path.name))


def by_name(found, table, key, name="name"):
    return {record[name]: record[key] for record in found.case.records(table)}


def loads(found):
    return by_name(found, "loads", "peak_mw", "bus")


def noted(found, words):
    """The MW of the one import note that holds these words."""
    (note,) = (note for note in found.case.records("import_notes") if words in note["what"])
    return note["mw"]


def profile(case, name):
    table = case.table("profiles")
    return np.array([row[2 + table.sites.index(name)] if name else 1.0 for row in table.rows])


def _network(case):
    """[line, bus] incidence, and each line's MW a radian and shift in radians."""
    lines, index = case.records("lines"), {bus: i for i, bus in enumerate(case.buses)}
    incidence = sparse.lil_matrix((len(lines), len(index)))
    for row, line in enumerate(lines):
        incidence[row, index[line["from_bus"]]], incidence[row, index[line["to_bus"]]] = 1, -1
    stiffness = case.setting("base_mva") * np.array([line["susceptance"] for line in lines])
    return incidence.tocsr(), stiffness, np.radians([line["phase_shift"] for line in lines])


def flows(case, output_mw):
    """Each line's flow at peak load, given each unit's output."""
    incidence, stiffness, shift = _network(case)
    injected = dict.fromkeys(case.buses, 0.0)
    for unit in case.records("units"):
        injected[unit["bus"]] += output_mw[unit["name"]]
    for load in case.records("loads"):
        injected[load["bus"]] -= load["peak_mw"]
    assert abs(sum(injected.values())) < 1e-6
    matrix = (incidence.T @ sparse.diags(stiffness) @ incidence).toarray()
    angles = np.linalg.lstsq(matrix, [*injected.values()] + incidence.T @ (stiffness * shift), rcond=None)[0]
    names = (line["name"] for line in case.records("lines"))
    return dict(zip(names, stiffness * (incidence @ angles - shift), strict=True))
