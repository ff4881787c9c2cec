"""A plan's cash flow: the company's, less the same under building nothing.

Money is in dollars, expected over scenarios and futures. Outlays are positive numbers.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class CashYear:
    """Undiscounted. Capital is paid at the start of the year, and all else at its end."""

    year: int
    capital: float
    revenue: float
    capacity_payment: float
    running_cost: float
    fixed_om: float
    yearly_payments: float
    """Rows of Investment costs, which replace capital."""
    operating_cash: float
    depreciation: float
    tax: float
    terminal_value: float
    net_cash: float


@dataclass(frozen=True)
class Purchase:
    """Like units of the plan that are bought with capital. Committed projects are not among them."""

    candidate: str
    location: str
    year: int
    count: int
    capital: float
    life: float
    years_left: float
    """Of its life at the horizon's end. Negative if it has outlived it."""


@dataclass(frozen=True)
class FixedCost:
    """The present value of the annuity and fixed O&M of new plant at one place, over the horizon."""

    candidate: str
    location: str
    present_value: float


@dataclass(frozen=True)
class Finance:
    npv: float
    irr: float | None
    """A fraction. None where no rate, or more than one, makes NPV zero."""
    payback_year: int | None
    """From its end, cash in has made up for cash out. The terminal value plays no part."""
    capital: float
    capital_at_risk: float
    """The most that is ever paid out and not yet earned back."""
    terminal_value: float
    """At the horizon's end."""
    npv_without_terminal_value: float
    years: tuple[CashYear, ...]
    npv_by_future: tuple[float, ...]
    purchases: tuple[Purchase, ...]
    fixed_costs: tuple[FixedCost, ...]
    repeats: float
    """How many times the terminal value repeats the last year."""
