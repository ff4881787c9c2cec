"""What studies are asked and what they return. Plain data, like planning's results."""

from dataclasses import dataclass
from typing import Literal

from gep_desktop.results._result import Result

Parameter = Literal[
    "marginal_cost",
    "investment_cost",
    "capacity_mw",
    "energy_mwh",
    "turbines",
    "load_growth",
    "discount_rate",
    "value_of_lost_load",
    "risk_weight",
]


Ignored = Literal["failures", "correlation", "hours"]


@dataclass(frozen=True)
class Sweep:
    parameter: Parameter
    values: tuple[float, ...]
    candidate: str | None = None
    """Whose parameter varies; may be left out when only one candidate has it."""
    ignoring: Ignored | None = None
    """Also finds the plan made ignoring this, and prices it in the true case."""
    seed: int = 1


@dataclass(frozen=True)
class SweepPoint:
    value: float
    best: Result
    naive: Result | None = None


@dataclass(frozen=True)
class Study:
    sweep: Sweep
    points: tuple[SweepPoint, ...]
    """Fewer than the sweep's values if it was stopped."""


@dataclass(frozen=True)
class SystemView:
    """The company's best plan beside the plan of least total cost."""

    company: Result
    least_cost: Result
