"""The words that go with a study's table: its plans' names, its warnings and its conclusion."""

from itertools import pairwise

from gep_desktop.basics import dollars, percent
from gep_desktop.results import Result, Study, Sweep, SweepPoint
from gep_desktop.studies import PARAMETERS, gain, gain_percent

_A_DOLLAR = 1.0


def naive_name(sweep: Sweep) -> str:
    return "Plan made on blocks" if sweep.ignoring == "hours" else f"Plan ignoring {sweep.ignoring}"


def named_results(sweep: Sweep, point: SweepPoint) -> dict[str, Result]:
    """The best plan comes first, so that it has the same colour in every plot."""
    return {"Best plan": point.best} | ({naive_name(sweep): point.naive} if point.naive else {})


def study_conclusion(study: Study) -> str:
    """One sentence."""
    if not study.points:
        return "No point was finished."
    if study.sweep.ignoring:
        return _cost_of_ignoring(study)
    spell, first, last = PARAMETERS[study.sweep.parameter].spell, study.points[0], study.points[-1]
    changes = [b for a, b in pairwise(study.points) if sorted(a.best.plan) != sorted(b.best.plan)]
    if study.sweep.parameter == "risk_weight":
        if not changes:
            return "The same plan is best at every weight tried, so caution costs nothing here."
        given_up = dollars(first.best.expected_profit - last.best.expected_profit)
        return (
            f"Going from a weight of {first.value:g} to {last.value:g} gives up {given_up} of expected "
            f"profit for {dollars(last.best.cvar - first.best.cvar)} more in the worst futures."
        )
    start = f"{dollars(first.best.expected_profit)} at {spell(first.value)}"
    if first is last:
        return f"The best plan earns {start}."
    plans = "the same plan is best throughout"
    if changes:
        times = {1: "once, by", 2: "twice, first by"}.get(len(changes), f"{len(changes)} times, first by")
        plans = f"the best plan changes {times} {spell(changes[0].value)}"
    end = f"{dollars(last.best.expected_profit)} at {spell(last.value)}"
    return f"Expected profit goes from {start} to {end}, and {plans}."


def _cost_of_ignoring(study: Study) -> str:
    sweep, points = study.sweep, study.points
    habit = "Planning on blocks" if sweep.ignoring == "hours" else f"Ignoring {sweep.ignoring}"
    losing = [point for point in points if (gain(point) or 0) >= _A_DOLLAR]
    if not losing:
        return f"{habit} loses no expected profit {'here' if len(points) == 1 else 'at any value tried'}."
    worst = max(losing, key=lambda point: gain(point) or 0)
    share = gain_percent(worst)
    loss = dollars(gain(worst) or 0)
    more = "" if share is None else f", where the best plan earns {percent(share / 100)} more"
    if len(points) == 1:
        return f"{habit} loses {loss}{more.replace(', where', ':')}."
    at = PARAMETERS[sweep.parameter].spell(worst.value)
    return f"{habit} loses money at {len(losing)} of {len(points)} values, and most, {loss}, at {at}{more}."


def study_warnings(study: Study) -> list[str]:
    """Each once. One that holds at only some points names them."""
    found: dict[str, list[float]] = {}
    for point in study.points:
        texts = (
            text.replace("This plan loses", f"The {name.lower()} loses")
            for name, result in named_results(study.sweep, point).items()
            for text in result.warnings
        )
        for warning in dict.fromkeys(texts):
            found.setdefault(warning, []).append(point.value)
    return [
        text if len(values) == len(study.points) else f"At {', '.join(f'{v:.10g}' for v in values)}: {text}"
        for text, values in found.items()
    ]
