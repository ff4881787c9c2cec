"""Asks about each unused column that could change a cost, capacity, status, rating or tap."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from gep_desktop.case import loosely
from gep_desktop.importing.asking._likely import counts_rows
from gep_desktop.importing.findings import Report
from gep_desktop.importing.tables import LOAD_FIELDS, Choice, Reading, fits, read_as
from gep_desktop.importing.terms import (
    DIMENSIONS,
    KINDS,
    hints_at,
    is_emergency_rating,
    key_of,
    rules_out,
    state_named,
    words,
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


def _same_header(one: Choice, other: Choice) -> bool:
    """Ci is neither Ci+ nor Ci_d."""
    names = one.heading.name, other.heading.name
    return key_of(names[0]) == key_of(names[1]) != "" and loosely(names[0]) == loosely(names[1])


def choose_among_twin_columns(readings: list[Reading], report: Report) -> None:
    """Asks which is meant of several columns under the same header."""
    for reading in readings:
        block = reading.block
        for used in [c for c in reading.choices if c.field and not (c.field.many or c.by_user)]:
            twins = {
                other.heading.label: other
                for other in reading.choices
                if not (other.field or other.by_user or other.heading.empty)
                and _same_header(other, used)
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
    unshared = any(r.has("load") for r in readings) and not any(r.has(LOAD_FIELDS) for r in readings)
    for index, reading in enumerate(readings):
        if reading.kind.key == "units" and _are_candidates(reading, report):
            reading = readings[index] = read_as(reading.block, KINDS["candidate_units"])
            reading.asked = True
        if reading.kind.key in (*_PLANT, *_LINES, "loads", "wind_farms") and reading.block.rows:
            awaited = {key for other in readings for key, answer in other.answers.items() if not answer}
            _ask_of_table(reading, report, partial(_doubt, reading, awaited=awaited))
        elif reading.kind.key == "buses" and unshared:
            _ask_of_table(reading, report, partial(_share_of_load, reading))


def _ask_of_table(reading: Reading, report: Report, doubt_of: Callable[[Choice], _Doubt | None]) -> None:
    block, fields = reading.block, reading.kind.by_key
    doubts = [(choice, doubt) for choice in reading.unused[:200] if (doubt := doubt_of(choice))]
    pressed: set[str] = set()
    for choice, doubt in sorted(doubts, key=lambda pair: not pair[1].pressing)[:_MOST]:
        label = choice.heading.label
        uses = {answer: key for answer, key in doubt.uses.items() if key in fields}
        rival = next((c for key in uses.values() for c in reading.all(key) if not fields[key].many), None)
        now = f', which now comes from "{rival.heading.label}"' if rival else ""
        text = f'"{label}" ({block.sample(choice.heading)}) is not used, and could change {doubt.what}{now}.'
        effects = {answer: f"use it as {fields[key].column.label}" for answer, key in uses.items()}
        # One column is enough to give a rating or a status, but every cost adds up.
        pressing = (
            doubt.pressing and not reading.by_user and ("adder" in uses.values() or doubt.what not in pressed)
        )
        pressed.add(doubt.what)
        answer = report.choose(
            f"use:{block.name}:{label}",
            block.where(choice.heading),
            f"{text} What is it?",
            (IGNORED, *uses),
            None if pressing else IGNORED,
            samples={IGNORED: "do not use it", **effects},
        )
        choice.asked = True
        if answer in uses:
            for other in reading.all(uses[answer]):
                other.asked = True
            reading.assign(choice, uses[answer])
        reading.unsettled |= answer is None


def _are_candidates(reading: Reading, report: Report) -> bool:
    """Plant with an investment cost, and no sign that it stands, may be options to build."""
    priced = next(
        (c for c in reading.unused if "investment" in c.heading.terms and any(reading.figures(c))), None
    )
    standing = reading.has("count|status|commissioning_year|owned") or "existing" in words(reading.block.name)
    if priced is None or standing or reading.by_user:
        return False
    block = reading.block
    text = (
        f'{block.name} has "{priced.heading.label}". Does this plant exist, or are these candidates to build?'
    )
    effects = {"existing": "this plant exists", "candidates": "it may be built"}
    answer = report.choose(
        f"plant:{block.name}", block.where(priced.heading), text, effects, "existing", samples=effects
    )
    return answer == "candidates"


def _share_of_load(reading: Reading, choice: Choice) -> _Doubt | None:
    if (
        choice.heading.wordy
        or not hints_at(choice.heading.label, "peak_mw")
        or not any(reading.figures(choice))
    ):
        return None
    return _Doubt("where the load is", {"share": "share", "peak-load": "peak_mw"}, True)


def _doubt(reading: Reading, choice: Choice, awaited: set[str]) -> _Doubt | None:
    """`awaited` are the fields that are being asked for already."""
    if choice.unit in ("MVAr", "kVAr") or choice.asked or _has_twin(reading, choice):
        return None
    tests: tuple[Callable[[Reading, Choice], _Doubt | None], ...] = (_status,)
    if not choice.heading.wordy and any(reading.figures(choice)) and not counts_rows(reading, choice):
        key = reading.kind.key
        tests += (_tap, _rating) if key in _LINES else (_cost, _capacity) if key in _PLANT else ()
        tests += (_other_number,)
    doubt = next(filter(None, (test(reading, choice) for test in tests)), None)
    return doubt if doubt and awaited.isdisjoint(doubt.uses.values()) else None


def _has_twin(reading: Reading, choice: Choice) -> bool:
    """With the header of a column in use it has a question of its own; with its cells, needs none."""
    cells = reading.block.cells(choice.heading.column, 500)
    return any(
        _same_header(other, choice) or reading.block.cells(other.heading.column, 500) == cells
        for other in reading.choices
        if other.field and other.field.numeric and (other.field.key != "count" or not choice.unit)
    )


def _status(reading: Reading, choice: Choice) -> _Doubt | None:
    cells = set(reading.names(choice))
    said = cells - {""}
    if hints_at(choice.heading.label, "excluded") and len(cells) == 2 and max(map(len, cells)) < 6:
        marks = choice.heading.wordy or said <= {"0", "1"}
        if marks and not reading.has("excluded"):
            return _Doubt("which rows are in service", {"excluded": "excluded"}, not reading.has("status"))
    absent = {word for word in said if state_named(word) in ("out", "planned")} if len(said) < 20 else set()
    plain = any(len(word) > 5 and word.casefold() not in ("falsch", "option") for word in absent)
    hinted = hints_at(choice.heading.label, "status") and len(said) > 1
    if not (plain or (hinted and (absent or choice.heading.wordy) and len(said) < 20)):
        return None
    uses = {"status": "status", "excluded": "excluded"}
    return _Doubt("which rows are in service", uses, plain and not reading.has("status|excluded"))


def _cost(reading: Reading, choice: Choice) -> _Doubt | None:
    label, terms = choice.heading.label, choice.heading.terms
    if label.casefold() in ("a", "c", "alpha", "gamma") and any(
        c.heading.label.casefold() in ("b", "beta") for c in reading.all("marginal_cost")
    ):
        return _Doubt(
            "the cost curve",
            {"quadratic": "quadratic", "no-load": "no_load"},
            max(reading.figures(choice)) < 1,
        )
    per_mwh = choice.unit in DIMENSIONS["price"]
    named = hints_at(label, "marginal_cost") or bool(terms.keys() & {"cost", "vom", "fuel price"})
    if not (per_mwh or (named and choice.unit in ("", "$", *DIMENSIONS["fuel price"]))):
        return None
    uses = {"add-to-cost": "adder", "marginal-cost": "marginal_cost", "fuel-price": "fuel_price"}
    uses = {answer: key for answer, key in uses.items() if fits(reading.kind.by_key[key], choice.unit)}
    summed = reading.has("heat_rate|efficiency|fuel_price|vom") and not reading.has("marginal_cost")
    return _Doubt(
        "the marginal cost",
        uses,
        (per_mwh or not reading.has("vom")) and summed and not rules_out(label, "marginal_cost"),
    )


def _capacity(reading: Reading, choice: Choice) -> _Doubt | None:
    label = choice.heading.label
    if hints_at(label, "scaling") and max(reading.figures(choice)) <= 100:
        return None
    if hints_at(label, "own_use") and choice.unit in ("", "%", *DIMENSIONS["power"]):
        return _Doubt("the capacity, which must be given net of it", {})
    named = hints_at(label, "capacity_mw") or "capacity" in choice.heading.terms
    named |= hints_at(label, "net") and choice.unit in DIMENSIONS["power"]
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
    label, first = choice.heading.label, not reading.has("tap")
    hinted = hints_at(label, "tap") and all(0.5 <= ratio < 2 for ratio in ratios)
    # Under any header, ones with a few values near 1 among them look like taps.
    alike = first and 1 in reading.figures(choice) and all(0.75 <= ratio <= 1.25 for ratio in ratios)
    if not ratios or not (hinted or (alike and not choice.unit and not rules_out(label, "tap"))):
        return None
    return _Doubt("the susceptance, as a tap ratio", {"tap": "tap"}, first and hinted)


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
