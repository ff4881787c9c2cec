"""Asks once, for all the tables, whether power that names no unit is in per unit."""

import statistics

from gep_desktop.importing.findings import Report, some
from gep_desktop.importing.tables import Choice, Reading
from gep_desktop.importing.terms import key_of

_POWER = ("capacity_mw", "peak_mw", "minimum", "shunt")
_SMALL = 15


def ask_if_per_unit(readings: list[Reading], report: Report, base_stated: bool) -> None:
    """`base_stated` says that the files give a base power."""
    tables = [
        r for r in readings if r.kind.key in ("units", "unit_data", "lines", "loads", "buses", "storage")
    ]
    bare = [
        (r, choice) for r in tables for key in _POWER for choice in r.all(key) if _is_bare(r, choice, report)
    ]
    sized = [(r, c, figures) for r, c in bare if (figures := [abs(n) for n in r.figures(c) if n])]
    main = [entry for entry in sized if entry[1].field and entry[1].field.key in _POWER[:2]]
    based = base_stated or any(map(_has_base, tables))
    # Shares of the load are small too, and an unlimited line is often given as 99.
    small = [(r, c) for r, c, figures in main if max(figures) <= 10 or statistics.median(figures) <= _SMALL]
    if len(small) < len(main):
        small = [(r, c) for r, c, figures in main if base_stated and max(figures) <= 10]
    rated = any(reading.kind.key == "lines" and reading.has("reactance") for reading, _ in small)
    fractional = any(figure % 1 for reading, choice in small for figure in reading.figures(choice))
    if not small or not (based or (rated and fractional and len(small) > 1)):
        return
    reading, first = small[0]
    columns = some((f"{c.heading.label} ({r.block.sample(c.heading)})" for r, c in small), 4)
    text = f"These name no unit, and are small enough to be in per unit: {columns}. Which unit is power in?"
    answer = report.choose(
        "unit:power", reading.block.where(first.heading), text, ("p.u.", "MW"), None if based else "MW"
    )
    tables = [reading for reading, _ in small]
    for reading, choice in bare:
        if reading in tables and answer:
            choice.unit, choice.asked = answer, True


def _is_bare(reading: Reading, choice: Choice, report: Report) -> bool:
    answered = f"unit:{reading.block.name}:{choice.heading.label}" in report.answers
    return not (
        choice.unit
        or choice.heading.aside
        or answered
        or reading.block.holds_units(choice.heading.column + 1)
    )


def _has_base(reading: Reading) -> bool:
    """Whether each row states a rating in MVA that is a round base power."""
    columns = (
        c for c in reading.choices if key_of(c.heading.name) in ("sn", "sbase", "basemva", "mbase", "mvabase")
    )
    return any(
        min(reading.figures(choice), default=0) >= 50
        for choice in columns
        if not choice.field or choice.field.key == "base"
    )
