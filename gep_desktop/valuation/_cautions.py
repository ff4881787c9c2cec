"""What should worry the reader of a result."""

from collections.abc import Iterator

from gep_desktop.basics import millions, percent
from gep_desktop.results import Result
from gep_desktop.scenarios import share_out
from gep_desktop.system import System

LOW_COVERAGE = 0.9
LARGE_SCARCITY_SHARE = 0.25
MATERIAL_TIE_SHARE = 0.01
_COUNTED = {"none": "failures ignored", "single": "one failure at a time", "double": "at most two failures"}


def cautions(system: System, result: Result) -> Iterator[str]:
    if result.probability_covered < LOW_COVERAGE:
        covered = percent(result.probability_covered, 0)
        yield (
            f"With {_COUNTED[system.outages]}, the study covers only {covered} of the probability. "
            f"The rest holds the highest prices; set Outages to simulated to count it.{_availability(system)}"
        )
    if explanation := result.explanation:
        if explanation.scarcity_share >= LARGE_SCARCITY_SHARE:
            yield (
                f"{percent(explanation.scarcity_share, 0)} of the market profit is earned while load is "
                "shed, so it rests on the value of lost load. Check that the market would pay such prices."
            )
        loss = result.expected_profit - explanation.profit_at_worst_ties
        gain = result.expected_profit - result.profit_without_building
        if loss > max(100.0, MATERIAL_TIE_SHARE * abs(gain if abs(gain) > 1 else result.expected_profit)):
            yield (
                "Several prices clear some markets, and the best for the company were taken. With the worst, "
                f"this plan earns {millions(explanation.profit_at_worst_ties)}, or {millions(loss)} less."
            )


def _availability(system: System) -> str:
    """Of the company's plant if any of it can fail, else of any."""
    failing = [part for part in system.parts(0) if part.element.rate and part.element.count]
    if system.outages == "none" or not failing:
        return ""
    part = max(failing, key=lambda part: (part.kind == "new", part.kind == "plant", part.element.rate))
    out = share_out([p.element for p in failing], part.element, system.outages)
    return (
        f" It also overstates availability: {part.label}, with an outage rate of "
        f"{percent(part.element.rate)}, "
        f"is out only {percent(out)} of the time here."
    )
