"""What plant costs to have, and how the case's annual cost method counts it."""

from functools import cached_property

import numpy as np

from gep_desktop.basics import Flags, Floats
from gep_desktop.case import Case
from gep_desktop.finance import Investments, Terms, annuity_factor
from gep_desktop.system._accounts import Accounts
from gep_desktop.system._fleet import Fleet, Plant, in_service


class Money:
    def __init__(self, case: Case, fleet: Fleet, capital: Floats, may_start: Flags) -> None:
        """`capital` is by placement, and `may_start` by year and placement."""
        placements, years = fleet.placements, case.years
        self.method: str = case.setting("cost_method")
        self.investment_factors = np.array([future.investment_factor for future in fleet.futures])
        self.fixed_om = np.array([p.fixed_om for p in placements])
        """$ a year by placement, as is `capacity_payment`."""
        self.capacity_payment = np.array([_capacity_payment(p) for p in placements])
        owned = [[p for p in fleet.existing if p.owned and in_service(p.record, year)] for year in years]
        self.owned_om = np.array([sum(p.count * p.fixed_om for p in plant) for plant in owned], dtype=float)
        """Of existing plant by year, as is `owned_payment`."""
        self.owned_payment = np.array(
            [sum(p.count * _capacity_payment(p) for p in plant) for plant in owned], dtype=float
        )

        life = np.array([p.record["payback_years"] for p in placements], dtype=float)
        self.terms = _terms(case, life, may_start)
        self.discount = self.terms.at_end if self.method == "cash flow" else self.terms.at_start
        listed = _listed_costs(case, fleet)
        annuities = np.where(np.isnan(listed), capital / annuity_factor(self.terms.rate, life), listed)
        self.annuities = annuities
        """By year and placement, before a future's factor."""
        self.paid_yearly: Flags = np.isfinite(listed).sum(axis=0) > 0
        """By placement: do rows of Investment costs replace its capital?"""
        self.investments = Investments(
            capital=capital * ~self.paid_yearly,
            life=life,
            lead_time=np.array([p.record["lead_time"] for p in placements], dtype=int),
            payments=annuities * self.paid_yearly,
        )
        straight_line = np.where(np.isnan(listed), capital / life, listed)
        self.investment_cost = self._by_future(straight_line if self.method == "straight-line" else annuities)
        """The annual cost, by future, year and placement. Under `cash flow` it is the annuity."""

    @cached_property
    def profit_accounts(self) -> Accounts:
        """The company's value, as the annual cost method counts it."""
        if self.method == "cash flow":
            return self.cash_accounts
        return self._accounts(self.discount, self.discount[:, None] * self.investment_cost)

    @cached_property
    def cash_accounts(self) -> Accounts:
        """A plan's value here, less that of building nothing, is its NPV."""
        investment = self._by_future(self.investments.standing_costs(self.terms))
        return self._accounts(self.terms.operating_weights, investment)

    @cached_property
    def cost_accounts(self) -> Accounts:
        """The system's total cost, negated. Tax and capacity payments only move money, so they stay out."""
        costs = self.discount[:, None] * (self.investment_cost + self.fixed_om)
        return Accounts(self.discount, costs, np.zeros(len(self.discount)))

    def _accounts(self, weights: Floats, investment: Floats) -> Accounts:
        upkeep = np.outer(weights, self.fixed_om - self.capacity_payment)
        return Accounts(weights, investment + upkeep, weights * (self.owned_om - self.owned_payment))

    def _by_future(self, costs: Floats) -> Floats:
        return self.investment_factors[:, None, None] * costs


def _capacity_payment(plant: Plant) -> float:
    return 1000 * plant.capacity_mw * plant.record["capacity_payment"]


def _listed_costs(case: Case, fleet: Fleet) -> Floats:
    """The rows of Investment costs by year and placement, and NaN where there is none."""
    years = case.years
    index = {(p.name, p.location): i for i, p in enumerate(fleet.placements)}
    costs = np.full((len(years), len(index)), np.nan)
    for r in case.records("investment_costs"):
        if (key := (r["candidate"], r["location"])) in index and r["year"] in years:
            costs[r["year"] - years[0], index[key]] = r["annual_cost"]
    return costs


def _terms(case: Case, life: Floats, may_start: Flags) -> Terms:
    """The last year repeats until the first candidate would retire, built as early as it may be."""
    years, beyond = len(may_start), case.setting("beyond_horizon")
    years_left = (life + may_start.argmax(axis=0) - years)[may_start.any(axis=0)]
    repeats = min(years_left[years_left > 0].tolist(), default=0.0) if beyond == "last year repeats" else 0.0
    return Terms(years, case.setting("discount_rate") / 100, case.setting("tax_rate") / 100, beyond, repeats)
