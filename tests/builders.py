"""Tiny cases that can be worked by hand, and a monitor that remembers."""

from functools import cache

from gep_desktop.case._case import Case
from gep_desktop.projects._load import load_case
from gep_desktop.results._control import Monitor
from tests.paths import workbook


@cache
def reference(name):
    return load_case(workbook(name))[0]


def changed(case, table, key, value, row=0):
    table = case.table(table)
    return case.with_tables(table.with_cell(row, table.spec.keys.index(key), value))


def all_buses():
    return changed(reference("rts24-failures"), "candidate_units", "buses", "all")


def unit(name="Old", bus="A", capacity_mw=1000.0, marginal_cost=30.0, **more):
    return {"name": name, "bus": bus, "capacity_mw": capacity_mw, "marginal_cost": marginal_cost, **more}


def line(from_bus="A", to_bus="B", **more):
    return {"from_bus": from_bus, "to_bus": to_bus, "susceptance": 10.0, **more}


def candidate(**changes):
    """At a price of 30 it earns 20 $/MWh x 10 MW x 8,760 h = 1.752 M$ a year, and costs 1 M$."""
    record = {"name": "New", "count": 1, "buses": "A", "capacity_mw": 10.0, "marginal_cost": 10.0}
    return {**record, "investment_cost": 1000.0, "payback_years": 10.0, **changes}


def one_bus(settings=None, **tables):
    tables = {
        "units": [unit()],
        "loads": [{"bus": "A", "peak_mw": 100.0}],
        "candidate_units": [candidate()],
        **tables,
    }
    return Case.of({"value_of_lost_load": 500.0, **(settings or {})}, **tables)


class Recorder(Monitor):
    def __init__(self, cancel_when=lambda recorder: False):
        self.lines, self.reports, self.incumbents = [], [], []
        self.checks = 0
        self._cancel_when = cancel_when

    def log(self, line):
        self.lines.append(line)

    def progress(self, progress):
        self.reports.append(progress)

    def incumbent(self, result):
        self.incumbents.append(result)

    def cancelled(self):
        self.checks += 1
        return self._cancel_when(self)
