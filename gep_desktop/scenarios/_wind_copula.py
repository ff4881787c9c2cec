"""Wind speeds from Weibull parameters and a correlation matrix, by Gaussian copula."""

import numpy as np

from gep_desktop.basics import Floats, InputError
from gep_desktop.scenarios._wind_correlation import correlation, correlation_fault, nearest_correlation

_CORRECTIONS = 40
_CLOSE_ENOUGH = 5e-4


def weibull_speeds(scales: Floats, shapes: Floats, wanted: Floats, count: int, seed: int) -> Floats:
    """`count` equally likely rows of speeds, one column a site.

    Each site takes evenly spaced quantiles of its distribution, in the order of correlated normal
    draws. Speeds correlate less than the normals behind them, so the normals' matrix is corrected
    by what the speeds miss (Ruscio and Kaczetow's iteration).
    """
    if fault := correlation_fault(wanted):
        raise InputError(_refusal(wanted, fault))
    exceeded = 1 - (np.arange(count) + 0.5) / count
    quantiles = scales * (-np.log(exceeded))[:, None] ** (1 / shapes)
    normals = np.random.default_rng(seed).standard_normal((count, len(scales)))
    normals = (normals - normals.mean(axis=0)) @ _matrix_power(correlation(normals), -0.5)
    latent, best, least = wanted, quantiles, np.inf
    for _ in range(_CORRECTIONS):
        ranks = (normals @ _matrix_power(latent, 0.5)).argsort(axis=0, kind="stable").argsort(axis=0)
        speeds = np.take_along_axis(quantiles, ranks, axis=0)
        missed = wanted - correlation(speeds)
        if (error := np.abs(missed).max()) < least:
            best, least = speeds, error
        if least < _CLOSE_ENOUGH:
            break
        latent = np.clip(latent + 0.7 * missed, -1, 1)
    return best


def _matrix_power(matrix: Floats, power: float) -> Floats:
    """Unlike a Cholesky factor it exists for singular matrices, as when two sites share their wind."""
    eigenvalues, vectors = np.linalg.eigh(matrix)
    kept = eigenvalues > 1e-10
    return (vectors[:, kept] * eigenvalues[kept] ** power) @ vectors[:, kept].T


def _refusal(matrix: Floats, fault: str) -> str:
    rows = "; ".join(", ".join(f"{cell:g}" for cell in row) for row in nearest_correlation(matrix))
    return f"Wind correlation is not a valid correlation matrix: {fault}. The nearest valid one is {rows}."
