"""Clears some markets, each with several versions of the company's plant."""

import ctypes
from collections.abc import Collection, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from gep_desktop.basics import Floats, Ints
from gep_desktop.market._inputs import Inputs
from gep_desktop.market.kernel import kernel

Ties = Literal["best", "worst", "any", "no prices"]
"""Which of several clearing prices to take, as the company sees them.

With no prices, only costs are found.
"""
_DIRECTION = {"best": -1, "any": 0, "no prices": 0, "worst": 1}


class CompanyPlant(NamedTuple):
    """The slots that the company has built. Bounds also ask about parts of units, and of what it owns."""

    slots: tuple[int, ...] = ()
    shares: tuple[float, ...] = ()
    """Of a unit, for each slot. Empty for whole units."""
    owned_share: float = 1.0


class Selection(NamedTuple):
    """By market."""

    condition: Ints
    state: Ints
    weight: Floats
    """How often it occurs in a year."""


class Cleared:
    """Sums are weighted by market. Only what was asked for is there. interface.h names each last axis."""

    totals: Floats
    """By plant: cost, profit, profit of new plant and revenue in $, and MWh shed."""
    infeasible: Ints
    """By plant: 0, or one more than the first market that has no dispatch."""
    counts: Floats
    price_hours: Floats
    rents: Floats
    lost_rents: Floats
    market_figures: Floats
    market_rents: Floats
    resource_totals: Floats
    line_totals: Floats
    hourly_prices: Floats
    hourly_flows: Floats
    hourly_dispatch: Floats


def clear(
    inputs: Inputs,
    markets: Selection,
    plants: Sequence[CompanyPlant],
    wanted: Collection[str] = (),
    ties: Ties = "best",
) -> Cleared:
    """`wanted` names attributes of `Cleared`. Markets and plants are quickest with like ones side by side."""
    cleared = _empty(inputs, markets, len(plants), wanted)
    errors: list[BaseException] = []

    def fall_back(market: Any) -> int:
        try:
            from gep_desktop.market._fallback import clear_with_highs  # Most runs never need it.

            return clear_with_highs(inputs, markets.condition[market.contents.market], market.contents)
        except BaseException as error:  # It cannot cross the C code.
            errors.append(error)
            return kernel.UNSETTLED

    callback = kernel.Fallback(fall_back)
    request = kernel.Request(
        markets=len(markets.weight),
        **markets._asdict(),
        portfolios=len(plants),
        first_entry=np.cumsum([0, *(len(plant.slots) for plant in plants)]),
        entry_slot=[slot for plant in plants for slot in plant.slots],
        entry_share=[share for plant in plants for share in plant.shares or (1.0,) * len(plant.slots)],
        owned_share=[plant.owned_share for plant in plants],
        direction=_DIRECTION[ties],
        cost_only=ties == "no prices",
        fallback=ctypes.cast(callback, ctypes.c_void_p),
    )
    arguments = (inputs.compiled, request, kernel.Outputs(**vars(cleared)))
    if kernel.library().gep_clear(*map(ctypes.byref, arguments)) != kernel.OPTIMAL:
        raise errors[0] if errors else MemoryError()
    if not np.isfinite(cleared.totals).all():
        raise RuntimeError("A market's figures are not numbers. Check the case for extreme values.")
    return cleared


def _empty(inputs: Inputs, markets: Selection, plants: int, wanted: Collection[str]) -> Cleared:
    count, hours = len(markets.weight), int(inputs.conditions.hours[markets.condition].sum())
    buses, lines, resources = inputs.network.bus_count, len(inputs.susceptance), len(inputs.resources.kind)
    placements = resources - inputs.resources.first_new
    shapes = {
        "totals": (plants, 5),
        "counts": (3,),
        "price_hours": (plants, buses),
        "rents": (plants, placements),
        "lost_rents": (plants, len(inputs.parts.slot_resource)),
        "market_figures": (plants, count, 3),
        "market_rents": (plants, count, placements),
        "resource_totals": (resources, 5),
        "line_totals": (lines, 2),
        "hourly_prices": (hours, buses + 1),
        "hourly_flows": (hours, lines),
        "hourly_dispatch": (hours, resources, 3),
    }
    cleared = Cleared()
    cleared.infeasible = np.zeros(plants, np.intc)
    for name in ("totals", "counts", *wanted, *(["lost_rents"] if "rents" in wanted else [])):
        setattr(cleared, name, np.zeros(shapes[name]))
    return cleared
