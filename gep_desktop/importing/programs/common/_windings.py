"""A three-winding transformer as three branches that meet at a bus of their own."""

from collections.abc import Sequence

_LEAST_REACTANCE = 1e-5
"""In p.u. A leg with none would join its bus to the star point and lose its rating."""


def star_branches(between: Sequence[float]) -> list[float]:
    """Each winding's reactance, from those measured between windings 1-2, 2-3 and 3-1."""
    half = sum(between) / 2
    legs = (half - between[1], half - between[2], half - between[0])
    return [leg if abs(leg) >= _LEAST_REACTANCE else _LEAST_REACTANCE for leg in legs]
