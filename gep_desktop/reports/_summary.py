"""A result in plain words, for the window, the terminal, the workbook and the report."""

import re
from collections import Counter

from gep_desktop.basics import millions, percent
from gep_desktop.case import Case, power_curves, rated_mw
from gep_desktop.results import Build, Plan, Result, SystemView

_STOPS = {"gap_limit": "Stopped at the gap limit", "time_limit": "Stopped at the time limit"}
_A_DOLLAR = 1.0
_LONGEST_HEADING = 130


def natural_order(*names: str) -> list[list[tuple[int, str]]]:
    """A sort key that puts n2 before n10."""
    parts = (re.findall(r"[0-9]{1,18}|[^0-9]+", name) for name in names)
    return [[(int(p), p) if p[0] in "0123456789" else (-1, p.casefold()) for p in part] for part in parts]


def counted_builds(plan: Plan) -> list[tuple[Build, int]]:
    """Like builds with their number, by year and then by name."""
    counts = Counter(plan).items()
    return sorted(counts, key=lambda item: (item[0].year, natural_order(item[0].candidate, item[0].location)))


def committed_builds(case: Case) -> Plan:
    records = case.records("commitments")
    return tuple(Build(r["candidate"], r["location"], max(r["year"], case.years.start)) for r in records)


def candidate_sizes(case: Case) -> dict[str, float]:
    """The MW of one of each."""
    curves = power_curves(case)
    sizes = {unit["name"]: unit["capacity_mw"] for unit in case.records("candidate_units")}
    return sizes | {
        f["name"]: f["turbines"] * rated_mw(curves[f["turbine"]]) for f in case.records("candidate_farms")
    }


def describe_plan(plan: Plan, *, years: bool = True) -> str:
    """Such as "2 × CCGT at n2, CCGT at n7 in year 1; CCGT at n8 in year 3"."""
    by_year: dict[int, list[str]] = {}
    for build, count in counted_builds(plan):
        times = f"{count} × " if count > 1 else ""
        by_year.setdefault(build.year, []).append(f"{times}{build.candidate} at {build.location}")
    parts = [", ".join(builds) + (f" in {year_name(y)}" if years else "") for y, builds in by_year.items()]
    return "; ".join(parts) or "Build nothing"


def year_name(year: int) -> str:
    return str(year) if year >= 1000 else f"year {year}"


def proof_status(result: Result) -> str:
    if result.status == "optimal":
        return "Proven optimal"
    if result.status == "evaluated":
        return "Priced as given"
    gap = "gap unknown" if result.gap is None else f"gap {describe_gap(result.gap)}"
    return f"{_STOPS.get(result.status, 'Stopped')}, {gap}"


def describe_gap(gap: float) -> str:
    # Rounded to 0.00 %, an open gap would read as a proof.
    return "under 0.01 %" if 0 < gap < 1e-4 else percent(gap, 2)


def gain_name(case: Case) -> str:
    return (
        "Gain over committed projects alone" if case.records("commitments") else "Gain over building nothing"
    )


def owned_plant_change(result: Result) -> float:
    """What the plan does to the discounted market profit of plant owned already; a loss is negative."""
    factors = {year.year: year.discount_factor for year in result.years}
    return sum(
        factors[asset.year] * (asset.market_profit - asset.market_profit_without_building)
        for asset in (result.explanation.assets if result.explanation else ())
        if asset.role == "owned"
    )


def headlines(case: Case, result: Result) -> list[tuple[str, str]]:
    """The four figures that head a page, each with its name."""
    return [
        ("Discounted expected profit", millions(result.expected_profit)),
        (gain_name(case), millions(result.expected_profit - result.profit_without_building)),
        ("Proof", proof_status(result)),
        (f"Probability covered (outages: {case.setting('outages')})", percent(result.probability_covered)),
    ]


def summary(case: Case, result: Result) -> list[str]:
    """Sentences, the most important first. The result's warnings and notices are not among them."""
    sentences = [
        *_decision(case, result),
        _profit(case, result),
        _proof(case, result),
        _owned_plant(result),
        _runner_up(case, result),
        _coverage(case, result),
        _sampling(result),
        risk_summary(case, result),
        _scarcity(result),
    ]
    return [sentence for sentence in sentences if sentence]


def system_summary(view: SystemView) -> list[str]:
    company, cheapest = view.company, view.least_cost
    plan = describe_plan(cheapest.plan, years=len(cheapest.years) > 1)
    name = "The least-cost plan" if cheapest.status == "optimal" else "The cheapest plan found"
    proof = "" if cheapest.status == "optimal" else f" {proof_status(cheapest)}."
    if sorted(company.plan) == sorted(cheapest.plan):
        return [f"{name} for the system is the company's own plan.{proof}"]
    unserved = [sum(year.energy_not_served for year in r.years) for r in (cheapest, company)]
    costs = _more_or_less(cheapest.total_cost - company.total_cost)
    earns = _more_or_less(cheapest.expected_profit - company.expected_profit)
    return [
        f"{name} for the system: {plan}.{proof}",
        f"It costs the system {costs} the company's plan, and earns the company {earns} that plan.",
        f"It leaves {unserved[0]:,.0f} MWh of load unserved, against {unserved[1]:,.0f} MWh.",
    ]


def _more_or_less(dollars: float) -> str:
    if abs(dollars) < _A_DOLLAR:
        return "the same as"
    return f"{_amount(dollars)} {'more' if dollars > 0 else 'less'} than"


def _amount(dollars: float) -> str:
    return millions(abs(dollars)) if abs(dollars) >= 1000 else f"{abs(dollars):,.0f} $"


def _measure(case: Case) -> str:
    return "risk-weighted profit" if case.setting("risk_weight") else "expected profit"


def _decision(case: Case, result: Result) -> list[str]:
    plan = describe_plan(result.plan, years=len(result.years) > 1)
    if not result.plan:
        return [f"{plan}."]
    sizes = candidate_sizes(case)
    action = f"Build {round(sum(sizes[build.candidate] for build in result.plan), 1):,.10g} MW"
    if sorted(result.plan) == sorted(committed_builds(case)):
        action = "Build only what is committed"
    return [f"{action}: {plan}."] if len(plan) <= _LONGEST_HEADING else [f"{action}.", f"The plan: {plan}."]


def _profit(case: Case, result: Result) -> str:
    span = "for the year"
    if len(result.years) > 1:
        span = f"over {len(result.years)} years, discounted at {case.setting('discount_rate'):g} %,"
    profit = f"Expected profit {span} is {millions(result.expected_profit)}"
    if sorted(result.plan) == sorted(committed_builds(case)):
        return f"{profit}."
    base = "the committed projects alone" if case.records("commitments") else "building nothing"
    if abs(result.profit_without_building) < _A_DOLLAR:
        return f"{profit}, against 0 for {base}."
    return f"{profit}, {_more_or_less(result.expected_profit - result.profit_without_building)} {base}."


def _proof(case: Case, result: Result) -> str:
    if result.status == "evaluated":
        return "This plan was priced as given; a better one may exist."
    if result.status == "optimal":
        draws = " on the outages drawn" if case.setting("outages") == "sampled" else ""
        return f"The plan is proven optimal: no allowed plan has a higher {_measure(case)}{draws}."
    if result.bound is None:
        return f"{proof_status(result)}: a better plan may exist."
    return f"{proof_status(result)}: no plan's {_measure(case)} can exceed {millions(result.bound)}."


def _owned_plant(result: Result) -> str:
    change = owned_plant_change(result)
    if abs(change) < _A_DOLLAR:
        return ""
    verb = "loses" if change < 0 else "gains"
    return f"Plant you already own {verb} {_amount(change)} as prices move; the profit allows for that."


def _runner_up(case: Case, result: Result) -> str:
    if not result.runners_up:
        return ""
    second = result.runners_up[0]
    plan = describe_plan(second.plan, years=len(result.years) > 1)
    name = "The next best plan" if result.status == "optimal" else "The next best plan found"
    distance = _more_or_less(second.objective - result.objective)
    return f"{name} ({plan}) earns {distance} this one in {_measure(case)}."


def _coverage(case: Case, result: Result) -> str:
    mode, covered = case.setting("outages"), percent(result.probability_covered)
    if mode == "none":
        return f"Outages are ignored; the state with nothing out covers {covered} of the probability."
    return f"{mode.capitalize()} outages cover {covered} of the probability."


def _sampling(result: Result) -> str:
    if (fresh := result.sampled) is None:
        return ""
    interval = f"{millions(fresh.low)} to {millions(fresh.high)}"
    return (
        f"On {fresh.draws:,} fresh outage draws the plan earns {millions(fresh.mean)} "
        f"({percent(fresh.confidence, 0)} confidence interval {interval})."
    )


def risk_summary(case: Case, result: Result) -> str:
    if len(result.futures) < 2:
        return ""
    worst, best = (pick(result.futures, key=lambda future: future.profit) for pick in (min, max))
    weight = case.setting("risk_weight")
    return (
        f"Across {len(result.futures)} futures profit runs from {millions(worst.profit)} ({worst.name}) to "
        f"{millions(best.profit)} ({best.name}). CVaR, the mean over the worst "
        f"{100 - case.setting('cvar_level'):g} % of them, is {millions(result.cvar)}."
    ) + (
        f" At a risk weight of {weight:g}, risk-weighted profit is {millions(result.objective)}."
        * bool(weight)
    )


def _scarcity(result: Result) -> str:
    share = result.explanation.scarcity_share if result.explanation else 0.0
    words = "of the market profit is earned while load is shed"
    # Warnings are shown with the summary, which need not say the same again.
    if abs(share) < 5e-4 or any(words in warning for warning in result.warnings):
        return ""
    return f"{percent(share)} {words}."
