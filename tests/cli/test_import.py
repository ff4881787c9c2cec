import json

import pytest
from click.testing import CliRunner

from gep_desktop.cli._main import gep
from gep_desktop.projects._load import load_case
from tests.importing.sheets import csvs, xlsx
from tests.importing.test_layouts import PLAIN
from tests.paths import workbook


def run(*arguments):
    return CliRunner().invoke(gep, [str(argument) for argument in arguments], catch_exceptions=False)


@pytest.mark.parametrize("name", ["out.gep", "out.xlsx"])
def test_several_files_become_one_case(tmp_path, name):
    result = run("import", *csvs(tmp_path / "grid", PLAIN).iterdir(), "-o", tmp_path / name, "--json")
    assert json.loads(result.stdout)["totals"]["Installed"] == "1,550 MW"
    assert json.loads(run("check", tmp_path / name, "--json").stdout)["peak_load_mw"] == 300


def test_a_question_is_answered_once_and_kept_in_a_mapping(tmp_path):
    source = xlsx(tmp_path / "a.xlsx", PLAIN | {"Demand": "Bus|Load\n2|'1.250"})
    out, mapping = tmp_path / "out.gep", tmp_path / "m.json"
    refused = run("import", source, "-o", out)
    assert (refused.exit_code, out.exists()) == (2, False)
    assert "cell B2" in refused.stderr
    assert '--answer "decimal:a.xlsx=ANSWER"' in refused.stderr
    assert run("import", source, "--answer", "decimal=comma", "--save-mapping", mapping).exit_code == 0
    later = source.rename(tmp_path / "next month.xlsx")
    assert run("import", later, "--mapping", mapping, "-o", out).exit_code == 0
    assert load_case(out)[0].table("loads").rows == (("2", 1250, None, None),)
    assert json.loads(run("check", later, "--mapping", mapping, "--json").stdout)["peak_load_mw"] == 1250


def test_a_faulty_cell_is_written_only_on_request(tmp_path):
    source, out = xlsx(tmp_path / "a.xlsx", {"Gen": "Name|Bus|Pmax|Cost\nA|1|-5|9"}), tmp_path / "out.xlsx"
    assert (run("import", source, "-o", out).exit_code, out.exists()) == (2, False)
    assert (run("import", source, "-o", out, "--allow-errors").exit_code, out.exists()) == (0, True)


def test_one_table_into_a_case(tmp_path):
    source = xlsx(tmp_path / "a.xlsx", {"Demand": "Bus|Load\nB2|5"})
    assert run("import", source, "--into", workbook("small-01"), "-o", tmp_path / "b.gep").exit_code == 0
    case = load_case(tmp_path / "b.gep")[0]
    assert (len(case.records("loads")), len(case.records("lines"))) == (1, 8)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["-o", "a.xlsx"], "would be overwritten"),
        (["-o", "b.csv"], "ends in .gep or .xlsx"),
        (["--answer", "comma"], "QUESTION=ANSWER"),
        (["--mapping", "a.xlsx"], "mapping"),
        (["--mapping", "none.json"], "could not be read"),
    ],
)
def test_bad_options(tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    before = xlsx(tmp_path / "a.xlsx", PLAIN).read_bytes()
    result = run("import", "a.xlsx", *options)
    assert (result.exit_code, message in result.stderr) == (2, True)
    assert (tmp_path / "a.xlsx").read_bytes() == before
