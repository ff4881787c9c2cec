"""The paper's single-level MILP: the plan's rules and every market's optimality conditions in one model."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.planning.milp._milp import solve_milp
else:
    __getattr__ = lazy_face(globals())
