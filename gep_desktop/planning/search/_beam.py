"""The best few paths through priced portfolios, quickly. The path MILP has the last word."""

from collections.abc import Sequence

import numpy as np

from gep_desktop.basics import Flags, Ints, tolerances
from gep_desktop.planning.state import PricedPortfolios
from gep_desktop.system import Path, Portfolio, Rules

_WIDTH = 64


def is_exact(portfolios: PricedPortfolios) -> bool:
    """Budgets and risk tie the years together by more than what stands, so the beam may then miss."""
    return len(portfolios.years) == 1 or not (portfolios.rules.budgets or portfolios.objective.risk_weight)


def best_paths(portfolios: PricedPortfolios, layers: Sequence[Sequence[Portfolio]]) -> list[Path]:
    """`layers` holds each year's portfolios."""
    rules = portfolios.rules
    layers = [sorted(layer, key=lambda portfolio: (len(portfolio), portfolio)) for layer in layers]
    counts = [_counts(rules, [()]), *(_counts(rules, layer) for layer in layers)]
    steps = [_steps(rules, year, counts[year], counts[year + 1]) for year in portfolios.years]
    values = [
        np.array([portfolios.values[year, portfolio] for portfolio in layer])
        for year, layer in enumerate(layers)
    ]

    if not portfolios.objective.risk_weight:
        values = [portfolios.objective(value)[:, None] for value in values]

    # Each future's best way on, so that the objective of the sum never undersells a path.
    ahead = [np.zeros_like(values[-1])]
    for year in reversed(portfolios.years[1:]):
        onward = (values[year] + ahead[0]).T
        ahead.insert(0, np.array([np.where(steps[year], way, -1e30).max(axis=1) for way in onward]).T)

    routes = np.zeros((1, 1), dtype=int)
    earned = np.zeros((1, values[0].shape[1]))
    spent = np.zeros((1, len(layers)))
    budgets = (
        np.array([rules.budgets.get(year, np.inf) for year in portfolios.years]) * tolerances.LIMIT_SLACK
    )
    for year in portfolios.years:
        route, step = np.nonzero(steps[year][routes[:, -1]])
        spending = spent[route]
        if rules.budgets:
            outlay = np.zeros((len(rules.placements), len(layers)))
            for p in np.flatnonzero(rules.open[year]):
                outlay[p, year - rules.lead_time(int(p))] = rules.capital[p]
            spending += (counts[year + 1] @ outlay)[step] - (counts[year] @ outlay)[routes[route, -1]]
        total = earned[route] + values[year][step]
        promise = np.where(
            (spending <= budgets).all(axis=1), portfolios.objective(total + ahead[year][step]), -1e30
        )
        best = promise.max(initial=-1e30)
        # Ties go by the order of the layers, not by rounding.
        order = np.lexsort((route, step, np.maximum(best - promise - tolerances.tie_tolerance(best), 0)))[
            :_WIDTH
        ]
        order = order[promise[order] > -1e20]
        routes = np.column_stack([routes[route[order]], step[order]])
        earned, spent = total[order], spending[order]
    return [tuple(layer[i] for layer, i in zip(layers, route[1:], strict=True)) for route in routes]


def _counts(rules: Rules, layer: Sequence[Portfolio]) -> Ints:
    counts = np.zeros((len(layer), len(rules.placements)), dtype=np.int32)
    for row, portfolio in enumerate(layer):
        for placement in portfolio:
            counts[row, placement] += 1
    return counts


def _steps(rules: Rules, year: int, before: Ints, after: Ints) -> Flags:
    """Which portfolio may follow which."""
    possible = np.ones((len(before), len(after)), dtype=bool)
    for p in np.flatnonzero(before.any(axis=0)):
        holders = np.flatnonzero(before[:, p])
        possible[holders] &= before[holders, p, None] <= after[:, p]
    closed = ~rules.open[year]
    return possible & (before[:, closed].sum(axis=1)[:, None] == after[:, closed].sum(axis=1))
