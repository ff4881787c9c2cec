"""Cost curves as offers: one mean cost, and steps that never fall."""

import math
from collections.abc import Sequence
from itertools import pairwise

from gep_desktop.case import tidy
from gep_desktop.importing.programs.common._system import Offer

POLYNOMIAL_STEPS = 5


def polynomial_offer(terms: Sequence[float], capacity_mw: float) -> Offer:
    """`terms` multiply output, its square and so on, to give $/h."""
    linear, *higher = *terms, 0.0
    if not any(higher) or not math.isfinite(capacity_mw):
        return Offer(linear)

    def mean_cost(mw: float) -> float:
        return linear + math.fsum(term * mw**power for power, term in enumerate(higher) if term) * mw

    edges = [capacity_mw * step / POLYNOMIAL_STEPS for step in range(POLYNOMIAL_STEPS + 1)]
    slopes = [(b, (b * mean_cost(b) - a * mean_cost(a)) / (b - a)) for a, b in pairwise(edges) if b > a]
    rule = "Marginal cost is c1 + c2 x capacity, the mean slope of the quadratic cost up to full output"
    return stepped_offer(tidy(mean_cost(capacity_mw)), slopes, capacity_mw, rule)


def stepped_offer(cost: float, slopes: Sequence[tuple[float, float]], capacity_mw: float, rule: str) -> Offer:
    """`slopes` are the output at which each step ends, and its cost. They are stretched or cut to the range.

    A step that is cheaper than the one before is pooled with it, which keeps the cost of full output.
    """
    steps: list[tuple[float, float]] = []
    start = 0.0
    for number, (end, slope) in enumerate(slopes if 0 < capacity_mw < math.inf else (), 1):
        end = capacity_mw if number == len(slopes) else min(end, capacity_mw)
        if end <= start:
            continue
        share, start = (end - start) / capacity_mw, end
        while steps and steps[-1][1] >= slope:
            before, its_slope = steps.pop()
            share, slope = share + before, (share * slope + before * its_slope) / (share + before)
        steps.append((share, slope))
    rounded = tuple((tidy(share), tidy(slope)) for share, slope in steps)
    flat = len(steps) == 1 and math.isclose(steps[0][1], cost)
    return Offer(cost, () if flat else rounded, rule)
