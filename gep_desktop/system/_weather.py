"""The shares of capacity and of peak load that hold in each wind scenario or hour."""

from collections.abc import Hashable

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.case import Case, Curve
from gep_desktop.scenarios import WindScenarios, days_of, wind_scenarios


class Weather:
    """Hands out a column for each series that is asked for.

    Column 0 is all ones, and equal series share one.
    """

    def __init__(self, case: Case, *, with_wind: bool) -> None:
        self.days = days_of(case)
        if self.days:
            outputs = frozenset(r["site"] for r in case.records("wind_sites") if r["measure"] == "output")
            self.scenarios = WindScenarios(
                ("Hourly",), self.days.profiles, np.ones(1), self.days.values, outputs
            )
        else:
            calm = WindScenarios(("No wind",), (), np.ones(1), np.zeros((1, 0)))
            self.scenarios = wind_scenarios(case) if with_wind else calm
        self._columns = {np.ones(len(self.scenarios.values)).tobytes(): 0}
        self._asked: dict[Hashable, int] = {None: 0}

    def profile(self, name: str | None) -> int:
        if name not in self._asked:
            self._asked[name] = self._column(self.days.column(name)) if self.days and name else 0
        return self._asked[name]

    def wind(self, site: str, curve: Curve) -> int:
        if (site, curve) not in self._asked:
            self._asked[site, curve] = self._column(self.scenarios.output(site, curve))
        return self._asked[site, curve]

    def _column(self, series: Floats) -> int:
        return self._columns.setdefault(series.astype(float).tobytes(), len(self._columns))

    def matrix(self) -> Floats:
        """By weather row and column."""
        return np.column_stack([np.frombuffer(series) for series in self._columns])
