"""Asks about each unused column that could change a cost, capacity, status, rating or tap."""

from collections.abc import Callable
from dataclasses import dataclass

from gep_desktop.importing.asking._likely import counts_rows
from gep_desktop.importing.findings import Report
from gep_desktop.importing.tables import Choice, Reading, fits
from gep_desktop.importing.terms import (
    DIMENSIONS,
    hints_at,
    is_emergency_rating,
    key_of,
    rules_out,
    state_named,
)

IGNORED = "ignore"
_PLANT = ("units", "unit_data", "candidate_units")
_LINES = ("lines", "line_data")
_MOST = 12


@dataclass(frozen=True)
class _Doubt:
    what: str
    uses: dict[str, str]
    """Each answer, and the field that it gives the column."""
    pressing: bool = False
    """To ignore the column is more likely wrong than right, so there is no default."""


def choose_among_twin_columns(readings: list[Reading], report: Report) -> None:
    """Asks which is meant of several columns under the same header."""
    for reading in readings:
        block = reading.block
        for used in [c for c in reading.choices if c.field and not (c.field.many or c.by_user)]:
            twins = {
                other.heading.label: other
                for other in reading.choices
                if not (other.field or other.by_user or other.heading.empty)
                and key_of(other.heading.name) == key_of(used.heading.name) != ""
                and block.parts(other.heading.column)[1:] == block.parts(used.heading.column)[1:]
                and block.cells(other.heading.column) != block.cells(used.heading.column)
            }
            if twins:
                label, where = used.heading.label, block.where(next(iter(twins.values())).heading)
                text = f'Several columns are headed "{used.heading.name}", and they differ. Which is meant?'
                answer = report.ask(f"column:{block.name}:{label}", where, text, (label, *twins))
                if answer != label:
                    twins[answer].field, used.field = used.field, None


def ask_about_unused(readings: list[Reading], report: Report) -> None:
    """Applies the answers to the readings, in place."""
    for reading in (
        r for r in readings if r.kind.key in (*_PLANT, *_LINES, "loads", "wind_farms") and r.block.rows
    ):
        block = reading.block
        doubts = [(choice, doubt) for choice in reading.unused[:200] if (doubt := _doubt(reading, choice))]
        for choice, doubt in sorted(doubts, key=lambda pair: not pair[1].pressing)[:_MOST]:
            label, fields = choice.heading.label, reading.kind.by_key
            uses = {answer: key for answer, key in doubt.uses.items() if key in fields}
            rival = next(
                (c for key in uses.values() for c in reading.all(key) if c.field and not c.field.many), None
            )
            now = f', which now comes from "{rival.heading.label}"' if rival else ""
            shown = f'"{label}" ({block.sample(choice.heading)})'
            text = f"{shown} is not used, and could change {doubt.what}{now}. What is it?"
            effects = {answer: f"use it as {fields[key].column.label}" for answer, key in uses.items()}
            answer = report.choose(
                f"use:{block.name}:{label}",
                block.where(choice.heading),
                text,
                (IGNORED, *uses),
                None if doubt.pressing and not reading.by_user else IGNORED,
                samples={IGNORED: "do not use it", **effects},
            )
            choice.asked = True
            if answer in uses:
                for other in reading.all(uses[answer]):
                    other.asked = True
                reading.assign(choice, uses[answer])


def _doubt(reading: Reading, choice: Choice) -> _Doubt | None:
    if choice.unit in ("MVAr", "kVAr") or choice.asked or _has_twin(reading, choice):
        return None
    tests: tuple[Callable[[Reading, Choice], _Doubt | None], ...] = (_status,)
    if not choice.heading.wordy and any(reading.figures(choice)) and not counts_rows(reading, choice):
        key = reading.kind.key
        tests += (_tap, _rating) if key in _LINES else (_cost, _capacity) if key in _PLANT else ()
        tests += (_other_number,)
    return next(filter(None, (test(reading, choice) for test in tests)), None)


def _has_twin(reading: Reading, choice: Choice) -> bool:
    """With the header of a column in use it has a question of its own; with its cells, needs none."""
    cells, name = reading.block.cells(choice.heading.column, 500), key_of(choice.heading.name)
    return any(
        key_of(other.heading.name) == name or reading.block.cells(other.heading.column, 500) == cells
        for other in reading.choices
        if other.field and other.field.numeric and (other.field.key != "count" or not choice.unit)
    )


def _status(reading: Reading, choice: Choice) -> _Doubt | None:
    words = set(reading.names(choice)) - {""}
    absent = {word for word in words if state_named(word) in ("out", "planned")} if len(words) < 20 else set()
    plain = any(len(word) > 5 and word.casefold() not in ("falsch", "option") for word in absent)
    hinted = hints_at(choice.heading.label, "status") and len(words) > 1
    if not (plain or (hinted and (absent or choice.heading.wordy) and len(words) < 20)):
        return None
    uses = {"status": "status", "excluded": "excluded"}
    return _Doubt("which rows are in service", uses, plain and not reading.has("status|excluded"))


def _cost(reading: Reading, choice: Choice) -> _Doubt | None:
    label, terms = choice.heading.label, choice.heading.terms
    per_mwh = choice.unit in DIMENSIONS["price"]
    named = hints_at(label, "marginal_cost") or bool(terms.keys() & {"cost", "vom", "fuel price"})
    if not (per_mwh or (named and choice.unit in ("", "$", *DIMENSIONS["fuel price"]))):
        return None
    uses = {"add-to-cost": "adder", "marginal-cost": "marginal_cost", "fuel-price": "fuel_price"}
    uses = {answer: key for answer, key in uses.items() if fits(reading.kind.by_key[key], choice.unit)}
    summed = reading.has("heat_rate|efficiency|fuel_price|vom") and not reading.has("marginal_cost")
    return _Doubt("the marginal cost", uses, per_mwh and summed and not rules_out(label, "marginal_cost"))


def _capacity(reading: Reading, choice: Choice) -> _Doubt | None:
    if hints_at(choice.heading.label, "scaling") and max(reading.figures(choice)) <= 100:
        return None
    named = hints_at(choice.heading.label, "capacity_mw") or "capacity" in choice.heading.terms
    sized = reading.kind.key != "unit_data" or reading.has("capacity_mw")
    fitting = fits(reading.kind.by_key["capacity_mw"], choice.unit)
    return _Doubt("the capacity", {"capacity": "capacity_mw"}) if named and sized and fitting else None


def _rating(reading: Reading, choice: Choice) -> _Doubt | None:
    label, rated = choice.heading.label, reading.has("capacity_mw")
    named = hints_at(label, "rating") or bool(choice.heading.terms.keys() & {"rating", "capacity"})
    powered = not rated and choice.unit in DIMENSIONS["rating"] and choice.unit != "p.u."
    if not (named or powered) or not fits(reading.kind.by_key["capacity_mw"], choice.unit):
        return None
    if rated and (is_emergency_rating(label) or set(reading.figures(choice)) == {100}):
        return None
    return _Doubt(
        "the lines' rating", {"rating": "capacity_mw"}, not rated and reading.kind.key == "lines" and named
    )


def _tap(reading: Reading, choice: Choice) -> _Doubt | None:
    ratios = set(reading.figures(choice)) - {0, 1}
    if not (hints_at(choice.heading.label, "tap") and ratios and all(0.5 <= ratio < 2 for ratio in ratios)):
        return None
    return _Doubt("the susceptance, as a tap ratio", {"tap": "tap"}, not reading.has("tap"))


def _other_number(reading: Reading, choice: Choice) -> _Doubt | None:
    for key, unless, what in (
        ("outage_rate", "availability|mttr", "the forced outage rate"),
        ("retirement_year", "", "when they retire"),
        ("scaling", "", "their size, as a factor"),
        ("count", "", "how many units a row stands for"),
        ("circuits", "", "how many circuits a row stands for"),
    ):
        field = reading.kind.by_key.get(key)
        neutral = key in ("scaling", "count", "circuits") and set(reading.figures(choice)) == {1}
        if field and not (neutral or reading.has(f"{key}|{unless}")) and hints_at(choice.heading.label, key):
            return _Doubt(what, {key.replace("_", "-"): key}) if fits(field, choice.unit) else None
    return None
