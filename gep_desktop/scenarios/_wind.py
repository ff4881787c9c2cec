"""The wind scenarios of a case, and what a turbine makes of them."""

from dataclasses import dataclass

import numpy as np

from gep_desktop.basics import Floats, InputError
from gep_desktop.case import Case, Curve, Table
from gep_desktop.scenarios._wind_copula import weibull_speeds
from gep_desktop.scenarios._wind_correlation import stated_correlation

OPEN_LAND_SHEAR = 1 / 7


@dataclass(frozen=True, eq=False)
class WindScenarios:
    names: tuple[str, ...]
    sites: tuple[str, ...]
    probabilities: Floats
    values: Floats
    """One row a scenario, one column a site."""
    output_sites: frozenset[str] = frozenset()
    """Sites whose values are shares of rated power. The others' are speeds in m/s."""

    @classmethod
    def numbered(
        cls,
        sites: tuple[str, ...],
        values: Floats,
        probabilities: Floats | None = None,
        output_sites: frozenset[str] = frozenset(),
    ) -> "WindScenarios":
        count = len(values)
        weights = np.full(count, 1 / count) if probabilities is None else probabilities
        return cls(tuple(str(number + 1) for number in range(count)), sites, weights, values, output_sites)

    def output(self, site: str, curve: Curve) -> Floats:
        """Share of rated power in each scenario."""
        if site not in self.sites:
            raise InputError(
                f"Site {site} has no wind. Give it a column in Wind speeds, or leave that table empty and "
                "give its Weibull scale and shape in Wind sites."
            )
        values = self.values[:, self.sites.index(site)]
        return values if site in self.output_sites else turbine_output(values, curve)

    def as_table(self) -> Table:
        rows = zip(self.names, self.probabilities.tolist(), self.values.tolist(), strict=True)
        return Table("wind_speeds", tuple((name, weight, *row) for name, weight, row in rows), self.sites)


def turbine_output(speeds: Floats, curve: Curve) -> Floats:
    """Share of rated power: linear between the curve's points and 0 outside them."""
    at, power_kw = np.array(curve, dtype=float).T
    return np.interp(speeds, at, power_kw / (power_kw.max() or 1), left=0, right=0)


def hub_height_factor(measured_m: float, hub_m: float, shear: float = OPEN_LAND_SHEAR) -> float:
    """What the power law multiplies speeds by."""
    if not (0 < measured_m < np.inf and 0 < hub_m < np.inf and 0 <= shear <= 1):
        raise InputError("Heights must be above 0 m, and the shear exponent from 0 to 1.")
    return (hub_m / measured_m) ** shear


def wind_scenarios(case: Case) -> WindScenarios:
    """From Wind speeds, else from Weibull parameters, else one scenario with no sites."""
    if case.table("wind_speeds").numbered():
        return _listed(case)
    return drawn_scenarios(case) or WindScenarios(("No wind",), (), np.ones(1), np.zeros((1, 0)))


def drawn_scenarios(case: Case) -> WindScenarios | None:
    """By copula, for the sites that have Weibull parameters; None if no site has."""
    records = [r for r in case.records("wind_sites") if r["weibull_scale"] and r["weibull_shape"]]
    if not records:
        return None
    sites = tuple(record["site"] for record in records)
    scales, shapes = np.array([(r["weibull_scale"], r["weibull_shape"]) for r in records], dtype=float).T
    wanted = stated_correlation(case, sites)
    speeds = weibull_speeds(scales, shapes, wanted, case.setting("wind_scenarios"), case.setting("seed"))
    return WindScenarios.numbered(sites, speeds)


def _listed(case: Case) -> WindScenarios:
    table = case.table("wind_speeds")
    rows = [row for _, row in table.numbered()]
    names = tuple(str(number if row[0] is None else row[0]) for number, row in enumerate(rows, 1))
    weights = np.array([row[1] or 0 for row in rows], dtype=float)
    if not weights.any():
        weights = np.ones(len(rows))
    values = np.array([row[2:] for row in rows], dtype=float)
    outputs = frozenset(r["site"] for r in case.records("wind_sites") if r["measure"] == "output")
    return WindScenarios(names, table.sites, weights / weights.sum(), values, outputs)
