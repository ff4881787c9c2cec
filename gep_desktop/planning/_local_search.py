"""A first plan: add, drop or move one unit at a time, pricing only the moves that the bounds favour."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from gep_desktop._arrays import Floats
from gep_desktop.planning._ledger import Ledger
from gep_desktop.planning._rules import Path, Start, starts_of
from gep_desktop.planning._standings import Standings


def climb(standings: Standings, path: Path, tries: int) -> None:
    """From a priced path, until `tries` moves in a row have failed."""
    failed = 0
    while failed < tries:
        score = standings.scores[path]
        moves = list(
            islice((p for p in _moves(standings.ledger, path) if p not in standings.scores), 1 + failed)
        )
        if not moves:
            return
        standings.offer(moves)
        standings.tighten(rough_bound(standings.ledger))
        standings.stop_if_close_enough()
        best = max(moves, key=standings.scores.__getitem__)
        path, failed = (best, 0) if standings.scores[best] > score else (path, failed + len(moves))


def _moves(ledger: Ledger, path: Path) -> Iterator[Path]:
    """Neighbours that keep the rules and that could be better, most promising first."""
    rules = ledger.rules
    starts = starts_of(path)
    removals: list[Start | None] = [None, *dict.fromkeys(starts)]
    kept = [_without(starts, removal) for removal in removals]
    values = ledger.path_values(path)
    weights = ledger.objective.weights(values)
    promise = np.array([_promise(ledger, rest, weights) for rest in kept])
    for index in np.argsort(-promise, axis=None, kind="stable"):
        removal, year, placement = map(int, np.unravel_index(index, promise.shape))
        if promise[removal, year, placement] <= weights @ values:
            return
        added = [(placement, year)] if placement < len(rules.placements) else []
        if rules.allows(neighbour := rules.path_of(kept[removal] + added)):
            yield neighbour


def _without(starts: list[Start], removal: Start | None) -> list[Start]:
    rest = list(starts)
    if removal:
        rest.remove(removal)
    return rest


def _promise(ledger: Ledger, starts: list[Start], weights: Floats) -> Floats:
    """A bound on the value with each placement added in each year. The last column adds nothing."""
    rules = ledger.rules
    nothing = len(rules.placements)
    built = np.bincount([rules.group_of[p] for p, _ in starts], minlength=len(rules.groups))
    options = np.append(np.flatnonzero((built < rules.free_counts)[rules.group_of]), nothing)
    values = np.full((len(ledger.years), nothing + 1), -np.inf)
    for year, portfolio in enumerate(rules.path_of(starts)):
        members = np.column_stack([np.tile(np.array(portfolio, dtype=int), (len(options), 1)), options])
        values[year, options] = ledger.most_values(year, ledger.slot_matrix(year, members)) @ weights
        for option in options.tolist():
            larger = portfolio if option == nothing else tuple(sorted((*portfolio, option)))
            if (known := ledger.values.get((year, larger))) is not None:
                values[year, option] = known @ weights
    before = np.cumsum(values[:, nothing]) - values[:, nothing]
    promise = before[:, None] + np.cumsum(values[::-1], axis=0)[::-1]
    promise[:, :nothing][~rules.open] = -np.inf
    promise[1:, nothing] = -np.inf
    return promise


def rough_bound(ledger: Ledger) -> float:
    """Takes each year alone, and each candidate at its best place under one floor."""
    rules = ledger.rules
    total = np.zeros(len(ledger.objective.futures))
    for year in ledger.years:
        committed = list(rules.committed[year])
        for future, costs in enumerate(ledger.annual_costs(year)):
            constants, slopes = ledger.planes(year, future)
            net = slopes - costs
            most = constants + net[:, committed].sum(axis=1) - ledger.upkeep(year)
            for group, count in zip(rules.groups, rules.free_counts, strict=True):
                if rules.open[: year + 1, group[0]].any():
                    most += count * net[:, group].max(axis=1, initial=0.0)
            total[future] += rules.discount[year] * most.min()
    return float(ledger.objective(total))
