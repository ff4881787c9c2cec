"""One market as a plain sparse LP in HiGHS, for the few that the kernel leaves.

Each hour has the kernel's columns, then flows, angles and the stores' levels. Power is a share of the load.
"""

from typing import Any

import highspy
import numpy as np
from scipy import sparse

from gep_desktop.basics import Floats, tolerances
from gep_desktop.market._inputs import Inputs, Kind
from gep_desktop.market.kernel import kernel

_Status = highspy.HighsModelStatus


class _Program:
    """Bounds are by column and then by row, with `slope` for how each top moves with the company's plant."""

    def __init__(self, inputs: Inputs, condition: int, market: Any) -> None:
        network, resources = inputs.network, inputs.resources
        hours, columns, buses = market.hours, market.columns, network.bus_count
        resource, role, bus, sink, cost, slope = (
            market.view(name, columns) for name in ("resource", "role", "bus", "sink", "cost", "slope")
        )
        susceptance = (
            market.view("susceptance", len(inputs.susceptance)) if len(inputs.susceptance) else np.zeros(0)
        )
        capacity_mw, up = market.view("capacity_mw", len(resources.kind)), susceptance != 0
        demand = market.view("demand", hours, buses + 1)[:, :buses]
        upper = market.view("upper", hours, columns) * (role != kernel.LEVEL)
        self.scale_mw = float(np.abs(demand).sum(axis=1).max()) or 1.0

        outputs = np.flatnonzero((role == kernel.OUTPUT) & (resources.kind[resource] == Kind.STORE))
        stores, limited = resource[outputs], np.unique(resource[resources.energy_profile[resource] >= 0])
        of_store = resource == stores[:, None]
        stored = of_store * np.where(role == kernel.OUTPUT, -1.0, resources.efficiency[resource])
        injection = _incidence(bus, sink, buses + 1)[:, :buses].T
        ends = _incidence(network.from_bus, network.to_bus, buses)
        each, one = sparse.eye_array(hours), sparse.eye_array(len(stores))
        rise = each - _incidence(np.roll(np.arange(hours), 1), np.full(hours, hours), hours + 1)[:, :hours]
        day = np.tile((resource == limited[:, None]) & (role == kernel.OUTPUT), hours)
        ohm = sparse.diags_array(susceptance) @ ends
        self.matrix = sparse.block_array(
            [
                [_kron(each, injection), _kron(each, -ends.T), None, None],
                [None, _kron(each, sparse.eye_array(len(up))), _kron(each, -ohm), None],
                [_kron(each, -stored), None, None, _kron(rise, one)],
                [_kron(each, of_store * 1.0), None, None, None],
                [sparse.csr_array(day * 1.0), None, None, None],
            ],
            format="csr",
        )

        compiled = inputs.compiled.arrays
        limit = np.where(up & (compiled["limit_mw"] < 1e29), compiled["limit_mw"], np.inf)
        angle = np.where(network.islands(up) == np.arange(buses), 0.0, np.inf)
        first = inputs.conditions.first_row[condition]
        energy = inputs.weather[first : first + hours, resources.energy_profile[limited]].sum(axis=0)
        limited_slope = [slope[resource == r][0] for r in limited]
        blocks: list[tuple[Any, Any, Any]] = [  # lower, upper, slope
            (0.0, upper, slope),
            (
                np.tile(-limit - compiled["offset_mw"], hours),
                np.tile(limit - compiled["offset_mw"], hours),
                0.0,
            ),
            (np.tile(-angle, hours), np.tile(angle, hours), 0.0),
            (0.0, np.tile((capacity_mw * resources.duration_h)[stores], (hours, 1)), slope[outputs]),
            (demand, demand, 0.0),
            (np.tile(network.shift_mw * up, hours), np.tile(network.shift_mw * up, hours), 0.0),
            (0.0, np.zeros(hours * len(stores)), 0.0),
            (0.0, upper[:, outputs], slope[outputs]),
            (0.0, capacity_mw[limited] * energy, limited_slope),
        ]
        flat = [[part.ravel() for part in np.broadcast_arrays(*block)] for block in blocks]
        lower, top, self.slope = (np.concatenate(parts) for parts in zip(*flat, strict=True))
        self.lower, self.upper = lower / self.scale_mw, top / self.scale_mw
        self.cost = np.tile(cost, hours)
        self.first_level = self.matrix.shape[1] - hours * len(stores)
        self.level_columns = np.flatnonzero(role == kernel.LEVEL)

    def solve(self, lower: Floats, upper: Floats) -> tuple[Floats, Floats] | None:
        """The values of the columns and then the rows, and the rows' duals. None if infeasible."""
        matrix, count = self.matrix, self.matrix.shape[1]
        for presolve in ("on", "off"):
            highs = highspy.Highs()
            options = {"output_flag": False, "presolve": presolve, "small_matrix_value": 1e-12}
            for name, value in {**options, "primal_feasibility_tolerance": tolerances.LP_FEASIBILITY}.items():
                highs.setOptionValue(name, value)
            highs.addVars(count, lower[:count], upper[:count])
            highs.changeColsCost(len(self.cost), np.arange(len(self.cost)), self.cost)
            rows = (matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
            highs.addRows(matrix.shape[0], lower[count:], upper[count:], *rows)
            highs.run()
            if (status := highs.getModelStatus()) == _Status.kOptimal:
                solution = highs.getSolution()
                return np.r_[solution.col_value, solution.row_value], np.array(solution.row_dual)
        if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
            return None
        raise RuntimeError(f"HiGHS could not clear a market: {highs.modelStatusToString(status)}")


def clear_with_highs(inputs: Inputs, condition: int, market: Any) -> int:
    """Fills in an `Unsettled` of interface.h, and returns the kernel's status."""
    program = _Program(inputs, condition, market)
    if (solved := program.solve(program.lower, program.upper)) is None:
        return kernel.INFEASIBLE
    values, duals = solved
    moves = np.where(program.slope != 0, program.upper, 0.0) * program.slope
    if moves.any():
        # The slope of the dispatch, within the bounds that it touches, as the kernel settles a tie.
        near = tolerances.LP_FEASIBILITY
        lower = np.where(values <= program.lower + near, 0.0, -np.inf)
        upper = np.where(values >= program.upper - near, moves / np.abs(moves).max(), np.inf)
        duals = (program.solve(np.where(lower > upper, -np.inf, lower), upper) or solved)[1]
    hours, buses, lines = market.hours, inputs.network.bus_count, len(inputs.susceptance)
    values, first_flow = values * program.scale_mw, hours * market.columns
    dispatch = market.view("dispatch", hours, market.columns)
    dispatch[:] = values[:first_flow].reshape(dispatch.shape)
    levels = values[program.first_level : program.matrix.shape[1]].reshape(hours, -1)
    dispatch[0, program.level_columns] = levels[-1]
    market.view("prices", hours, buses + 1)[:, :buses] = duals[: hours * buses].reshape(hours, buses)
    market.view("flows", hours, lines)[:] = values[first_flow : first_flow + hours * lines].reshape(
        hours, lines
    )
    return kernel.OPTIMAL


def _incidence(plus: Any, minus: Any, width: int) -> sparse.csr_array:
    count = len(plus)
    places = (np.tile(np.arange(count), 2), np.concatenate([plus, minus]))
    return sparse.csr_array((np.repeat([1.0, -1.0], count), places), shape=(count, width))


def _kron(by_hour: Any, within: Any) -> sparse.csr_array:
    return sparse.kron(by_hour, sparse.csr_array(within), format="csr")
