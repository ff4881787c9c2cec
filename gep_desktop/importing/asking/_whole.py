"""A whole case needs load and plant. Asks where they are if no table is known to give them."""

from gep_desktop.case import Case
from gep_desktop.importing.asking._likely import likely_columns
from gep_desktop.importing.asking._missing import LATER
from gep_desktop.importing.findings import Report, installed_mw, peak_load_mw
from gep_desktop.importing.tables import LOAD_FIELDS, Choice, Reading, read_as
from gep_desktop.importing.terms import IGNORE, KINDS, hints_at

_PLANT = ("units", "unit_data", "wind_farms")
_LATER = {LATER: "import the rest, and add it later"}


def ask_for_tables(readings: list[Reading], report: Report, base: Case, files: str) -> None:
    """Applies the answers to the readings, in place."""
    filled = [reading for reading in readings if reading.block.rows]
    unknown = [r for r in filled if r.kind is IGNORE and not (r.reason or r.by_user) and r.block.header_rows]
    unknown = [reading for reading in unknown if not all(c.heading.wordy for c in reading.choices)]
    if not (
        _has_plant(base)
        or any(r.kind.key in _PLANT or (r.kind.key == "buses" and r.has("capacity_mw")) for r in filled)
    ):
        _ask("plant", unknown, {}, readings, report, files)
    if not (
        base.table("loads").rows or any(r.kind.key == "loads" or r.has(f"{LOAD_FIELDS}|load") for r in filled)
    ):
        columns = {
            f"{reading.block.name}: {choice.heading.label}": (reading, choice)
            for reading in filled
            if reading.kind.key in ("buses", "units")
            for score, choice in likely_columns(reading, reading.kind.by_key["peak_mw"], set())
            if score >= 2 or (score >= 0 and reading.kind.key == "buses")
        }
        _ask("load", [r for r in unknown if r in readings], columns, readings, report, files)


def _ask(
    what: str,
    tables: list[Reading],
    columns: dict[str, tuple[Reading, Choice]],
    readings: list[Reading],
    report: Report,
    files: str,
) -> None:
    by_name = {reading.block.name: reading for reading in tables}
    samples = {label: reading.block.sample(choice.heading) for label, (reading, choice) in columns.items()}
    samples |= {name: ", ".join(c.heading.label for c in r.choices[:4]) for name, r in by_name.items()}
    likely = "; ".join(f"{name} ({sample})" for name, sample in list(samples.items())[:4])
    offer = (
        f"Which table or column gives it? Not in use: {likely}. Or"
        if samples
        else "Add a file that has it, or"
    )
    text = f"No {what} was found, and a case needs some. {offer} {_LATER[LATER]} ({LATER})."
    answer = report.choose(f"missing:{what}", files, text, (*samples, LATER), samples=samples | _LATER)
    if answer in columns:
        reading, choice = columns[answer]
        shared = hints_at(choice.heading.label, "share") and reading.kind.key == "buses"
        reading.assign(choice, "share" if shared else "peak_mw")
        choice.asked = True
    elif answer in by_name:
        block = by_name[answer].block
        listed = read_as(block, KINDS["units" if what == "plant" else "loads"])
        timed = any("hour" in heading.terms for heading in block.headings) or not any(
            h.wordy for h in block.headings
        )
        series = what == "load" and timed and len(block.rows) >= 24 and not listed.has("bus")
        chosen = read_as(block, KINDS["load_series"]) if series else listed
        chosen.asked = True
        readings[readings.index(by_name[answer])] = chosen


def _has_plant(case: Case) -> bool:
    return installed_mw(case) > 0 or bool(case.table("wind_farms").rows)


def require_whole(case: Case, report: Report, files: str) -> None:
    """Tables of load or plant may have been found, and still have given none."""
    if any(problem.severity == "error" for problem in report.problems):
        return
    for what, present in (("plant", _has_plant(case)), ("load", peak_load_mw(case) > 0)):
        if not present:
            text = (
                f"The tables gave no {what}, and a case needs some. Correct them, or {_LATER[LATER]} "
                f"({LATER})."
            )
            report.choose(f"missing:{what}", files, text, (LATER,), samples=_LATER)
