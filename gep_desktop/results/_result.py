"""What planning returns. Plain data, so that the window can hold it without loading a solver.

Money is in dollars and energy in MWh. Yearly figures are undiscounted expectations over scenarios
and futures; totals are discounted.
"""

from dataclasses import dataclass
from typing import Literal

from gep_desktop.results._finance import Finance
from gep_desktop.results._plan import Build as Build
from gep_desktop.results._plan import Plan as Plan
from gep_desktop.results._review import Review, Test

Status = Literal["optimal", "gap_limit", "time_limit", "cancelled", "evaluated"]


@dataclass(frozen=True)
class YearResult:
    year: int
    discount_factor: float
    market_profit: float
    investment_cost: float
    fixed_om: float
    system_cost: float
    energy_not_served: float
    prices: dict[str, float]
    """Each bus's mean over hours and scenarios, in $/MWh."""
    capacity_payment: float = 0.0
    adjustment: float = 0.0
    """Under `cash flow`, what tax, the timing of capital and the terminal value add to the year's profit."""

    @property
    def profit(self) -> float:
        costs = self.investment_cost + self.fixed_om
        return self.market_profit + self.capacity_payment - costs + self.adjustment


@dataclass(frozen=True)
class RankedPlan:
    plan: Plan
    expected_profit: float
    objective: float


@dataclass(frozen=True)
class FutureResult:
    name: str
    probability: float
    profit: float
    regret: float | None = None
    """What the plan best for this future alone would earn more; None unless that plan is proven."""
    best_plan: Plan | None = None


@dataclass(frozen=True)
class SampledEstimate:
    """The plan's discounted profit on fresh outage draws, which played no part in choosing it."""

    mean: float
    low: float
    high: float
    confidence: float
    draws: int


@dataclass(frozen=True)
class AssetYear:
    """A year of one row of owned plant, of new plant at one place, or of a rival's wind or sun."""

    name: str
    location: str
    kind: Literal["unit", "farm", "storage"]
    role: Literal["new", "owned", "rival"]
    """Rivals are listed for their spillage alone; their money is 0."""
    year: int
    capacity_mw: float
    output: float
    spillage: float
    market_profit: float
    annual_cost: float
    """Investment and fixed O&M."""
    market_profit_without_building: float
    revenue: float | None = None
    """Price x output. Less `market_profit`, it is the running cost, which for a store includes charging."""
    revenue_without_building: float | None = None
    """Both are None in a run that was stored without them."""
    charged: float = 0.0
    """MWh that a store takes in."""
    energy_mwh: float = 0.0
    """What a store can hold, so `output` / `energy_mwh` is its cycles."""


@dataclass(frozen=True)
class OutageShare:
    label: str
    probability: float
    """Mean over the years."""
    market_profit: float
    """Discounted and weighted by probability, so the shares add up to the discounted market profit."""


@dataclass(frozen=True)
class LineYear:
    row: int
    """Index into `case.records("lines")`. Lines out of service all year are left out."""
    year: int
    congested_share: float
    mean_flow_mw: float


@dataclass(frozen=True)
class PriceDuration:
    """Prices, highest first, and the hours a year at or above each."""

    bus: str | None
    """A bus where the company has plant, or None for the load-weighted mean."""
    year: int
    prices: tuple[float, ...]
    hours: tuple[float, ...]


@dataclass(frozen=True)
class Explanation:
    assets: tuple[AssetYear, ...]
    outages: tuple[OutageShare, ...]
    """Largest first. A long tail is summed into the last entry."""
    lines: tuple[LineYear, ...]
    price_durations: tuple[PriceDuration, ...]
    scarcity_share: float
    """Share of the discounted market profit that is earned while load is shed."""
    profit_at_worst_ties: float


@dataclass(frozen=True)
class DaysSearched:
    """The plan was chosen on representative days. The rest of the result is from every hour."""

    days: int
    of_days: int
    finalists: tuple[RankedPlan, ...]
    """With their profits on the representative days, best first."""
    profits_on_every_hour: tuple[float, ...]
    """Of the same plans."""


@dataclass(frozen=True)
class Result:
    plan: Plan
    expected_profit: float
    """Always from clearing the plan's markets, never the solver's own figure."""
    profit_without_building: float
    """With committed projects alone."""
    years: tuple[YearResult, ...]
    status: Status = "evaluated"
    method: str = ""
    gap: float | None = None
    """(bound - objective) / max(|objective|, 1 $); None when no bound is known."""
    bound: float | None = None
    objective: float = 0.0
    """What was maximised: expected profit, blended with CVaR under a risk weight."""
    cvar: float = 0.0
    total_cost: float = 0.0
    """Discounted system cost plus the annual costs of new plant; the least-cost plan minimises it."""
    seconds: float = 0.0
    probability_covered: float = 1.0
    warnings: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    runners_up: tuple[RankedPlan, ...] = ()
    futures: tuple[FutureResult, ...] = ()
    """Empty when the case names no futures."""
    sampled: SampledEstimate | None = None
    explanation: Explanation | None = None
    days_searched: DaysSearched | None = None
    finance: Finance | None = None
    """None in a run that was stored without it."""
    review: Review | None = None

    @property
    def first_tests_left(self) -> tuple[Test, ...]:
        """Those that a summary needs and does not have yet. None of them solves the case again."""
        if self.finance is None:
            return ()
        invests = any(year.capital or year.net_cash for year in self.finance.years)
        needed: tuple[Test, ...] = ("tornado", "entry", "margins") if invests else ("margins",)
        return tuple(test for test in needed if test not in (self.review or Review()).done)


@dataclass(frozen=True)
class MarketKey:
    """One market: a year, then indexes into the lists of `MarketLabels`."""

    year: int
    future: int = 0
    outage: int = 0
    wind: int = 0
    block: int = 0


@dataclass(frozen=True)
class MarketLabels:
    futures: tuple[str, ...]
    outages: tuple[str, ...]
    winds: tuple[str, ...]
    blocks: tuple[str, ...]


@dataclass(frozen=True)
class Dispatch:
    name: str
    bus: str
    company: bool
    available_mw: float
    output_mw: float


@dataclass(frozen=True)
class MarketSnapshot:
    """One cleared market."""

    key: MarketKey
    labels: MarketLabels
    """The choices in this key's year."""
    prices: dict[str, float]
    load_mw: dict[str, float]
    shed_mw: dict[str, float]
    flows_mw: tuple[float | None, ...]
    """From-to flow for each of `case.records("lines")`; None when the line is out."""
    dispatch: tuple[Dispatch, ...]
    profit_per_hour: float


@dataclass(frozen=True)
class CaseSize:
    outage_scenarios: int
    wind_scenarios: int
    markets: int
    """For one plan, over all years and futures."""
    portfolios: int
    probability_covered: float
    seconds: float | None = None
    """Roughly how long a run takes on two cores. None if the portfolios are too many for a proof."""
