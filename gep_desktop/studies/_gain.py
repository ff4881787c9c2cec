"""Figures that compare a point's two plans."""

from gep_desktop.results import Result, SweepPoint

_HALF_A_CENT = 0.005


def gain(point: SweepPoint) -> float | None:
    """In dollars; None when the sweep has no naive plan."""
    return None if point.naive is None else point.best.expected_profit - point.naive.expected_profit


def gain_percent(point: SweepPoint) -> float | None:
    """None over a base of zero or less, where a percentage would mislead."""
    if point.naive is None or point.naive.expected_profit < _HALF_A_CENT:
        return None
    return 100 * (point.best.expected_profit / point.naive.expected_profit - 1)


def spillage(result: Result) -> dict[str, float] | None:
    """MWh spilled at each site by all farms, a year on average; None if the result was not explained."""
    if result.explanation is None:
        return None
    spilled: dict[str, float] = {}
    for asset in result.explanation.assets:
        if asset.kind == "farm":
            spilled[asset.location] = spilled.get(asset.location, 0) + asset.spillage / len(result.years)
    return spilled
