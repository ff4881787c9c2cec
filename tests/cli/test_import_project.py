from click.testing import CliRunner

from gep_desktop.cli._import import command
from gep_desktop.projects import Project, load_case, save_project
from tests.paths import workbook


def test_a_project_converts_to_a_workbook(tmp_path):
    case = load_case(workbook("small-01"))[0]
    save_project(Project(case), tmp_path / "a.gep")
    result = CliRunner().invoke(command, [str(tmp_path / "a.gep"), "-o", str(tmp_path / "a.xlsx")])
    assert result.exit_code == 0
    assert load_case(tmp_path / "a.xlsx")[0] == case
