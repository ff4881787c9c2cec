"""Every numerical tolerance of the engine, and why it has its value. Doubles carry about 1e-16."""

# Clearing a market.

TIE = 1e-11
"""Of a market's load: a dispatch this near a bound is at it. Rounding, magnified by a basis, stays a hundred
times below; and at 200 GW it is 2 W, far below any figure that a planner types."""
SMALLEST_PIVOT = 1e-9
"""Shift factors are right to about 1e-14, so a smaller pivot would keep under five digits."""
NUDGE = 1e-8
"""$/MWh, and as much again for each 10 $/MWh, by which equal offers are parted so that the simplex method
cannot cycle. Prices come from the true costs, so only offers that differ by less could be misordered."""
DUAL_SLACK = 2e-9
"""$/MWh by which a reduced cost may have the wrong sign: under the nudge, and over rounding at 50,000
$/MWh."""
LP_FEASIBILITY = 1e-9
"""Of a market's load, when HiGHS clears it. Its own floor is 1e-10."""

# Comparing plans.

LIMIT_SLACK = 1 + 1e-9
"""A build that uses a budget or a bus limit exactly must not fail on rounding."""


def tie_tolerance(value: float) -> float:
    """Plans closer than this, in dollars, earn the same: a cent, or the rounding in a sum of many markets."""
    return max(0.01, 1e-9 * abs(value))


def bound_margin(system_cost: float) -> float:
    """Dollars a year added to a bound that is the difference of two system costs, for their rounding."""
    return 1.0 + 1e-9 * abs(system_cost)


# MILPs.

MIP_FEASIBILITY = 1e-8
"""A binary's slack is multiplied by a big-M, so HiGHS's usual 1e-6 is too loose."""
MIP_GAP = 1e-7
"""In a model's own unit of money, which is about its largest term."""
PRICE_MARGIN = 0.01
"""$/MWh added to a bound on a price. Bounds as thin as its tolerances make HiGHS call a model infeasible."""
DUALITY_SLACKS = (1e-5, 1e-3)
"""In a market's own money, of which its cost is up to 10,000. Strong duality leaves no interior, so rounding
can cut off a true plan. When that shows, these are allowed in turn. They can only raise the bound."""
WIDEST_RANGE = 1e5
"""Between the largest and smallest figure of one kind in a MILP. Past it the small ones are lost in
MIP_FEASIBILITY, and the solver's bound is no proof."""


def solver_tolerance(value: float) -> float:
    """A MILP's figure may differ by this from clearing, through its feasibility tolerances alone."""
    return max(1.0, 1e-6 * abs(value))
