from dataclasses import asdict

import pytest

from gep_desktop.projects._load import load_case
from gep_desktop.results._control import Cancelled, Monitor
from gep_desktop.results._result import Build, Result
from gep_desktop.results._study import Sweep, SweepPoint
from gep_desktop.studies._gain import gain, gain_percent, spillage
from gep_desktop.studies._sweep import run_sweep
from tests.paths import expected, workbook
from tests.studies.cases import HOURS, one_bus, one_bus_profit, twin_winds, two_futures


def test_failure_study_by_hand():
    study = run_sweep(one_bus(), Sweep("marginal_cost", (20, 49), ignoring="failures"))
    cheap, dear = study.points
    assert study.sweep.candidate == "New"
    assert cheap.naive.plan == () and cheap.best.plan == (Build("New", "A", 1),)
    assert gain(cheap) == pytest.approx(one_bus_profit(20))
    assert dear.best.plan == () and gain(dear) == 0


def test_wind_study_by_hand():
    (point,) = run_sweep(twin_winds(), Sweep("turbines", (4,), ignoring="correlation")).points
    assert point.naive.plan == (Build("Farm", "Twin", 1),) and point.best.plan == ()
    assert point.naive.expected_profit == pytest.approx(-100_000, abs=1)
    assert sum(spillage(point.naive).values()) == pytest.approx(30 * HOURS / 2, rel=1e-5)
    assert sum(spillage(point.best).values()) == pytest.approx(20 * HOURS / 2, rel=1e-5)


def test_risk_frontier_by_hand():
    bold, careful = run_sweep(two_futures(), Sweep("risk_weight", (0, 1))).points
    assert bold.best.expected_profit == pytest.approx(0.5 * HOURS * 10 * 30 - 100_000)
    assert bold.best.cvar == pytest.approx(-100_000)
    assert (careful.best.plan, careful.best.cvar) == ((), 0)


@pytest.mark.parametrize(
    ("parameter", "value", "settings", "profit"),
    [
        ("investment_cost", 200, {}, one_bus_profit(20) - 100_000),
        ("capacity_mw", 20, {}, 2 * one_bus_profit(20)),
        ("discount_rate", 25, {"years": 2}, 1.8 * one_bus_profit(20)),
        # 180 MW in year 2 puts the dear unit at the margin all year.
        ("load_growth", 80, {"years": 2}, one_bus_profit(20) + HOURS * 10 * 30 - 100_000),
        # Load is shed before the dear unit runs.
        ("value_of_lost_load", 40, {}, one_bus_profit(30)),
    ],
)
def test_other_parameters_by_hand(parameter, value, settings, profit):
    (point,) = run_sweep(one_bus(outages="single", **settings), Sweep(parameter, (value,))).points
    assert point.naive is None and point.best.expected_profit == pytest.approx(profit)


@pytest.mark.parametrize(("base", "dollars", "share"), [(2e6, 1e6, 50), (0, 3e6, None), (-1e6, 4e6, None)])
def test_a_gain_has_a_percentage_only_over_a_positive_base(base, dollars, share):
    point = SweepPoint(1, Result((), 3e6, 0, ()), Result((), base, 0, ()))
    assert (gain(point), gain_percent(point)) == (dollars, share)


class StopAt(Monitor):
    def __init__(self, words):
        self.words, self.lines, self.fractions = words, [], []

    def log(self, line):
        self.lines.append(line)

    def progress(self, progress):
        self.fractions.append(progress.fraction)

    def cancelled(self):
        return any(self.words in line for line in self.lines)


def test_a_stopped_sweep_keeps_its_finished_points():
    sweep, heard = Sweep("marginal_cost", (20, 21, 22, 23), ignoring="failures"), []
    monitor = StopAt("Point 3 of 4: best plan")
    study = run_sweep(one_bus(), sweep, monitor=monitor, on_point=heard.append)
    assert [point.value for point in study.points] == [20, 21] and list(study.points) == heard
    assert monitor.fractions == sorted(monitor.fractions) and 0.5 <= monitor.fractions[-1] <= 0.75
    with pytest.raises(Cancelled):
        run_sweep(one_bus(), sweep, monitor=StopAt("Point 1"))


def builds(plan):
    return sorted((build["year"], build["location"]) for build in plan)


@pytest.mark.parametrize("name", ["rts24-failures", "rts24-three-years"])
def test_the_failure_study_matches_the_reference(name):
    rows = expected("expected-studies")[name]
    sweep = Sweep("marginal_cost", tuple(row["value"] for row in rows), ignoring="failures")
    for row, point in zip(rows, run_sweep(load_case(workbook(name))[0], sweep).points, strict=True):
        assert builds(map(asdict, point.naive.plan)) == builds(row["naive_plan"])
        assert builds(map(asdict, point.best.plan)) == builds(row["plan"])
        assert point.naive.expected_profit == pytest.approx(row["naive_profit"], rel=1e-6, abs=1)
        assert point.best.expected_profit == pytest.approx(row["expected_profit"], rel=1e-6, abs=1)


def test_the_wind_study_runs_at_the_papers_sizes():
    sweep = Sweep("turbines", (100, 110, 120, 130), ignoring="correlation")
    points = run_sweep(load_case(workbook("rts24-wind"))[0], sweep).points
    assert [point.best.status for point in points] == ["optimal"] * 4
    assert all(gain(point) >= 0 for point in points)
    assert [build.location for build in points[0].best.plan] == ["n2", "n8"]
