"""What a MILP solver answered."""

import math
from dataclasses import dataclass
from typing import Literal

from gep_desktop.valuation.workers import Stop


@dataclass
class Solved:
    """In dollars. If there is an objective, the model's variables hold its solution."""

    objective: float | None = None
    bound: float = math.inf
    ending: Literal["finished", "node limit", "stopped", "failed"] = "failed"
    """Our models are always feasible and bounded, so any other ending is a failure, and its bound means
    nothing."""
    stop: Stop | None = None
