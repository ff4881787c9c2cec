"""One market as a plain LP in HiGHS, for the few that the batched simplex leaves."""

import highspy
import numpy as np
from scipy import sparse

from gep_desktop.basics import Floats, Ints
from gep_desktop.market._network import Lines


def solve_market(
    lines: Lines, out: tuple[int, ...], bus: Ints, cost: Floats, capacity: Floats, demand: Floats
) -> tuple[Floats, Floats] | None:
    """Dispatch and bus prices, or None if no dispatch is feasible."""
    up = np.setdiff1d(np.arange(len(lines.from_bus)), out)
    incidence = lines.incidence()[up]
    flow = sparse.diags_array(lines.susceptance[up]) @ incidence
    offers = sparse.csr_array((np.ones(len(bus)), (bus, np.arange(len(bus)))), (lines.bus_count, len(bus)))
    matrix = sparse.block_array([[offers, -incidence.T @ flow], [None, flow]], format="csr")
    load = offers @ demand + incidence.T @ lines.shift_mw[up]
    angle = np.full(lines.bus_count, np.inf)
    angle[np.unique(lines.islands(out), return_index=True)[1]] = 0.0

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("primal_feasibility_tolerance", 1e-9)
    highs.addVars(matrix.shape[1], np.r_[np.zeros(len(bus)), -angle], np.r_[capacity, angle])
    highs.changeColsCost(len(bus), np.arange(len(bus)), cost)
    lower = np.r_[load, -lines.limit_mw[up] - lines.shift_mw[up]]
    upper = np.r_[load, lines.limit_mw[up] - lines.shift_mw[up]]
    highs.addRows(len(lower), lower, upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    highs.run()
    status = highs.getModelStatus()
    if status in (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kUnboundedOrInfeasible):
        return None
    if status != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"HiGHS could not clear a market: {highs.modelStatusToString(status)}")
    solution = highs.getSolution()
    return np.array(solution.col_value[: len(bus)]), np.array(solution.row_dual[: lines.bus_count])
