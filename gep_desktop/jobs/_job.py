"""A piece of work for a child process. Light to import, so that the window can describe one."""

from collections.abc import Callable
from dataclasses import dataclass, field
from importlib import import_module
from typing import Literal

from gep_desktop.case import Case
from gep_desktop.results import (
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
)

Kind = Literal["solve", "evaluate", "sweep", "system_view", "inspect", "operate", "warm_up"]
Outcome = Result | Study | SystemView | MarketSnapshot | Operation


def _load_engine() -> None:
    from gep_desktop.planning import solve  # noqa: F401
    from gep_desktop.valuation import evaluate, inspect_market  # noqa: F401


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

    def perform(self, monitor: Monitor, on_point: Callable[[SweepPoint], None]) -> Outcome | None:
        """Does the work in this process, loading only the part of the engine that it needs."""
        if self.kind == "warm_up":
            _load_engine()
            return None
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
        if self.kind == "operate":
            return import_module("gep_desktop.valuation").hourly_operation(
                self.case, self.plan, self.year, self.future
            )
        raise ValueError(f"A job of kind {self.kind!r} is unknown, or lacks its sweep or market key.")
