"""Where a plan's profit comes from."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from gep_desktop.basics import Floats, Ints
from gep_desktop.results import AssetYear, Explanation, LineYear, OutageShare, PriceDuration
from gep_desktop.scenarios import State
from gep_desktop.system import Part, Path, System, in_service
from gep_desktop.valuation._appraisal import profits_by_future
from gep_desktop.valuation._breakdown import Breakdowns, merged_hours
from gep_desktop.valuation._markets import Markets
from gep_desktop.valuation._scenarios import EveryCondition, Scenarios

_MOST_OUTAGES = 200
_MOST_PRICES = 250


def explain(markets: Markets, path: Path, built: Breakdowns, unbuilt: Breakdowns | None) -> Explanation:
    """`markets` must have a resource for each row of plant."""
    system = markets.system
    profit, scarcity = (
        _mean(system, built, name) @ system.rules.discount for name in ("profit", "scarcity_profit")
    )
    worst = np.array([[year.worst_profit for year in years] for years in built])
    return Explanation(
        assets=tuple(_assets(markets, path, built, unbuilt)),
        outages=_outages(markets, path, built),
        lines=tuple(_lines(system, built)),
        price_durations=tuple(_durations(system, built)),
        scarcity_share=float(scarcity / profit) if profit > 0.01 else 0.0,
        profit_at_worst_ties=float(system.future_probabilities @ profits_by_future(system, path, worst)),
    )


def state_label(system: System, parts: list[Part], state: State, slots: set[int]) -> str:
    """A new unit that is not built cannot be out."""
    names = []
    for index, count in Counter(state).items():
        part = parts[index]
        if part.kind != "new":
            names.append(part.label if count == 1 else f"{count} × {part.label}")
        for slot in slots.intersection(part.slots):
            names.append(f"{part.label} at {system.fleet.placements[system.slot_placement[slot]].location}")
    return " + ".join(names) or "Nothing out"


def _mean(system: System, breakdowns: Breakdowns, name: str) -> Floats:
    """Over the futures, by year."""
    figures = np.array([[getattr(year, name) for year in years] for years in breakdowns])
    return np.tensordot(system.future_probabilities, figures, 1)


def _assets(
    markets: Markets, path: Path, built: Breakdowns, unbuilt: Breakdowns | None
) -> Iterator[AssetYear]:
    system, first_new = markets.system, markets.layout.first_new
    fleet, rules = system.fleet, system.rules
    figures = _mean(system, built, "by_resource")
    before = _mean(system, unbuilt, "by_resource") if unbuilt else np.zeros_like(figures)
    investment = np.tensordot(system.future_probabilities, rules.investment_cost, 1)
    for y, year in enumerate(rules.years):
        rows = [
            (row, plant, plant.count, 0.0)
            for row, plant in enumerate(fleet.existing)
            if in_service(plant.record, year) and (plant.owned or plant.follows_weather)
        ]
        for p, count in Counter(rules.standing(y, path[y])).items():
            rows.append((first_new + p, fleet.placements[p], count, investment[y, p]))
        for row, plant, count, cost in rows:
            available, output, charged, revenue, profit = figures[y, row].tolist()
            *_, revenue_before, profit_before = before[y, row].tolist()
            yield AssetYear(
                name=plant.name,
                location=plant.location,
                kind=plant.kind,
                role="new" if row >= first_new else "owned" if plant.owned else "rival",
                year=year,
                capacity_mw=float(count * plant.capacity_mw),
                output=output,
                spillage=max(0.0, available - output)
                if plant.follows_weather and plant.energy_profile < 0
                else 0.0,
                market_profit=profit * plant.owned,
                annual_cost=float(count * (cost + plant.fixed_om) * plant.owned),
                market_profit_without_building=profit_before * plant.owned,
                revenue=revenue * plant.owned,
                revenue_without_building=revenue_before * plant.owned,
                charged=charged,
                energy_mwh=float(count * plant.capacity_mw * plant.duration_h),
            )


def _outages(markets: Markets, path: Path, built: Breakdowns) -> tuple[OutageShare, ...]:
    system = markets.system
    shares: dict[str, list[float]] = {}
    for year, discount in enumerate(system.rules.discount):
        scenarios, parts = markets.scenarios(year), system.parts(year)
        slots = set(markets.plant(year, path[year]).slots)
        profits = (
            discount
            * system.future_probabilities
            @ np.array([years[year].profit_by_state for years in built])
        )
        if isinstance(scenarios, EveryCondition):
            labels = [state_label(system, parts, state, slots) for state in scenarios.states]
            chances = scenarios.probabilities
        else:
            labels, chances, profits = _by_number_out(system, scenarios, parts, slots, profits)
        for label, chance, profit in zip(
            labels, (chances / len(path)).tolist(), profits.tolist(), strict=True
        ):
            sums = shares.setdefault(label, [0.0, 0.0])
            sums[:] = sums[0] + chance, sums[1] + profit
    ranked = sorted(
        (OutageShare(label, *sums) for label, sums in sorted(shares.items())), key=lambda o: -o.market_profit
    )
    if len(tail := ranked[_MOST_OUTAGES:]) > 1:
        rest = sum(outage.probability for outage in tail), sum(outage.market_profit for outage in tail)
        ranked[_MOST_OUTAGES:] = [OutageShare(f"{len(tail):,} other outages", *rest)]
    return tuple(ranked)


def _by_number_out(
    system: System, draws: Scenarios, parts: list[Part], slots: set[int], profits: Floats
) -> tuple[list[str], Floats, Floats]:
    """Simulated states hardly ever repeat, so they are grouped by how many things are out."""
    counts = np.array(
        [bool(slots.intersection(p.slots) if p.kind == "new" else p.element.count) for p in parts]
    )
    depths, depth = np.unique(
        np.diff(np.r_[0, counts[draws.parts_out].cumsum()][draws.first_part]), return_inverse=True
    )
    selection = draws.select(range(draws.count))
    chances = selection.weight * system.conditions.hours[selection.condition] / system.hours_a_year
    labels = [
        f"{count} out at once" if count > 1 else ("Nothing out", "1 out alone")[count]
        for count in depths.tolist()
    ]
    return labels, np.bincount(depth, chances), np.bincount(depth, profits)


def _lines(system: System, built: Breakdowns) -> Iterator[LineYear]:
    figures = _mean(system, built, "by_line") / system.hours_a_year
    for y, year in enumerate(system.rules.years):
        for row, (line, (congested, flow_mw)) in enumerate(
            zip(system.lines, figures[y].tolist(), strict=True)
        ):
            if in_service(line, year):
                yield LineYear(row, year, min(1.0, round(congested, 12)), flow_mw)


def _durations(system: System, built: Breakdowns) -> Iterator[PriceDuration]:
    names = list(system.fleet.buses)
    for y, year in enumerate(system.rules.years):
        for bus in built[0][y].hours_at_price:
            futures = zip(system.future_probabilities, built, strict=True)
            pieces = [
                piece * [[1.0], [chance]]
                for chance, years in futures
                for piece in years[y].hours_at_price[bus]
            ]
            prices, hours = merged_hours(pieces)[:, ::-1]
            above = hours.cumsum()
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
