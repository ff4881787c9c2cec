"""A piece of work for a child process. Light to import, so that the window can describe one."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from gep_desktop.case import Case
from gep_desktop.results import (
    ALL_TESTS,
    MarketKey,
    MarketSnapshot,
    Monitor,
    Operation,
    Options,
    Plan,
    Result,
    Study,
    Sweep,
    SweepPoint,
    SystemView,
    Test,
)

Kind = Literal["solve", "evaluate", "sweep", "system_view", "inspect", "operate", "review", "warm_up"]
Outcome = Result | Study | SystemView | MarketSnapshot | Operation


def _smallest_case() -> Case:
    """Solving it loads all that a run needs, the compiled kernel too."""
    plant = {"capacity_mw": 2.0, "marginal_cost": 1.0}
    money = {"investment_cost": 1.0, "payback_years": 1.0}
    return Case.of(
        units=[{"name": "old", "bus": "A", **plant}],
        loads=[{"bus": "A", "peak_mw": 3.0}],
        candidate_units=[{"name": "new", "count": 2, "buses": "A", **plant, **money}],
    )


@dataclass(frozen=True)
class Job:
    kind: Kind
    case: Case
    options: Options = field(default_factory=Options)
    plan: Plan = ()
    """For "evaluate", "inspect" and "operate"."""
    sweep: Sweep | None = None
    key: MarketKey | None = None
    year: int = 0
    """With `future`, whose hours "operate" clears."""
    future: int = 0
    result: Result | None = None
    """With `tests`, what "review" tests."""
    tests: tuple[Test, ...] = ALL_TESTS

    def perform(self, monitor: Monitor, on_point: Callable[[SweepPoint], None]) -> Outcome | None:
        """Does the work in this process, loading only the part of the engine that it needs."""
        if self.kind == "warm_up":
            Job("solve", _smallest_case()).perform(monitor, on_point)
            return None
        if self.kind == "solve":
            from gep_desktop.planning import solve
            from gep_desktop.studies import with_first_tests

            return with_first_tests(self.case, solve(self.case, self.options, monitor), self.options, monitor)
        if self.kind == "evaluate":
            from gep_desktop.studies import with_first_tests
            from gep_desktop.valuation import evaluate

            result = evaluate(self.case, self.plan, self.options, monitor)
            return with_first_tests(self.case, result, self.options, monitor)
        if self.kind == "review" and self.result is not None:
            from gep_desktop.studies import review

            return review(self.case, self.result, self.tests, self.options, monitor)
        if self.kind == "system_view":
            from gep_desktop.studies import system_view

            return system_view(self.case, self.options, monitor)
        if self.kind == "sweep" and self.sweep is not None:
            from gep_desktop.studies import run_sweep

            return run_sweep(self.case, self.sweep, self.options, monitor, on_point)
        if self.kind == "inspect" and self.key is not None:
            from gep_desktop.valuation import inspect_market

            return inspect_market(self.case, self.plan, self.key)
        if self.kind == "operate":
            from gep_desktop.valuation import hourly_operation

            return hourly_operation(self.case, self.plan, self.year, self.future)
        raise ValueError(f"A job of kind {self.kind!r} is unknown, or lacks its sweep, result or market key.")
