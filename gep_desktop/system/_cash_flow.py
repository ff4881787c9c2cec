"""A plan's cash flow, line by line. Its NPV is what `Money.cash_accounts` gives the solvers."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from gep_desktop.basics import Floats, dollars, percent
from gep_desktop.finance import internal_rate, payback
from gep_desktop.results import CashYear, Finance, FixedCost, Purchase
from gep_desktop.system._rules import Path, Rules, starts_of
from gep_desktop.system._system import System

_A_DOLLAR = 1.0


def npv_by_future(rules: Rules, path: Path, gain: Floats) -> Floats:
    """`gain` is market profit less that of building nothing, by future and year."""
    accounts = rules.money.cash_accounts
    return accounts.by_year(gain, path).sum(axis=1) + accounts.upkeep.sum()


def cash_flow(system: System, path: Path, gain: Floats, revenue: Floats) -> Finance:
    """`gain` in market profit and `revenue` are over building nothing, by future and year."""
    rules, probabilities = system.rules, system.future_probabilities
    money, terms = rules.money, rules.money.terms
    factor = float(probabilities @ money.investment_factors)
    capital, depreciation, terminal_value = np.zeros((3, terms.years))
    for (placement, year), count in Counter(starts_of(path)).items():
        schedule = money.investments.schedule(terms, year)
        capital += count * factor * schedule.capital[:, placement]
        depreciation += count * factor * schedule.depreciation[:, placement]
        terminal_value[-1] += count * factor * schedule.terminal_value[placement]

    standing = np.array(
        [np.bincount(np.array(chosen, int), minlength=len(rules.placements)) for chosen in path]
    )
    capacity_payment, fixed_om = standing @ money.capacity_payment, standing @ money.fixed_om
    yearly_payments = factor * (standing * money.investments.payments).sum(axis=1)
    operating_cash = probabilities @ gain + capacity_payment - fixed_om - yearly_payments
    tax = terms.tax_rate * (operating_cash - depreciation)
    terminal_value[-1] += terms.repeat_factor * operating_cash[-1]
    earned = operating_cash - tax
    lines = {
        "capital": capital,
        "revenue": probabilities @ revenue,
        "capacity_payment": capacity_payment,
        "running_cost": probabilities @ (revenue - gain),
        "fixed_om": fixed_om,
        "yearly_payments": yearly_payments,
        "operating_cash": operating_cash,
        "depreciation": depreciation,
        "tax": tax,
        "terminal_value": terminal_value,
        "net_cash": earned + terminal_value - capital,
    }
    within_horizon = float(terms.at_end @ earned - terms.at_start @ capital)
    repaid, at_risk = payback(capital, earned)
    return Finance(
        npv=within_horizon + float(terms.at_end @ terminal_value),
        irr=internal_rate(np.append(0.0, earned + terminal_value) - np.append(capital, 0.0)),
        payback_year=None if repaid is None else rules.years[repaid],
        capital=float(capital.sum()),
        capital_at_risk=at_risk,
        terminal_value=float(terminal_value[-1]),
        npv_without_terminal_value=within_horizon,
        years=tuple(
            # Adding 0.0 turns -0.0 into 0.0.
            CashYear(year, **{name: float(line[y]) + 0.0 for name, line in lines.items()})
            for y, year in enumerate(rules.years)
        ),
        npv_by_future=tuple(npv_by_future(rules, path, gain).tolist()),
        purchases=tuple(_purchases(rules, path, factor)),
        fixed_costs=tuple(_fixed_costs(rules, path, factor)),
        repeats=float(terms.repeats),
    )


def _purchases(rules: Rules, path: Path, factor: float) -> Iterator[Purchase]:
    investments = rules.money.investments
    for (p, year), count in Counter(starts_of(path)).items():
        if not rules.money.paid_yearly[p]:
            plant, life = rules.placements[p], float(investments.life[p])
            capital, left = float(count * factor * investments.capital[p]), life - len(path) + year
            yield Purchase(plant.name, plant.location, rules.years[year], count, capital, life, left)


def _fixed_costs(rules: Rules, path: Path, factor: float) -> Iterator[FixedCost]:
    money, totals = rules.money, dict[int, float]()
    for year, portfolio in enumerate(path):
        for p in rules.standing(year, portfolio):
            cost = factor * money.annuities[year, p] + money.fixed_om[p]
            totals[p] = totals.get(p, 0.0) + float(money.terms.at_end[year] * cost)
    for p, total in totals.items():
        yield FixedCost(rules.placements[p].name, rules.placements[p].location, total)


def npv_warnings(system: System, finance: Finance) -> tuple[str, ...]:
    if finance.npv > -_A_DOLLAR:
        return ()
    money = system.rules.money
    returns = "" if finance.irr is None else f", and its IRR is {percent(finance.irr)}"
    text = (
        f"This plan loses money: its NPV at {100 * money.terms.rate:g} % is {dollars(finance.npv)}{returns}."
    )
    if money.method != "cash flow":
        text += f" Annual cost method is {money.method}; choose cash flow to rank plans by NPV."
    return (text,)
