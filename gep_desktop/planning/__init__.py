"""Which plan is best. `solve` chooses a method, runs it and prices its answer again."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.planning._price_plans import price_plans
    from gep_desktop.planning._solve import solve
else:
    __getattr__ = lazy_face(globals())
