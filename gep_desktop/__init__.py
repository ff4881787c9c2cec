"""Generation expansion planning at nodal prices.

The names in `__all__` are the whole public API; every module below this one is private. They load
on first use, so that the window opens without the solver.

    case = gep_desktop.load_case("cases/rts24-failures.xlsx")
    result = gep_desktop.solve(case)
    print(result.plan, result.expected_profit)
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from gep_desktop._version import __version__

if _TYPE_CHECKING:
    from gep_desktop._api import Build, InputError, Result, evaluate, load_case, solve, tables

__all__ = ["Build", "InputError", "Result", "__version__", "evaluate", "load_case", "solve", "tables"]


def __getattr__(name: str) -> object:
    if name in __all__:
        return getattr(_import_module("gep_desktop._api"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
