"""The tests of a plan as an investment: what it rests on, and what would change it."""

from dataclasses import dataclass
from typing import Literal

from gep_desktop.results._plan import Plan

Test = Literal["margins", "tornado", "entry", "earnings", "break-even", "replan"]
"""`margins` is break-even without solving again. `replan` finds the best plan at each end of the tornado."""
ALL_TESTS: tuple[Test, ...] = ("margins", "tornado", "entry", "earnings", "break-even", "replan")


@dataclass(frozen=True)
class Trial:
    """The plan's NPV with one assumption changed."""

    change: str
    """In words, such as "20 % lower"."""
    npv: float
    best_plan: Plan | None = None
    """None unless the changed case was solved."""
    best_npv: float | None = None
    proven: bool = False


@dataclass(frozen=True)
class Swing:
    assumption: str
    low: Trial
    high: Trial
    width: float
    """From the lowest NPV to the highest, the plan's own among them."""

    @property
    def worse(self) -> Trial:
        return min(self.low, self.high, key=lambda trial: trial.npv)


@dataclass(frozen=True)
class BreakEven:
    candidate: str
    investment_cost: float
    """In $/kW, as is `break_even`."""
    break_even: float | None
    """The highest cost at which the best plan builds it. None if it would not be built even for free."""
    location: str | None
    year: int | None
    proven: bool
    """If not, it is the cost at which one unit pays beside the rest of the plan, or the best found so far."""
    set_by_budget: bool = False
    """It would pay at a higher cost, but the capital budget would not allow it."""


@dataclass(frozen=True)
class Earnings:
    """What one more unit would add to the plan's NPV, at each bus, or at each site for a farm."""

    candidate: str
    year: int
    npv: dict[str, float]


@dataclass(frozen=True)
class Entry:
    """Rivals' entry against the plan, held fixed."""

    entrants: Plan
    capacity_mw: float
    npv: float
    settled: bool = True
    """False if rivals were still entering at the limit on their number."""


@dataclass(frozen=True)
class Review:
    """A part that is empty, or None, has not been worked out."""

    tornado: tuple[Swing, ...] = ()
    """The widest first."""
    entry: Entry | None = None
    break_evens: tuple[BreakEven, ...] = ()
    earnings: tuple[Earnings, ...] = ()
    done: tuple[Test, ...] = ()
