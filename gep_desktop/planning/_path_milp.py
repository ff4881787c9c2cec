"""The decomposition's last step: a MILP picks one priced portfolio a year, each containing the last."""

from collections.abc import Sequence
from typing import Any

from gep_desktop.planning._highs import MONEY, maximise
from gep_desktop.planning._plan_model import chosen_path, plan_model, set_objective
from gep_desktop.planning._pyomo import pyo
from gep_desktop.planning._rules import Portfolio
from gep_desktop.planning._standings import Standings


def pick_path(standings: Standings, layers: Sequence[Sequence[Portfolio]]) -> None:
    """`layers` holds every portfolio that a best plan could use, so the result is a proof."""
    ledger = standings.ledger
    model = plan_model(ledger.rules)
    nodes = [(year, i) for year, layer in enumerate(layers) for i in range(len(layer))]
    model.picked = pyo.Var(nodes, domain=pyo.Binary)
    for year, layer in enumerate(layers):
        model.rules.add(sum(model.picked[year, i] for i in range(len(layer))) == 1)
        units: list[list[Any]] = [[] for _ in ledger.rules.placements]
        for i, portfolio in enumerate(layer):
            for placement in portfolio:
                units[placement].append(model.picked[year, i])
        for placement, holders in enumerate(units):
            model.rules.add(model.chosen[year, placement] == sum(holders))
    values = [
        sum(float(ledger.values[y, layers[y][i]][future]) / MONEY * model.picked[y, i] for y, i in nodes)
        for future in range(len(ledger.objective.futures))
    ]
    set_objective(model, ledger, values)

    standings.stage = "Choosing the path through the years"
    standings.clock.monitor.log(f"Choosing the path through the years among {len(nodes):,} portfolios.")
    solved = maximise(model, standings.clock, on_bound=lambda _: standings.report())
    path = chosen_path(model, ledger.rules) if solved.objective is not None else None
    standings.conclude(path, solved)
