"""Where a plan's profit comes from, and what should worry its reader."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from gep_desktop.basics import Floats, Ints, millions, percent
from gep_desktop.results import (
    AssetYear,
    Explanation,
    LineYear,
    OutageShare,
    PriceDuration,
    Result,
    SampledEstimate,
)
from gep_desktop.system import Path, System, in_service
from gep_desktop.valuation._appraisal import Tallies, profits_by_future
from gep_desktop.valuation._markets import Markets
from gep_desktop.valuation._scenarios import Scenarios

LOW_COVERAGE = 0.9
LARGE_SCARCITY_SHARE = 0.25
MATERIAL_TIE_SHARE = 0.01
CONFIDENCE = 0.95
_COUNTED = {"none": "failures ignored", "single": "one failure at a time", "double": "at most two failures"}
_MOST_OUTAGES = 200
_MOST_PRICES = 250


def explain(markets: Markets, path: Path, tallies: Tallies, unbuilt: Tallies | None) -> Explanation:
    system = markets.system
    profit, scarcity = (
        _mean(system, tallies, name) @ system.rules.discount for name in ("profit", "scarcity_profit")
    )
    worst = np.array([[tally.worst_profit for tally in years] for years in tallies])
    return Explanation(
        assets=tuple(_assets(system, path, tallies, unbuilt)),
        outages=_outages(markets, path, tallies),
        lines=tuple(_lines(system, tallies)),
        price_durations=tuple(_durations(system, tallies)),
        scarcity_share=float(scarcity / profit) if profit > 0.01 else 0.0,
        profit_at_worst_ties=float(system.future_probabilities @ profits_by_future(system, path, worst)),
    )


def cautions(system: System, result: Result) -> Iterator[str]:
    if result.probability_covered < LOW_COVERAGE:
        covered = percent(result.probability_covered, 0)
        yield (
            f"With {_COUNTED[system.outages]}, the study covers only {covered} of the probability. "
            "The rest holds the highest prices; set Outages to sampled to count it."
        )
    if explanation := result.explanation:
        if explanation.scarcity_share >= LARGE_SCARCITY_SHARE:
            yield (
                f"{percent(explanation.scarcity_share, 0)} of the market profit is earned while load is "
                "shed, so it rests on the value of lost load. Check that the market would pay such prices."
            )
        loss = result.expected_profit - explanation.profit_at_worst_ties
        gain = result.expected_profit - result.profit_without_building
        if loss > max(100.0, MATERIAL_TIE_SHARE * abs(gain if abs(gain) > 1 else result.expected_profit)):
            yield (
                "Several prices clear some markets, and the best for the company were taken. With the worst, "
                f"this plan earns {millions(explanation.profit_at_worst_ties)}, or {millions(loss)} less."
            )


def sampled_estimate(markets: Markets, path: Path, fresh: Tallies) -> SampledEstimate:
    """Student's t interval over the draws, each priced through all the years and futures."""
    system = markets.system
    draws = system.case.setting("samples")
    profits = np.zeros(draws)
    for year, weight in enumerate(system.rules.money.profit_accounts.weights):
        scenarios = markets.scenarios(year, pooled=False, fresh=True)
        state = scenarios.state_of_draw
        weighted = _profit_by_state(system, fresh, year, scenarios)
        profits += weight * weighted[state] / scenarios.state_probabilities[state]
    no_income = np.zeros((len(fresh), len(path)))
    mean = float(profits.mean() + system.future_probabilities @ profits_by_future(system, path, no_income))
    margin = float(stdtrit(draws - 1, (1 + CONFIDENCE) / 2) * profits.std(ddof=1) / np.sqrt(draws))
    return SampledEstimate(mean, mean - margin, mean + margin, CONFIDENCE, draws)


def state_label(system: System, scenarios: Scenarios, state: int, slots: set[int]) -> str:
    """A new unit that is not built cannot be out."""
    names = []
    for index, count in Counter(scenarios.states[state]).items():
        part = scenarios.parts[index]
        if part.kind != "new":
            names.append(part.label if count == 1 else f"{count} × {part.label}")
        for slot in slots.intersection(part.slots):
            names.append(f"{part.label} at {system.fleet.placements[system.slot_placement[slot]].location}")
    return " + ".join(names) or "Nothing out"


def _mean(system: System, tallies: Tallies, name: str) -> Floats:
    """Over the futures, by year."""
    figures = np.array([[getattr(tally, name) for tally in years] for years in tallies])
    return np.tensordot(system.future_probabilities, figures, 1)


def _assets(system: System, path: Path, tallies: Tallies, unbuilt: Tallies | None) -> Iterator[AssetYear]:
    fleet, rules = system.fleet, system.rules
    profit, output, available = (
        _mean(system, tallies, f"plant_{name}") for name in ("profit", "output", "available")
    )
    before = _mean(system, unbuilt, "plant_profit") if unbuilt else np.zeros_like(profit)
    investment = np.tensordot(system.future_probabilities, rules.investment_cost, 1)
    for y, year in enumerate(rules.years):
        rows = [
            (row, plant, plant.count, 0.0)
            for row, plant in enumerate(fleet.existing)
            if in_service(plant.record, year) and (plant.owned or plant.kind == "farm")
        ]
        for p, count in Counter(rules.standing(y, path[y])).items():
            rows.append((len(fleet.existing) + p, fleet.placements[p], count, investment[y, p]))
        for row, plant, count, cost in rows:
            yield AssetYear(
                name=plant.name,
                location=plant.location,
                kind=plant.kind,
                role="new" if row >= len(fleet.existing) else "owned" if plant.owned else "rival",
                year=year,
                capacity_mw=float(count * plant.capacity_mw),
                output=float(output[y, row]),
                spillage=max(0.0, float(available[y, row] - output[y, row])) if plant.kind == "farm" else 0.0,
                market_profit=float(profit[y, row] * plant.owned),
                annual_cost=float(count * (cost + plant.fixed_om) * plant.owned),
                market_profit_without_building=float(before[y, row] * plant.owned),
            )


def _profit_by_state(system: System, tallies: Tallies, year: int, scenarios: Scenarios) -> Floats:
    profits = [
        [years[year].profit_by_state[state] for state in range(len(scenarios.states))] for years in tallies
    ]
    return system.future_probabilities @ np.array(profits)


def _outages(markets: Markets, path: Path, tallies: Tallies) -> tuple[OutageShare, ...]:
    system = markets.system
    years = []
    for year, discount in enumerate(system.rules.discount):
        scenarios = markets.scenarios(year, pooled=False)
        slots = set(system.slots_of(system.rules.standing(year, path[year])))
        labels = [state_label(system, scenarios, state, slots) for state in range(len(scenarios.states))]
        profits = discount * _profit_by_state(system, tallies, year, scenarios)
        years.append(
            pd.DataFrame({"share": scenarios.state_probabilities / len(path), "profit": profits}, labels)
        )
    ranked = pd.concat(years).groupby(level=0).sum().sort_values("profit", ascending=False, kind="stable")
    if len(tail := ranked.iloc[_MOST_OUTAGES:]) > 1:
        ranked = pd.concat(
            [ranked.iloc[:_MOST_OUTAGES], tail.sum().to_frame(f"{len(tail):,} other outages").T]
        )
    return tuple(OutageShare(*row) for row in ranked.itertuples())


def _lines(system: System, tallies: Tallies) -> Iterator[LineYear]:
    congested, flow = (
        _mean(system, tallies, name) / system.hours.sum() for name in ("congested_hours", "flow_hours")
    )
    for y, year in enumerate(system.rules.years):
        for row, line in enumerate(system.lines):
            if in_service(line, year):
                yield LineYear(row, year, float(congested[y, row]), float(flow[y, row]))


def _durations(system: System, tallies: Tallies) -> Iterator[PriceDuration]:
    names = list(system.fleet.buses)
    for y, year in enumerate(system.rules.years):
        curves: dict[int | None, dict[float, float]] = {}
        for probability, years in zip(system.future_probabilities.tolist(), tallies, strict=True):
            for (bus, price), hours in years[y].hours_at_price.items():
                curve = curves.setdefault(bus, {})
                curve[price] = curve.get(price, 0.0) + probability * hours
        for bus, curve in curves.items():
            prices = np.array(sorted(curve, reverse=True))
            above = np.cumsum([curve[price] for price in prices])
            kept = _thinned(prices, above)
            name = None if bus is None else names[bus]
            yield PriceDuration(name, year, tuple(prices[kept].tolist()), tuple(above[kept].tolist()))


def _thinned(prices: Floats, hours: Floats) -> Ints:
    """Points spaced evenly along the drawn curve, so that both its peak and its plateaus survive."""
    if len(prices) <= _MOST_PRICES:
        return np.arange(len(prices))
    length = hours / hours[-1] + (prices[0] - prices) / (prices[0] - prices[-1])
    steps = np.searchsorted(length, np.linspace(length[0], length[-1], _MOST_PRICES // 2))
    return np.unique(np.clip(np.concatenate([steps - 1, steps]), 0, len(prices) - 1))
