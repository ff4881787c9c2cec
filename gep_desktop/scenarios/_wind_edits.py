"""Puts new wind into a case. Sites that the case lacks are added at the buses given."""

from collections.abc import Mapping
from dataclasses import dataclass

from gep_desktop.basics import Floats, InputError
from gep_desktop.case import Case, Cell, Table
from gep_desktop.scenarios._wind import WindScenarios
from gep_desktop.scenarios._wind_correlation import correlation_table

_LEAST_SHAPE = 0.1


@dataclass(frozen=True)
class WeibullSite:
    site: str
    scale: float
    """At hub height, in m/s."""
    shape: float


def with_scenarios(case: Case, wind: WindScenarios, buses: Mapping[str, str]) -> Case:
    """Replaces Wind speeds."""
    cells: dict[str, dict[str, Cell]] = {
        site: {"measure": "output" if site in wind.output_sites else "speed"} for site in wind.sites
    }
    return case.with_tables(_sites(case, cells, buses), wind.as_table())


def with_weibull(case: Case, sites: list[WeibullSite], matrix: Floats, count: int, seed: int) -> Case:
    """Empties Wind speeds, so that the scenarios are drawn from these parameters from now on."""
    for s in sites:
        if not (s.scale > 0 and s.shape >= _LEAST_SHAPE):
            raise InputError(
                f"Site {s.site}: give a Weibull scale above 0 and a shape of {_LEAST_SHAPE} or more. Winds "
                "usually have a shape from 1.5 to 3."
            )
    cells: dict[str, dict[str, Cell]] = {
        s.site: {"weibull_scale": s.scale, "weibull_shape": s.shape, "measure": "speed"} for s in sites
    }
    tables = (_sites(case, cells, {}), correlation_table(tuple(cells), matrix), Table("wind_speeds"))
    return case.with_tables(*tables).with_settings(wind_scenarios=count, seed=seed)


def left_without_wind(case: Case, sites: tuple[str, ...]) -> str:
    """A warning if the case has other sites than these, else nothing."""
    others = ", ".join(site for site in case.sites if site not in sites)
    return others and f"These sites of the case will have no wind, so no farm can stand there: {others}."


def _sites(case: Case, cells: Mapping[str, Mapping[str, Cell]], buses: Mapping[str, str]) -> Table:
    table = case.table("wind_sites")
    records = [dict(zip(table.spec.keys, row, strict=True)) for row in table.rows]
    for site in cells:
        if site not in case.sites:
            if not buses.get(site):
                raise InputError(f"{site} is not in Wind sites. Match it to a site there, or give its bus.")
            if case.buses and buses[site] not in case.buses:
                raise InputError(f"The case has no bus {buses[site]}. Give another for site {site}.")
            records.append({"site": site, "bus": buses[site]})
    return Table.of("wind_sites", ({**record, **cells.get(str(record["site"]), {})} for record in records))
