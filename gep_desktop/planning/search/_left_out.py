"""Candidates that are far from paying stay out of the list of portfolios, and are bounded by their rents.

Add units u to a listed portfolio y. More capacity never costs the system more, so C(t (y + u)) <= C(t y); and
a cut falls by at most the highest rent that any has for u. So u raises the bound by at most that rent / (1 -
t).
"""

from collections.abc import Sequence

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.planning.state import NO_BOUND, Incumbent, PricedPortfolios

_NEAR_T = 0.5
"""A candidate is left out only if it loses money even in a bound at this t."""


def unpromising(incumbent: Incumbent) -> list[int]:
    """Candidates that may be left out, those with the most portfolios first."""
    portfolios, rules = incumbent.portfolios, incumbent.portfolios.rules
    used = {rules.group_of[p] for p in rules.standing(len(rules.years) - 1, incumbent.best[-1])}

    def loses(group: int) -> bool:
        return all((most_added(portfolios, [group], year, _NEAR_T) < 0).all() for year in portfolios.years)

    groups = [g for g, count in enumerate(rules.free_counts) if count and g not in used and loses(g)]
    return sorted(groups, key=lambda g: -(len(rules.groups[g]) ** rules.free_counts[g]))


def most_added(portfolios: PricedPortfolios, groups: Sequence[int], year: int, t: float) -> Floats:
    """By future: the most that one or more of these candidates' units add to a year's bound, net of their
    cost."""
    rules, accounts, first = portfolios.rules, portfolios.accounts, portfolios.system.first_slot
    rents = np.array([portfolios.bounds[period].highest_rents for period in portfolios.periods(year)])
    net = (
        accounts.weights[year] * np.maximum.reduceat(rents, first[:-1], axis=1) / (1 - t)
        - accounts.standing_costs[:, year]
    )
    groups = [g for g in groups if rules.open[: year + 1, rules.groups[g][0]].any()]
    if not groups:
        return np.full(len(net), -NO_BOUND)
    best = np.array([net[:, rules.groups[g]].max(axis=1) for g in groups])
    gains = np.array([rules.free_counts[g] for g in groups]) @ np.maximum(best, 0.0)
    return np.where(gains > 0, gains, best.max(axis=0))
