"""The values of a sweep: read from text, stepped through, or proposed."""

import math
from decimal import Decimal

from gep_desktop.basics import InputError
from gep_desktop.results import Parameter

MOST_POINTS = 1000

Range = tuple[float, float, float]
"""First, last and step."""


def range_values(first: float, last: float, step: float) -> tuple[float, ...]:
    """Both ends are included, even when the last step is a short one."""
    if not all(map(math.isfinite, (first, last, step))):
        raise InputError("A range must be made of finite numbers.")
    if first == last:
        return (float(first),)
    if step <= 0:
        raise InputError("The step must be above 0.")
    if last < first:
        raise InputError(f"The range ends at {last:g}, below its start at {first:g}. Swap the two.")
    # In decimals, three steps of 0.1 make 0.3.
    start, end, stride = (Decimal(str(number)) for number in (first, last, step))
    steps = math.ceil((end - start) / stride)
    if steps >= MOST_POINTS:
        raise InputError(f"The range has more than {MOST_POINTS:,} points. Take a longer step.")
    return (*(float(start + index * stride) for index in range(steps)), float(last))


def parse_values(text: str) -> tuple[float, ...]:
    """FIRST:LAST:STEP, FIRST:LAST in steps of 1, or one value."""
    try:
        numbers = [float(part) for part in text.split(":")]
    except ValueError:
        numbers = []
    if not 1 <= len(numbers) <= 3:
        raise InputError(
            f"'{text}' is not a range. Write FIRST:LAST:STEP with decimal points, as in 15:24:0.5, "
            "or one value."
        )
    first, last, step = numbers[0], numbers[:2][-1], numbers[2] if len(numbers) == 3 else 1.0
    return range_values(first, last, step)


def proposed_range(parameter: Parameter, present: float | None) -> Range:
    """Round values about what the case holds now."""
    if parameter == "risk_weight":
        return (0, 1, 0.1)
    if parameter in ("load_growth", "discount_rate"):
        first = round(present or 0) - 3
        first = max(first, 0) if (present or 0) >= 0 else first
        return (first, first + 6, 1)
    if not present:
        return (0, 50, 5)
    share, below, above = {"marginal_cost": (0.1, 3, 6), "turbines": (0.1, 2, 1)}.get(parameter, (0.25, 2, 4))
    step = _round_step(abs(present) * share)
    if parameter == "turbines" and present >= below + 1:
        step = max(step, 1)
    return (round(present - below * step, 9), round(present + above * step, 9), step)


def _round_step(most: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that is not above `most`."""
    power = math.floor(math.log10(most))
    return max(step for lead in (0.5, 1, 2, 5) if (step := float(f"{lead}e{power}")) <= most)
