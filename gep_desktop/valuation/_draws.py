"""How far drawn outages can be trusted: intervals for plans' values, and where to spend the draws."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.market import CompanyPlant, clear
from gep_desktop.results import SampledEstimate
from gep_desktop.scenarios import Importance
from gep_desktop.system import Accounts, Path, first_pairs
from gep_desktop.valuation._batches import Job, run_jobs
from gep_desktop.valuation._breakdown import Breakdowns
from gep_desktop.valuation._markets import Markets, Period
from gep_desktop.valuation._scenarios import EveryCondition, OwnDraws, Sampling, Scenarios, tightness_mw
from gep_desktop.valuation.workers import Clock, Executor

CONFIDENCE = 0.95
_PILOT_HOURS = 3000
_PILOT_BANDS = 12


@dataclass(frozen=True)
class Sample:
    """Some plans' values on the same draws."""

    values: Floats
    """By plan and future."""
    noise: Floats
    """By plan and independent piece of the sample. The variance of any sum or difference of plans' values is
    estimated by the squares of the same sum of these."""
    is_paired: bool

    def margin(self, noise: Floats) -> float:
        """Half the width of Student's t interval."""
        from scipy.special import stdtrit

        squares = (noise / (np.abs(noise).max() or 1.0)) ** 2
        # Satterthwaite's degrees of freedom: few where a few pairs hold most of the variance.
        freedom = squares.sum() ** 2 / (squares @ squares or 1.0) if self.is_paired else len(noise) - 1
        return float(stdtrit(max(freedom, 1.0), (1 + CONFIDENCE) / 2) * np.linalg.norm(noise))


def sample_paths(
    markets: Markets,
    paths: Sequence[Path],
    accounts: Accounts,
    weights: Floats,
    executor: Executor,
    least_cost: bool,
) -> Sample:
    """`weights` blends the futures' noise, as the objective does their values."""
    system = markets.system
    plants = [[markets.plant(*node) for node in enumerate(path)] for path in paths]
    uses: dict[Period, list[tuple[int, int]]] = {}
    for future, periods in enumerate(markets.periods):
        for year, period in enumerate(periods):
            uses.setdefault(period, []).append((future, year))
    earned, noise = np.zeros((len(paths), len(markets.periods), len(system.rules.years))), np.zeros(1)
    for period, nodes in uses.items():
        scenarios = markets.scenarios(period.year)
        distinct = sorted({own[year] for own in plants for _, year in nodes})
        by_state = np.zeros((len(distinct), len(scenarios.first_part) - 1))
        for _, batch, cleared in run_jobs(
            markets, [Job(period, tuple(distinct), ("market_figures",))], executor
        ):
            selection = batch.selection
            figures = -cleared.market_figures[:, :, 0] if least_cost else cleared.market_figures[:, :, 1]
            np.add.at(by_state.T, selection.state, (figures * selection.weight).T)
        own_noise = np.zeros((len(distinct), 1)) if system.units_are_alike else _noise(scenarios, by_state)
        for future, year in nodes:
            rows = [distinct.index(own[year]) for own in plants]
            earned[:, future, year] = by_state.sum(axis=1)[rows]
            noise = noise + weights[future] * accounts.weights[year] * own_noise[rows]
    standing = [[system.rules.standing(*node) for node in enumerate(path)] for path in paths]
    values = [accounts.by_year(*own).sum(axis=1) for own in zip(earned, standing, strict=True)]
    return Sample(np.array(values), noise, system.outages == "simulated")


def estimate(markets: Markets, breakdowns: Breakdowns, expected_profit: float) -> SampledEstimate:
    system = markets.system
    weights = system.rules.money.profit_accounts.weights
    parts = (
        probability * weights[year] * _noise(markets.scenarios(year), breakdown.profit_by_state)
        for probability, years in zip(system.future_probabilities, breakdowns, strict=True)
        for year, breakdown in enumerate(years)
    )
    noise = np.sum(list(parts), axis=0)
    sample = Sample(np.zeros(0), noise, system.outages == "simulated")
    margin, draws = sample.margin(noise), len(noise) * (1 + sample.is_paired)
    return SampledEstimate(
        expected_profit, expected_profit - margin, expected_profit + margin, CONFIDENCE, draws
    )


def _noise(scenarios: Scenarios, by_state: Floats) -> Floats:
    """`by_state` has weighted values on its last axis."""
    if not isinstance(scenarios, EveryCondition):
        return by_state[..., ::2] - by_state[..., 1::2]
    states = scenarios.state_of_draw
    by_draw = by_state[..., states] / scenarios.probabilities[states]
    return (by_draw - by_draw.mean(axis=-1, keepdims=True)) / np.sqrt(len(states) * (len(states) - 1))


def with_first_draws(markets: Markets, clock: Clock) -> Markets:
    """Under `simulated`. A pilot with nothing built shows at what tightness prices vary.

    It uses no candidate, and draws of its own, so it cannot bias an estimate or favour a plan.
    """
    system, deviation_mw = markets.system, markets.simulation.deviation_mw or 1.0
    steps = np.arange(-2, 13)
    guess = Importance(tuple(tightness_mw(system).max() + deviation_mw * steps), tuple(2.0**steps))
    pilot = markets.redrawn(Sampling(pairs=first_pairs(system) // 2 + 1, importance=guess))
    scenarios = pilot.scenarios(0)
    assert isinstance(scenarios, OwnDraws)
    draws, hours = scenarios.draws, system.conditions.hours
    order = np.argsort(draws.tightness_mw, kind="stable")
    wanted = max(100, int(_PILOT_HOURS / hours.mean() / max(1.0, len(system.fleet.buses) / 200))) // 2
    # Half spread by rank and half by tightness, which reaches into the tail.
    rising = draws.tightness_mw[order]
    by_level = np.searchsorted(rising, np.linspace(rising[0], rising[-1], wanted))
    chosen = order[
        np.unique(
            np.r_[np.linspace(0, len(order) - 1, wanted).astype(int), by_level].clip(max=len(order) - 1)
        )
    ]

    load = system.peak_mw.sum(axis=2)
    prices = []
    for flat in {int(load.argmin()), int(load.argmax())}:
        clock.check()
        selection = scenarios.select_each(chosen)
        inputs, lengths = pilot.inputs(Period(*divmod(flat, load.shape[1]))), hours[selection.condition]
        by_hour = clear(inputs, selection, [CompanyPlant()], ["hourly_prices"], "any").hourly_prices
        prices.append(np.add.reduceat(by_hour[:, :-1].mean(axis=1), lengths.cumsum() - lengths))
    importance = _importance(draws.tightness_mw[chosen], np.array(prices))
    return markets.redrawn(Sampling(pairs=first_pairs(system), importance=importance))


def _importance(tightness_mw: Floats, prices: Floats) -> Importance:
    """`prices` is by year and draw, in order of tightness."""
    bands = np.array_split(np.arange(len(tightness_mw)), min(_PILOT_BANDS, len(tightness_mw)))
    usual = np.median(prices[:, bands[0]])
    # Never falling, since plant that is built moves scarcity to tighter markets.
    spread = np.maximum.accumulate([np.sqrt(((prices[:, band] - usual) ** 2).mean()) for band in bands])
    floor = max(0.25 * abs(usual), 0.01 * spread[-1]) or 1.0
    return Importance(
        tuple(float(tightness_mw[band].mean()) for band in bands), tuple((spread + floor).tolist())
    )
