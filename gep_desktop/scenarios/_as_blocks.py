"""An hourly case as a planner without hours would see it: load blocks, independent wind, and flat sun and
water.

It is written as Profiles whose days are one hour long, so every name stays, and storage can move nothing.
"""

import numpy as np

from gep_desktop.basics import Floats, InputError, Ints
from gep_desktop.case import Case, Table
from gep_desktop.scenarios._blocks import blocks_from_series
from gep_desktop.scenarios._days import Days, days_of

_BLOCKS, _WINDS, _HOURS_DRAWN = 20, 200, 8760
_DAILY = 0.4
"""A profile of which the hour of the day explains more than this share of the variance is sun or water, not
wind."""


def as_blocks(case: Case) -> Case:
    """Needs a checked case. Each load and each source keeps its energy."""
    days = days_of(case)
    if days is None:
        raise InputError(
            "The case has no hours to compare with. Fill Profiles, or import it with its series."
        )
    hours = days.weights[days.day_of_hour]
    share = hours / hours.sum()
    mean, peak_mw, flat_mw = share @ days.values, np.zeros(len(days.profiles)), 0.0
    for load in case.records("loads"):
        if load["profile"] is None:
            flat_mw += max(load["peak_mw"], 0.0)
        else:
            peak_mw[days.profiles.index(load["profile"])] += max(load["peak_mw"], 0.0)
    load_mw = days.values @ peak_mw + flat_mw
    blocks = blocks_from_series(load_mw[_spread(load_mw, share, _HOURS_DRAWN)], _BLOCKS).records()
    level, chance = (np.array([block[key] for block in blocks]) for key in ("level", "hours"))
    chance /= chance.sum()
    # Loads without a profile stay flat, so the others carry the whole of the blocks' shape.
    level = np.maximum(level / (chance @ level) * (share @ load_mw) - flat_mw, 0.0)
    level = level / (chance @ level) if level.any() else np.ones(len(level))

    wind = _is_wind(case, days, share) & (peak_mw == 0)
    sites = np.isin(days.profiles, case.sites)
    windy = days.values[_spread(days.values[:, wind].sum(axis=1), share, _WINDS if wind.any() else 1)]
    # A site's column may hold speeds, which must not be scaled.
    windy = windy * np.where(sites, 1.0, mean / np.maximum(windy.mean(axis=0), 1e-12))
    values = np.where(peak_mw > 0, level[:, None, None] * mean, np.where(wind, windy, mean)).reshape(
        -1, len(mean)
    )
    weights = np.repeat(chance * hours.sum() / len(windy), len(windy))
    rows = zip(weights.tolist(), values.tolist(), strict=True)
    table = Table(
        "profiles", tuple((str(n + 1), weight, *row) for n, (weight, row) in enumerate(rows)), days.profiles
    )
    return case.with_tables(table).with_settings(representative_days=None)


def _spread(values: Floats, share: Floats, count: int) -> Ints:
    """Equally likely hours, evenly through the order of the values."""
    order = np.argsort(values, kind="stable")
    return order[
        np.searchsorted(share[order].cumsum(), (np.arange(count) + 0.5) / count).clip(max=len(order) - 1)
    ]


def _is_wind(case: Case, days: Days, share: Floats) -> Floats:
    """By profile: a wind site's, or plant's that does not follow the clock."""
    hour = (np.arange(len(share)) - days.first_hour[days.day_of_hour]) % 24
    centred = days.values - share @ days.values
    by_hour = np.array(
        [share[hour == h] @ centred[hour == h] / np.sqrt(share[hour == h].sum() or 1) for h in range(24)]
    )
    variance = share @ centred**2
    units = case.records("units") + case.records("candidate_units")
    unsteady = np.isin(days.profiles, [unit["profile"] or "" for unit in units]) & (variance > 0)
    return np.isin(days.profiles, case.sites) | (unsteady & ((by_hour**2).sum(axis=0) < _DAILY * variance))
