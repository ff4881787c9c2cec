"""Saves a project with hours and every kind of run as the fixture of the current format.

    python -m tests.projects.make_fixture

Once a format is released its fixture stands for users' files, and must not be made again.
"""

from datetime import datetime

from gep_desktop.case import Table, with_new_case_defaults
from gep_desktop.jobs import Job
from gep_desktop.projects import Project, Run, save_project
from gep_desktop.projects._project_format import FORMAT
from gep_desktop.results import Monitor, Sweep
from tests.builders import candidate, line, one_bus, unit
from tests.paths import ROOT

STORE = {"capacity_mw": 10.0, "energy_mwh": 20.0, "efficiency": 85.0}
HOURS = Table(
    "profiles",
    (
        ("Winter", 1460.0, 0.5, 0.0),
        ("Winter", None, 0.7, 0.3),
        ("Winter", None, None, 0.0),
        ("Summer", 1460.0, 0.4, 0.1),
        ("Summer", None, 0.6, 0.9),
        ("Summer", None, 0.9, 0.2),
    ),
    ("Homes", "Sun"),
)


def hourly_case():
    battery = {"name": "Battery", "count": 1, "buses": "all", "investment_cost": 900.0, "payback_years": 15.0}
    case = one_bus(
        {"name": "Hours", "years": 3, "first_year": 2030, "discount_rate": 7.0, "tax_rate": 20.0},
        units=[unit(capacity_mw=70.0, outage_rate=3.0, emissions=0.9), unit("Peaker", "B", 80.0, 90.0)],
        offer_steps=[{"unit": "Old", "share": 0.5, "marginal_cost": cost} for cost in (20.0, 30.0)],
        lines=[line(capacity_mw=50.0)],
        dc_links=[{"from_bus": "A", "to_bus": "B", "capacity_mw": 20.0}],
        loads=[{"bus": "B", "peak_mw": 100.0, "profile": "Homes"}],
        storage=[{"name": "Pumps", "bus": "A", **STORE}],
        candidate_units=[candidate(name="Solar", marginal_cost=0.0, investment_cost=400.0, profile="Sun")],
        candidate_storage=[{**battery, **STORE}],
        carbon_prices=[{"year": 2031, "price": 10.0}],
        import_notes=[{"action": "left out", "what": "A solar tower.", "mw": 20.0}],
    )
    return with_new_case_defaults(case.with_tables(HOURS))


def main():
    case = hourly_case()

    def outcome(kind, **more):
        return Job(kind, case, **more).perform(Monitor(), lambda point: None)

    outcomes = {
        "Sweep": outcome("sweep", sweep=Sweep("investment_cost", (400.0, 4000.0), candidate="Battery")),
        "Least-cost view": outcome("system_view"),
        "Base case": outcome("review", result=outcome("solve")),
    }
    runs = tuple(Run(name, datetime(2027, 1, 2, 3, 4), case, item) for name, item in outcomes.items())
    path = ROOT / "tests" / "projects" / "fixtures" / f"format-{FORMAT}.gep"
    save_project(Project(case, runs), path, protect=False)


if __name__ == "__main__":
    main()
