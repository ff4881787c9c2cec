"""A checked case as numbers: its plant, loads and what can fail, its rules and its objective."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.system._accounts import Accounts
    from gep_desktop.system._cash_flow import cash_flow, npv_by_future, npv_warnings
    from gep_desktop.system._fleet import Plant, in_service
    from gep_desktop.system._objective import Objective, relative_gap
    from gep_desktop.system._offer_costs import OfferCosts
    from gep_desktop.system._rules import Path, Portfolio, Rules, Start, starts_of, tie_order
    from gep_desktop.system._size import case_size, first_pairs, seconds_a_market, system_size
    from gep_desktop.system._system import Part, System
else:
    __getattr__ = lazy_face(globals())
