"""How large a run will be, worked out without clearing a market, and the limits on that."""

import math

from gep_desktop.basics import InputError, Problem
from gep_desktop.case import SETTINGS, Case, locate
from gep_desktop.results import CaseSize
from gep_desktop.scenarios import load_blocks, state_count
from gep_desktop.system._offer_costs import OfferCosts
from gep_desktop.system._system import System

MOST_STATES = 1_000_000
"""Outage states in a year. Listing this many takes a few seconds and 300 MB."""
MOST_CONDITIONS = 5_000_000
"""Load blocks x wind scenarios."""
MOST_MARKETS = 1_000_000_000
"""For one plan, over all years and futures. Each takes a microsecond or more."""
_FIRST_HOURS_DRAWN = 4000


def case_size(case: Case) -> CaseSize:
    """Needs a checked case. Raises InputError if it is past a limit."""
    return system_size(System(case))


def first_pairs(system: System) -> int:
    """Under `simulated`, the pairs of draws that a run starts with, beyond one for each condition."""
    conditions = system.conditions
    return math.ceil(max(_FIRST_HOURS_DRAWN / conditions.hours.mean() ** 0.75, len(conditions)) / 2)


def seconds_a_market(system: System) -> float:
    """Roughly, on one core, for a market that follows a like one. It also sets the size of tasks."""
    steps = sum(len(plant.steps) for plant in system.fleet.existing)
    buses, hours = len(system.fleet.buses), float(system.conditions.hours.mean())
    cells = steps + 2 * buses + len(system.lines)
    return 2e-9 * cells * hours * (1 + buses / 150) * (1 if hours == 1 else 8) + 7e-7


def system_size(system: System) -> CaseSize:
    case, years = system.case, len(system.rules.years)
    winds = len(system.fleet.weather.scenarios.names)
    conditions = len(system.conditions) if system.days else winds * len(load_blocks(case)[1])
    if conditions > MOST_CONDITIONS:
        raise InputError(
            f"Load blocks x wind scenarios make {conditions:,} markets a year, and the limit is "
            f"{MOST_CONDITIONS:,}. Reduce the wind to fewer scenarios, or use fewer blocks."
        )
    if system.outages == "simulated":
        states = 2 * max(first_pairs(system), conditions)
        markets = states * years
    else:
        by_year = {
            year: state_count(
                [p.element for p in system.parts(year)], system.outages, case.setting("samples")
            )
            for year in set(system.fleet_year)
        }
        states, markets = max(by_year.values()), conditions * sum(by_year[year] for year in system.fleet_year)
    markets *= len(system.fleet.futures)
    if system.outages != "simulated":
        _refuse_past(case, states, MOST_STATES, "outage states a year")
    _refuse_past(case, markets, MOST_MARKETS, "markets for each plan")
    portfolios = system.rules.portfolio_count()
    return CaseSize(
        states,
        winds,
        markets,
        portfolios,
        system.probability_covered(),
        _seconds(system, markets * _distinct_share(system)),
    )


def _distinct_share(system: System) -> float:
    """Of the years and futures: those with the same markets are cleared once."""
    fleet, years = system.fleet, system.rules.years
    costs = OfferCosts(system.case, (*fleet.existing, *(places[0] for places in fleet.candidates)))
    periods = [
        (system.fleet_year[y], system.peak_mw[f, y].tobytes(), costs.by_step(future.name, year).tobytes())
        for f, future in enumerate(fleet.futures)
        for y, year in enumerate(years)
    ]
    return len(set(periods)) / len(periods)


def _seconds(system: System, markets: float) -> float | None:
    """Bounds spare most portfolios: the share that is priced falls about as their square root."""
    portfolios = system.rules.portfolio_count()
    if portfolios > 1_000_000:
        return None
    owner = any(plant.owned for plant in system.fleet.existing)
    priced = min(portfolios, (30 if owner else 8) * math.sqrt(portfolios))
    # Setting markets up and explaining the answer cost as much as some 30 portfolios, and racing on draws
    # 300.
    extra = 300 if system.outages == "simulated" else 30
    return 0.05 + (priced + extra) * markets * seconds_a_market(system) / 2


def _refuse_past(case: Case, count: int, limit: int, what: str) -> None:
    if count > limit:
        simulated = case.setting("outages") in ("none", "simulated")
        remedy = "Use fewer years, futures or hours." if simulated else "Set Outages to simulated."
        row = list(SETTINGS).index("outages")
        message = f"The case has {count:,} {what}, and the limit is {limit:,}. {remedy}"
        raise InputError([Problem(message, "error", locate(case, "settings", row), "settings", row, 1)])
