"""Runs tasks here, on threads or on a cluster, within a run's time limit."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.valuation.workers._clock import Clock, Stop
    from gep_desktop.valuation.workers._executor import Executor, open_executor
else:
    __getattr__ = lazy_face(globals())
