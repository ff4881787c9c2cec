"""Tables that set results side by side: key figures, the system's view and studies."""

from collections.abc import Sequence
from statistics import fmean

from gep_desktop.case import Case
from gep_desktop.reports._plan_words import baseline, plan_words
from gep_desktop.reports._proof import proof_status
from gep_desktop.reports._result_tables import discounted, owned_plant_change
from gep_desktop.reports._study_table import naive_name, named_results, study_conclusion
from gep_desktop.results import (
    ENERGY,
    MONEY,
    NUMBER,
    PRICE,
    SHARE,
    TEXT,
    YEAR,
    Figures,
    Plan,
    Result,
    Study,
    SystemView,
    Unit,
    Value,
    YearResult,
)
from gep_desktop.studies import PARAMETERS, gain, gain_percent, spillage

COMPANY, LEAST_COST = "Company's plan", "Least-cost plan"


def main_result(outcome: Result | Study | SystemView) -> Result | None:
    """The company's plan; a study has one for each point, and so none."""
    if isinstance(outcome, Study):
        return None
    return outcome.company if isinstance(outcome, SystemView) else outcome


def key_figures(title: str, results: Sequence[tuple[str, Case, Result]]) -> Figures:
    """A column for each named result and, for two, the second less the first."""
    gain_names = {f"Gain over {baseline(case)}" for _, case, _ in results}
    gain_label = gain_names.pop() if len(gain_names) == 1 else "Gain from the projects chosen"
    rows: list[list[Value]] = []
    units = []
    for figure in zip(*(_key_figures(case, result, gain_label) for _, case, result in results), strict=True):
        values = [value for _, _, value in figure]
        if values.count(None) < len(values) and (any(values) or figure[0][0] != "Fixed O&M"):
            rows.append([figure[0][0], *values, *([_difference(*values)] if len(values) == 2 else [])])
            units.append(figure[0][1])
    names = [name for name, _, _ in results] + ["Difference"] * (len(results) == 2)
    note = "Money, other than capital, is discounted. Total cost is system cost plus the cost of new plant."
    return Figures(title, [("Figure", TEXT), *((name, NUMBER) for name in names)], rows, None, note, units)


def _key_figures(case: Case, result: Result, gain_label: str) -> list[tuple[str, Unit, Value]]:
    explanation, sampled, finance = result.explanation, result.sampled, result.finance
    has_owned = explanation is not None and any(asset.role == "owned" for asset in explanation.assets)
    return [
        ("Expected profit", MONEY, result.expected_profit),
        (gain_label, MONEY, result.expected_profit - result.profit_without_building),
        ("NPV", MONEY, finance.npv if finance else None),
        ("IRR", SHARE, finance.irr if finance else None),
        ("Capital", MONEY, finance.capital if finance else None),
        ("Capital at risk", MONEY, finance.capital_at_risk if finance else None),
        ("Market profit", MONEY, discounted(result, "market_profit")),
        ("Investment cost", MONEY, discounted(result, "investment_cost")),
        ("Fixed O&M", MONEY, discounted(result, "fixed_om")),
        ("Change in owned plant's profit", MONEY, owned_plant_change(result) if has_owned else None),
        ("CVaR of profit", MONEY, result.cvar if result.futures else None),
        ("Profit on fresh outage draws", MONEY, sampled.mean if sampled else None),
        ("Confidence interval, low", MONEY, sampled.low if sampled else None),
        ("Confidence interval, high", MONEY, sampled.high if sampled else None),
        ("Confidence level", SHARE, sampled.confidence if sampled else None),
        ("Profit at the worst price ties", MONEY, explanation.profit_at_worst_ties if explanation else None),
        ("Earned while load is shed", SHARE, explanation.scarcity_share if explanation else None),
        ("Probability covered", SHARE, result.probability_covered),
        ("System cost", MONEY, discounted(result, "system_cost")),
        ("Total cost", MONEY, result.total_cost),
        ("Mean bus price", PRICE, fmean(map(mean_price, result.years))),
        ("Energy not served", ENERGY, sum(year.energy_not_served for year in result.years)),
    ]


def _difference(first: Value, second: Value) -> float | None:
    return second - first if isinstance(first, int | float) and isinstance(second, int | float) else None


def mean_price(year: YearResult) -> float:
    return fmean(year.prices.values())


def system_plans(view: SystemView) -> dict[str, Plan]:
    return {COMPANY: view.company.plan, LEAST_COST: view.least_cost.plan}


def system_view_table(case: Case, view: SystemView) -> Figures:
    results = [(COMPANY, case, view.company), (LEAST_COST, case, view.least_cost)]
    return key_figures("Company and system", results)


def system_year_table(view: SystemView) -> Figures:
    rows: list[list[Value]] = [
        [year.year, name, year.profit, year.system_cost, mean_price(year), year.energy_not_served]
        for years in zip(view.company.years, view.least_cost.years, strict=True)
        for name, year in zip((COMPANY, LEAST_COST), years, strict=True)
    ]
    columns = [
        ("Year", YEAR),
        ("Plan", TEXT),
        ("Company's profit", MONEY),
        ("System cost", MONEY),
        ("Mean bus price", PRICE),
        ("Energy not served", ENERGY),
    ]
    return Figures("Both plans by year", columns, rows, note="Expected values for the year, not discounted.")


def system_price_table(view: SystemView) -> Figures:
    rows: list[list[Value]] = [
        [ours.year, bus, price, theirs.prices[bus], theirs.prices[bus] - price]
        for ours, theirs in zip(view.company.years, view.least_cost.years, strict=True)
        for bus, price in ours.prices.items()
    ]
    columns = [("Year", YEAR), ("Bus", TEXT), (COMPANY, PRICE), (LEAST_COST, PRICE), ("Difference", PRICE)]
    return Figures("Prices under both plans", columns, rows)


def study_summary(case: Case, study: Study) -> list[str]:
    """The last sentence is the conclusion."""
    sweep, spec = study.sweep, PARAMETERS[study.sweep.parameter]
    whose = f" of {sweep.candidate}" if sweep.candidate else ""
    span = f"{min(sweep.values):,.10g} to {spec.spell(max(sweep.values)).removesuffix(' turbines')}"
    sentences = [f"{spec.label}{whose} from {span}: the best plan at each value."]
    if len(sweep.values) == 1:
        sentences = [f"{spec.label}{whose} at {spec.spell(sweep.values[0])}."]
    if sweep.ignoring == "hours":
        sentences.append(
            "A plan was also made on load blocks, with independent wind, flat solar and idle storage, then "
            "priced on the hours. The gain is what the plan made on the hours earns more."
        )
    elif sweep.ignoring:
        sentences.append(
            f"At each value a plan was also made ignoring {sweep.ignoring}, then priced in the true case. "
            "The gain is what the best plan earns more."
        )
    if sweep.ignoring == "failures" and case.setting("outages") == "none":
        sentences.append("Outages is none in this case, so the study compares with single outages.")
    if sweep.parameter == "risk_weight":
        sentences.append("A weight of 0 maximises expected profit, and 1 maximises CVaR across the futures.")
    if len(study.points) < len(sweep.values):
        sentences.append(f"The study was stopped after {len(study.points)} of {len(sweep.values)} points.")
    return [*sentences, study_conclusion(study)]


def study_table(study: Study) -> Figures:
    ignoring = study.sweep.ignoring
    columns = [
        (PARAMETERS[study.sweep.parameter].header, NUMBER),
        ("Best plan", TEXT),
        ("Expected profit", MONEY),
    ]
    columns += [("NPV", MONEY), ("CVaR", MONEY), ("Proof", TEXT)]
    if ignoring:
        columns += [(naive_name(study.sweep), TEXT), ("Its profit", MONEY), ("Gain", MONEY), ("Gain", SHARE)]
    rows = []
    for point in study.points:
        best, words, share = point.best, plan_words(point.best), gain_percent(point)
        row: list[Value] = [point.value, words(best.plan), best.expected_profit]
        row += [
            best.finance.npv if best.finance else None,
            best.cvar if best.futures else None,
            proof_status(best),
        ]
        if ignoring and point.naive:
            row += [words(point.naive.plan), point.naive.expected_profit, gain(point)]
            row += [None if share is None else share / 100]
        rows.append(row)
    return Figures("Study", columns, rows).without_empty("NPV", "CVaR")


def study_detail_table(study: Study) -> Figures:
    """A row for each plan at each value, with the figures that the main table has no room for."""
    rows: list[list[Value]] = [
        [
            *(point.value, name, r.expected_profit, r.probability_covered),
            *((r.sampled.low, r.sampled.high) if r.sampled else (None, None)),
            sum(year.energy_not_served for year in r.years),
            sum(spilled.values()) if (spilled := spillage(r)) else None,
            *(future.profit for future in r.futures),
        ]
        for point in study.points
        for name, r in named_results(study.sweep, point).items()
    ]
    columns = [
        (PARAMETERS[study.sweep.parameter].header, NUMBER),
        ("Plan", TEXT),
        ("Expected profit", MONEY),
        ("Probability covered", SHARE),
        ("Interval, low", MONEY),
        ("Interval, high", MONEY),
        ("Energy not served", ENERGY),
        ("Spillage a year", ENERGY),
        *((f"Profit in {future.name}", MONEY) for point in study.points[:1] for future in point.best.futures),
    ]
    table = Figures("Each plan in detail", columns, rows)
    return table.without_empty("Interval, low", "Interval, high", "Spillage a year")
