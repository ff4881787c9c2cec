"""A first plan: add, drop or move one unit at a time, pricing only the moves that the bounds favour."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from gep_desktop.basics import Floats, Ints
from gep_desktop.planning.state import Incumbent, PricedPortfolios
from gep_desktop.system import Path, Portfolio, Rules, Start, starts_of


def climb(incumbent: Incumbent, path: Path, tries: int) -> None:
    """From a priced path, until `tries` moves in a row have failed."""
    failed = 0
    while failed < tries:
        score = incumbent.scores[path]
        moves = list(
            islice((p for p in _moves(incumbent.portfolios, path) if p not in incumbent.scores), 1 + failed)
        )
        if not moves:
            return
        incumbent.offer(moves)
        incumbent.tighten(rough_bound(incumbent.portfolios))
        incumbent.stop_if_close_enough()
        best = max(moves, key=incumbent.scores.__getitem__)
        path, failed = (best, 0) if incumbent.scores[best] > score else (path, failed + len(moves))


def neighbours(portfolios: PricedPortfolios, path: Path) -> list[Path]:
    """Every plan one unit added, dropped or moved away that the bounds leave a chance of being better."""
    return list(_moves(portfolios, path))


def alternatives(incumbent: Incumbent, count: int) -> list[Path]:
    """Good plans that end with another portfolio than any ranked.

    Over many years, those differ only in timing.
    """
    endings = {path[-1] for path in incumbent.ranking}
    found: list[Path] = []
    for path in _moves(incumbent.portfolios, incumbent.best, could_be_better=False):
        if len(found) == 2 * count:
            break
        if path[-1] not in endings:
            endings.add(path[-1])
            found.append(path)
    incumbent.offer(found)
    return sorted(found, key=lambda path: -incumbent.scores[path])[:count]


def _moves(portfolios: PricedPortfolios, path: Path, could_be_better: bool = True) -> Iterator[Path]:
    """Neighbours, in the order of their bounds."""
    starts = starts_of(path)
    removals: list[Start | None] = [None, *dict.fromkeys(starts)]
    kept = [without(starts, removal) for removal in removals]
    values = portfolios.path_values(path)
    weights = portfolios.objective.weights(values)
    promise = np.array([_promise(portfolios, rest, weights) for rest in kept])
    return ranked_moves(
        portfolios.rules, kept, promise, float(weights @ values) if could_be_better else -np.inf
    )


def ranked_moves(rules: Rules, kept: list[list[Start]], promise: Floats, least: float) -> Iterator[Path]:
    """Plans that keep the rules and promise more than `least`, best first.

    `promise` has the `plan_values` of each of the `kept`.
    """
    for index in np.argsort(-promise, axis=None, kind="stable"):
        removal, year, placement = map(int, np.unravel_index(index, promise.shape))
        if promise[removal, year, placement] <= least:
            return
        added = [(placement, year)] if placement < len(rules.placements) else []
        if rules.allows(neighbour := rules.path_of(kept[removal] + added)):
            yield neighbour


def without(starts: list[Start], removal: Start | None) -> list[Start]:
    rest = list(starts)
    if removal:
        rest.remove(removal)
    return rest


def additions(rules: Rules, starts: list[Start]) -> Ints:
    """The placements that still have a unit to build, then the number of placements for adding nothing."""
    built = np.bincount([rules.group_of[p] for p, _ in starts], minlength=len(rules.groups))
    return np.append(np.flatnonzero((built < rules.free_counts)[rules.group_of]), len(rules.placements))


def plan_values(rules: Rules, options: Ints, values: Floats) -> Floats:
    """By first year and placement, a plan's value with that unit added. The last column adds nothing.

    `values` is by year and each of the `additions`.
    """
    before = np.cumsum(values[:, -1]) - values[:, -1]
    total = np.full((len(values), len(rules.placements) + 1), -np.inf)
    total[:, options] = before[:, None] + np.cumsum(values[::-1], axis=0)[::-1]
    total[:, :-1][~rules.open] = -np.inf
    total[1:, -1] = -np.inf
    return total


def _promise(portfolios: PricedPortfolios, starts: list[Start], weights: Floats) -> Floats:
    """Bounds on the `plan_values`."""
    rules = portfolios.rules
    options = additions(rules, starts)
    values = np.empty((len(portfolios.years), len(options)))
    for year, portfolio in enumerate(rules.path_of(starts)):
        values[year] = portfolios.most_values(year, portfolios.slots_with(year, portfolio, options)) @ weights
        for column, larger in enumerate(enlarged(portfolio, options)):
            if (known := portfolios.values.get((year, larger))) is not None:
                values[year, column] = known @ weights
    return plan_values(rules, options, values)


def enlarged(portfolio: Portfolio, options: Ints) -> list[Portfolio]:
    """With each of the `additions`."""
    return [*(tuple(sorted((*portfolio, option))) for option in options[:-1].tolist()), portfolio]


def rough_bound(portfolios: PricedPortfolios) -> float:
    """Takes each year alone, and each candidate at its best place under one cut."""
    rules, accounts = portfolios.rules, portfolios.accounts
    total = np.zeros(len(portfolios.objective.futures))
    for year in portfolios.years:
        committed, weight = list(rules.committed[year]), accounts.weights[year]
        for future, costs in enumerate(accounts.standing_costs[:, year]):
            constants, slopes = portfolios.planes(year, future)
            net = weight * slopes - costs
            most = weight * constants + net[:, committed].sum(axis=1) - accounts.upkeep[year]
            for group, count in zip(rules.groups, rules.free_counts, strict=True):
                if rules.open[: year + 1, group[0]].any():
                    most += count * net[:, group].max(axis=1, initial=0.0)
            total[future] += most.min()
    return float(portfolios.objective(total))
