import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gep_desktop.basics import InputError
from gep_desktop.case._case import Case, Table
from gep_desktop.case._curves import built_in_curves
from gep_desktop.scenarios._wind import WindScenarios, hub_height_factor, turbine_output, wind_scenarios
from gep_desktop.scenarios._wind_correlation import (
    correlation,
    correlation_fault,
    correlation_table,
    largest_correlation,
    nearest_correlation,
)
from gep_desktop.scenarios._wind_independent import uncorrelated
from gep_desktop.scenarios._wind_reduction import reduce_series
from tests.paths import PUBLIC_DATA, needs_public_data

CURVE = ((3, 100), (13, 2000), (25, 2000))
SITES = ("a", "b", "c")
WANTED = np.array([[1, 0.8, -0.5], [0.8, 1, -0.2], [-0.5, -0.2, 1]])


def weibull_case(matrix=WANTED, **given_settings):
    sites = [
        {"site": site, "bus": "1", "weibull_scale": 9.0, "weibull_shape": shape}
        for site, shape in zip(SITES, (1.2, 2.2, 1.4), strict=True)
    ]
    return Case.of(given_settings, wind_sites=sites).with_tables(correlation_table(SITES, matrix))


def test_power_curves_are_linear_and_zero_outside():
    assert turbine_output(np.array([2.9, 3, 8, 25, 25.1]), CURVE) == pytest.approx([0, 0.05, 0.525, 1, 0])


def test_listed_scenarios_honour_probability_and_measure():
    table = Table("wind_speeds", (("calm", 0.75, 3, 0.2), (None,) * 4, (None, 0.25, 13, 0.9)), ("a", "b"))
    sites = [{"site": "a", "bus": "1"}, {"site": "b", "bus": "1", "measure": "output"}]
    wind = wind_scenarios(Case.of(wind_sites=sites).with_tables(table))
    assert wind.names == ("calm", "2")
    assert wind.probabilities.tolist() == [0.75, 0.25]
    assert wind.output("a", CURVE).tolist() == [0.05, 1]
    assert wind.output("b", CURVE).tolist() == [0.2, 0.9]


def test_no_wind_is_one_empty_scenario():
    assert wind_scenarios(Case()).values.shape == (1, 0)


def test_hub_height_follows_the_power_law():
    assert hub_height_factor(10, 160, 0.25) == pytest.approx(2)
    with pytest.raises(InputError):
        hub_height_factor(0, 100)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_copula_gives_the_correlation_of_speeds_and_weibull_means(seed):
    speeds = wind_scenarios(weibull_case(seed=seed)).values
    assert speeds.shape == (200, 3)
    assert np.corrcoef(speeds.T) == pytest.approx(WANTED, abs=0.005)
    assert speeds.mean(axis=0) == pytest.approx(
        [9 * math.gamma(1 + 1 / k) for k in (1.2, 2.2, 1.4)], rel=0.005
    )


def test_copula_is_seeded():
    first, again, other = (wind_scenarios(weibull_case(seed=seed)).values for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)


def test_an_invalid_matrix_is_refused_with_the_nearest_valid_one():
    # The example of Higham (2002), whose answer has 0.7607 and 0.1573.
    invalid = np.array([[1.0, 1, 0], [1, 1, 1], [0, 1, 1]])
    assert nearest_correlation(invalid)[0] == pytest.approx([1, 0.7607, 0.1573], abs=2e-4)
    with pytest.raises(InputError, match=r"nearest valid one is 1, 0\.760"):
        wind_scenarios(weibull_case(invalid))


@settings(max_examples=30)
@given(st.integers(0, 1000), st.integers(1, 12))
def test_the_nearest_matrix_is_valid_as_rounded(seed, size):
    nearest = nearest_correlation(np.random.default_rng(seed).uniform(-1.5, 1.5, (size, size)))
    assert correlation_fault(nearest) is None
    assert np.array_equal(nearest, nearest.round(4))


def distribution(wind, site):
    weights = Counter()
    for value, probability in zip(wind.values[:, site], wind.probabilities, strict=True):
        weights[value] += probability
    return {value: weight for value, weight in weights.items() if weight}


def test_the_uncorrelated_set_reorders_each_site():
    wind = wind_scenarios(weibull_case())
    first, again, other = (uncorrelated(wind, seed) for seed in (1, 1, 2))
    assert np.array_equal(np.sort(first.values, axis=0), np.sort(wind.values, axis=0))
    assert largest_correlation(np.corrcoef(first.values.T)) < 0.005
    assert np.array_equal(first.values, again.values) and not np.array_equal(first.values, other.values)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_unequal_probabilities_stay_with_their_values(seed):
    speeds = wind_scenarios(weibull_case(wind_scenarios=60)).values
    weights = 1 / (1 + speeds[:, 0]) ** 2
    weights[5] = 0
    wind = WindScenarios.numbered(SITES, speeds, weights / weights.sum())
    mixed = uncorrelated(wind, seed)
    for site in range(3):
        assert distribution(mixed, site) == pytest.approx(distribution(wind, site), abs=1e-12)
    covariance = np.cov(mixed.values.T, aweights=mixed.probabilities)
    assert largest_correlation(covariance / np.sqrt(np.outer(*[np.diag(covariance)] * 2))) < 0.005


def test_a_site_that_never_varies_has_no_correlation():
    wind = WindScenarios.numbered(("a", "b"), np.array([[1, 7.0], [2, 7.0], [3, 7.0]]))
    assert correlation(uncorrelated(wind, 1).values).tolist() == [[1, 0], [0, 1]]


def assert_faithful(hours, reduction):
    wind = reduction.scenarios
    at, power = np.array(built_in_curves()["N80/2500"]).T
    full, kept = (np.interp(speeds, at, power, left=0, right=0) for speeds in (hours, wind.values))
    assert len(wind.names) == 200 and wind.probabilities.sum() == pytest.approx(1)
    errors = wind.probabilities @ kept / full.mean(axis=0) - 1
    assert np.abs(errors).max() < 0.01
    assert reduction.output_errors == pytest.approx(errors, abs=1e-9)
    for series, scenarios in ((hours, wind.values), (full, kept)):
        assert correlation(scenarios, wind.probabilities) == pytest.approx(np.corrcoef(series.T), abs=0.03)


def test_a_drawn_year_reduces_faithfully():
    hours = wind_scenarios(weibull_case(wind_scenarios=8760)).values
    assert_faithful(hours, reduce_series(SITES, hours))


@needs_public_data
@pytest.mark.parametrize("columns", [(1, 2, 3, 4, 5), (8, 9, 10, 11, 12), (1, 4, 7, 10, 12)])
def test_five_measured_sites_reduce_faithfully(columns):
    path = PUBLIC_DATA / "wind-toolkit" / "speed_80m_2012.csv"
    hours = np.loadtxt(path, delimiter=",", skiprows=1, usecols=columns)
    assert_faithful(hours, reduce_series("abcde", hours))


def test_a_short_series_of_outputs_is_kept_whole():
    reduction = reduce_series(["a"], [[0.1], [0.9], [0.5]], output_sites=frozenset("a"))
    assert sorted(reduction.scenarios.output("a", CURVE)) == [0.1, 0.5, 0.9]


@pytest.mark.parametrize(("value", "outputs"), [(-999, ""), (9999, ""), (np.nan, ""), (1.5, "a")])
def test_impossible_values_are_refused(value, outputs):
    with pytest.raises(InputError, match="Value 2 of site a"):
        reduce_series(["a"], [[0.5], [value]], output_sites=frozenset(outputs))
