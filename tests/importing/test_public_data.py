import pytest

from gep_desktop.case._case import Table
from gep_desktop.importing.findings._totals import totals
from gep_desktop.planning._solve import solve
from tests.importing.sheets import imported, said
from tests.paths import PUBLIC_DATA, needs_public_data

pytestmark = needs_public_data

TOTALS = {
    "dtu24": {
        "Units": "12",
        "Installed": "3,375 MW",
        "Lines": "34",
        "Peak load": "2,650.5 MW",
        "Wind": "1,200 MW",
    },
    "oats": {"Units": "33", "Installed": "3,405 MW", "Lines": "38", "Peak load": "2,850 MW", "Buses": "24"},
    "lego": {"Buses": "9", "Lines": "6", "Wind": "2,300 MW", "Wind scenarios": "168", "Load blocks": "20"},
    "rts-gmlc": {"Buses": "73", "Lines": "120", "Peak load": "8,550 MW", "Wind": "2,507.9 MW"},
}


@pytest.mark.parametrize("name", TOTALS)
def test_imports_with_no_mapping_and_solves(name):
    outcome = imported(PUBLIC_DATA / name)
    assert totals(outcome.case).items() >= TOTALS[name].items()
    assert said(outcome, "error") == ""
    bus = outcome.case.records("loads")[0]["bus"]
    cheap = {"capacity_mw": 50.0, "marginal_cost": 1.0, "investment_cost": 10.0, "payback_years": 40.0}
    case = outcome.case.with_tables(
        Table.of("candidate_units", [{"name": "New", "count": 1, "buses": bus, **cheap}])
    )
    result = solve(case)
    assert result.status == "optimal"
    assert [build.location for build in result.plan] == [bus]


def test_speeds_go_to_the_farms_of_another_data_set():
    files = [PUBLIC_DATA / "rts-gmlc" / name for name in ("bus.csv", "branch.csv", "gen.csv")]
    case = imported(*files, PUBLIC_DATA / "rts-wind-speeds" / "windspeed_data.csv").case
    assert sorted(case.table("wind_speeds").sites) == sorted(case.sites)
    assert {site["measure"] for site in case.records("wind_sites")} == {"speed"}


FLEET = "maximum_capacity_existing_generators.csv"
WITH_ANSWERS = {
    "ams": (
        {"unit:power": "p.u."},
        {"Units": "5", "Installed": "11,430 MW", "Lines": "7", "Peak load": "1,000 MW"},
    ),
    "gridcal": ({}, {"Buses": "14", "Lines": "20", "Units": "5", "Peak load": "259 MW", "Wind": "0 MW"}),
    "ieee96": ({}, {"Buses": "73", "Lines": "120", "Installed": "10,215 MW", "Peak load": "9,405 MW"}),
    "aemo": (
        {
            f"field:{FLEET}:bus": "Region",
            f"field:{FLEET}:fuel_price": "add-later",
            "solar-output": "100",
            "missing:load": "add-later",
        },
        {"Buses": "5", "Units": "177", "Installed": "48,609.9 MW", "Wind": "10,432.9 MW"},
    ),
}


@pytest.mark.parametrize("name", WITH_ANSWERS)
def test_reaches_its_totals_with_few_answers(name):
    answers, figures = WITH_ANSWERS[name]
    outcome = imported(PUBLIC_DATA / name, answers=answers, whole=True)
    assert totals(outcome.case).items() >= figures.items()


def test_what_rts_gmlc_loses_stays_with_the_case():
    notes = imported(PUBLIC_DATA / "rts-gmlc").case.records("import_notes")
    assert [note["mw"] for note in notes if note["action"] == "left out"] == [2915.9, 100, 50]
