"""Programs' files through the importer, as the command and the window take them."""

import pytest

from gep_desktop.importing import read_series
from gep_desktop.importing.findings import installed_mw
from gep_desktop.projects import Project, load_case, save_project
from tests.importing.programs.reading import FAULTS, WRITTEN
from tests.importing.sheets import column, imported, xlsx


def test_a_raw_file_with_a_workbook_of_costs_and_candidates(tmp_path):
    sheets = {
        "Costs": "Bus|Unit id|Marginal cost ($/MWh)\n1|1|20\n2|1|45",
        "Candidate units": "Name|Count|Buses|Capacity (MW)|Marginal cost ($/MWh)|Investment cost ($/kW)|"
        "Payback (years)\nNew|1|3|50|30|900|25",
    }
    outcome = imported(FAULTS / "three-bus.raw", xlsx(tmp_path / "ours.xlsx", sheets))
    assert (column(outcome, "units", "marginal_cost"), installed_mw(outcome.case)) == ([20, 45], 350)
    assert (column(outcome, "candidate_units", "name"), outcome.questions) == (["New"], [])


@pytest.mark.parametrize("path", [WRITTEN / "pypsa", WRITTEN / "pandapower.json"], ids=lambda path: path.name)
def test_the_case_and_its_notes_survive_saving(tmp_path, path):
    case = imported(path).case
    save_project(Project(case), tmp_path / "case.gep")
    assert load_case(tmp_path / "case.gep")[0] == case
    assert case.records("import_notes")


def test_two_sites_of_one_year_are_two_series():
    found = read_series([FAULTS / "wind-50m.srw", FAULTS / "wind-one-height.srw"], "wind")
    assert [len(trace.values) for trace in found.traces.values()] == [24, 24]


def test_calendar_years_get_a_first_year():
    case = imported(FAULTS / "pypsa-lifetime", answers={"first-year": "2030"}).case
    assert (case.setting("first_year"), case.records("units")[0]["retirement_year"]) == (2030, 2010)
