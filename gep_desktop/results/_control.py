"""How a caller steers a run and hears from it."""

from dataclasses import dataclass
from typing import Literal

from gep_desktop.results._result import Plan, Result

Method = Literal["auto", "milp", "decomposition"]
METHODS: tuple[Method, ...] = ("auto", "milp", "decomposition")


@dataclass(frozen=True, kw_only=True)
class Options:
    method: Method = "auto"
    time_limit: float | None = None
    """Seconds."""
    gap: float = 0.0
    """Stop once the relative gap is this small."""
    workers: int | None = None
    """Threads; None uses every core."""
    scheduler: str | None = None
    """Address of a Dask scheduler, used in place of threads."""
    goal: Literal["profit", "least_cost"] = "profit"
    explain: bool = True
    """Adds the explanation, runners-up, regrets and sampling interval."""


@dataclass(frozen=True)
class Progress:
    stage: str
    fraction: float | None = None
    best_plan: Plan | None = None
    best_profit: float | None = None
    gap: float | None = None
    best: float | None = None
    """The best plan's objective, as the log gives it under the same name."""
    bound: float | None = None
    """No plan's objective is higher."""
    seconds_left: float | None = None


class Monitor:
    """Hears nothing and never cancels. Fronts override what they need."""

    def log(self, line: str) -> None:
        """One line of the run's log, without its line end."""

    def progress(self, progress: Progress) -> None:
        """Called a few times a second at most."""

    def incumbent(self, result: Result) -> None:
        """The best plan so far, with status "cancelled": the answer if the process has to be ended."""

    def cancelled(self) -> bool:
        return False


class Cancelled(Exception):
    """The run was stopped before it had anything to keep."""
