"""Reduces a long wind series to a few weighted scenarios, each an hour that really happened."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gep_desktop.basics import Floats, InputError, Ints
from gep_desktop.case import Curve, built_in_curves
from gep_desktop.scenarios._wind import WindScenarios
from gep_desktop.scenarios._wind_correlation import correlation, standardised

DEFAULT_TURBINE = "N80/2500"

_MEANS_WHEN_PICKING, _MEANS_WHEN_WEIGHTING = 2.0, 12.0
"""How much the means count against the correlations. Held tight, they would stall the picking."""
_CHOICES = 64
_SWEEPS = 8
_MOST_REWEIGHTED = 1000
"""More scenarios than this are close enough as picked."""


@dataclass(frozen=True, eq=False)
class Reduction:
    scenarios: WindScenarios
    series_output: Floats
    """Each site's mean share of rated power over the whole series."""
    scenario_output: Floats
    series_correlation: Floats
    scenario_correlation: Floats
    output_correlation_error: float
    """The largest error in a correlation of outputs, as against those of the values themselves."""

    @property
    def output_errors(self) -> Floats:
        """Relative to the series."""
        missed = self.scenario_output - self.series_output
        return np.divide(missed, self.series_output, out=np.zeros_like(missed), where=self.series_output > 0)

    @property
    def correlation_errors(self) -> Floats:
        return self.scenario_correlation - self.series_correlation

    def __str__(self) -> str:
        return (
            f"{len(self.scenarios.names):,} wind scenarios keep each site's mean output within "
            f"{100 * np.abs(self.output_errors).max():.2f} % and each correlation within "
            f"{max(np.abs(self.correlation_errors).max(), self.output_correlation_error):.3f}."
        )


def reduce_series(
    sites: Sequence[str],
    values: ArrayLike,
    count: int = 200,
    *,
    output_sites: frozenset[str] = frozenset(),
    curve: Curve | None = None,
    seed: int = 1,
) -> Reduction:
    """`values` has one row an hour and one column a site: m/s, or 0 to 1 for `output_sites`.

    Like hours are grouped, and one hour stands for each group with about the group's share of the time. The
    hours are picked so that together they keep the means and correlations, both of the values and of
    the output through `curve`. Group means would not: they flatten extremes and inflate correlation.
    """
    curve = curve or built_in_curves()[DEFAULT_TURBINE]
    hours = _checked(tuple(sites), values, count, output_sites)
    series = WindScenarios.numbered(tuple(sites), hours, output_sites=output_sites)
    outputs = np.column_stack([series.output(site, curve) for site in sites])
    views = [standardised(view, series.probabilities) for view in (hours, outputs)]
    groups = _groups(np.hstack(views), count)
    weights = np.array([len(group) for group in groups]) / len(hours)
    picks = _pick(views, groups, weights, np.random.default_rng(seed))
    if len(picks) < min(len(hours), _MOST_REWEIGHTED):
        weights = _reweighted(views, picks, weights)
    return Reduction(
        WindScenarios.numbered(series.sites, hours[picks], weights, output_sites),
        outputs.mean(axis=0),
        weights @ outputs[picks],
        correlation(hours),
        correlation(hours[picks], weights),
        float(np.abs(correlation(outputs[picks], weights) - correlation(outputs)).max()),
    )


def _checked(sites: tuple[str, ...], values: ArrayLike, count: int, output_sites: frozenset[str]) -> Floats:
    hours = np.asarray(values, dtype=float)
    if count < 1:
        raise InputError("Ask for at least 1 wind scenario.")
    if hours.ndim != 2 or not hours.size or hours.shape[1] != len(sites):
        raise InputError("The wind series is empty. It needs one row an hour and one column a site.")
    for site, column in zip(sites, hours.T, strict=True):
        top, kind = (1, "an output from 0 to 1") if site in output_sites else (120, "a speed in m/s")
        if (bad := np.flatnonzero(~((column >= 0) & (column <= top)))).size:
            raise InputError(
                f"Value {bad[0] + 1:,} of site {site} is {column[bad[0]]:g}, which is not {kind}. "
                "Correct it, or leave it blank if it is missing."
            )
    return hours


def _groups(points: Floats, count: int) -> list[Ints]:
    """Cuts the hours across their widest spread, again and again, into groups of nearly equal size."""

    def cut(members: Ints, parts: int) -> list[Ints]:
        if parts == 1:
            return [members]
        centred = points[members] - points[members].mean(axis=0)
        along = centred[:, centred.var(axis=0).argmax()]
        for _ in range(4):  # Power iteration: towards the first principal axis.
            along = centred @ (along @ centred)
            along /= np.abs(along).max() or 1
        ordered = members[along.argsort(kind="stable")]
        first = parts // 2
        size = len(members) * first // parts
        return cut(ordered[:size], first) + cut(ordered[size:], parts - first)

    return cut(np.arange(len(points)), min(count, len(points)))


def _moment_errors(
    views: list[Floats], picks: Ints, weights: Floats, mean_weight: float
) -> tuple[list[Floats], list[Floats]]:
    """With a constant column beside the scores, one matrix of mean products holds the means as well."""
    points = [np.column_stack([view, np.full(len(view), mean_weight)]) for view in views]
    return points, [x[picks].T @ (weights[:, None] * x[picks]) - x.T @ x / len(x) for x in points]


def _reweighted(views: list[Floats], picks: Ints, weights: Floats) -> Floats:
    """Small changes of weight that remove most of the remaining error, by ridge regression."""
    points, errors = _moment_errors(views, picks, weights, _MEANS_WHEN_WEIGHTING)
    rows = [x[picks] for x in points]
    products = np.sum([(x @ x.T) ** 2 for x in rows], axis=0)
    slopes = np.sum([((x @ error) * x).sum(axis=1) for x, error in zip(rows, errors, strict=True)], axis=0)
    change = np.linalg.solve(products + np.diag(0.2 / weights), -slopes)
    # No scenario loses more than half its weight.
    moved = weights + change / max(1, 2 * (-change / weights).max())
    return moved / moved.sum()


def _pick(views: list[Floats], groups: list[Ints], weights: Floats, rng: np.random.Generator) -> Ints:
    """Coordinate descent on the squared errors of first and second moments, one group at a time."""
    picks = np.array([rng.choice(group) for group in groups])
    points, errors = _moment_errors(views, picks, weights, _MEANS_WHEN_PICKING)
    for index in np.concatenate([rng.permutation(len(groups)) for _ in range(_SWEEPS)]):
        choices = np.append(picks[index], rng.permutation(groups[index])[:_CHOICES])
        weight, cost = weights[index], np.zeros(len(choices))
        for x, error in zip(points, errors, strict=True):
            error -= weight * np.outer(x[picks[index]], x[picks[index]])
            rows = x[choices]
            cost += 2 * ((rows @ error) * rows).sum(axis=1) + weight * (rows**2).sum(axis=1) ** 2
        picks[index] = choices[cost.argmin()]
        for x, error in zip(points, errors, strict=True):
            error += weight * np.outer(x[picks[index]], x[picks[index]])
    return picks
