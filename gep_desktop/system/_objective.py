"""What is maximised, given a plan's discounted value in each future."""

from dataclasses import dataclass

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.system._system import System


@dataclass(frozen=True)
class Objective:
    futures: tuple[int, ...]
    probabilities: Floats
    risk_weight: float = 0.0
    tail: float = 1.0
    """The share of probability that CVaR averages over."""
    least_cost: bool = False
    """Values are then total costs, negated."""

    @classmethod
    def of(cls, system: System, least_cost: bool = False) -> "Objective":
        probabilities = system.future_probabilities
        risk_weight = 0.0 if least_cost or len(probabilities) == 1 else system.case.setting("risk_weight")
        tail = 1 - system.case.setting("cvar_level") / 100
        return cls(tuple(range(len(probabilities))), probabilities, risk_weight, tail, least_cost)

    @classmethod
    def certain(cls, future: int) -> "Objective":
        return cls((future,), np.ones(1))

    def __call__(self, values: Floats) -> Floats:
        """`values` has futures on its last axis."""
        return (self.weights(values) * values).sum(axis=-1)

    def weights(self, values: Floats) -> Floats:
        """The weights that give the objective here. Under any other values they give an upper bound."""
        if not self.risk_weight:
            return self.probabilities
        return (1 - self.risk_weight) * self.probabilities + self.risk_weight * self._tail_weights(values)

    def cvar(self, values: Floats) -> float:
        return float(self._tail_weights(values) @ values)

    def _tail_weights(self, values: Floats) -> Floats:
        order = np.argsort(values, axis=-1, kind="stable")
        filled = np.minimum(np.cumsum(self.probabilities[order], axis=-1), self.tail)
        weights = np.empty(values.shape)
        np.put_along_axis(weights, order, np.diff(filled, axis=-1, prepend=0.0) / self.tail, axis=-1)
        return weights


def relative_gap(bound: float, value: float) -> float:
    return max(0.0, bound - value) / max(abs(value), 1.0)
