"""Small inputs that were once misread, each with its right values."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from gep_desktop.cli import _import, _scenarios
from gep_desktop.importing import read_series
from gep_desktop.importing.findings import installed_mw, peak_load_mw, unit_count
from gep_desktop.projects import load_case
from tests.importing.sheets import attempt, column, csvs, imported, said

FAULTS = Path(__file__).parent / "faults"
USUAL = (2, 350, 3, 240)
# fmt: off
RIGHT = {
    "variable-opex": (USUAL, {"marginal_cost": [25, 65]}),
    "tap-module": (USUAL, {"susceptance": [10, 6.25, 4]}),
    "table-cut-at-text-row": ((8, 436, 3, 240), {}),
    "dispatch-as-capacity": (USUAL, {}),
    "parallel-series.xlsx": (USUAL, {}),
    "bus-hour-across.xlsx": (USUAL, {}),
    "genx-demand": (USUAL, {}),
    "node-table-unrecognised": (USUAL, {"marginal_cost": [20, 45]}),
    "pv-sheet.xlsx": ((3, 430, 3, 240), {"marginal_cost": [45, 30, 20]}),
    "data-dictionary.xlsx": (USUAL, {}),
    "units-row-below.xlsx": (USUAL, {"marginal_cost": [20, 45]}),
    "zone-as-bus": (USUAL, {"bus": ["A", "B"]}),
    "line-ends-in-name": ((2, 350, 2, 240), {"to_bus": ["Node 2", "Node 3"]}),
    "plant-and-unit-id.xlsx": ((4, 380, 3, 240), {"name": ["Ash 1", "Ash 2", "Elm 1", "Fir 1"]}),
    "cost-file": (USUAL, {"marginal_cost": [20, 45]}),
    "suscep-mw": (USUAL, {"susceptance": [10, 5, 4]}),
}
ONE_QUESTION = {
    "fuel-cost-per-mmbtu": ("field:units.csv:heat_rate", "CubicB", USUAL, {"marginal_cost": [23.9, 30]}),
    "per-unit-power.xlsx": ("unit:power", "p.u.", (2, 350, 2, 240), {"capacity_mw": [200, 150]}),
}
# fmt: on


def check(outcome, figures, columns):
    case = outcome.case
    found = unit_count(case), installed_mw(case), len(case.records("lines")), peak_load_mw(case)
    assert found == pytest.approx(figures)
    for key, values in columns.items():
        assert column(
            outcome, "lines" if key in ("susceptance", "to_bus") else "units", key
        ) == pytest.approx(values)
    assert said(outcome, "error") == ""


@pytest.mark.parametrize("name", RIGHT)
def test_right_with_no_answer(name):
    check(imported(FAULTS / name, whole=True), *RIGHT[name])


@pytest.mark.parametrize("name", ONE_QUESTION)
def test_right_after_one_answer(name):
    question, answer, *right = ONE_QUESTION[name]
    first = attempt(FAULTS / name, whole=True)
    assert [q.name for q in first.questions if q.open] == [question]
    assert len(said(first, "error").split("\n  ")) == 2
    check(imported(FAULTS / name, answers={question: answer}), *right)


def test_reactive_load_is_not_more_hours():
    blocks = imported(FAULTS / "parallel-series.xlsx").case.records("blocks")
    assert sum(block["level"] * block["hours"] for block in blocks) / 8760 == pytest.approx(0.8543, abs=1e-4)


def test_a_setting_beside_a_series_is_read():
    assert imported(FAULTS / "genx-demand").case.setting("value_of_lost_load") == 9000


def test_formats_that_hide_or_scale():
    hidden = imported(FAULTS / "hidden-sheet.ods")
    assert installed_mw(hidden.case) == 200
    assert "its sheet is hidden" in said(hidden, "warning")
    assert column(imported(FAULTS / "kw-format.xlsx"), "units", "capacity_mw") == [0.9, 1.8]


def test_bus_numbers_head_a_series_with_no_clock(tmp_path):
    hours = [[1, 2, 3], *([10.5 + hour % 7, 20.5, 30.5 + hour % 7] for hour in range(400))]
    lines = "From|To|X\n1|2|0.1\n2|3|0.1"
    case = imported(csvs(tmp_path, {"load": hours, "lines": lines}, number=str)).case
    assert peak_load_mw(case) == pytest.approx(73.5)


def test_a_table_with_no_rows_is_refused(tmp_path):
    arguments = [FAULTS / "units-header-only.csv", "--into", FAULTS / "base.xlsx", "-o", tmp_path / "a.gep"]
    result = CliRunner().invoke(_import.command, list(map(str, arguments)))
    assert "Nothing was imported" in str(result.exception)
    assert not (tmp_path / "a.gep").exists()


def test_a_total_is_not_added_to_its_parts():
    arguments = ["blocks", FAULTS / "base.xlsx", FAULTS / "total-column.csv", "--count", "3", "--json"]
    found = json.loads(CliRunner().invoke(_scenarios.command, list(map(str, arguments))).stdout)
    assert (found["series"], found["peak"]) == (["GRIDCO"], 185)


@pytest.mark.parametrize("name", ["wind-50m.srw", "wind-one-height.srw"])
def test_a_series_may_be_named_by_its_unit(tmp_path, name):
    (trace,) = read_series([FAULTS / name], "wind").chosen(["m/s"])
    assert (len(trace.values), trace.values.mean()) == (24, 7.5)
    options = ["--site", "m/s=W", "--bus", "W=A", "--count", "25", "-o", tmp_path / "a.gep"]
    CliRunner().invoke(
        _scenarios.command, list(map(str, ["wind", FAULTS / "base.xlsx", FAULTS / name, *options]))
    )
    assert load_case(tmp_path / "a.gep")[0].table("wind_speeds").sites == ("W",)


def test_a_mapping_saved_by_the_first_version_gives_what_it_gave():
    """The fixture is never written again."""
    case, _ = load_case(FAULTS / "fuel-cost-per-mmbtu", Path(__file__).parent / "fixtures" / "mapping-1.json")
    assert [unit["marginal_cost"] for unit in case.records("units")] == pytest.approx([5.2, 6])
    assert peak_load_mw(case) == 240
