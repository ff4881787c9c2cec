"""The words that go with a study's table: its plans' names and its warnings."""

from gep_desktop.results import Result, Study, Sweep, SweepPoint


def naive_name(sweep: Sweep) -> str:
    return f"Plan ignoring {sweep.ignoring}"


def named_results(sweep: Sweep, point: SweepPoint) -> dict[str, Result]:
    """The best plan comes first, so that it has the same colour in every plot."""
    return {"Best plan": point.best} | ({naive_name(sweep): point.naive} if point.naive else {})


def study_warnings(study: Study) -> list[str]:
    """Each once. One that holds at only some points names them."""
    found: dict[str, list[float]] = {}
    for point in study.points:
        for warning in dict.fromkeys(point.best.warnings + (point.naive.warnings if point.naive else ())):
            found.setdefault(warning, []).append(point.value)
    return [
        text if len(values) == len(study.points) else f"At {', '.join(f'{v:.10g}' for v in values)}: {text}"
        for text, values in found.items()
    ]
