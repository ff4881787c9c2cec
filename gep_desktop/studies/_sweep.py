"""The one sweep behind every study: the best plan at each value, and the plan made ignoring something."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from gep_desktop.basics import gap_text, millions
from gep_desktop.case import Case, require_valid
from gep_desktop.planning import solve
from gep_desktop.results import Cancelled, Monitor, Options, Progress, Result, Study, Sweep, SweepPoint
from gep_desktop.scenarios import (
    NEGLIGIBLE,
    as_blocks,
    correlation,
    largest_correlation,
    uncorrelated,
    wind_scenarios,
)
from gep_desktop.studies._parameters import PARAMETERS, case_at, check_sweep, varied_candidate
from gep_desktop.valuation import evaluate


def run_sweep(
    case: Case,
    sweep: Sweep,
    options: Options = Options(),  # noqa: B008
    monitor: Monitor = Monitor(),  # noqa: B008
    on_point: Callable[[SweepPoint], None] | None = None,
) -> Study:
    """A stopped sweep returns its finished points, or raises Cancelled if it has none.

    The options, time limit included, hold for each solve.
    """
    require_valid(case)
    check_sweep(case, sweep)
    sweep = replace(sweep, candidate=varied_candidate(case, sweep))
    # Spillage, which the wind study shows, is part of the explanation. Other studies do without.
    options = replace(options, explain=sweep.ignoring == "correlation")
    blind = _blind_spot(case, sweep, monitor)
    spec = PARAMETERS[sweep.parameter]
    points: list[SweepPoint] = []
    for index, value in enumerate(sweep.values):
        label = f"Point {index + 1} of {len(sweep.values)}"
        steps = _Steps(monitor, label, index, len(sweep.values))
        try:
            steps.begin(f"{spec.label.lower()} {spec.spell(value)}", 0, 0)
            point = _point(case_at(case, sweep, value), value, blind, options, steps)
        except Cancelled:
            if not points:
                raise
            monitor.log(f"Stopped. {len(points)} of {len(sweep.values)} points are kept.")
            break
        monitor.log(f"{label}: expected profit {millions(point.best.expected_profit)}")
        points.append(point)
        if on_point:
            on_point(point)
    return Study(sweep, tuple(points))


@dataclass(frozen=True)
class _BlindSpot:
    name: str
    apply: Callable[[Case], Case]
    warnings: tuple[str, ...] = ()


def _blind_spot(case: Case, sweep: Sweep, monitor: Monitor) -> _BlindSpot | None:
    if sweep.ignoring is None:
        return None
    if sweep.ignoring == "failures":
        if case.setting("outages") == "none":
            monitor.log("Outages is none in this case, so the study compares with single outages.")
        return _BlindSpot("failures", lambda true: true.with_settings(outages="none"))
    if sweep.ignoring == "hours":
        return _BlindSpot("hours", as_blocks)
    wind = uncorrelated(wind_scenarios(case), sweep.seed)
    left = largest_correlation(correlation(wind.values, wind.probabilities))
    found = f"The uncorrelated set has {len(wind.names):,} scenarios and correlations up to {left:.3f}."
    monitor.log(found)
    warnings = (f"{found} More wind scenarios would bring them nearer 0.",) if left > NEGLIGIBLE else ()
    table = wind.as_table()
    return _BlindSpot("correlation", lambda true: true.with_tables(table), warnings)


def _point(
    case: Case, value: float, blind: _BlindSpot | None, options: Options, steps: "_Steps"
) -> SweepPoint:
    if blind is None:
        steps.begin("best plan", 0, 1)
        return SweepPoint(value, _finished(solve(case, options, steps)))
    share = 0.45 if blind.name == "correlation" else 0.1
    steps.begin(f"plan ignoring {blind.name}", 0, share)
    chosen = _finished(solve(blind.apply(case), replace(options, explain=False), steps))
    steps.begin("best plan", share, 0.95)
    best = _finished(solve(case, options, steps))
    steps.begin(f"pricing the plan that ignores {blind.name}", 0.95, 1)
    if sorted(chosen.plan) == sorted(best.plan):
        # Pricing it again could only differ by its draws, which would show as a gain.
        naive = replace(best, status="evaluated", gap=None, bound=None, runners_up=(), days_searched=None)
    else:
        naive = evaluate(case, chosen.plan, options, steps)
    warnings = blind.warnings
    if chosen.status != "optimal":
        gap = "unknown" if chosen.bound is None else gap_text(chosen.bound, chosen.objective)
        warnings += (f"The plan ignoring {blind.name} is not proven best on its own terms: gap {gap}.",)
    return SweepPoint(value, best, replace(naive, warnings=naive.warnings + warnings))


def _finished(result: Result) -> Result:
    if result.status == "cancelled":
        raise Cancelled
    return result


class _Steps(Monitor):
    """Reports one point's solves as parts of the whole sweep. Their incumbents are not its answer."""

    def __init__(self, outer: Monitor, label: str, index: int, count: int) -> None:
        self._outer, self._label, self._index, self._count = outer, label, index, count
        self._stage, self._start, self._end, self._done = label, 0.0, 0.0, 0.0

    def begin(self, step: str, start: float, end: float) -> None:
        if self.cancelled():
            raise Cancelled
        self._stage, self._start, self._end = f"{self._label}: {step}", start, end
        self.log(self._stage)
        self.progress(Progress(step))

    def log(self, line: str) -> None:
        self._outer.log(line)

    def progress(self, progress: Progress) -> None:
        # A solve's fraction restarts with each of its stages; the sweep's must not go back.
        self._done = max(self._done, self._start + (self._end - self._start) * (progress.fraction or 0))
        fraction = (self._index + self._done) / self._count
        self._outer.progress(replace(progress, stage=self._stage, fraction=fraction))

    def cancelled(self) -> bool:
        return self._outer.cancelled()
