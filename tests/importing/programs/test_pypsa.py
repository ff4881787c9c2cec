import shutil

import numpy as np
import pytest

from gep_desktop.basics import InputError
from gep_desktop.importing.findings import installed_mw, peak_load_mw
from gep_desktop.importing.programs import recognise
from tests.importing.programs.reading import (
    FAULTS,
    WRITTEN,
    attempt,
    by_name,
    imported,
    loads,
    noted,
    profile,
)
from tests.importing.sheets import csvs
from tests.paths import PUBLIC_DATA, needs_public_data

SMALL = {
    "buses": "name|v_nom\nA|380\nB|380",
    "generators": "name|bus|p_nom|marginal_cost\nG|A|500|20",
    "lines": "name|bus0|bus1|x|s_nom\nL|A|B|10|200",
    "loads": "name|bus|p_set\ntown|B|100",
}


@pytest.fixture
def folder(tmp_path):
    def folder(**tables):
        path = csvs(tmp_path / "network", SMALL)
        for name, text in tables.items():
            (path / f"{name.replace('__', '-')}.csv").write_text(text.replace("|", ",") + "\n")
        return path

    return folder


def series(header, *rows):
    return "\n".join([f"|{header}", *(f"{index}|{row}" for index, row in enumerate(rows))])


@pytest.mark.parametrize(
    ("name", "table", "key", "right"),
    [
        ("empty-location", "lines", "susceptance", {"k1": 10, "k2": 5}),
        ("num-parallel", "lines", "capacity_mw", {"k1": 240, "k2": 90}),
        ("num-parallel", "lines", "susceptance", {"k1": 40, "k2": 5}),
        ("storage-hydro", "units", "capacity_mw", {"Ash": 200, "Elm": 150, "Tarn": 60}),
        ("lifetime", "units", "retirement_year", {"G1": 2010, "G2": None}),
        ("quadratic", "units", "marginal_cost", {"G1": 70, "G2": 60}),
        ("zero-snom", "lines", "capacity_mw", {"L": 200}),
        ("typed", "lines", "susceptance", {"L": 380**2 / 100 / 24.6}),
    ],
)
def test_defaults_and_overrides_are_pypsas(name, table, key, right):
    assert by_name(attempt(FAULTS / f"pypsa-{name}"), table, key) == pytest.approx(right)


@pytest.mark.parametrize("hourly", [False, True])
def test_loads_with_a_series_need_no_column(hourly):
    assert peak_load_mw(imported(FAULTS / "pypsa-series", hourly=hourly).case) == pytest.approx(465)


def test_a_quadratic_cost_becomes_steps_with_its_mean():
    steps = imported(FAULTS / "pypsa-quadratic", hourly=True).case.table("offer_steps").rows
    assert steps == tuple(("G1", 0.2, cost) for cost in (30, 50, 70, 90, 110))


def test_what_pypsa_wrote_with_its_hours():
    found = imported(WRITTEN / "pypsa", hourly=True)
    assert found.case == imported(WRITTEN / "pypsa.xlsx", hourly=True).case
    assert found.case.buses == ("North", "East", "South", "Town", "Isle")
    assert {row[:2] for row in found.case.table("profiles").rows} == {("2030-06-01", 1)}
    assert profile(found.case, "Sun")[5:10].tolist() == [0, 0.3, 0.3, 0.3, 0.8]
    assert by_name(found, "storage", "energy_mwh") == {"Pumps": 108, "Battery": 47.5}
    assert by_name(found, "storage", "efficiency") == {"Pumps": 76.5, "Battery": 85.5}
    assert by_name(found, "dc_links", "capacity_mw") == {"Cable": 40}
    assert by_name(found, "units", "marginal_cost")["CCGT"] == pytest.approx(32 / 0.55)


def test_without_hours_every_megawatt_is_kept_or_noted():
    found = imported(WRITTEN / "pypsa")
    assert found.has_hours and not found.case.table("profiles").rows
    kept = installed_mw(found.case) + sum(by_name(found, "wind_farms", "turbines").values())
    assert kept + noted(found, "cut to its mean") == pytest.approx(540 + 300 + 60 + 120 + 150 + 110 + 40)
    assert noted(found, "Storage needs hours") == 49
    assert by_name(found, "dc_links", "capacity_mw") == {"Cable": 40}, "it is all that joins the island"


def test_a_folder_that_excel_saved_with_decimal_commas(tmp_path):
    shutil.copytree(WRITTEN / "pypsa", tmp_path / "pypsa")
    for file in (tmp_path / "pypsa").glob("*.csv"):
        text = (
            file.read_text()
            .replace(",", ";")
            .replace(".", ",")
            .replace("380,0;", "380.0;" if "lines" in file.name else "380;")
        )
        file.write_text(
            text.replace("True", "WAHR").replace("False", "FALSCH"), encoding="utf-8-sig", newline="\r\n"
        )
    ours, theirs = (imported(path, hourly=True).case for path in (tmp_path / "pypsa", WRITTEN / "pypsa"))
    assert ours == theirs


@pytest.mark.parametrize(
    ("times", "weights", "days", "hours"),
    [
        (["1 00:00", "1 00:30", "1 01:00", "1 01:30"], [0.5] * 4, [("2030-01-01", 1)] * 2, [15, 35]),
        (
            ["1 00:00", "1 01:00", "9 00:00", "9 01:00"],
            [90, 90, 7, 7],
            [("2030-01-01", 90)] * 2 + [("2030-01-09", 7)] * 2,
            [10, 20, 30, 40],
        ),
        (
            ["1 00:00", "1 02:00", "1 03:00", "1 06:00"],
            [2, 1, 3, 2],
            [("2030-01-01", 1)] * 8,
            [10, 10, 20, 30, 30, 30, 40, 40],
        ),
    ],
    ids=["half hours", "typical days", "segments"],
)
def test_snapshots_become_hours(folder, times, weights, days, hours):
    snapshots = series(
        "snapshot|objective", *(f"2030-01-0{t}|{w}" for t, w in zip(times, weights, strict=True))
    )
    found = imported(folder(snapshots=snapshots, loads__p_set=series("town", 10, 20, 30, 40)), hourly=True)
    assert [row[:2] for row in found.case.table("profiles").rows] == days
    assert loads(found)["B"] * profile(found.case, "Load B") == pytest.approx(hours)


def test_weights_count_in_blocks_and_may_be_scaled_to_a_year(folder):
    path = folder(snapshots=series("snapshot|objective", "a|3", "b|1"), loads__p_set=series("town", 100, 200))
    blocks = imported(path).case.records("blocks")
    assert sum(block["level"] * block["hours"] for block in blocks) * 200 / 8760 == pytest.approx(125)
    assert [row[1] for row in imported(path, {"weights": "year"}, True).case.table("profiles").rows] == [
        6570,
        2190,
    ]


def test_load_that_changes_sign_keeps_its_balance(folder):
    found = imported(folder(loads__p_set=series("town", 80, -20, "")), hourly=True)
    export = by_name(found, "units", "capacity_mw")["Export of B"] * profile(found.case, "Export of B")
    assert loads(found)["B"] * profile(found.case, "Load B") - export == pytest.approx([80, -20, 100])


def test_a_tie_joins_loads_of_different_shapes(folder):
    tables = {"lines": "name|bus0|bus1|x|s_nom\nL|A|B|0|200", "loads": "name|bus\ntown|B\ncity|A"}
    found = imported(folder(**tables, loads__p_set=series("town|city", "10|40", "30|5")), hourly=True)
    (load,) = found.case.records("loads")
    assert load["peak_mw"] * profile(found.case, load["profile"]) == pytest.approx([50, 35])


def test_opposite_links_are_one_and_optimised_sizes_are_on_request(folder):
    links = "name|bus0|bus1|p_nom\nout|A|B|50\nback|B|A|40"
    generators = "name|bus|p_nom|p_nom_extendable|p_nom_opt|sign|marginal_cost\n"
    generators += "G|A|5|True|90|1|20\nShed|B|9e3|||1e-3|3"
    path = folder(links=links, generators=generators)
    found = imported(path, {"capacities": "optimised"}, hourly=True)
    assert by_name(found, "dc_links", "capacity_mw") == {"out": 50}
    assert by_name(found, "units", "capacity_mw") == {"G": 90, "Shed": 9}
    assert by_name(found, "units", "marginal_cost")["Shed"] == 3000
    assert by_name(imported(path), "units", "capacity_mw")["G"] == 5
    assert noted(imported(path), "DC links are left out") == 50


def test_headers_and_columns_as_an_editor_leaves_them(folder):
    found = imported(folder(generators="Name|Bus|P Nom\nG|A|70", loads__p_set="town\n40\n60"))
    assert (installed_mw(found.case), loads(found)) == (70, {"B": 60})


def test_an_unknown_line_type_is_one_question(folder):
    path = folder(lines="name|bus0|bus1|type|length|s_nom\nL|A|B|Ours|50|200\nM|A|B|Ours|100|200")
    assert [(q.name, q.default) for q in attempt(path).questions] == [("line-type:Ours", None)]
    found = imported(path, {"line-type:Ours": "0.2888"})
    assert by_name(found, "lines", "susceptance") == pytest.approx({"L": 100, "M": 50})


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"generators": "name|bus|p_nom\nG|A|lots"}, 'generators.csv, cell C2: "lots" is not a number'),
        ({"generators": "name|bus|p_nom\nG|Z|1"}, 'generators.csv, row 2: Bus "Z" is not among'),
        ({"generators": "name|bus|p_nom\nG|A|1\nG|B|2"}, "generators.csv, row 3: .* earlier row"),
        ({"loads__p_set": "Our load\n" + series("town", 1)}, "loads-p_set.csv: Its first row names none"),
        ({"loads__p_set": series("town", 1, "#REF!")}, "loads-p_set.csv, cell B3"),
        (
            {"loads__p_set": series("town", 1), "snapshots": series("snapshot", "a", "b")},
            "1 rows for 2 snapshots",
        ),
    ],
)
def test_refusals_name_the_cell(folder, tables, message):
    with pytest.raises(InputError, match=message):
        attempt(folder(**tables))


def test_tables_with_columns_of_the_users_own_are_not_pypsas(folder):
    assert not recognise([folder(generators="name|bus|p_nom|Forced outage rate (%)\nG|A|500|4")])


@needs_public_data
def test_scigrid():
    found = imported(PUBLIC_DATA / "pypsa-scigrid-de", hourly=True)
    case = found.case
    assert (len(case.buses), len(case.records("lines")), round(installed_mw(case))) == (585, 948, 172_541)
    assert sum(by_name(found, "storage", "capacity_mw").values()) == pytest.approx(9179.5)
    total = np.sum(
        [load["peak_mw"] * profile(case, load["profile"]) for load in case.records("loads")], axis=0
    )
    assert (len(total), round(total.max())) == (24, 58_425)
    assert [row for row in found.rows if row[1] != row[2]] == [("loads", 489, 485)], "four have no p_set"


@needs_public_data
def test_lines_of_a_dc_grid_go_by_their_resistance():
    found = imported(PUBLIC_DATA / "pypsa-ac-dc")
    assert (len(found.case.buses), len(found.case.records("lines")), len(found.case.records("dc_links"))) == (
        9,
        7,
        4,
    )
