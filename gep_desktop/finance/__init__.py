"""The arithmetic of an investment: discounting, depreciation, terminal value, NPV and IRR."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.finance._investments import Investments, Schedule, terminal_value_of
    from gep_desktop.finance._returns import internal_rate, payback
    from gep_desktop.finance._terms import Terms, annuity_factor
else:
    __getattr__ = lazy_face(globals())
