"""The decomposition's last step: a MILP picks one priced portfolio a year, each containing the last."""

from collections.abc import Sequence
from typing import Any

from gep_desktop.planning.solver import chosen_path, maximise, plan_model, pyo, set_objective
from gep_desktop.planning.state import Incumbent
from gep_desktop.system import Portfolio


def pick_path(incumbent: Incumbent, layers: Sequence[Sequence[Portfolio]]) -> None:
    """`layers` holds every portfolio that a best plan could use, so the result is a proof."""
    portfolios = incumbent.portfolios
    model = plan_model(portfolios)
    nodes = [(year, i) for year, layer in enumerate(layers) for i in range(len(layer))]
    model.picked = pyo.Var(nodes, domain=pyo.Binary)
    for year, layer in enumerate(layers):
        model.rules.add(sum(model.picked[year, i] for i in range(len(layer))) == 1)
        units: list[list[Any]] = [[] for _ in portfolios.rules.placements]
        for i, portfolio in enumerate(layer):
            for placement in portfolio:
                units[placement].append(model.picked[year, i])
        for placement, holders in enumerate(units):
            model.rules.add(model.chosen[year, placement] == sum(holders))
    values = [
        sum(
            float(portfolios.values[y, layers[y][i]][future]) / model.money * model.picked[y, i]
            for y, i in nodes
        )
        for future in range(len(portfolios.objective.futures))
    ]
    set_objective(model, portfolios, values)

    incumbent.stage = "Choosing the path through the years"
    incumbent.clock.monitor.log(f"Choosing the path through the years among {len(nodes):,} portfolios.")
    solved = maximise(model, incumbent.clock, on_bound=lambda _: incumbent.report())
    path = chosen_path(model, portfolios.rules) if solved.objective is not None else None
    incumbent.conclude(path, solved)
