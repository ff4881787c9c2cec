"""The investment cost at which a candidate is just worth building.

In each future a plan's value is linear in that cost. So the plans known, with the candidate and without it,
give a cost at which the best of them changes. Solving just above that cost either confirms it or finds a
better plan, and the step is repeated. This is Dinkelbach's method, and takes two or three solves.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.case import CANDIDATE_TABLES, Case
from gep_desktop.results import BreakEven, Plan, Sweep
from gep_desktop.studies._bench import Bench
from gep_desktop.studies._parameters import case_at
from gep_desktop.system import Objective, Path, Start, System, starts_of

HIGHEST_COST = 1e6
"""In $/kW. A candidate whose capital counts for nothing has no break-even, and is given this."""
_MOST_SOLVES = 12
_JUST_ABOVE = 1e-4
_A_DOLLAR = 1.0


@dataclass(frozen=True, eq=False)
class _Line:
    """A plan's value in each future is `free` - cost x `slope`."""

    starts: list[Start]
    free: Floats
    slope: Floats


def break_evens(bench: Bench, case: Case, plan: Plan, *, solved: bool) -> Iterator[BreakEven]:
    """Without `solved`, only plans one unit away from the rest of `plan` are tried."""
    paid_yearly = {r["candidate"] for r in case.records("investment_costs")}
    committed = Counter(r["candidate"] for r in case.records("commitments"))
    for key in CANDIDATE_TABLES:
        for r in case.records(key):
            # Yearly payments are scaled with the cost for each kW, which takes one that is not 0.
            if r["count"] > committed[r["name"]] and (r["investment_cost"] or r["name"] not in paid_yearly):
                bench.watch.begin(f"Finding the cost at which {r['name']} breaks even")
                search = _Search(bench, case, r["name"], r["investment_cost"], plan)
                yield search.confirmed() if solved else search.estimate()


class _Search:
    def __init__(self, bench: Bench, case: Case, name: str, present: float, plan: Plan) -> None:
        self._bench, self._case, self._name, self._present = bench, case, name, present
        system, dearer = System(self._at(0.0)), System(self._at(1000.0))
        self._rules, self._objective = system.rules, Objective.of(system)
        self._accounts = system.rules.money.profit_accounts
        self._slopes = (
            dearer.rules.money.profit_accounts.standing_costs - self._accounts.standing_costs
        ) / 1000
        """By future, year and placement."""
        self._places = [p for p, plant in enumerate(self._rules.placements) if plant.name == name]
        self._with: list[_Line] = []
        self._without: list[_Line] = []

        path = self._rules.read_plan(plan)
        rest = self._rules.path_of(start for start in starts_of(path) if start[0] not in self._places)
        nothing = self._rules.path_of([])
        known = {
            each: self._learn(each)
            for each in dict.fromkeys([nothing, rest, path])
            if self._rules.allows(each)
        }
        self._add_one_unit(known.get(rest, known[nothing]))

    def estimate(self) -> BreakEven:
        crossings = self._crossings(self._with) if self._with else np.array([-1.0])
        costs = [
            min(cost, self._affordable(line.starts))
            for cost, line in zip(crossings, self._with, strict=False)
        ]
        if not costs or max(costs) < 0:
            return BreakEven(self._name, self._present, None, None, None, False)
        cost = float(max(costs))
        # Where a budget sets the cost, several plans share it.
        tied = [line for line, own in zip(self._with, costs, strict=True) if own >= cost * (1 - 1e-9)]
        best = max(tied, key=lambda line: round(float(self._objective(line.free - cost * line.slope)), 2))
        p, year = next(start for start in best.starts if start[0] in self._places)
        location = self._rules.placements[p].location
        capped = bool(crossings.max() > cost * (1 + _JUST_ABOVE))
        return BreakEven(self._name, self._present, cost, location, self._rules.years[year], False, capped)

    def confirmed(self) -> BreakEven:
        found = self.estimate()
        for _ in range(_MOST_SOLVES):
            cost = found.break_even
            if cost is not None and cost >= HIGHEST_COST:
                break
            best = self._bench.solve(self._at(0.0 if cost is None else cost * (1 + _JUST_ABOVE) + 0.001))
            path = self._rules.read_plan(best.plan)
            self._learn(path)
            found = self.estimate()
            if math.isclose(found.break_even or 0.0, cost or 0.0, rel_tol=1e-7):
                return replace(found, proven=best.status == "optimal" and not self._builds(path))
        return found

    def _at(self, cost: float) -> Case:
        return case_at(self._case, Sweep("investment_cost", (cost,), self._name), cost)

    def _builds(self, path: Path) -> bool:
        return not set(path[-1]).isdisjoint(self._places)

    def _learn(self, path: Path) -> _Line:
        rules = self._rules
        earned = self._bench.price(self._case, [rules.plan_of(path)])[0]
        standing = [list(rules.standing(*node)) for node in enumerate(path)]
        slope = np.sum([self._slopes[:, y, built].sum(axis=1) for y, built in enumerate(standing)], axis=0)
        line = _Line(starts_of(path), self._accounts.by_year(earned, standing).sum(axis=1), slope)
        (self._with if self._builds(path) else self._without).append(line)
        return line

    def _add_one_unit(self, rest: _Line) -> None:
        """Years are separate, so one pricing of each place serves every year of entry."""
        rules, starts = self._rules, rest.starts
        years = np.flatnonzero(rules.open[:, self._places[0]]).tolist()
        places = [p for p in self._places if years and rules.allows(rules.path_of([*starts, (p, years[-1])]))]
        paths = [rules.path_of(each) for each in (starts, *([*starts, (p, years[0])] for p in places))]
        before, *after = self._bench.price(self._case, [rules.plan_of(path) for path in paths])
        for p, earned in zip(places, after, strict=True):
            added = self._accounts.weights * (earned - before) - self._accounts.standing_costs[:, :, p]
            free, slope = (
                rest.free + _from_each_year(added),
                rest.slope + _from_each_year(self._slopes[:, :, p]),
            )
            self._with += [_Line([*starts, (p, year)], free[year], slope[year]) for year in years]

    def _crossings(self, lines: list[_Line]) -> Floats:
        """For each plan, the highest cost at which it beats every plan without the candidate, or -1."""
        free, slope = np.array([line.free for line in lines]), np.array([line.slope for line in lines])

        def lead(costs: Floats) -> Floats:
            others = [self._objective(other.free - costs[:, None] * other.slope) for other in self._without]
            return self._objective(free - costs[:, None] * slope) - np.max(others, axis=0)

        low, high = np.zeros(len(lines)), np.full(len(lines), 2 * HIGHEST_COST)
        for _ in range(60):
            middle = (low + high) / 2
            ahead = lead(middle) > 0
            low, high = np.where(ahead, middle, low), np.where(ahead, high, middle)
        return np.where(lead(np.zeros(len(lines))) > _A_DOLLAR, np.minimum(low, HIGHEST_COST), -1.0)

    def _affordable(self, starts: list[Start]) -> float:
        """The highest cost at which the plan keeps its budgets."""
        rules, most = self._rules, math.inf
        for year, budget in rules.budgets.items():
            started = [p for p, first in starts if first - rules.lead_time(p) == year]
            plant = (rules.placements[p] for p in started)
            if kw := sum(1000 * each.capacity_mw for each in plant if each.name == self._name):
                most = min(most, (budget - rules.capital[started].sum()) / kw)
        return most


def _from_each_year(amounts: Floats) -> Floats:
    """From amounts by future and year, their sums to the horizon's end, by first year and future."""
    return np.cumsum(amounts.T[::-1], axis=0)[::-1]
