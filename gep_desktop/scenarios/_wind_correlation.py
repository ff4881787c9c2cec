"""Correlation matrices: measuring, judging and mending them."""

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.case import Case, Cell, Table

_ROUNDING = 1e-6


def standardised(values: Floats, probabilities: Floats) -> Floats:
    """Columns with mean 0 and variance 1. One that never varies becomes 0."""
    centred = values - probabilities @ values
    spread = np.sqrt(probabilities @ centred**2)
    varies = spread > 1e-12 * (1 + np.abs(values).max(axis=0))
    return np.divide(centred, spread, out=np.zeros_like(centred), where=varies)


def correlation(values: Floats, probabilities: Floats | None = None) -> Floats:
    """Weighted Pearson correlation of the columns."""
    weights = np.full(len(values), 1 / len(values)) if probabilities is None else probabilities
    scores = standardised(values, weights)
    matrix = np.clip(scores.T @ (weights[:, None] * scores), -1, 1)
    np.fill_diagonal(matrix, 1)
    return matrix


def largest_correlation(matrix: Floats) -> float:
    """In size, between two different sites."""
    return float(np.abs(np.triu(matrix, 1)).max(initial=0))


def correlation_fault(matrix: Floats) -> str | None:
    """Why this is not a correlation matrix, or None if it is one."""
    if np.abs(matrix).max(initial=0) > 1 + _ROUNDING:
        return "a correlation lies outside -1 to 1"
    if np.abs(np.diag(matrix) - 1).max(initial=0) > _ROUNDING:
        return "a site's correlation with itself is not 1"
    if np.abs(matrix - matrix.T).max(initial=0) > _ROUNDING:
        return "it is not symmetric"
    if np.linalg.eigvalsh(matrix).min(initial=0) < -1e-8:
        return "no winds can have all these correlations at once (it is not positive semidefinite)"
    return None


def nearest_correlation(matrix: Floats, digits: int = 4) -> Floats:
    """The nearest valid matrix, by Higham's alternating projections. It stays valid at `digits` decimals."""
    nearest = (matrix + matrix.T) / 2
    correction = np.zeros_like(nearest)
    for _ in range(1000):
        shifted = nearest - correction
        eigenvalues, vectors = np.linalg.eigh(shifted)
        definite = (vectors * eigenvalues.clip(min=0)) @ vectors.T
        correction = definite - shifted
        previous, nearest = nearest, (definite + definite.T) / 2
        np.fill_diagonal(nearest, 1)
        if np.abs(nearest - previous).max() < 1e-10 and np.abs(np.diag(definite) - 1).max() < 1e-10:
            break
    # The nearest matrix is singular, so rounding may tip it over the edge: step back until it does not.
    shrink = 0.0
    while correlation_fault(rounded := np.round(nearest + shrink * (np.eye(len(matrix)) - nearest), digits)):
        shrink = min(1.0, max(2 * shrink, 10.0**-digits / 2))
    return rounded + 0.0


def stated_cells(case: Case, sites: tuple[str, ...]) -> list[list[Cell]]:
    """Wind correlation for these sites. A pair given once holds both ways; one not given is independent."""
    table = case.table("wind_correlation")
    given = {
        (str(row[0]), other): cell
        for _, row in table.numbered()
        for other, cell in zip(table.sites, row[1:], strict=True)
        if cell is not None
    }
    return [[given.get((a, b), given.get((b, a), float(a == b))) for b in sites] for a in sites]


def stated_correlation(case: Case, sites: tuple[str, ...]) -> Floats:
    return np.array(stated_cells(case, sites), dtype=float)


def correlation_table(sites: tuple[str, ...], matrix: Floats) -> Table:
    rows = tuple((site, *row) for site, row in zip(sites, matrix.tolist(), strict=True))
    return Table("wind_correlation", rows, sites)
