import json
import math

import openpyxl
import pytest
from click.testing import CliRunner

from gep_desktop.case import Table
from gep_desktop.cli._main import gep
from gep_desktop.projects._project import Project
from gep_desktop.projects._project_file import save_project
from gep_desktop.projects._workbook import write_workbook
from tests.builders import candidate, one_bus, unit
from tests.paths import expected, workbook


def run(*arguments):
    return CliRunner().invoke(gep, list(map(str, arguments)), catch_exceptions=False)


def test_solve_prints_one_json_object():
    outcome = run("solve", workbook("small-06"), "--json", "--workers", 1)
    result, wanted = json.loads(outcome.stdout), expected()["small-06"]
    assert (result["status"], result["gap"], result["method"]) == ("optimal", 0, "decomposition")
    assert result["plan"] == wanted["plan"]
    assert result["expected_profit"] == pytest.approx(wanted["expected_profit"])
    assert {"year", "market_profit", "investment_cost", "system_cost", "energy_not_served", "prices"} <= set(
        result["years"][0]
    )
    assert "Status: optimal" in outcome.stderr


def test_evaluate_reads_builds_and_outages():
    arguments = ("evaluate", workbook("rts24-failures"), "--build", "New@n2", "--build", "New@n7:1", "--json")
    result = json.loads(run(*arguments).stdout)
    assert result["expected_profit"] == pytest.approx(963_408.53)
    assert "status" not in result
    assert {"npv", "irr", "payback_year", "capital", "terminal_value", "years"} <= set(result["finance"])
    assert json.loads(run(*arguments, "--outages", "none").stdout)["years"][0]["energy_not_served"] == 0


def test_odd_names_stay_text(tmp_path):
    name, bus = "[red]a@b", "x:2"
    case = one_bus(
        units=[unit(bus=bus)],
        loads=[{"bus": bus, "peak_mw": 50.0}],
        candidate_units=[candidate(name=name, buses=bus)],
    )
    write_workbook(case, tmp_path / "case.xlsx")
    outcome = run("evaluate", tmp_path / "case.xlsx", "--build", f"{name}@{bus}", "-o", tmp_path / "out.xlsx")
    assert outcome.stdout.count(name) >= 2
    assert "0.752" in outcome.stdout
    assert any(name in row for sheet in openpyxl.load_workbook(tmp_path / "out.xlsx") for row in sheet.values)


def test_check_gives_totals():
    outcome = run("check", workbook("rts24-failures"), "--json")
    totals = {
        "buses": 24,
        "units": 32,
        "lines": 34,
        "capacity_mw": 3405,
        "peak_load_mw": 2850,
        "problems": [],
    }
    assert (outcome.exit_code, json.loads(outcome.stdout)) == (0, totals)


def test_check_leaves_infinite_cells_out_of_the_totals(tmp_path):
    loads = [{"bus": "A", "peak_mw": math.inf}]
    save_project(Project(one_bus(units=[unit(capacity_mw=math.inf)], loads=loads), ()), tmp_path / "bad.gep")
    outcome = run("check", tmp_path / "bad.gep", "--json")
    totals = json.loads(outcome.stdout)
    assert (outcome.exit_code, totals["capacity_mw"], totals["peak_load_mw"]) == (2, 0, 0)


def test_check_lists_every_error(tmp_path):
    write_workbook(one_bus(units=[unit(capacity_mw=-5.0, marginal_cost="dear")]), tmp_path / "bad.xlsx")
    outcome = run("check", tmp_path / "bad.xlsx", "--json")
    problems = "\n".join(json.loads(outcome.stdout)["problems"])
    assert outcome.exit_code == 2
    assert all(word in problems for word in ("bad.xlsx", "Units", "D2", "E2"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "absent.xlsx"], "absent.xlsx"),
        (["solve", workbook("price-tie"), "--gap", "nan"], "not a number"),
        (["solve", workbook("price-tie"), "-o", workbook("price-tie")], "the case itself"),
        (["solve", workbook("price-tie"), "-o", "results.doc"], ".xlsx or .pdf"),
        (["evaluate", workbook("price-tie"), "--build", "New"], "CANDIDATE@LOCATION"),
        (["evaluate", workbook("price-tie"), "--build", "New@Z"], "may not stand there"),
    ],
)
def test_bad_input_exits_with_2(arguments, message):
    outcome = run(*arguments, "--json")
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert message in outcome.stderr


def test_representative_days_are_written_with_their_errors(tmp_path):
    rows = tuple(
        (
            f"day {n}",
            None,
            0.5 + n / 40,
        )
        for n in range(20)
        for _ in range(2)
    )
    case = one_bus(loads=[{"bus": "A", "peak_mw": 100.0, "profile": "shape"}])
    write_workbook(case.with_tables(Table("profiles", rows, ("shape",))), tmp_path / "year.xlsx")
    done = run(
        "scenarios", "days", tmp_path / "year.xlsx", "--count", 6, "-o", tmp_path / "six.xlsx", "--json"
    )
    answer = json.loads(done.stdout)
    assert (len(answer["days"]), sum(answer["days"].values())) == (6, pytest.approx(20))
    assert answer["days"]["day 19"] == 1  # The tightest day stands for itself.
    assert answer["errors"]["load"] < 0.01
    assert run("scenarios", "days", tmp_path / "six.xlsx", "--count", 6).exit_code == 2
