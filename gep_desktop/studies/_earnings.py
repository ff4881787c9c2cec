"""What one more unit of a candidate would add to a plan's NPV, at every bus."""

from collections.abc import Iterator

from gep_desktop.case import ALL, CANDIDATE_TABLES, Case
from gep_desktop.results import Build, Earnings, Plan
from gep_desktop.studies._bench import Bench, edited
from gep_desktop.system import System


def earnings(bench: Bench, case: Case, plan: Plan) -> Iterator[Earnings]:
    """The unit enters as early as it may. Its list of places, its Count and other limits are set aside."""
    for key in CANDIDATE_TABLES:
        for candidate in case.records(key):
            if candidate["count"] and (found := _of_one(bench, case, plan, key, candidate["name"])):
                yield found


def _of_one(bench: Bench, case: Case, plan: Plan, key: str, name: str) -> Earnings | None:
    bench.watch.begin(f"Pricing one more {name} at every bus")
    wanted = 1 + sum(build.candidate == name for build in plan)
    places = "sites" if key == "candidate_farms" else "buses"
    case = edited(
        case, [key], lambda r: {places: ALL, "count": max(r["count"], wanted)} if r["name"] == name else {}
    )
    system = System(case)
    rules, accounts = system.rules, system.rules.money.cash_accounts
    group = [p for p, plant in enumerate(rules.placements) if plant.name == name]
    if not rules.open[:, group[0]].any():
        return None
    first = int(rules.open[:, group[0]].argmax())
    builds = [Build(name, rules.placements[p].location, rules.years[first]) for p in group]
    earned = bench.price(case, [plan, *((*plan, build) for build in builds)], range(first, len(rules.years)))
    costs = accounts.standing_costs[:, first:, group].sum(axis=1).T
    added = ((earned[1:] - earned[0]) @ accounts.weights[first:] - costs) @ system.future_probabilities
    return Earnings(
        name, rules.years[first], {b.location: float(v) for b, v in zip(builds, added, strict=True)}
    )
