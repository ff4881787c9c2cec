"""Solves a Pyomo model with HiGHS, streaming its log and honouring Stop.

The model goes to highspy as matrices. Pyomo's own interface takes over the process's standard
output, which a windowed program does not have.
"""

import math
import queue
import threading
import time
from collections.abc import Callable, Mapping
from typing import Any

import highspy
import numpy as np

from gep_desktop.basics import tolerances
from gep_desktop.planning.solver._pyomo import PauseGC, pyo, standard_form
from gep_desktop.planning.state import Solved
from gep_desktop.valuation.workers import Clock, Stop

_OPTIONS = {
    "mip_rel_gap": 0.0,
    "mip_abs_gap": tolerances.MIP_GAP,
    "mip_feasibility_tolerance": tolerances.MIP_FEASIBILITY,
    # Each costs more than it finds in these models.
    "mip_find_analytic_centre": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
}
NO_DETOURS: dict[str, Any] = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "mip_detect_symmetry": False,
    "mip_pool_soft_limit": 1,
    "mip_pool_age_limit": 0,
    "mip_lp_age_limit": 0,
    "mip_allow_cut_separation_at_nodes": False,
}
"""For large models: each of these solves the LP again, and local search finds good plans sooner."""
CAUTIOUS = {"presolve": "off", "mip_feasibility_tolerance": 10 * tolerances.MIP_FEASIBILITY}
"""For a second try. Presolve has given false optima and false infeasibility on big-M models."""
_PATIENCE = 0.7
"""Seconds to wait for an interrupted solve. HiGHS can ignore the request, and is then left behind."""


def maximise(
    model: pyo.ConcreteModel,
    clock: Clock,
    options: Mapping[str, Any] | None = None,
    *,
    start: pyo.ComponentMap | None = None,
    log: bool = True,
    on_bound: Callable[[float], None] = lambda _: None,
) -> Solved:
    with PauseGC():
        highs, variables = _load(model)
    for name, value in {**_OPTIONS, **(options or {})}.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS has no option {name} = {value}")
    if start is not None:
        known = [(i, start[variable]) for i, variable in enumerate(variables) if variable in start]
        highs.setSolution(len(known), *(np.array(part) for part in zip(*known, strict=True)))

    run = _Run(highs, log, model.money)
    solved = run.solved
    deadline = math.inf
    run.thread.start()
    try:
        while run.thread.is_alive() and time.monotonic() < deadline:
            run.thread.join(0.05)
            run.relay(clock)
            if solved.stop is None:
                try:
                    on_bound(solved.bound)
                    clock.check()
                except Stop as stop:
                    solved.ending = "stopped"
                    solved.stop, deadline = stop, time.monotonic() + _PATIENCE
                    run.interrupted.set()
    finally:
        run.interrupted.set()
    if not run.thread.is_alive():
        run.collect()
    run.relay(clock)
    outcome, values = Solved(**vars(solved)), run.values
    if outcome.objective is not None:
        for variable, value in zip(variables, values, strict=True):
            variable.set_value(value, skip_validation=True)
    return outcome


def _load(model: pyo.ConcreteModel) -> tuple[highspy.Highs, list[Any]]:
    layout = standard_form.StandardFormFormat.EXTENDED_MIXED_STANDARD_FORM
    form = standard_form.LinearStandardFormCompiler().write(model, format=layout, set_sense=pyo.maximize)
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = form.A.shape
    lp.sense_, lp.offset_ = highspy.ObjSense.kMaximize, form.c_offset[0]
    lp.col_cost_ = form.c.toarray()[0]
    bounds = np.array([variable.bounds for variable in form.columns], dtype=float)
    lp.col_lower_ = np.where(np.isnan(bounds[:, 0]), -np.inf, bounds[:, 0])
    lp.col_upper_ = np.where(np.isnan(bounds[:, 1]), np.inf, bounds[:, 1])
    floor = np.array([row.bound_type is standard_form.BoundType.LOWER for row in form.rows])
    lp.row_lower_ = np.where(floor, form.rhs, np.subtract(form.rhs, form.rhs_range))
    lp.row_upper_ = np.where(floor, np.inf, form.rhs)
    matrix = form.A.tocsc()
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    kinds = highspy.HighsVarType
    lp.integrality_ = [
        kinds.kInteger if variable.is_integer() else kinds.kContinuous for variable in form.columns
    ]
    highs = highspy.Highs()
    highs.setOptionValue("log_to_console", False)
    if highs.passModel(lp) == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused the model.")
    return highs, form.columns


class _Run:
    """HiGHS on a thread of its own, so that the caller can keep reporting and can walk away."""

    def __init__(self, highs: highspy.Highs, log: bool, money: float) -> None:
        self._highs, self._money = highs, money
        self.solved = Solved()
        self.values: list[float] = []
        self.interrupted = threading.Event()
        self.thread = threading.Thread(target=highs.run, name="HiGHS")
        self._messages: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._unfinished_line = ""
        if log:
            highs.cbLogging.subscribe(lambda event: self._messages.put(event.message))
        highs.cbMipInterrupt.subscribe(self._on_node)
        highs.cbMipImprovingSolution.subscribe(self._on_solution)

    def _on_node(self, event: Any) -> None:
        self.solved.bound = event.data_out.mip_dual_bound * self._money
        if self.interrupted.is_set():
            event.interrupt()

    def _on_solution(self, event: Any) -> None:
        self.values = list(event.data_out.mip_solution)
        self.solved.objective = event.data_out.objective_function_value * self._money

    def relay(self, clock: Clock) -> None:
        while not self._messages.empty():
            *lines, self._unfinished_line = (self._unfinished_line + self._messages.get()).split("\n")
            for line in lines:
                clock.monitor.log(line)

    def collect(self) -> None:
        highs, solved = self._highs, self.solved
        info = highs.getInfo()
        statuses, status = highspy.HighsModelStatus, highs.getModelStatus()
        if status == statuses.kOptimal:
            solved.ending = "finished"
        elif status == statuses.kSolutionLimit:
            solved.ending, solved.bound = "node limit", info.mip_dual_bound * self._money
        elif status != statuses.kInterrupt:
            solved.ending, solved.bound = "failed", math.inf
            return
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            self.values = list(highs.getSolution().col_value)
            solved.objective = info.objective_function_value * self._money
            # A model without integers has no branch-and-bound figures.
            solved.bound = info.mip_dual_bound * self._money if info.mip_node_count >= 0 else solved.objective
