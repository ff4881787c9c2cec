"""Ranks the columns that could hold a field, and sizes up a table."""

from gep_desktop.importing.tables import Choice, Reading, fits
from gep_desktop.importing.terms import DIMENSIONS, Field, hints_at, rules_out

_HINT_OF = {"susceptance": "reactance"}


def hint_key(reading: Reading, field: Field) -> str:
    if field.key == "capacity_mw" and reading.kind.key in ("lines", "line_data", "dc_links"):
        return "rating"
    return _HINT_OF.get(field.key, field.key)


def counts_rows(reading: Reading, choice: Choice) -> bool:
    figures = reading.figures(choice, 50)
    return (
        len(figures) > 2 and figures[0] in (0, 1) and figures == [figures[0] + n for n in range(len(figures))]
    )


def likely_columns(reading: Reading, field: Field, buses: set[str]) -> list[tuple[int, Choice]]:
    """The unused columns that could hold the field, the likeliest first, each with how much speaks for it."""
    key, scored = hint_key(reading, field), []
    spare = [*reading.unused, *(c for k in ("area", "name") * (not field.numeric) for c in reading.all(k))]
    for choice in spare[:200]:
        label = choice.heading.label
        if field.numeric:
            if choice.heading.wordy or not fits(field, choice.unit) or not any(reading.figures(choice)):
                continue
            evidence = (choice.unit in DIMENSIONS.get(field.dimension, ())) - 3 * counts_rows(reading, choice)
        else:
            names = set(reading.names(choice)) - {""}
            if any(figure % 1 for figure in reading.figures(choice, 50)) or choice.unit:
                continue
            evidence = (
                2 * (names <= buses)
                - 2 * counts_rows(reading, choice)
                - (choice.field is not None and choice.field.key == "name")
            )
        # Of the terms a, b and c of a cost curve, b is the linear one.
        evidence += key == "marginal_cost" and label.casefold() in ("b", "beta")
        scored.append((evidence + 2 * hints_at(label, key) - 2 * rules_out(label, key), choice))
    return sorted(scored, key=lambda entry: -entry[0])


def rough_mw(reading: Reading) -> float | None:
    """The capacity or load in a table, as its columns stand."""
    choice = reading.first("capacity_mw") or reading.first("peak_mw")
    if choice is None or choice.unit in ("A", "kA") or reading.kind.key == "power_curves":
        return None
    unit = choice.used_unit or choice.unit
    factor = 100 if unit == "p.u." else DIMENSIONS["power"].get(unit, 1)
    sizes, count = reading.figures(choice), reading.first("count")
    counts = reading.figures(count) if count and reading.kind.key == "units" else []
    pairs = zip(sizes, counts if len(counts) == len(sizes) else [1.0] * len(sizes), strict=True)
    return factor * sum(abs(size * number) for size, number in pairs)
