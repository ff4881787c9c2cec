import numpy as np
import pytest

from gep_desktop.basics import InputError
from gep_desktop.case import Case
from gep_desktop.importing.cells import Allowance
from gep_desktop.importing.findings import Report, installed_mw, peak_load_mw
from gep_desktop.importing.programs import join_ties, read_weather, recognise
from tests.importing.programs.reading import FAULTS, WRITTEN, by_name, imported, noted
from tests.paths import PUBLIC_DATA, needs_public_data

GENFUEL = (FAULTS / "genfuel.m").read_text()


def weather(path, answers=None):
    grid = read_weather(path.read_text(encoding="utf-8"), Allowance(path.name), Report(answers or {}))
    return np.array([row[1] for row in grid.rows[3:]])


def test_genfuel_marks_wind_and_solar():
    found = imported(FAULTS / "genfuel.m")
    assert (by_name(found, "units", "group"), by_name(found, "wind_farms", "turbines")) == (
        {"G1": "coal"},
        {"G2": 150},
    )
    assert noted(found, "Solar plant with no series") == 90
    assert installed_mw(imported(FAULTS / "genfuel.m", {"solar-output": "20"}).case) == 218


def test_infinity_is_no_limit():
    found = imported(FAULTS / "inf.m")
    assert (installed_mw(found.case), by_name(found, "lines", "capacity_mw")) == (200, {"L1": None})


def test_hours_keep_matpowers_dc_lines_and_cost_curves(tmp_path):
    links = "mpc.dcline = [1 3 1 0 0 0 0 1 1 -60 60 0 0 0 0 0 0; 1 2 0 0 0 0 0 1 1 -9 9 0 0 0 0 0 0];"
    curve = "1 0 0 4 50 900 100 1900 150 2700 180 3900;"
    (tmp_path / "case.m").write_text(GENFUEL.replace("2 0 0 3 0 20 0;", curve) + links)
    found = imported(tmp_path / "case.m", hourly=True)
    assert by_name(found, "dc_links", "capacity_mw") == {"DC1": 60}
    steps = [cell for row in found.case.table("offer_steps").rows for cell in row[1:]]
    assert steps == pytest.approx([0.75, (100 * 20 + 50 * 16) / 150, 0.25, 40]), "a falling step is pooled"
    plain = imported(tmp_path / "case.m")
    assert noted(plain, "unless you import with hours") == 60
    assert not plain.case.tables.keys() & {"dc_links", "offer_steps"}


def test_ties_join_their_buses_in_every_table():
    case = Case.of(
        buses=[{"bus": bus} for bus in "ABCD"],
        lines=[{"name": f"{a}{b}", "from_bus": a, "to_bus": b, "susceptance": 1.0} for a, b in ("AC", "CD")],
        loads=[
            {"bus": "B", "peak_mw": 1.0},
            {"bus": "C", "peak_mw": 2.0},
            {"bus": "C", "peak_mw": 9.0, "year": 2},
        ],
        candidate_units=[{"name": "New", "buses": "B, C, D"}],
        commitments=[{"candidate": "New", "location": "C"}],
    )
    joined = join_ties(case, [("C", "B"), ("B", "A")], Report(), "file")
    assert joined.buses == ("A", "D")
    assert [row[:3] for row in joined.table("lines").rows] == [("CD", "A", "D")]
    assert [row[:3] for row in joined.table("loads").rows] == [("A", 3, None), ("A", 9, 2)]
    assert (joined.records("candidate_units")[0]["buses"], joined.records("commitments")[0]["location"]) == (
        "A, D",
        "A",
    )
    assert len(joined.records("import_notes")) == 2


@pytest.mark.parametrize(
    ("file", "mean"), [("wind-50m.srw", 7.5), ("wind-one-height.srw", 7.5), ("ninja-kw.csv", 0.25)]
)
def test_header_rows_are_not_hours(file, mean):
    values = weather(FAULTS / file)
    assert (len(values), values.mean()) == (24, pytest.approx(mean))


def test_other_text_is_not_weather():
    assert read_weather("# Our units\nName,Speed\n" + "a,1\n" * 9, Allowance("a.csv"), Report()) is None


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ("grid.sav", "PSS/E.*Power Flow Raw Data"),
        ("grid.PWB", "PowerWorld.*Save Case As"),
        ("elec.nc", r"netCDF.*Network\('elec.nc'\).export_to_csv_folder"),
        ("model.xml", "PLEXOS database.*Excel workbook"),
        ("settings/genx_settings.yml", "GenX case"),
    ],
)
def test_a_format_that_is_not_read_is_named(tmp_path, file, message):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text("<MasterDataSet>")
    for path in [tmp_path] + [tmp_path / file] * ("/" not in file):
        with pytest.raises(InputError, match=message):
            recognise([path])


def test_signatures_look_at_content(tmp_path):
    (tmp_path / "grid.txt").write_bytes((FAULTS / "three-bus.raw").read_bytes())
    (tmp_path / "mapping.json").write_text('{"tables": {}}')
    (tmp_path / "grid.sav").write_text("")
    (tmp_path / "damaged.xlsx").write_text("PK")
    found = recognise([tmp_path, WRITTEN / "pandapower.xlsx", *(WRITTEN / "pypsa").glob("*.csv")])
    assert [(each.format, each.path.name) for each in found] == [
        ("PSS/E", "grid.txt"),
        ("pandapower", "pandapower.xlsx"),
        ("PyPSA", "pypsa"),
    ]


@needs_public_data
def test_public_files():
    texas = imported(PUBLIC_DATA / "activsg" / "case_ACTIVSg2000.m")
    assert round(sum(by_name(texas, "wind_farms", "turbines").values())) == 8962
    assert round(noted(texas, "Solar plant with no series")) == 402
    tied = imported(PUBLIC_DATA / "pglib-hard" / "pglib_opf_case1803_snem.m").case
    assert (len(tied.buses), len(tied.records("lines")), round(peak_load_mw(tied))) == (1801, 2793, 29_227)
    srw = PUBLIC_DATA / "sam-srw" / "AZ Eastern-Rolling Hills.srw"
    assert weather(srw).mean() == pytest.approx(6.316, abs=5e-4)
    assert weather(srw, {"height": "140"})[0] == 5.72
