"""A result in a director's words, for the window, the terminal, the workbook and the report."""

import re
from collections import Counter
from dataclasses import dataclass

from gep_desktop.basics import dollars, percent
from gep_desktop.case import SETTINGS, Case
from gep_desktop.reports._finance_tables import terms_of
from gep_desktop.reports._plan_words import (
    baseline,
    builds_nothing,
    candidate_sizes,
    committed_builds,
    plan_words,
    year_name,
)
from gep_desktop.reports._proof import describe_gap, method_sentences, more_or_less, proof_status
from gep_desktop.reports._result_tables import owned_plant_change
from gep_desktop.reports._review import break_even_sentences, entry_conclusion, nearest_candidates, per_kw
from gep_desktop.results import Finance, Result, Review, SystemView

_A_DOLLAR = 1.0
_LONGEST_HEADING = 130
_MOST_NOTES = 4
_NOTABLE_SHARE = 0.05
_SCARCITY = "of the market profit is earned while load is shed"
_ADVICE = re.compile(rf"\b(?:[Ss]et|[Rr]aise) (?:{'|'.join(s.label for s in SETTINGS.values())})\b")
_NO_ENTRY_TEST = "The figures assume that no rival builds in response. The stress tests try that."
_TERMINAL_VALUES = {
    "cost recovery": "that the plant just recovers its cost afterwards",
    "last year repeats": "that the last year repeats {:g} times",
}


@dataclass(frozen=True)
class Summary:
    """The parts in the order in which they are shown."""

    alarms: list[str]
    """That the NPV is negative."""
    decision: str
    cards: list[tuple[str, str]]
    """Figures with their names. No sentence repeats one."""
    warnings: list[str]
    sections: dict[str, list[str]]
    """Sentences under headings, none of them empty."""
    appendix: list[str]
    """Proof, method and advice on settings."""

    def lines(self) -> list[str]:
        """All of it, as plain text."""
        marked = [[f"Warning: {text}" for text in texts] for texts in (self.alarms, self.warnings)]
        lines = [*marked[0], self.decision, *(f"{name}: {value}" for name, value in self.cards), *marked[1]]
        for heading, sentences in self.sections.items():
            lines += ["", heading, *sentences]
        return [*lines, "", APPENDIX, *self.appendix]


APPENDIX = "How the plan was found"


def summary(case: Case, result: Result) -> Summary:
    finance, review = result.finance, result.review or Review()
    alarms = list(result.warnings[:1]) if finance and finance.npv <= -_A_DOLLAR else []
    others = result.warnings[len(alarms) :]
    decision, *in_full = _decision(case, result)
    if builds_nothing(case, result):
        cards = _nearest_cards(result, review)
        sections = {
            "The plan": in_full,
            "How far the candidates are from paying": break_even_sentences(result),
        }
    elif finance is None:
        cards = [("Expected profit", dollars(result.expected_profit))]
        stored = (
            "This run was stored without a cash flow. Restore its inputs and run it again for NPV and IRR."
        )
        sections = {"The return": [*in_full, stored, _owned_plant(result)]}
    else:
        cards = _cards(case, result, finance, review)
        sections = {
            "The return": [*in_full, *_return(case, result, finance), _owned_plant(result)],
            "The downside": [
                *_futures(result, finance),
                entry_conclusion(result) or _NO_ENTRY_TEST,
                _scarcity(result),
                _capacity_payments(case, finance),
            ],
            "What it rests on most": _rests_on(review),
        }
    sections["What the figures leave out"] = [
        _not_by_npv(case, result),
        _unproven(result),
        _outages(case, result),
        *import_notes(case),
    ]
    return Summary(
        alarms,
        decision,
        cards,
        [text for text in others if not _ADVICE.search(text)],
        {heading: kept for heading, texts in sections.items() if (kept := [text for text in texts if text])},
        [*method_sentences(case, result), *filter(_ADVICE.search, others), *result.notices],
    )


def _decision(case: Case, result: Result) -> list[str]:
    """A heading, and a sentence with the plan if that is too long for one."""
    if not result.plan:
        return ["Build nothing."]
    chosen = tuple((Counter(result.plan) - Counter(committed_builds(case))).elements())
    plan, sizes = plan_words(result)(chosen or result.plan), candidate_sizes(case)
    size = f"{round(sum(sizes[build.candidate] for build in chosen), 1):,.10g} MW"
    size += " beyond what is committed" * (len(chosen) < len(result.plan))
    action = f"Build {size}" if chosen else "Build only what is committed"
    if result.finance and result.finance.npv <= -_A_DOLLAR:
        action = f"This plan of {size} does not pay"
    return [f"{action}: {plan}."] if len(plan) <= _LONGEST_HEADING else [f"{action}.", f"The plan: {plan}."]


def _cards(case: Case, result: Result, finance: Finance, review: Review) -> list[tuple[str, str]]:
    last = year_name(result.years[-1].year)
    repaid = (
        f"Not by {last}" if finance.payback_year is None else year_name(finance.payback_year).capitalize()
    )
    cards = [
        ("Capital", dollars(finance.capital)),
        (f"NPV at {case.setting('discount_rate'):g} %", dollars(finance.npv)),
        ("IRR", "No single rate" if finance.irr is None else percent(finance.irr, int(abs(finance.irr) < 1))),
        *[("Paid back", repaid)] * (finance.capital_at_risk > 0),
    ]
    downsides = [(npv, f"in {f.name}") for f, npv in zip(result.futures, finance.npv_by_future, strict=False)]
    downsides += [(s.worse.npv, f"with {s.assumption.lower()} {s.worse.change}") for s in review.tornado]
    downsides += [(review.entry.npv, "if rivals enter")] if review.entry else []
    if downsides and (worst := min(downsides))[0] < finance.npv - _A_DOLLAR:
        cards.append((f"NPV {worst[1]}", dollars(worst[0])))
    return cards


def _nearest_cards(result: Result, review: Review) -> list[tuple[str, str]]:
    cards = []
    for nearest in nearest_candidates(review)[:1]:
        if nearest.break_even is not None:
            cards = [
                ("Nearest to paying", f"{nearest.candidate} at {nearest.location}"),
                ("It breaks even at", per_kw(nearest.break_even)),
                ("It costs", per_kw(nearest.investment_cost)),
            ]
    if abs(result.expected_profit) >= _A_DOLLAR:
        cards.append(("Profit of the company's plant", dollars(result.expected_profit)))
    return cards


def _return(case: Case, result: Result, finance: Finance) -> list[str]:
    first, last, tax = result.years[0].year, result.years[-1].year, case.setting("tax_rate")
    span = (
        "one year"
        if first == last
        else f"{first} to {last}"
        if first >= 1000
        else f"{len(result.years)} years"
    )
    taxed = f"after {tax:g} % tax" if tax else "before tax"
    sentences = [f"The figures cover {span}, {taxed}, and are measured against {baseline(case)}."]
    if (at_risk := dollars(finance.capital_at_risk)) != dollars(finance.capital):
        sentences.append(f"The capital at risk, the most ever out and not yet earned back, is {at_risk}.")
    elif finance.capital:
        sentences.append("All of the capital is at risk before any is earned back.")
    if abs(finance.terminal_value) >= _A_DOLLAR:
        assumed = _TERMINAL_VALUES["last year repeats" if finance.repeats else "cost recovery"]
        sentences.append(
            f"NPV counts a terminal value of {dollars(finance.terminal_value)} after {year_name(last)}, "
            f"which assumes {assumed.format(finance.repeats)}. Without it NPV is "
            f"{dollars(finance.npv_without_terminal_value)}."
        )
    elif any(purchase.years_left > 0 and purchase.capital for purchase in finance.purchases):
        sentences.append(
            f"Plant that is still young at the end of {year_name(last)} is given no terminal value."
        )
    if old := dict.fromkeys(
        f"{p.candidate} ({p.life:g} years)" for p in finance.purchases if p.years_left < 0
    ):
        sentences.append(
            f"Plant that outlives its payback years is assumed to run on at no new capital: {', '.join(old)}."
        )
    return sentences


def _owned_plant(result: Result) -> str:
    change = owned_plant_change(result)
    if abs(change) < _A_DOLLAR:
        return ""
    verb = "loses" if change < 0 else "gains"
    return f"Plant you already own {verb} {dollars(abs(change))} as prices move; the figures allow for that."


def _futures(result: Result, finance: Finance) -> list[str]:
    if len(result.futures) < 2:
        return []
    npvs = sorted(zip(finance.npv_by_future, (future.name for future in result.futures), strict=True))
    losing = sum(
        f.probability for f, npv in zip(result.futures, finance.npv_by_future, strict=True) if npv < 0
    )
    odds = f" Futures in which it loses money have a probability of {percent(losing, 0)}." if losing else ""
    (low, worst), (high, best) = npvs[0], npvs[-1]
    return [f"By future, NPV runs from {dollars(low)} ({worst}) to {dollars(high)} ({best}).{odds}"]


def _capacity_payments(case: Case, finance: Finance) -> str:
    payments = [year.capacity_payment for year in finance.years]
    if not any(payments):
        return ""
    worth = float(terms_of(case, finance).operating_weights @ payments)
    return f"Without its capacity payments the plan's NPV would be {dollars(finance.npv - worth)}."


def _scarcity(result: Result) -> str:
    share = result.explanation.scarcity_share if result.explanation else 0.0
    # A warning that says the same is shown with the summary.
    if share < _NOTABLE_SHARE or any(_SCARCITY in warning for warning in result.warnings):
        return ""
    return f"{percent(share, 0)} {_SCARCITY}."


def _rests_on(review: Review) -> list[str]:
    if not review.tornado:
        return ["The assumptions have not been tested yet. The stress tests rank them."]
    sentences = []
    for swing in review.tornado[:3]:
        if swing.width >= _A_DOLLAR:
            worse, better = sorted((swing.low, swing.high), key=lambda trial: trial.npv)
            sentences.append(
                f"{swing.assumption} {worse.change} takes NPV to {dollars(worse.npv)}; "
                f"{better.change}, to {dollars(better.npv)}."
            )
    return sentences


def _not_by_npv(case: Case, result: Result) -> str:
    """A negative NPV has its own warning, which says the same."""
    method, finance = case.setting("cost_method"), result.finance
    if method == "cash flow" or result.status == "evaluated" or finance is None or finance.npv < _A_DOLLAR:
        return ""
    return f"The plan was chosen for its {method} profit, so another may have a higher NPV."


def _unproven(result: Result) -> str:
    if result.status in ("optimal", "evaluated"):
        return ""
    return f"The plan is not proven best, so a better one may exist (gap {describe_gap(result)})."


def _outages(case: Case, result: Result) -> str:
    if result.probability_covered >= 1 - _NOTABLE_SHARE:
        return ""
    states = {"none": "anything", "single": "two or more things"}.get(
        case.setting("outages"), "three or more things"
    )
    share = percent(1 - result.probability_covered, 0)
    return (
        f"Hours with {states} out of service are not counted. They are {share} of the time, and the dearest."
    )


def import_notes(case: Case) -> list[str]:
    """The largest, each with its MW. The assumptions list them all."""
    notes = sorted(case.records("import_notes"), key=lambda note: -abs(note["mw"] or 0))
    sentences = []
    for note in notes[:_MOST_NOTES]:
        size = f" ({note['mw']:,.{0 if abs(note['mw']) >= 100 else 1}f} MW)" if note["mw"] else ""
        sentences.append(f"The import {note['action']}{size}: {note['what'].rstrip('.')}.")
    if rest := notes[_MOST_NOTES:]:
        size = f", affecting {mw:,.0f} MW" if (mw := sum(abs(note["mw"] or 0) for note in rest)) else ""
        sentences.append(f"The assumptions list {len(rest)} more of the import's notes{size}.")
    return sentences


def system_summary(view: SystemView) -> list[str]:
    """The last sentence is the conclusion."""
    company, cheapest = view.company, view.least_cost
    name = "The least-cost plan" if cheapest.status == "optimal" else "The cheapest plan found"
    proof = "" if cheapest.status == "optimal" else f" {proof_status(cheapest)}."
    if sorted(company.plan) == sorted(cheapest.plan):
        return [f"{name} for the system is the company's own plan.{proof}"]
    unserved = [sum(year.energy_not_served for year in r.years) for r in (cheapest, company)]
    costs = more_or_less(cheapest.total_cost - company.total_cost)
    earns = more_or_less(cheapest.expected_profit - company.expected_profit)
    return [
        f"{name} for the system: {plan_words(cheapest)(cheapest.plan)}.{proof}",
        f"It leaves {unserved[0]:,.0f} MWh of load unserved, against {unserved[1]:,.0f} MWh.",
        f"It costs the system {costs} the company's plan, and earns the company {earns} that plan.",
    ]
