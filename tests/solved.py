"""Solved cases for the tests of whatever presents a result. Each is solved once."""

from dataclasses import replace
from datetime import datetime
from functools import cache

from gep_desktop.case._case import Case, Table
from gep_desktop.planning._solve import solve
from gep_desktop.projects._load import load_case
from gep_desktop.projects._project import Run
from gep_desktop.results import ALL_TESTS
from gep_desktop.results._control import Options
from gep_desktop.results._study import Sweep
from gep_desktop.studies._review import review
from gep_desktop.studies._sweep import run_sweep
from gep_desktop.studies._system_view import system_view
from tests.builders import candidate, one_bus
from tests.paths import REFERENCE, workbook

SMALL = sorted(path.stem for path in REFERENCE.glob("*.xlsx"))
ONE_WORKER = Options(workers=1)
CREATED = datetime(2027, 3, 1, 9, 30)


def town(name="Gas", bus="Town", **settings):
    """One bus with 100 MW of load, served by 40 MW of our own at 10 $/MWh and a rival at 50 $/MWh.

    A third plant offers 20 MW at 30 $/MWh. Each new unit is 45 MW at 20 $/MWh and costs 0.9 M$ a year.
    Nothing built: price 50, profit 40 x 40 x 8760 = 14.016 M$.
    One built: price 30, profit (40 x 20 + 45 x 10) x 8760 - 0.9 M$ = 10.05 M$.
    Two built: price 20, profit 40 x 10 x 8760 - 1.8 M$ = 1.704 M$.
    """
    units = [
        {"name": "Ours", "bus": bus, "capacity_mw": 40.0, "marginal_cost": 10.0, "owned": True},
        {"name": "Mid", "bus": bus, "capacity_mw": 20.0, "marginal_cost": 30.0},
        {"name": "Peaker", "bus": bus, "capacity_mw": 200.0, "marginal_cost": 50.0},
    ]
    candidate = {"name": name, "count": 2, "buses": "all", "capacity_mw": 45.0, "marginal_cost": 20.0}
    return Case.of(
        {"name": "Town", "value_of_lost_load": 1000.0, **settings},
        units=units,
        loads=[{"bus": bus, "peak_mw": 100.0}],
        candidate_units=[{**candidate, "investment_cost": 400.0, "payback_years": 20.0}],
    )


def losing_plant(**settings):
    """100 MW that cost 100 M$ and clear 8.76 M$ a year for 25 years, at 10 %."""
    plant = candidate(capacity_mw=100.0, marginal_cost=20.0, payback_years=25.0)
    settings = {"years": 25, "discount_rate": 10.0, **settings}
    return one_bus(settings, loads=[{"bus": "A", "peak_mw": 500.0}], candidate_units=[plant])


def everything(name="Gas", bus="Town", **settings):
    """A parallel circuit, futures, sampled outages, a commitment, a budget and a lead time."""
    line = {"susceptance": 10.0, "capacity_mw": 60.0, "outage_rate": 2.0}
    unit = {"outage_rate": 5.0, "group": "gas"}
    candidate = {"name": name, "count": 3, "buses": "all", "capacity_mw": 20.0, "marginal_cost": 25.0, **unit}
    return Case.of(
        {"name": name, "years": 3, "first_year": 2030, "discount_rate": 7.0, "load_growth": 6.0}
        | {"value_of_lost_load": 500.0, "outages": "sampled", "samples": 60, "risk_weight": 0.3, **settings},
        units=[
            {"name": "Hydro", "bus": "Dam", "count": 2, "capacity_mw": 90.0, "marginal_cost": 8.0},
            {
                "name": "Old",
                "bus": bus,
                "capacity_mw": 30.0,
                "marginal_cost": 45.0,
                "owned": True,
                "fixed_om": 9.0,
            },
            {"name": "Peaker", "bus": "Port", "count": 2, "capacity_mw": 45.0, "marginal_cost": 70.0, **unit},
        ],
        lines=[
            {"from_bus": "Dam", "to_bus": bus, **line},
            {"from_bus": bus, "to_bus": "Dam", **line},
            {"from_bus": bus, "to_bus": "Port", **line},
        ],
        loads=[{"bus": bus, "peak_mw": 150.0}, {"bus": "Port", "peak_mw": 70.0}],
        blocks=[{"level": 1.0, "hours": 2000.0}, {"level": 0.55, "hours": 6760.0}],
        candidate_units=[
            {**candidate, "investment_cost": 900.0, "payback_years": 25.0, "fixed_om": 12.0, "lead_time": 1}
        ],
        commitments=[{"candidate": name, "location": "Port", "year": 2030}],
        budgets=[{"year": 2030, "budget": 20e6}],
        futures=[
            {"name": "Boom", "weight": 1.0, "growth_factor": 2.0},
            {"name": "Slump", "weight": 3.0, "growth_factor": -1.0},
        ],
        fuel_factors=[{"future": "Boom", "group": "gas", "factor": 1.3}],
    )


def solved(case, name="Run"):
    return Run(name, CREATED, case, solve(case, ONE_WORKER))


@cache
def reference_run(name):
    return solved(load_case(workbook(name))[0], name)


@cache
def full_run(name="Gas", bus="Town"):
    return solved(everything(name, bus))


def with_tests(run, *tests):
    return replace(run, outcome=review(run.case, run.outcome, tests, ONE_WORKER))


@cache
def reviewed_run():
    """A taxed plan that builds, with every test of it as an investment."""
    case = everything(outages="single", cost_method="cash flow", tax_rate=25.0, load_factor=1.15)
    units = [unit | {"owned": False} for unit in case.records("units")]
    return with_tests(solved(case.with_tables(Table.of("units", units))), *ALL_TESTS)


@cache
def system_run():
    return Run("System", CREATED, town(), system_view(town(), ONE_WORKER))


@cache
def study_run(parameter="marginal_cost", values=(20.0, 40.0, 60.0), ignoring="failures"):
    case = everything(outages="single")
    return Run(
        "Study", CREATED, case, run_sweep(case, Sweep(parameter, values, ignoring=ignoring), ONE_WORKER)
    )
