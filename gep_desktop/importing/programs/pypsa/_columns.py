"""Tells PyPSA's own columns from those that a user has added."""

import re
from collections.abc import Iterable

from gep_desktop.importing.terms import terms_of

_OWN = re.compile(
    r"[a-z]_(nom|set|m..|pu|sum|ohmkm|ang|init).*|marginal_cost.*|[bgpqrx]|active|build_year|fom_cost|.*_opt|i_th.*"
)
_THAT_MATTER = {
    *("outage", "availability", "mttf", "owned", "heat rate", "fuel price", "vom", "count", "retirement"),
    *(
        "commissioning",
        "status",
        "capacity",
        "rating",
        "cost",
        "load",
        "reactance",
        "susceptance",
        "fixed om",
    ),
}


def foreign_columns(headers: Iterable[str]) -> list[str]:
    """Those that PyPSA ignores and whose names speak of cost, capacity, status or rating."""
    return [name for name in headers if not _OWN.fullmatch(name) and _THAT_MATTER & terms_of(name).keys()]
