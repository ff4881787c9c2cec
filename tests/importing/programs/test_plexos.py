import datetime
from collections import Counter

import pytest

from gep_desktop.importing.findings import peak_load_mw
from tests.importing import sheets
from tests.importing.programs.reading import (
    attempt,
    by_name,
    imported,
    loads,
    noted,
    profile,
    sheet,
    sheet_of,
)
from tests.paths import PUBLIC_DATA, needs_public_data

OBJECTS = {"Node": "A B", "Region": "R", "Line": "AB", "Generator": "G", "Fuel": "Gas", "Model": "Base High"}
MEMBERSHIPS = [
    *(("Node", "Region", node, "R") for node in "AB"),
    ("Line", "Node From", "AB", "A"),
    ("Line", "Node To", "AB", "B"),
    ("Generator", "Nodes", "G", "A"),
    ("Generator", "Fuels", "G", "Gas"),
    ("Battery", "Node", "Cells", "B"),
    ("Model", "Scenarios", "High", "Dear gas"),
    *(("Model", "Horizon", model, "2030") for model in ("Base", "High")),
]
FIELDS = ("band_id", "date_from", "date_to", "pattern", "filename", "scenario")


def entry(kind, name, prop, value, **more):
    return [
        "System",
        kind,
        f"{kind}s",
        "System",
        name,
        prop,
        value,
        *map(({"band_id": 1} | more).get, FIELDS),
    ]


def generator(prop, *values, **more):
    return [
        entry("Generator", "G", prop, value, band_id=band, **more) for band, value in enumerate(values, 1)
    ]


PROPERTIES = [
    entry("Region", "R", "Load", 90),
    entry("Node", "A", "Load Participation Factor", 0.25),
    entry("Node", "B", "Load Participation Factor", 0.75),
    entry("Line", "AB", "Max Flow", 80),
    entry("Line", "AB", "Reactance", 0.05),
    entry("Fuel", "Gas", "Price", 4),
    entry("Fuel", "Gas", "Price", 6, scenario="{Object}Dear gas"),
    *generator("Units", 2),
    *generator("Max Capacity", 100),
    *generator("VO&M Charge", 1),
]


@pytest.fixture
def book(tmp_path):
    def book(*properties, **objects):
        kinds = (OBJECTS | objects).items()
        heads = ["parent_class", "child_class", "collection", "parent_object", "child_object"]
        tables = {
            "Objects": [
                ["class", "name", "category"],
                *([k, n, "-"] for k, names in kinds for n in names.split()),
            ],
            "Memberships": [heads, *([kind, "", *rest] for kind, *rest in MEMBERSHIPS)],
            "Attributes": [["name", "class", "attribute", "value"], ["2030", "Horizon", "Date From", 47484]],
            "Properties": [[*heads, "property", "value", *FIELDS], *PROPERTIES, *properties],
        }
        return sheets.xlsx(tmp_path / "model.xlsx", tables)

    return book


@pytest.mark.parametrize(
    ("properties", "cost", "steps"),
    [
        (generator("Heat Rate", 8), 33, []),
        (generator("Heat Rate", 8000), 33, []),
        ([*generator("Heat Rate Base", 100), *generator("Heat Rate Incr", 7)], 33, [(1, 29)]),
        ([*generator("Load Point", 50, 100), *generator("Heat Rate Incr", 7, 9)], 33, [(0.5, 29), (0.5, 37)]),
        ([*generator("Load Point", 50, 100), *generator("Heat Rate", 7, 8)], 33, [(0.5, 29), (0.5, 37)]),
        (
            [
                *generator("Load Point", 50, 100),
                *generator("Heat Rate", 9),
                *generator("Heat Rate Incr", 6, 7),
            ],
            33,
            [(0.5, 25), (0.5, 29)],
        ),
        (
            [*generator("Offer Quantity", 50, 150), *generator("Offer Price", 12, 40)],
            33,
            [(0.25, 12), (0.75, 40)],
        ),
    ],
    ids=["GJ/MWh", "Btu/kWh", "base", "marginal bands", "average bands", "average at first point", "offers"],
)
def test_heat_rate_schemes(book, properties, cost, steps):
    found = imported(book(*properties), hourly=True)
    assert by_name(found, "units", "marginal_cost") == {"G": cost}
    assert [row[1:] for row in found.case.table("offer_steps").rows] == steps


def test_a_model_chooses_the_scenarios(book):
    path = book(*generator("Heat Rate", 8), *generator("Max Energy Month", 5))
    base, high = imported(path), imported(path, {"model": "High"})
    assert (by_name(base, "units", "marginal_cost"), by_name(high, "units", "marginal_cost")) == (
        {"G": 33},
        {"G": 49},
    )
    assert (loads(base), by_name(base, "units", "count")) == ({"A": 22.5, "B": 67.5}, {"G": 2})
    assert noted(base, "Max Energy Month is not applied") == 200


def test_dated_units_give_the_years_of_service(book):
    def units(value, year):
        return entry("Line", "AB", "Units", value, date_from=datetime.datetime(year, 1, 1))

    found = imported(book(entry("Line", "AB", "Units", 0), units(1, 2032), units(0, 2040)))
    (line,) = found.case.records("lines")
    assert (line["commissioning_year"], line["retirement_year"], found.case.setting("first_year")) == (
        2032,
        2040,
        2030,
    )


@pytest.mark.parametrize(
    "text",
    [
        "Year|Month|Day|Period|R\n" + "\n".join(f"2030|1|1|{p}|{100 + p}" for p in range(1, 25)),
        "Year|Month|Day|"
        + "|".join(map(str, range(1, 49)))
        + "\n2030|1|1|"
        + "|".join(str(101 + p // 2) for p in range(48)),
        "DateTime|Value\n" + "\n".join(f"2030-01-01 {p:02}:00|{101 + p}" for p in range(24)),
        "Name|Year|Month|Day|Period|Value\n"
        + "\n".join(f"{n}|2030|1|1|{p}|{v + p}" for p in range(1, 25) for n, v in (("R", 100), ("S", 7))),
    ],
    ids=["names across", "half hours across", "one value", "names down"],
)
@pytest.mark.parametrize("given", [True, False], ids=["given", "by its path"])
def test_data_files(book, tmp_path, text, given):
    cells = [
        entry("Battery", "Cells", *pair)
        for pair in (("Units", 1), ("Max Power", 10), ("Capacity", 40), ("Min SoC", 10))
    ]
    path = book(entry("Region", "R", "Load", 0, filename="DATA\\Load.csv"), *cells, Battery="Cells")
    if not given:
        (tmp_path / "Data").mkdir()
        (tmp_path / "Data" / "load.csv").write_text(text.replace("|", ","))
    found = imported(path, hourly=True, others=[sheet(text, "load.csv")] * given)
    assert 4 * loads(found)["A"] * profile(found.case, "Load A") == pytest.approx(range(101, 125))
    assert len(found.used) == given
    assert [(s["energy_mwh"], s["efficiency"]) for s in found.case.records("storage")] == [(36, 70)]


def test_load_in_a_missing_file_is_a_question(book):
    path = book(entry("Region", "R", "Load", 0, filename="load.csv"))
    (question,) = (question for question in attempt(path).questions if question.default is None)
    assert "load.csv" in question.text
    assert loads(imported(path, {question.name: "200"})) == {"A": 50, "B": 150}


@needs_public_data
def test_rts_gmlc_differs_from_its_csv_files_only_by_its_taps():
    rts, more = PUBLIC_DATA / "rts-gmlc", PUBLIC_DATA / "rts-gmlc-more"
    series = [sheet_of(path) for folder in (rts, more) for path in folder.glob("DAY_AHEAD_*.csv")]
    found = imported(PUBLIC_DATA / "plexos" / "rts_PLEXOS.xlsx", hourly=True, others=series)
    ours, theirs = found.case, sheets.imported(rts / "bus.csv", rts / "branch.csv", rts / "gen.csv").case
    lines = {line["name"]: line for line in ours.records("lines")}
    taps = Counter()
    for line in theirs.records("lines"):
        own = lines.pop(line["name"])
        assert all(own[key] == line[key] for key in ("from_bus", "to_bus", "capacity_mw"))
        taps[round(own["susceptance"] / line["susceptance"], 9)] += 1
    assert (lines, taps) == ({}, {1: 105, 1.015: 9, 1.03: 6})
    costs = by_name(found, "units", "marginal_cost")
    for unit in theirs.records("units"):
        assert costs[unit["name"]] == pytest.approx(unit["marginal_cost"], abs=0.1)
    assert (len(ours.buses), peak_load_mw(ours), len(found.used)) == (73, pytest.approx(8550), 5)
    assert (len(ours.table("profiles").rows), by_name(found, "dc_links", "capacity_mw")) == (
        8784,
        {"113_316_1": 100},
    )
    assert [(s["capacity_mw"], s["energy_mwh"], s["efficiency"]) for s in ours.records("storage")] == [
        (50, 150, 85)
    ]
