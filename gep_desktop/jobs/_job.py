"""A piece of work for a child process. Light to import, so that the window can describe one."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from gep_desktop.case import Case
from gep_desktop.results import (
    MarketKey,
    MarketSnapshot,
    Monitor,
    Options,
    Plan,
    Result,
    Study,
    Sweep,
    SweepPoint,
    SystemView,
)

Kind = Literal["solve", "evaluate", "sweep", "system_view", "inspect"]
Outcome = Result | Study | SystemView | MarketSnapshot


@dataclass(frozen=True)
class Job:
    kind: Kind
    case: Case
    options: Options = field(default_factory=Options)
    plan: Plan = ()
    """For "evaluate" and "inspect"."""
    sweep: Sweep | None = None
    key: MarketKey | None = None

    def perform(self, monitor: Monitor, on_point: Callable[[SweepPoint], None]) -> Outcome:
        """Does the work in this process, loading only the part of the engine that it needs."""
        if self.kind == "solve":
            from gep_desktop.planning import solve

            return solve(self.case, self.options, monitor)
        if self.kind == "evaluate":
            from gep_desktop.valuation import evaluate

            return evaluate(self.case, self.plan, self.options, monitor)
        if self.kind == "system_view":
            from gep_desktop.studies import system_view

            return system_view(self.case, self.options, monitor)
        if self.kind == "sweep" and self.sweep is not None:
            from gep_desktop.studies import run_sweep

            return run_sweep(self.case, self.sweep, self.options, monitor, on_point)
        if self.kind == "inspect" and self.key is not None:
            from gep_desktop.valuation import inspect_market

            return inspect_market(self.case, self.plan, self.key)
        raise ValueError(f"A job of kind {self.kind!r} is unknown, or lacks its sweep or market key.")
