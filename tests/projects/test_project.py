import json
import os
import random
import subprocess
import sys
import zipfile
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gep_desktop.basics import InputError
from gep_desktop.case._case import Case, Table
from gep_desktop.case._schema import SETTINGS, TABLES
from gep_desktop.projects import _project_format
from gep_desktop.projects._project import Project, Run
from gep_desktop.projects._project_file import load_project, save_project
from gep_desktop.results._result import Build, Result, YearResult
from gep_desktop.results._study import Study, Sweep, SweepPoint, SystemView
from tests.paths import ROOT
from tests.projects.make_fixture import hourly_case

FIXTURES = ROOT / "tests" / "projects" / "fixtures"
CASE = Case.of({"name": "007"}, loads=[{"bus": "007", "peak_mw": 1.5}, {"bus": "=1+1", "peak_mw": "n/a"}])
RESULT = Result(
    (Build("gas", "007", 2027),),
    0.1 + 0.2,
    0.0,
    (YearResult(2027, 1.0, 5.0, 2.0, 0.0, 9.0, 0.0, {"007": 12.5}),),
    status="time_limit",
    gap=float("inf"),
)
OUTCOMES = (RESULT, Study(Sweep("turbines", (1.0,)), (SweepPoint(1.0, RESULT),)), SystemView(RESULT, RESULT))
PROJECT = Project(CASE, tuple(Run("Ø <b>", datetime(2027, 1, 2, 3, 4), CASE, item) for item in OUTCOMES))

cells = st.one_of(
    st.none(), st.booleans(), st.integers(), st.floats(), st.text(max_size=5), st.sampled_from(["007", "NaN"])
)


@st.composite
def tables(draw):
    spec = draw(st.sampled_from(list(TABLES.values())))
    sites = tuple(draw(st.lists(st.text(max_size=3), max_size=3))) if spec.per_site else ()
    row = st.tuples(*[cells] * (len(spec.columns) + len(sites)))
    return Table(spec.key, tuple(draw(st.lists(row, max_size=3))), sites)


@pytest.fixture
def path(tmp_path):
    save_project(PROJECT, tmp_path / "plan é.gep")
    return tmp_path / "plan é.gep"


def rewrite(path, member, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    content = json.loads(members[member])
    change(content)
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in {**members, member: json.dumps(content)}.items():
            archive.writestr(name, data)


def test_every_kind_of_run_comes_back_and_a_shared_table_is_stored_once(path):
    assert repr(load_project(path)) == repr(PROJECT)
    with zipfile.ZipFile(path) as archive:
        assert archive.namelist() == ["manifest.json", "tables/0.jsonl", "project.json"]


@settings(max_examples=40)
@given(st.dictionaries(st.sampled_from(list(SETTINGS)), cells), st.lists(tables(), max_size=3))
def test_any_cell_keeps_its_value_and_type(tmp_path_factory, given_settings, given_tables):
    case = Case(given_settings).with_tables(*given_tables)
    path = tmp_path_factory.getbasetemp() / "any.gep"
    save_project(Project(case), path)
    assert repr(load_project(path).case) == repr(case)


@pytest.mark.parametrize(
    ("member", "change", "message"),
    [
        ("manifest.json", lambda m: m.update(format=99), "newer version"),
        ("project.json", lambda p: p["case"]["settings"].update(storage=1), "newer version"),
        ("project.json", lambda p: p["tables"][0].update(key="reserves"), "newer version"),
        ("manifest.json", lambda m: m.update(format="1"), "damaged"),
        ("project.json", lambda p: p["case"].update(tables=[5]), "damaged"),
        ("project.json", lambda p: p["runs"][0]["result"].update(status="great"), "damaged"),
        ("project.json", lambda p: p["runs"][0].pop("result"), "damaged"),
        ("tables/0.jsonl", lambda rows: rows.pop(), "damaged"),
        ("tables/0.jsonl", lambda rows: rows[0].pop(), "damaged"),
        ("tables/0.jsonl", lambda rows: rows[0].__setitem__(0, ["list"]), "damaged"),
    ],
)
def test_a_newer_or_damaged_project_is_refused_and_never_overwritten(path, member, change, message):
    rewrite(path, member, change)
    before = path.read_bytes()
    with pytest.raises(InputError, match=message):
        load_project(path)
    with pytest.raises(InputError, match="left as it is"):
        save_project(PROJECT, path)
    assert path.read_bytes() == before


def test_no_cut_or_flipped_byte_gives_a_different_project(path):
    project = Project(CASE.with_tables(hours(1, 2)), PROJECT.runs)
    save_project(project, path)
    whole = path.read_bytes()
    for place in range(0, len(whole), 3):
        for broken in (whole[:place], whole[:place] + bytes([whole[place] ^ 0xFF]) + whole[place + 1 :]):
            path.write_bytes(broken)
            try:
                assert load_project(path) == project
            except InputError as error:
                assert path.name in str(error)


def hours(days, profiles):
    chance = random.Random(1)
    rows = (
        (f"d{h // 24}", None, *(round(chance.random(), 3) for _ in range(profiles))) for h in range(24 * days)
    )
    return Table("profiles", tuple(rows), tuple(f"p{number}" for number in range(profiles)))


def test_profiles_are_packed_and_lose_nothing(path):
    table = (
        hours(365, 10).with_cell(5, 3, None).with_cell(6, 3, -0.0).with_cell(7, 4, "n/a").with_cell(8, 5, 1)
    )
    project = Project(CASE.with_tables(table))
    save_project(project, path)
    assert repr(load_project(path)) == repr(project)
    with zipfile.ZipFile(path) as archive:
        assert json.loads(archive.read("project.json"))["tables"][1]["packed"] == [2, 3, *range(6, 12)]
        assert archive.getinfo("tables/1.bin").file_size < 3 * 8 * 8760


@pytest.mark.parametrize("packed", [[2], [2, 2], [2, 9], [3, 2, 1]])
def test_packed_columns_that_do_not_fit_are_damage(path, packed):
    save_project(Project(Case().with_tables(hours(1, 2))), path)
    rewrite(path, "project.json", lambda p: p["tables"][0].update(packed=packed))
    with pytest.raises(InputError, match="damaged"):
        load_project(path)


def test_the_size_limit_holds_both_ways(path, monkeypatch):
    monkeypatch.setattr(_project_format, "MOST_UNPACKED_BYTES", 500)
    with pytest.raises(InputError, match="the limit"):
        load_project(path)
    with pytest.raises(InputError, match="too large"):
        save_project(PROJECT, path.with_name("other.gep"))
    assert list(path.parent.iterdir()) == [path]


def test_upgrades_run_in_order(path, monkeypatch):
    def appending(word):
        def upgrade(content):
            content["case"]["settings"]["name"] += word
            return content

        return upgrade

    now = _project_format.FORMAT
    monkeypatch.setattr(_project_format, "FORMAT", now + 2)
    monkeypatch.setattr(_project_format, "UPGRADES", {now: appending(" a"), now + 1: appending(" b")})
    assert load_project(path).case.setting("name") == "007 a b"


def test_columns_are_matched_by_name_and_missing_ones_are_blank(path):
    rewrite(path, "project.json", lambda p: p["tables"][0].update(columns=["peak_mw", "bus"]))
    rewrite(path, "tables/0.jsonl", lambda rows: rows.__setitem__(slice(None), [[r[1], r[0]] for r in rows]))
    assert load_project(path) == PROJECT


def test_a_save_killed_midway_leaves_the_old_file_whole(path):
    code = (
        "import os, sys, zipfile; from gep_desktop.projects import load_project, save_project, Project;"
        "zipfile.ZipFile.close = lambda archive: (archive.fp.flush(), os._exit(9));"
        "save_project(Project(), sys.argv[1], protect=False)"
    )
    assert subprocess.run([sys.executable, "-c", code, os.fspath(path)], cwd=ROOT).returncode == 9
    assert load_project(path) == PROJECT


def test_a_project_of_format_1_opens():
    """The fixture must never be saved again: it stands for files that users already have."""
    project = load_project(FIXTURES / "format-1.gep")
    study, result = (run.outcome for run in project.runs)
    assert [run.name for run in project.runs] == ["Failure study", "Base case"]
    assert (len(project.case.buses), project.case.setting("outages")) == (24, "single")
    assert result.expected_profit == pytest.approx(963_409, abs=1)
    assert [point.value for point in study.points if point.naive] == [17, 18]


def test_a_project_of_format_2_opens():
    project = load_project(FIXTURES / "format-2.gep")
    study, view, result = (run.outcome for run in project.runs)
    assert project.case == hourly_case()
    assert len(study.points) == 2
    assert view.company.plan == result.plan
    assert {build.candidate for build in result.plan} == {"Solar", "Battery"}


@pytest.mark.parametrize("number", range(1, _project_format.FORMAT + 1))
def test_nothing_in_a_stored_project_is_lost_by_saving_it_again(tmp_path, number):
    old = FIXTURES / f"format-{number}.gep"
    project = load_project(old)
    save_project(project, tmp_path / "again.gep")
    assert load_project(tmp_path / "again.gep").case == project.case
    with zipfile.ZipFile(old) as before, zipfile.ZipFile(tmp_path / "again.gep") as after:
        stored, saved = (json.loads(archive.read("project.json")) for archive in (before, after))
    assert dict(leaves(stored)).items() <= dict(leaves(saved)).items()


def leaves(content, place=()):
    if isinstance(content, dict | list):
        for key, value in content.items() if isinstance(content, dict) else enumerate(content):
            yield from leaves(value, (*place, key))
    else:
        yield place, content
