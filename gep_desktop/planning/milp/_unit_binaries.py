"""The paper's binaries û, one for each slot and year.

Like units are ordered, so a portfolio has one spelling.
"""

import itertools

from gep_desktop.planning.solver import pyo
from gep_desktop.planning.state import PricedPortfolios
from gep_desktop.system import Path


def _numbered_across_places(portfolios: PricedPortfolios, group: list[int]) -> bool:
    """They must be where outages name a candidate's first, second and later units."""
    fails = portfolios.rules.placements[group[0]].outage_rate > 0
    return fails and portfolios.system.outages in ("single", "double", "simulated")


def add_unit_binaries(model: pyo.ConcreteModel, portfolios: PricedPortfolios) -> None:
    rules, first = portfolios.rules, portfolios.system.first_slot.tolist()
    model.built = pyo.Var(portfolios.years, range(first[-1]), domain=pyo.Binary)
    for year, (group, count) in itertools.product(
        portfolios.years, zip(rules.groups, rules.counts, strict=True)
    ):
        units = [[model.built[year, first[p] + unit] for p in group] for unit in range(count)]
        across = _numbered_across_places(portfolios, group)
        for place, p in enumerate(group):
            standing = model.chosen[year, p] + rules.committed[year].count(p)
            model.rules.add(sum(unit[place] for unit in units) == standing)
        if across:
            model.rules.add(sum(units[0]) <= 1)
        for (earlier, later), place in itertools.product(itertools.pairwise(units), range(len(group))):
            if across:
                model.rules.add(sum(earlier[: place + 1]) >= sum(later[: place + 1]))
            else:
                model.rules.add(earlier[place] >= later[place])


def start_from(model: pyo.ConcreteModel, portfolios: PricedPortfolios, path: Path) -> pyo.ComponentMap:
    start = pyo.ComponentMap((binary, 0.0) for binary in model.built.values())
    rules, system = portfolios.rules, portfolios.system
    for year, portfolio in enumerate(path):
        start.update((model.chosen[year, p], float(portfolio.count(p))) for p in range(len(rules.placements)))
        standing = rules.standing(year, portfolio)
        for position, (p, slot) in enumerate(zip(standing, system.slots_of(standing), strict=True)):
            if not _numbered_across_places(portfolios, rules.groups[rules.group_of[p]]):
                slot = int(system.first_slot[p]) + standing[:position].count(p)
            start[model.built[year, slot]] = 1.0
    return start
