"""The rows against plain HiGHS LPs, and how a row is measured.

Each measurement runs in a fresh process, with its imports done and the engine's caches emptied.
"""

import importlib.util
import multiprocessing
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial

import psutil

from gep_desktop.planning._solve import solve
from gep_desktop.results._control import Options
from gep_desktop.results._result import Build
from gep_desktop.valuation._evaluate import evaluate
from gep_desktop.valuation._pricing import forget
from tests.benchmarks import cases
from tests.benchmarks.baselines import plain_seconds, pypsa_system_cost
from tests.builders import Recorder, all_buses, reference
from tests.plain import Plain


def _measure(work, repeats):
    peak, done = [0], threading.Event()

    def watch():
        me = psutil.Process()
        while not done.wait(0.25):
            with suppress(psutil.Error):
                peak.append(sum(p.memory_info().rss for p in (me, *me.children(recursive=True))))

    threading.Thread(target=watch, daemon=True).start()
    times = []
    for _ in range(repeats):
        forget()
        started = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - started)
    done.set()
    return answer, min(times), max(*peak, psutil.Process().memory_info().rss) / 1e6


def measure(work, repeats=1):
    """The answer, the least seconds, and peak resident MB with any workers."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        return fresh.submit(_measure, work, repeats).result()


def solving(case, **options):
    return partial(solve, case, Options(explain=False, **options))


def same(one, other):
    return abs(one - other) <= max(1.0, 1e-6 * abs(other))


def row(name, target, against, seconds, ratio, megabytes, met, agree):
    cells = [name, target, f"{against:,.2f}", f"{seconds:,.2f}", ratio, megabytes]
    verdicts = ["" if verdict is None else "yes" if verdict else "NO" for verdict in (met, agree)]
    print("| " + " | ".join([*cells, *verdicts]) + " |", flush=True)
    return agree is None or agree


def faster(name, case, times, *, most_mb=None, repeats=1, profit=None):
    result, seconds, megabytes = measure(solving(case), repeats)
    baseline = min(plain_seconds(case) for _ in range(repeats))
    agree = result.status == "optimal" and same(result.expected_profit, Plain(case).objective(result.plan))
    agree &= profit is None or same(result.expected_profit, profit)
    target = f"{times} x" + (f", {most_mb / 1000:g} GB" if most_mb else "")
    met = baseline / seconds >= times and megabytes < (most_mb or float("inf"))
    return row(
        name, target, baseline, seconds, f"{baseline / seconds:,.0f} x", f"{megabytes:,.0f}", met, agree
    )


def examples(_):
    names = ("rts24-failures", "rts24-wind")
    return all([faster(name, reference(name), 15, repeats=5) for name in names])  # noqa: C419


def any_bus(_):
    return faster("rts24-failures, all buses", all_buses(), 300, most_mb=1000, profit=3_177_052)


def case118(data):
    return faster("case118, 3 units over 20 buses, 5 years", cases.case118(data / "pglib"), 100, most_mb=2000)


def case1354(data):
    case = cases.case1354(data / "pglib")
    plan = (Build("New", case.records("candidate_units")[0]["buses"], 1),)
    result, seconds, megabytes = measure(partial(evaluate, case, plan, Options(explain=False)))
    started = time.perf_counter()
    profit, cost = Plain(case).by_future(plan)[:, 0]
    baseline = time.perf_counter() - started
    agree = same(result.expected_profit, profit) and same(result.total_cost, cost)
    met, ratio = baseline / seconds >= 5 and megabytes < 4000, f"{baseline / seconds:,.0f} x"
    return row("case1354, one plan", "5 x, 4 GB", baseline, seconds, ratio, f"{megabytes:,.0f}", met, agree)


def milp(_):
    case = reference("rts24-failures")
    result, seconds, megabytes = measure(solving(case, method="milp"))
    baseline = plain_seconds(case)
    agree = result.status == "optimal" and same(result.expected_profit, 963_409)
    ratio, met = f"{seconds / baseline:,.1f} x as long", seconds <= 20 * baseline
    return row(
        "rts24-failures by `milp`", "20 x as long", baseline, seconds, ratio, f"{megabytes:,.0f}", met, agree
    )


def pypsa(_):
    if importlib.util.find_spec("pypsa") is None:
        print("| PyPSA | skipped: install the benchmark extra |")
        return True
    case, plan = reference("rts24-failures"), (Build("New", "n2", 1), Build("New", "n7", 1))
    result, seconds, megabytes = measure(partial(evaluate, case, plan, Options(explain=False)), 5)
    cost, theirs, _ = measure(partial(pypsa_system_cost, case, [(b.candidate, b.location) for b in plan]), 2)
    ratio, agree = theirs / seconds, same(result.years[0].system_cost, cost)
    name = "One rts24-failures plan, against PyPSA"
    return row(name, "50 x", theirs, seconds, f"{ratio:,.0f} x", f"{megabytes:,.0f}", ratio >= 50, agree)


def scaling(_):
    agreed = []
    for name, grown in (("wind scenarios", cases.more_wind), ("blocks", cases.more_blocks)):
        (_, before, small), (result, seconds, large) = (
            measure(solving(grown(n), workers=1), 3) for n in (1, 10)
        )
        agree = result.status == "optimal" and same(
            result.expected_profit, Plain(grown(10)).objective(result.plan)
        )
        met = seconds <= 10 * before and large < 1.5 * small
        ratio, memory = f"{seconds / before:.1f} x as long", f"{small:,.0f} to {large:,.0f}"
        agreed.append(
            row(f"Ten times the {name}", "10 x as long", before, seconds, ratio, memory, met, agree)
        )
    return all(agreed)


def workers(data):
    (one, alone, _), (two, seconds, megabytes) = (
        measure(solving(cases.case118(data / "pglib"), workers=n)) for n in (1, 2)
    )
    agree = (one.plan, one.years) == (two.plan, two.years)
    ratio = alone / seconds
    name = "case118, two workers against one"
    return row(name, "1.6 x", alone, seconds, f"{ratio:.2f} x", f"{megabytes:,.0f}", ratio >= 1.6, agree)


def _stopped_after(case, seconds):
    asked = time.perf_counter() + seconds
    result = solve(case, monitor=Recorder(lambda _: time.perf_counter() > asked))
    return result, time.perf_counter() - asked


def stop(data):
    (_, delay), _, megabytes = measure(partial(_stopped_after, cases.case118_wide(data / "pglib"), 8))
    return row(
        "case118, 10 units of 3 kinds, Stop after 8 s",
        "2 s",
        2,
        delay,
        "",
        f"{megabytes:,.0f}",
        delay < 2,
        None,
    )


ROWS = (examples, any_bus, case118, case1354, scaling, workers, stop, milp, pypsa)
