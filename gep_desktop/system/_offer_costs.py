"""What moves an offer's price: the future's fuel costs, the cost paths and the carbon price."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.case import Case
from gep_desktop.system._fleet import Plant


class OfferCosts:
    def __init__(self, case: Case, plants: Sequence[Plant]) -> None:
        steps = [(plant, cost) for plant in plants for _, cost in plant.steps]
        self._base = np.array([cost for _, cost in steps], float)
        self._emissions = np.array([plant.emissions for plant, _ in steps], float)
        self._groups = list(dict.fromkeys(plant.group for plant in plants))
        number = {group: index for index, group in enumerate(self._groups)}
        self._group = np.array([number[plant.group] for plant, _ in steps], int)
        self._fuel = {(r["future"], r["group"]): r["factor"] for r in case.records("fuel_factors")}
        self._paths, self._carbon = case.records("cost_paths"), case.records("carbon_prices")

    def by_step(self, future: str, year: int) -> Floats:
        """$/MWh for each step of each plant in turn, in a calendar year."""
        factors = [
            self._fuel.get((future, group), 1.0)
            * _holding((r for r in self._paths if r["group"] == group), year, "factor", 1.0)
            for group in self._groups
        ]
        carbon_price = _holding(self._carbon, year, "price", 0.0)
        return self._base * np.array(factors, float)[self._group] + self._emissions * carbon_price


def _holding(rows: Iterable[dict[str, Any]], year: int, key: str, before: float) -> float:
    """Each row holds from its year until the next."""
    return max(((r["year"], r[key]) for r in rows if r["year"] <= year), default=(year, before))[1]
