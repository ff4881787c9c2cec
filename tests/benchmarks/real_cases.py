"""The rows on real grids, and those against the first release. Each takes the folder of public data sets."""

import importlib.util
import time
from functools import cache, partial

import numpy as np

from gep_desktop.market import CompanyPlant, clear
from gep_desktop.planning import price_plans, solve
from gep_desktop.projects import load_case
from gep_desktop.results import Build, Options
from gep_desktop.system import System
from gep_desktop.valuation import Markets, Period, evaluate, reduce_to_days
from tests.benchmarks import cases
from tests.benchmarks.against_release import command_seconds, solve_in, trees
from tests.benchmarks.baselines import pypsa_days, warm_day_seconds
from tests.benchmarks.speed import measure, row, same, solving
from tests.builders import all_buses
from tests.paths import ROOT
from tests.plain import Market, Plain
from tests.plain_days import PlainDays

_CASE118 = "cases.case118(data / 'pglib')"
_TEN_YEARS = "cases.load_case(data / 'rts-gmlc-more' / 'rts-gmlc-ten-years.xlsx')[0]"


@cache
def _released_118(data):
    return solve_in(trees()[0], _CASE118, data)


def unit_of_time(data):
    """T."""
    return _released_118(data)[0]


def _times_as_fast(name, times, theirs, ours, agree):
    return row(name, f"{times} x", theirs, ours, f"{theirs / ours:,.1f} x", "", theirs / ours >= times, agree)


def release(data):
    agreed = []
    for name, times, case, repeats in (
        ("All buses, 3 units, 802 MW owned", 5, "cases.owner()", 2),
        ("rts24-three-years", 2, "reference('rts24-three-years')", 7),
    ):
        (theirs, profit, _), (ours, own_profit, _) = (solve_in(tree, case, data, repeats) for tree in trees())
        agreed.append(_times_as_fast(name, times, theirs, ours, same(profit, own_profit)))
    workbook = ROOT / "cases" / "rts24-failures.xlsx"
    (theirs, one), (ours, other) = (command_seconds(tree, "solve", workbook, repeats=4) for tree in trees())
    agree = same(one["expected_profit"], other["expected_profit"])
    return _times_as_fast("`gep solve` on rts24-failures, whole process", 2, theirs, ours, agree) and all(
        agreed
    )


def markets_a_second(data):
    """As seconds for a million markets, over whole searches."""
    theirs, ours = _released_118(data), solve_in(ROOT, _CASE118, data)
    row(
        "case118, 3 units over 20 buses: T",
        "",
        theirs[0],
        ours[0],
        f"{theirs[0] / ours[0]:.1f} x",
        "",
        None,
        same(theirs[1], ours[1]),
    )
    pairs = {
        "case118": (theirs, ours),
        "RTS-GMLC": [solve_in(tree, _TEN_YEARS, data, limit=12) for tree in trees()],
    }
    for name, runs in pairs.items():
        _times_as_fast(
            f"A million markets of {name}", 4, *(1e6 * seconds / count for seconds, _, count in runs), None
        )
    return same(theirs[1], ours[1])


def _gap_within(name, case, data, multiple, gap, least_profit=-np.inf):
    limit = multiple * unit_of_time(data)
    result, seconds, megabytes = measure(
        partial(solve, case, Options(explain=False, time_limit=limit, gap=gap))
    )
    met = result.gap < gap and megabytes < 2000 and result.expected_profit >= least_profit
    figures = f"gap {100 * result.gap:.1f} %, {result.expected_profit / 1e6:.2f} M$"
    return row(
        name,
        f"gap {100 * gap:.0f} % in {multiple} T",
        limit,
        seconds,
        figures,
        f"{megabytes:,.0f}",
        met,
        None,
    )


def ten_years(data):
    case = load_case(data / "rts-gmlc-more" / "rts-gmlc-ten-years.xlsx")[0]
    return _gap_within("rts-gmlc-ten-years", case, data, 2, 0.1, 79.26e6)


def wide(data):
    return _gap_within(
        "case118, 10 units of 3 kinds, all buses", cases.case118_wide(data / "pglib"), data, 3, 0.3
    )


def _settled_within(name, case, data, multiple):
    limit = multiple * unit_of_time(data)
    result, seconds, megabytes = measure(solving(case, time_limit=max(limit, 3 * unit_of_time(data))))
    settled = any("draws settle the plan" in notice for notice in result.notices)
    met, ending = settled and seconds <= limit and megabytes < 4000, "settled" if settled else "not settled"
    return row(name, f"settled in {multiple:g} T", limit, seconds, ending, f"{megabytes:,.0f}", met, None)


def simulated(data):
    case = all_buses().with_settings(outages="simulated")
    return _settled_within("rts24-failures, all buses, `simulated`", case, data, 0.5)


def activsg(data):
    return _settled_within("ACTIVSg2000, one unit at 200 buses, `simulated`", cases.activsg(data), data, 5)


def one_market(data):
    """A cold start on both sides. Ours includes ordering and factoring the network."""
    agreed, figures = [], []
    for path in sorted(data.glob("pglib*/*.m")):
        case, times = load_case(path)[0], []
        plain = Plain(case)
        units = plain.generators(1, ())
        for _ in range(3):
            theirs, markets = (
                Market(plain, units, np.array([unit.cost for unit in units])),
                Markets(System(case)),
            )
            inputs, selection = markets.inputs(Period(0, 0)), markets.scenarios(0).select(range(1))
            capacity, load, started = (
                np.array([unit.mw[0] for unit in units]),
                plain.peaks(0, 1),
                time.perf_counter(),
            )
            cost, _ = theirs.clear(capacity, load)
            middle = time.perf_counter()
            ours = clear(inputs, selection, [CompanyPlant()])
            times.append((middle - started, time.perf_counter() - middle))
        agreed.append(same(ours.totals[0, 0], 8760 * cost))
        figures.append((path.stem.split("_")[2], *(1000 * np.min(times, axis=0))))
    for name, theirs, ours in {min(figures, key=lambda f: f[1] / f[2]), max(figures, key=lambda f: f[1])}:
        _times_as_fast(f"A thousand single markets of {name}, against HiGHS", 1, theirs, ours, all(agreed))
    return all(agreed)


def hours(data):
    workbook = data / "rts-gmlc-more" / "rts-gmlc-hourly.xlsx"
    case, plan = load_case(workbook)[0], (Build("Battery", "313", 1), Build("Solar", "313", 1))
    baseline = warm_day_seconds(case) * 128 * 366
    seconds, answer = command_seconds(ROOT, "solve", workbook)
    *_, megabytes = measure(solving(case))
    met = baseline / seconds >= 100 and megabytes < 2000 and answer["status"] == "optimal"
    name = "`gep solve` on rts-gmlc-hourly, against one warm LP a day"
    row(
        name, "100 x, 2 GB", baseline, seconds, f"{baseline / seconds:,.0f} x", f"{megabytes:,.0f}", met, None
    )
    if importlib.util.find_spec("pypsa") is None:
        print("| PyPSA | skipped: install the benchmark extra |")
        return True
    _, seconds, _ = measure(partial(evaluate, case, plan, Options(explain=False)), 2)
    days, chosen = System(case).days, np.arange(10, 366, 31)
    some = case.with_tables(days.as_table(chosen, np.ones(len(chosen))))
    (cost, theirs), *_ = measure(partial(pypsa_days, some, [(b.candidate, b.location) for b in plan]))
    agree = same(evaluate(some, plan, Options(explain=False)).years[0].system_cost, cost)
    name = "One RTS-GMLC plan on 8,784 hours with storage, against PyPSA"
    return _times_as_fast(name, 50, theirs * 366 / len(chosen), seconds, agree)


def days(data):
    """Every portfolio's market profit on 24 days against the year's.

    Most played no part in choosing the days.
    """
    case = load_case(data / "rts-gmlc-more" / "rts-gmlc-hourly.xlsx")[0]
    plans = PlainDays(case).plans()[1:]
    year, few = (price_plans(one, plans).ravel() for one in (case, reduce_to_days(case, 24).case))
    errors = 100 * np.abs(few / year - 1)
    print(
        f"\nOn 24 days, {len(plans)} plans are out by {errors.mean():.1f} % on average and "
        f"{errors.max():.1f} % at most."
    )
    return True


ROWS = (release, markets_a_second, one_market, hours, simulated, ten_years, activsg, wide, days)
