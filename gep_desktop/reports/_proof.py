"""How a plan was found and how far it is proven: the appendix to a summary."""

from gep_desktop.basics import gap_text, millions, percent
from gep_desktop.case import Case
from gep_desktop.reports._plan_words import baseline, builds_nothing, plan_words
from gep_desktop.results import Result

_STOPS = {"gap_limit": "Stopped at the gap limit", "time_limit": "Stopped at the time limit"}
_A_DOLLAR = 1.0
_METHODS = {
    "straight-line": "Profit spreads capital over its payback years with no return on it, unlike NPV.",
    "annuity": "Profit charges capital as an annuity at the discount rate, before tax.",
    "cash flow": "Profit is the present value of the company's cash flow, so the gain is the NPV.",
}


def proof_status(result: Result) -> str:
    if result.status == "evaluated":
        return "Priced as given"
    days = f" on {result.days_searched.days} representative days" if result.days_searched else ""
    if result.status == "optimal":
        return f"Proven optimal{days}"
    stop = _STOPS.get(result.status, "Stopped")
    if result.status == "gap_limit" and (result.days_searched or result.sampled):
        # More hours or more draws may leave a gap where no limit was set.
        stop = "Not proven best"
    return f"{stop}, gap {describe_gap(result)}{days}"


def describe_gap(result: Result) -> str:
    if result.gap is None:
        return "unknown"
    return gap_text(result.objective + result.gap * max(abs(result.objective), 1.0), result.objective)


def method_sentences(case: Case, result: Result) -> list[str]:
    sentences = [
        _proof(case, result),
        _days(result),
        _profit(case, result),
        _METHODS[case.setting("cost_method")],
        risk_summary(case, result),
        _runner_up(case, result),
        outage_coverage(case, result),
        _sampling(result),
    ]
    return [sentence for sentence in sentences if sentence]


def more_or_less(difference: float) -> str:
    if abs(difference) < _A_DOLLAR:
        return "the same as"
    amount = millions(abs(difference)) if abs(difference) >= 1000 else f"{abs(difference):,.0f} $"
    return f"{amount} {'more' if difference > 0 else 'less'} than"


def _measure(case: Case) -> str:
    weighted = case.setting("risk_weight") and len(case.records("futures")) > 1
    return "risk-weighted profit" if weighted else "expected profit"


def _proof(case: Case, result: Result) -> str:
    if result.status == "evaluated":
        return "This plan was priced as given; a better one may exist."
    if result.status == "optimal":
        where = [" on those days"] * bool(result.days_searched)
        where += [" on the outages drawn"] * (case.setting("outages") in ("sampled", "simulated"))
        return f"{proof_status(result)}: no allowed plan has a higher {_measure(case)}{' and'.join(where)}."
    if result.bound is None or result.days_searched:
        return f"{proof_status(result)}: a better plan may exist."
    return f"{proof_status(result)}: no plan's {_measure(case)} can exceed {millions(result.bound)}."


def _days(result: Result) -> str:
    if (days := result.days_searched) is None:
        return ""
    text = f"The search used {days.days} of {days.of_days} days. Its finalists were priced on every hour."
    for finalist, whole in zip(days.finalists, days.profits_on_every_hour, strict=True):
        if sorted(finalist.plan) == sorted(result.plan):
            on_days = millions(finalist.expected_profit)
            return f"{text} This plan earns {on_days} on those days and {millions(whole)} on every hour."
    return text


def _profit(case: Case, result: Result) -> str:
    span = "for the year"
    if len(result.years) > 1:
        span = f"over {len(result.years)} years, discounted at {case.setting('discount_rate'):g} %,"
    profit = f"Expected profit {span} is {millions(result.expected_profit)}"
    if builds_nothing(case, result):
        return f"{profit}."
    if abs(result.profit_without_building) < _A_DOLLAR:
        return f"{profit}, against 0 for {baseline(case)}."
    return (
        f"{profit}, {more_or_less(result.expected_profit - result.profit_without_building)} {baseline(case)}."
    )


def _runner_up(case: Case, result: Result) -> str:
    if not result.runners_up:
        return ""
    second = result.runners_up[0]
    name = "The next best plan" if result.status == "optimal" else "The next best plan found"
    distance = more_or_less(second.objective - result.objective)
    return f"{name} ({plan_words(result)(second.plan)}) earns {distance} this one in {_measure(case)}."


def outage_coverage(case: Case, result: Result) -> str:
    mode, covered = case.setting("outages"), percent(result.probability_covered)
    if mode == "simulated":
        return "Outages are simulated: each market has its own draws from every state of failure."
    if mode == "sampled":
        return f"Outages are sampled: {case.setting('samples'):,} draws stand for every state of failure."
    if mode == "none" and result.probability_covered == 1:
        return "Nothing has an outage rate, so nothing fails."
    if mode == "none":
        return f"Outages are ignored; the state with nothing out covers {covered} of the probability."
    overstated = ", and so overstate how often plant is available" * (result.probability_covered < 0.9995)
    return f"{mode.capitalize()} outages cover {covered} of the probability{overstated}."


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
    weighted = f" At a risk weight of {weight:g}, risk-weighted profit is {millions(result.objective)}."
    return (
        f"Across {len(result.futures)} futures profit runs from {millions(worst.profit)} ({worst.name}) to "
        f"{millions(best.profit)} ({best.name}). CVaR, the mean over the worst "
        f"{100 - case.setting('cvar_level'):g} % of them, is {millions(result.cvar)}."
    ) + weighted * bool(weight)
