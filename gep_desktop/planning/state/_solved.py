"""What a MILP solver answered."""

import math
from dataclasses import dataclass

from gep_desktop.valuation.workers import Stop


@dataclass
class Solved:
    """In dollars. If there is an objective, the model's variables hold its solution."""

    objective: float | None = None
    bound: float = math.inf
    finished: bool = False
    stop: Stop | None = None
