"""Pyomo, imported so that it also loads in a process that has already loaded Qt.

PySide6 hooks `import` to read each new module's source. That wakes Pyomo's deferred import of
matplotlib, which fails where matplotlib is absent.
"""

import builtins
from typing import Any

_hook = builtins.__import__
builtins.__import__ = getattr(builtins, "__orig_import__", _hook)
try:
    import pyomo.environ as pyo
    from pyomo.common.gc_manager import PauseGC
    from pyomo.core.expr import LinearExpression
    from pyomo.repn.plugins import standard_form
finally:
    builtins.__import__ = _hook

Expression = Any

__all__ = ["Expression", "LinearExpression", "PauseGC", "pyo", "standard_form"]
