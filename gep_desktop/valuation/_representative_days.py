"""Reduces a case's Profiles to a few weighted days, and says how far they are from the year.

What matters is what plant earns, so the first and last year are first cleared with a few *trial* portfolios:
nothing, everything, and one unit of each candidate at up to three places. Days are told apart, and weighted,
by the trials' profits and rents as well as by load and weather.
"""

from dataclasses import dataclass

import numpy as np

from gep_desktop.basics import Floats, InputError, percent
from gep_desktop.case import Case
from gep_desktop.market import CompanyPlant
from gep_desktop.results import Monitor, Options
from gep_desktop.scenarios import choose_days
from gep_desktop.system import System
from gep_desktop.valuation._batches import Job, run_jobs
from gep_desktop.valuation._evaluate import prepare
from gep_desktop.valuation._markets import Markets
from gep_desktop.valuation.workers import Clock, Executor, open_executor

_TRIAL_PLACES = 3
_LEAST_RENT = 0.1
"""Of the best place's: a place that earns less has its error measured against this."""


@dataclass(frozen=True)
class RepresentativeDays:
    case: Case
    days: int
    of_days: int
    errors: dict[str, float]
    """Each as a share of the year's figure."""

    def __str__(self) -> str:
        errors = "; ".join(f"{name} {percent(error)}" for name, error in self.errors.items())
        return f"Errors of the {self.days} representative days against all {self.of_days:,}: {errors}."


def reduce_to_days(case: Case, count: int) -> RepresentativeDays:
    clock = Clock(Monitor(), None)
    markets = prepare(case, clock)
    with open_executor(Options(), clock) as executor:
        if reduced := representative_days(markets, count, executor):
            return reduced
    raise InputError(
        f"Profiles has no more than {count} days. Ask for fewer, or import the case with its series."
    )


def representative_days(markets: Markets, count: int, executor: Executor) -> RepresentativeDays | None:
    """None if the case has no more days than that."""
    system, days = markets.system, markets.system.days
    if days is None or count >= (days.weights > 0).sum():
        return None
    weights, starts = days.weights, days.first_hour[:-1]
    cost, profit, rents = _by_day(markets, executor)
    load_mw, plant_mw = _hourly_mw(system)
    energy = np.add.reduceat(np.column_stack([load_mw, plant_mw]), starts)
    tightest = np.maximum.reduceat(load_mw - plant_mw.sum(axis=1), starts)

    def scaled(by_day: Floats, least_share: float = 0.0) -> Floats:
        year = np.abs(np.tensordot(weights, by_day, 1))
        return by_day / np.maximum(year, max(least_share * year.max(initial=0.0), 1e-9))

    by_candidate = {
        system.fleet.placements[group[0]].name: scaled(
            rents[:, :, group].reshape(len(weights), -1), _LEAST_RENT
        )
        for group in system.rules.groups
    }
    figures = {
        "load": scaled(energy[:, :1]),
        "energy that follows the weather": scaled(energy[:, 1:].sum(axis=1, keepdims=True)),
        "system cost": scaled(cost),
        **{name: scaled(by_day, _LEAST_RENT) for name, by_day in profit.items()},
        **{f"rent of {name}": by_day for name, by_day in by_candidate.items()},
    }
    totals = np.hstack([part / np.sqrt(part.shape[1]) for part in figures.values()])
    # Each source of weather counts by its size, and they count together as much as two of the totals.
    weather = 2 * energy[:, 1:] / (weights @ energy[:, 1:].sum(axis=1) or 1.0)
    extremes = np.column_stack(
        [tightest, sum(part.mean(axis=1) for part in by_candidate.values()) + 0 * tightest]
    )
    occurs = np.flatnonzero(weights > 0)
    arrays = (weights, days.lengths, np.hstack([totals, weather]), totals, extremes)
    chosen, shares = choose_days(count, *(array[occurs] for array in arrays))
    chosen = occurs[chosen]
    errors = {
        name: float(np.abs(shares @ part[chosen] - weights @ part).max()) for name, part in figures.items()
    }
    errors["peak of load less weather"] = float(
        (tightest[occurs].max() - tightest[chosen].max()) / (load_mw.max() or 1)
    )
    case = system.case.with_tables(days.as_table(chosen, shares)).with_settings(representative_days=None)
    return RepresentativeDays(case, count, len(occurs), errors)


def _by_day(markets: Markets, executor: Executor) -> tuple[Floats, dict[str, Floats], Floats]:
    """System cost by day and period; named profits by day and trial; and rents by day, trial and
    placement."""
    system, days, rules = markets.system, markets.system.days, markets.system.rules
    assert days is not None
    everything = tuple(
        p for group, count in zip(rules.groups, rules.counts, strict=True) for p in _spread(group, count)
    )
    alone = [p for group in rules.groups for p in dict.fromkeys(_spread(group, _TRIAL_PLACES))]
    plants = tuple(CompanyPlant(system.slots_of(trial)) for trial in ((), everything, *((p,) for p in alone)))
    periods = sorted({years[end] for years in markets.periods for end in (0, -1)})
    jobs = [Job(period, plants, ("market_figures", "market_rents")) for period in periods]
    sums = np.zeros((len(days.weights), len(jobs), len(plants), 2 + len(rules.placements)))
    for index, batch, cleared in run_jobs(markets, jobs, executor):
        selection = batch.selection
        day = days.day_of_hour[system.conditions.first_row[selection.condition]]
        figures = np.concatenate([cleared.market_figures[:, :, :2], cleared.market_rents], axis=2).swapaxes(
            0, 1
        )
        np.add.at(sums[:, index], day, figures * (selection.weight / days.weights[day])[:, None, None])
    profit = {"profit of owned plant": sums[:, :, 0, 1]} if markets.has_owned else {}
    for group in rules.groups:
        trials = [2 + index for index, p in enumerate(alone) if p in group]
        gains = sums[:, :, trials, 1] - sums[:, :, :1, 1]
        profit[f"profit of one {rules.placements[group[0]].name}"] = gains.reshape(len(sums), -1)
    return sums[:, :, 0, 0], profit, sums[:, :, :2, 2:].reshape(len(sums), 2 * len(jobs), -1)


def _spread(places: list[int], count: int) -> list[int]:
    return [places[len(places) * (2 * unit + 1) // (2 * count)] for unit in range(count)]


def _hourly_mw(system: System) -> tuple[Floats, Floats]:
    """The first year's load by hour, and its weather-driven plant by hour and profile."""
    profiles = system.weather.shape[1]
    load_mw = system.weather @ np.bincount(system.load_profile[0], system.peak_mw[0, 0], profiles)
    capacity_mw = np.zeros(profiles)
    for plant in (*system.fleet.existing, *(places[0] for places in system.fleet.candidates)):
        capacity_mw[plant.profile if plant.energy_profile < 0 else plant.energy_profile] += (
            plant.count * plant.capacity_mw
        )
    return load_mw, (system.weather * capacity_mw)[:, 1:]
