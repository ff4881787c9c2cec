"""A workbook exported by version 1.0 opens whole. The fixture is never written again."""

from pathlib import Path

from gep_desktop.case._case import Case, Table
from gep_desktop.case._checks import check_case
from gep_desktop.case._schema import TABLES
from gep_desktop.projects._load import load_case

FIXTURE = Path(__file__).parent / "fixtures" / "workbook-1.xlsx"
# fmt: off
SETTINGS = {
    "name": "Ørsted, Nord", "years": 3, "first_year": 2030, "discount_rate": 7.5, "load_growth": 2.0,
    "load_factor": 0.95, "value_of_lost_load": 3000.0, "outages": "single", "samples": 500,
    "wind_scenarios": 50, "seed": 7, "cost_method": "annuity", "risk_weight": 0.25, "cvar_level": 80.0,
    "base_mva": 200.0,
}
ROWS = {
    "units": [("=1+1", "007", 2, 150.0, 21.5, 4.0, True, "coal", 30.0, 1990, 2032)],
    "lines": [("NA", "007", "East", 12.5, 180.0, 0.5, -2.0, 1985, 2060)],
    "loads": [("East", 210.0, None), ("East", 240.0, 2032)],
    "blocks": [("base", 0.6, 8000.0), ("peak", 1.0, 760.0)],
    "candidate_units": [("Gas", 2, "007, East", 60.0, 45.0, 3.0, 800.0, 25.0, "gas", 15.0, 1, 2031, 2032)],
    "wind_sites": [("Hill", "East", 8.5, 2.1, "speed"), ("Coast", "007", 9.5, 1.9, "output")],
    "wind_speeds": [("calm", 0.4, 3.5, 0.1), ("gale", 0.6, 14.0, 0.9)],
    "wind_correlation": [("Hill", 1.0, 0.6), ("Coast", 0.6, 1.0)],
    "power_curves": [("T2", 3.0, 0.0), ("T2", 12.0, 2000.0), ("T2", 25.0, 2000.0)],
    "wind_farms": [("Old", "Hill", 10.0, "T2", False, 2.0, 40.0, 2015, 2040)],
    "candidate_farms": [("Farm", 1, "all", 20.0, "T2", 1300.0, 20.0, 1.5, 35.0, 1, 2031, 2032)],
    "investment_costs": [("Gas", "East", 2031, 2.5e6)],
    "buses": [("007", 9.5, 55.25, 200.0), ("East", 11.0, 55.5, 120.0)],
    "commitments": [("Gas", "007", 2031)],
    "budgets": [(2030, 9e7)],
    "futures": [("Low", 1.0, 0.5, 1.1), ("High", 3.0, 1.5, 0.9)],
    "fuel_factors": [("High", "gas", 1.4)],
}
# fmt: on
SITES = dict.fromkeys(("wind_speeds", "wind_correlation"), ("Hill", "Coast"))


def widened(key, row):
    """Columns that were added since are blank."""
    return row + (None,) * (len(TABLES[key].columns) - len(row))


CASE = Case(
    SETTINGS,
    {
        key: Table(key, tuple(widened(key, row) for row in rows), SITES.get(key, ()))
        for key, rows in ROWS.items()
    },
)


def test_every_table_and_setting_of_an_earlier_export_is_read():
    case, remarks = load_case(FIXTURE)
    assert (case, remarks) == (CASE, [])
    assert [problem for problem in check_case(case) if problem.severity == "error"] == []
