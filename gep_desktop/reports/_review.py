"""The tests of a plan as an investment, in tables and in one sentence of conclusion each."""

from gep_desktop.basics import dollars, percent
from gep_desktop.case import Case
from gep_desktop.reports._plan_words import (
    candidate_sizes,
    counted_builds,
    natural_order,
    plan_words,
    year_name,
)
from gep_desktop.results import (
    COST_PER_KW,
    MONEY,
    NUMBER,
    POWER,
    SHARE,
    TEXT,
    YEAR,
    BreakEven,
    Earnings,
    Figures,
    Result,
    Review,
    Trial,
    Value,
    ratio,
)

ENTRY_NOTE = "A stress test, not an equilibrium: the company's plan is held fixed while rivals enter."
_MOST_NAMED = 4


def per_kw(cost: float) -> str:
    return f"{cost:,.{0 if cost >= 10 else 1}f} $/kW"


def changes_plan(result: Result, trial: Trial) -> bool:
    return trial.best_plan is not None and sorted(trial.best_plan) != sorted(result.plan)


def tornado_table(result: Result) -> Figures:
    words, npv = plan_words(result), result.finance.npv if result.finance else 0.0
    rows: list[list[Value]] = []
    swings = (result.review or Review()).tornado
    begun = any(trial.best_plan is not None for swing in swings for trial in (swing.low, swing.high))
    for swing in swings:
        for trial in (swing.low, swing.high):
            best, its_npv = "Not solved" if begun else None, None
            if trial.best_plan is not None:
                changed = changes_plan(result, trial)
                best = (words(trial.best_plan) if changed else "The same") + " (not proven)" * (
                    not trial.proven
                )
                its_npv = trial.best_npv if changed else None
            rows.append([f"{swing.assumption} {trial.change}", trial.npv, trial.npv - npv, best, its_npv])
    columns = [
        ("Assumption", TEXT),
        ("NPV", MONEY),
        ("Change", MONEY),
        ("Best plan then", TEXT),
        ("Its NPV", MONEY),
    ]
    note = "One assumption changes at a time. The price in scarcity is the value of lost load."
    note += " The best plan is by the case's own method and risk weight." * any(row[3] for row in rows)
    table = Figures("Tornado", columns, rows, note=note)
    return table.without_empty("Best plan then", "Its NPV").rounded()


def tornado_conclusion(result: Result) -> str:
    swings = (result.review or Review()).tornado
    if not swings:
        return ""
    trials = [(swing, trial) for swing in swings for trial in (swing.low, swing.high)]
    losses = sum(trial.npv < -1 for _, trial in trials)
    sign = (
        f"is negative in {losses} of the {len(trials)} tests"
        if losses
        else "is negative in none of the tests"
    )
    text = f"NPV rests most on {swings[0].assumption.lower()} and {sign}"
    if swings[0].width < 1:
        text = "No assumption moves this plan's NPV"
    if solved := [trial for _, trial in trials if trial.best_plan is not None]:
        changed = sum(changes_plan(result, trial) for trial in solved)
        text += f"; another plan is best in {changed or 'none'} of the {len(solved)} that were solved again"
    return f"{text}."


def entry_table(case: Case, result: Result) -> Figures:
    entry, sizes = (result.review or Review()).entry, candidate_sizes(case)
    rows: list[list[Value]] = [
        [build.year, build.candidate, build.location, count, count * sizes[build.candidate]]
        for build, count in counted_builds(entry.entrants if entry else ())
    ]
    columns = [
        ("In service", YEAR),
        ("Candidate", TEXT),
        ("Location", TEXT),
        ("Number", NUMBER),
        ("Capacity", POWER),
    ]
    table = Figures("Rivals' entry", columns, rows, note=ENTRY_NOTE)
    return table.with_total("Number", "Capacity") if len(rows) > 1 else table


def entry_conclusion(result: Result) -> str:
    entry = (result.review or Review()).entry
    if entry is None or result.finance is None:
        return ""
    if not entry.entrants:
        return "In the stress test of rivals' entry, no further unit would pay a rival, so the NPV stands."
    size = f"{'' if entry.settled else 'at least '}{entry.capacity_mw:,.0f} MW"
    return (
        f"If rivals build whatever pays them, {size} enters from {year_name(entry.entrants[0].year)} and "
        f"the NPV left is {dollars(entry.npv)} (a stress test, not an equilibrium)."
    )


def _margin(found: BreakEven) -> float | None:
    """How far its cost may rise, as a share. Negative if it must fall."""
    return (
        None
        if found.break_even is None
        else ratio(found.break_even - found.investment_cost, found.investment_cost)
    )


def nearest_candidates(review: Review) -> list[BreakEven]:
    """Those that pay best, or come nearest to it, first."""
    return sorted(review.break_evens, key=lambda found: (found.break_even is None, -(_margin(found) or 0.0)))


def break_even_table(result: Result) -> Figures:
    found = nearest_candidates(result.review or Review())
    rows: list[list[Value]] = [
        [
            *(each.candidate, each.investment_cost),
            "not even free" if each.break_even is None else each.break_even,
            *(_margin(each), each.location, each.year if len(result.years) > 1 else None),
            "the capital budget" if each.set_by_budget else None,
        ]
        for each in found
    ]
    columns = [
        ("Candidate", TEXT),
        ("Investment cost", COST_PER_KW),
        ("Breaks even at", COST_PER_KW),
        ("Margin", SHARE),
        ("Location", TEXT),
        ("In service", YEAR),
        ("Limited by", TEXT),
    ]
    note = "Below its break-even cost the best plan builds the candidate, at that place; above, it does not."
    if not all(each.proven for each in found):
        note = "Estimates: the cost at which building it just pays, with the rest of the plan held as it is."
    return Figures("Break-even", columns, rows, note=note).without_empty("In service", "Limited by")


def break_even_sentences(result: Result) -> list[str]:
    """One for each of the nearest candidates."""
    review = result.review or Review()
    if not review.break_evens and not {"margins", "break-even"} & set(review.done):
        return ["Their break-even costs have not been worked out yet."] * (result.status != "evaluated")
    return [f"{_verdict(result, each)}." for each in nearest_candidates(review)[:_MOST_NAMED]]


def break_even_conclusion(result: Result) -> str:
    nearest = nearest_candidates(result.review or Review())
    if not nearest:
        return ""
    paying = sum((each.break_even or 0.0) > each.investment_cost for each in nearest)
    if len(nearest) == 1:
        return f"{_verdict(result, nearest[0])}."
    verdict = _verdict(result, nearest[0], ",")
    if paying == 1:
        return f"The one candidate worth building at today's cost, {verdict}."
    if paying:
        return f"Of the {paying} candidates worth building at today's cost, the safest, {verdict}."
    return f"No candidate is worth building at today's cost, and the nearest, {verdict}."


def _verdict(result: Result, found: BreakEven, comma: str = "") -> str:
    if found.break_even is None:
        return f"{found.candidate}{comma} would not be built even if it cost nothing"
    when = f" in {year_name(found.year)}" if len(result.years) > 1 and found.year is not None else ""
    limit = "reaches the capital budget at" if found.set_by_budget else "breaks even at"
    text = f"{found.candidate} at {found.location}{when}{comma} {limit} {per_kw(found.break_even)}"
    if (margin := _margin(found)) is None:
        return text
    side = "above" if margin > 0 else "below"
    share = percent(abs(margin), int(abs(margin) < 0.1))
    return f"{text}, {share} {side} its cost of {per_kw(found.investment_cost)}"


def earnings_table(result: Result) -> Figures:
    found = (result.review or Review()).earnings
    places = sorted({place for each in found for place in each.npv}, key=natural_order)
    rows: list[list[Value]] = [[place, *(each.npv.get(place) for each in found)] for place in places]
    note = "The NPV that one more unit would add to the plan, entering as early as it may."
    columns = [("Location", TEXT), *((each.candidate, MONEY) for each in found)]
    return Figures("One more unit", columns, rows, note=note).rounded()


def earnings_conclusion(found: Earnings) -> str:
    place = max(found.npv, key=found.npv.__getitem__)
    paying = sum(npv > 0 for npv in found.npv.values())
    return (
        f"One more {found.candidate} in {year_name(found.year)} would pay at {paying or 'none'} of "
        f"{len(found.npv):,} places, and its best NPV is {dollars(found.npv[place])}, at {place}."
    )


def all_tables(case: Case, result: Result) -> list[Figures]:
    return [
        tornado_table(result),
        entry_table(case, result),
        break_even_table(result),
        earnings_table(result),
    ]
