"""The plan's rules as a Pyomo model, and HiGHS to solve it. Every MILP is built on these."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.planning.solver._exact_values import hold_to_exact_values
    from gep_desktop.planning.solver._highs import CAUTIOUS, NO_DETOURS, maximise
    from gep_desktop.planning.solver._plan_model import chosen_path, net_values, plan_model, set_objective
    from gep_desktop.planning.solver._pyomo import Expression, LinearExpression, PauseGC, pyo
else:
    __getattr__ = lazy_face(globals())
