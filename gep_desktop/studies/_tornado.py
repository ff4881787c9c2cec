"""A plan's NPV with each of five assumptions moved down and up, one at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from gep_desktop.case import CANDIDATE_TABLES, UNIT_TABLES, Case, Cell
from gep_desktop.results import Plan, Swing, Trial
from gep_desktop.studies._bench import Bench, Record, edited, npv_of

COST_SHARE = 0.2
GROWTH_POINTS = 1.0
LOAD_SHARE = 0.02
RATE_POINTS = 2.0
SCARCITY_SHARE = 0.5

Change = tuple[str, Case]
"""In words, and the changed case."""


@dataclass(frozen=True)
class _Assumption:
    name: str
    low: Change
    high: Change
    moves_prices: bool


def tornado(bench: Bench, case: Case, plan: Plan, npv: float) -> tuple[Swing, ...]:
    """Changes are added to `npv`, so that they compare like with like on drawn outages or chosen days."""
    bench.watch.begin("Testing the assumptions")
    case = bench.as_searched(case)
    gain = bench.gain(case, plan)
    bench = replace(bench, drawn_as=case)
    offset = npv - npv_of(case, plan, gain)
    swings = []
    for assumption in _assumptions(case):
        trials = []
        for words, changed in (assumption.low, assumption.high):
            bench.watch.begin(f"Testing {assumption.name.lower()} {words}")
            earned = bench.gain(changed, plan) if assumption.moves_prices else gain
            trials.append(Trial(words, offset + npv_of(changed, plan, earned)))
        npvs = [npv, *(trial.npv for trial in trials)]
        swings.append(Swing(assumption.name, trials[0], trials[1], max(npvs) - min(npvs)))
    return tuple(sorted(swings, key=lambda swing: -swing.width))


def replanned(bench: Bench, case: Case, swings: tuple[Swing, ...]) -> Iterator[tuple[Swing, ...]]:
    """Solves the case at each end, and yields the tornado each time that it has grown."""
    known = {swing.assumption: swing for swing in swings}
    for assumption in _assumptions(case):
        for end in ("low", "high"):
            words, changed = getattr(assumption, end)
            swing = known[assumption.name]
            if (trial := getattr(swing, end)).proven:
                continue
            bench.watch.begin(f"Finding the best plan with {assumption.name.lower()} {words}")
            best = bench.solve(changed)
            assert best.finance is not None
            trial = replace(
                trial, best_plan=best.plan, best_npv=best.finance.npv, proven=best.status == "optimal"
            )
            known[assumption.name] = replace(swing, **{end: trial})
            yield tuple(known.values())


def _assumptions(case: Case) -> list[_Assumption]:
    """Those that leave the markets alone come first, while the cleared markets are still kept."""
    load = ("Load growth", _growth) if len(case.years) > 1 else ("Load", _load)
    listed = [
        ("Investment cost", _investment, False),
        ("Discount rate", _discount_rate, False),
        ("Fuel cost", _fuel, True),
        (*load, True),
        ("Price in scarcity", _scarcity, True),
    ]
    return [_Assumption(name, move(case, -1), move(case, 1), prices) for name, move, prices in listed]


def _by(share: float, sign: int) -> str:
    return f"{100 * share:g} % {'higher' if sign > 0 else 'lower'}"


def _investment(case: Case, sign: int) -> Change:
    factor = 1 + sign * COST_SHARE
    case = edited(case, CANDIDATE_TABLES, lambda r: {"investment_cost": factor * r["investment_cost"]})
    case = edited(case, ["investment_costs"], lambda r: {"annual_cost": factor * r["annual_cost"]})
    return _by(COST_SHARE, sign), case


def _discount_rate(case: Case, sign: int) -> Change:
    rate = case.setting("discount_rate")
    changed = max(rate + sign * RATE_POINTS, 0.0 if rate >= 0 else (rate - 100) / 2)
    return f"at {changed:g} %", case.with_settings(discount_rate=changed)


def _fuel(case: Case, sign: int) -> Change:
    """Every unit's, so prices move too. A negative offer is a subsidy, not fuel."""

    def scaled(record: Record) -> dict[str, Cell]:
        cost = record["marginal_cost"]
        return {"marginal_cost": cost * (1 + sign * COST_SHARE)} if cost and cost > 0 else {}

    return _by(COST_SHARE, sign), edited(case, [*UNIT_TABLES, "offer_steps"], scaled)


def _growth(case: Case, sign: int) -> Change:
    """Loads given year by year follow in proportion."""
    growth = case.setting("load_growth")
    changed = max(growth + sign * GROWTH_POINTS, (growth - 100) / 2)
    ratio, years = (100 + changed) / (100 + growth), case.years
    case = edited(
        case,
        ["loads"],
        lambda r: {"peak_mw": r["peak_mw"] * ratio ** (r["year"] - years[0])} if r["year"] in years else {},
    )
    return f"at {changed:g} % a year", case.with_settings(load_growth=changed)


def _load(case: Case, sign: int) -> Change:
    """Growth does nothing within one year."""
    factor = 1 + sign * LOAD_SHARE
    return _by(LOAD_SHARE, sign), edited(case, ["loads"], lambda r: {"peak_mw": factor * r["peak_mw"]})


def _scarcity(case: Case, sign: int) -> Change:
    price = case.setting("value_of_lost_load") * (1 + sign * SCARCITY_SHARE)
    return f"at {price:,.10g} $/MWh", case.with_settings(value_of_lost_load=price)
