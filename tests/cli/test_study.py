import json
import os
import subprocess
import sys

import numpy as np
import openpyxl
import pytest
from click.testing import CliRunner

from gep_desktop.case._case import Table
from gep_desktop.cli._main import gep
from gep_desktop.projects._load import load_case
from gep_desktop.projects._project import Project
from gep_desktop.projects._project_file import save_project
from gep_desktop.projects._workbook import write_workbook
from gep_desktop.scenarios._wind import wind_scenarios
from gep_desktop.scenarios._wind_correlation import correlation_table
from tests.solved import losing_plant
from tests.studies.cases import HOURS, one_bus, one_bus_profit, series_file, twin_winds, two_futures


@pytest.fixture
def run(tmp_path):
    def run(command, case, *options):
        save_project(Project(case), tmp_path / "case.gep")
        return CliRunner().invoke(gep, [*command.split(), str(tmp_path / "case.gep"), *map(str, options)])

    return run


def test_failures(run):
    (row,) = json.loads(run("study failures", one_bus(), "--costs", "20", "--json").stdout)["rows"]
    assert (row["value"], row["naive_plan"], row["naive_profit"], row["gain_percent"]) == (20, [], 0, None)
    assert row["plan"] == [{"candidate": "New", "location": "A", "year": 1}]
    assert row["expected_profit"] == row["gain"] == pytest.approx(one_bus_profit(20))


def test_the_table_keeps_names_and_a_workbook_is_written(run, tmp_path):
    result = run("study failures", one_bus("[red]x"), "--costs", "20:21:1", "-o", tmp_path / "out.xlsx")
    assert "[red]x at A" in result.stdout and "0.426" in result.stdout
    cells = [
        cell
        for sheet in openpyxl.load_workbook(tmp_path / "out.xlsx")
        for row in sheet.values
        for cell in row
    ]
    assert pytest.approx(one_bus_profit(21)) in cells


def test_wind(run):
    rows = json.loads(run("study wind", twin_winds(), "--turbines", "4:8:4", "--seed", 3, "--json").stdout)[
        "rows"
    ]
    assert [row["naive_profit"] for row in rows] == pytest.approx([-100_000, -200_000], abs=1)
    assert rows[0]["spillage"] == {"Old": pytest.approx(10 * HOURS)}


def test_sweep_proposes_a_range(run):
    rows = json.loads(
        run("study sweep", one_bus(outages="single"), "--vary", "investment-cost", "--json").stdout
    )["rows"]
    profits = [one_bus_profit(20) + 1000 * (100 - row["value"]) for row in rows]
    assert len(rows) == 7 and [row["expected_profit"] for row in rows] == pytest.approx(profits)


def test_risk(run):
    rows = json.loads(run("study risk", two_futures(), "--weights", "0:1:1", "--json").stdout)["rows"]
    assert [row["cvar"] for row in rows] == pytest.approx([-100_000, 0])


def test_system(run):
    case = one_bus(outages="single")
    view = json.loads(run("study system", case, "--json").stdout)
    assert view["company"]["expected_profit"] == pytest.approx(one_bus_profit(20))
    assert view["least_cost"]["plan"] == view["company"]["plan"]
    assert "Energy not served" in run("study system", case).stdout


@pytest.mark.parametrize(
    ("command", "options", "words"),
    [
        ("study failures", ["--costs", "24:15:1"], "Swap"),
        ("study failures", ["--candidate", "Coal"], "Coal is not"),
        ("study wind", ["--turbines", "1:2:1"], "Candidate wind farms"),
        ("study risk", [], "Futures"),
        ("scenarios blocks", ["absent.csv"], "does not exist"),
    ],
)
def test_bad_input_exits_with_2(run, command, options, words):
    result = run(command, one_bus(), *options, "--json")
    assert (result.exit_code, result.stdout) == (2, "") and words in result.stderr


def test_scenarios_wind(run, tmp_path):
    path, output = series_file(tmp_path, {"Mast 1": (4, 8), "Mast 2": (3, 5)}), tmp_path / "new.gep"
    sites = ("--site", "Mast 1=Old", "--site", "Mast 2=Twin")
    run(
        "scenarios wind",
        twin_winds(),
        path,
        *sites,
        "--heights",
        10,
        160,
        "--shear",
        0.25,
        "--count",
        2,
        "-o",
        output,
    )
    assert sorted(wind_scenarios(load_case(output)[0]).values.tolist()) == [[8, 6], [16, 10]]


def test_scenarios_weibull_offers_the_nearest_matrix(run, tmp_path):
    names = ("Old", "Twin", "Far")
    sites = Table.of(
        "wind_sites", ({"site": s, "bus": "A", "weibull_scale": 9.0, "weibull_shape": 2.0} for s in names)
    )
    case = twin_winds().with_tables(
        sites, correlation_table(names, np.array([[1.0, 1, 0], [1, 1, 1], [0, 1, 1]]))
    )
    refused = run("scenarios weibull", case)
    assert refused.exit_code == 2 and "nearest valid one is 1, 0.76" in refused.stderr
    run("scenarios weibull", case, "--nearest", "--count", 300, "-o", tmp_path / "new.gep")
    speeds = wind_scenarios(load_case(tmp_path / "new.gep")[0]).values
    assert len(speeds) == 300 and np.corrcoef(speeds.T)[0] == pytest.approx([1, 0.76, 0.16], abs=0.03)


def test_scenarios_blocks(run, tmp_path):
    path, output = series_file(tmp_path, {"Load": ("1,250", "2,500")}), tmp_path / "new.xlsx"
    assert "--decimal" in run("scenarios blocks", one_bus(), path).stderr
    assert "one of the inputs" in run("scenarios blocks", one_bus(), path, "-o", tmp_path / "case.gep").stderr
    result = run("scenarios blocks", one_bus(), path, "--decimal", "point", "-o", output, "--json")
    assert json.loads(result.stdout)["peak"] == 2500
    assert load_case(output)[0].table("blocks").rows == (("b1", 1, 4380), ("b2", 0.5, 4380))


@pytest.fixture
def losing(tmp_path):
    write_workbook(losing_plant(years=5), tmp_path / "losing.xlsx")
    return tmp_path / "losing.xlsx"


@pytest.mark.parametrize(
    ("name", "key"), [("tornado", "tornado"), ("entry", "entry"), ("break-even", "break_evens")]
)
def test_a_plan_is_tested_as_an_investment(losing, name, key):
    arguments = ["study", name, str(losing), "--workers", "1"]
    found = json.loads(CliRunner().invoke(gep, [*arguments, "--json"], catch_exceptions=False).stdout)
    assert found["complete"] and found[key]
    assert found["npv"] == pytest.approx((8.76e6 - 1e7 / (1 - 1.1**-25)) * (1 - 1.1**-5) / 0.1)
    printed = CliRunner().invoke(gep, [*arguments, "--build", "New@A"], catch_exceptions=False).stdout
    assert printed.startswith("This plan loses money")
    assert found["conclusion"].endswith(printed.splitlines()[-1])


def test_gep_writes_the_report_with_no_display_and_loads_no_qt(losing, tmp_path):
    script = "import sys; from gep_desktop.cli._main import gep; gep(standalone_mode=False)"
    script += "; assert 'PySide6' not in sys.modules"
    bare = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    outputs = ["-o", tmp_path / "rapport é.pdf", "-o", tmp_path / "results.xlsx"]
    subprocess.run([sys.executable, "-c", script, "solve", losing, *outputs], env=bare, check=True)
    assert (tmp_path / "rapport é.pdf").read_bytes().startswith(b"%PDF")
    assert "Tornado" in openpyxl.load_workbook(tmp_path / "results.xlsx").sheetnames
