"""Cost curves, in heat rates, polynomials or priced steps, and the offer steps made of them."""

import math
from itertools import accumulate, pairwise

from gep_desktop.case import Table
from gep_desktop.importing.assembly._records import Context, Record
from gep_desktop.importing.programs.common import polynomial_offer, stepped_offer

Slopes = list[tuple[float, float]]
"""For each step, the output at which it ends, and its cost or heat rate."""


def _heat_curve(record: Record) -> tuple[list[float], list[float]]:
    """Outputs as shares, and the incremental heat rate from each to the next. Empty if there is no curve."""
    points = [point for point in record.get("output_point", ()) if point is not None]
    steps = [step for step in record.get("heat_step", ()) if step is not None]
    whole = "heat_rate" in record and steps and len(points) > len(steps) and points[len(steps)]
    return (points[: len(steps) + 1], steps) if whole else ([], [])


def full_load_heat_rate(record: Record) -> float | None:
    """With a curve, the heat at its first point plus each step's, over the output at its last point."""
    rate: float | None = record.get("heat_rate")
    points, steps = _heat_curve(record)
    if rate is None or not steps:
        return rate
    return (
        rate * points[0] + sum(step * (b - a) for step, (a, b) in zip(steps, pairwise(points), strict=True))
    ) / points[-1]


def stated_steps(record: Record) -> Slopes:
    """Sizes are widths, unless they rise to the capacity: then they are where each step ends."""
    costs, capacity = record.get("step_cost", ()), record.get("capacity_mw")
    sizes = record.get("step_mw") or [1.0] * len(costs)
    steps = [(size, cost) for size, cost in zip(sizes, costs, strict=False) if size and cost is not None]
    if not steps or not isinstance(capacity, float) or capacity <= 0:
        return []
    ends = [size for size, _ in steps]
    if "step_mw" not in record:
        ends = [capacity * (number + 1) / len(steps) for number in range(len(steps))]
    elif not (ends == sorted(ends) and math.isclose(ends[-1], capacity, rel_tol=0.01)):
        ends = list(accumulate(ends))
    ends = [*(min(end, capacity) for end in ends[:-1]), capacity]
    return [(end, cost) for end, (_, cost) in zip(ends, steps, strict=True)]


def mean_cost(slopes: Slopes) -> float:
    starts = (0.0, *(end for end, _ in slopes))
    return (
        sum((end - start) * cost for start, (end, cost) in zip(starts, slopes, strict=False)) / slopes[-1][0]
    )


def has_curve(record: Record) -> bool:
    return bool(
        record.get("quadratic")
        or len(stated_steps(record)) > 1
        or (_heat_curve(record)[1] and record.get("fuel_price"))
    )


def work_out_steps(record: Record, cost: float) -> None:
    """`cost` is the mean up to full output, with every running cost. The record's is still as read."""
    capacity = record.get("capacity_mw")
    if not isinstance(capacity, float) or capacity <= 0 or not has_curve(record):
        return
    if record.get("quadratic") and "marginal_cost" in record:
        linear = cost - record["quadratic"] * capacity
        record.steps = polynomial_offer((linear, record["quadratic"]), capacity).steps
        return
    if slopes := stated_steps(record):
        others = 0 if "marginal_cost" in record else cost - mean_cost(slopes)
    elif "marginal_cost" in record or "fuel_price" not in record:
        return
    else:
        (points, rates), price = _heat_curve(record), record["fuel_price"]
        slopes = (
            [(capacity * end / points[-1], rate * price) for end, rate in zip(points[1:], rates, strict=True)]
            if rates
            else []
        )
        others = cost - (full_load_heat_rate(record) or 0) * price
    record.steps = stepped_offer(cost, [(end, slope + others) for end, slope in slopes], capacity, "").steps


def put_steps(context: Context, units: list[Record]) -> None:
    """A unit whose steps are in a sheet of their own keeps those."""
    stepped = {row[0] for row in context.tables.get("offer_steps", Table("offer_steps")).rows}
    rows = tuple(
        (unit["name"], *step) for unit in units if unit.get("name") not in stepped for step in unit.steps
    )
    if rows:
        context.extend(Table("offer_steps", rows))
