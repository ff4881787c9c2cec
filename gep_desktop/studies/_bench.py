"""What every test of a plan needs: pricing and solving of changed cases, under one watch."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from gep_desktop.basics import Floats
from gep_desktop.case import Case, Cell, Table
from gep_desktop.planning import price_plans, solve
from gep_desktop.results import Cancelled, Options, Plan, Result
from gep_desktop.studies._watch import Watch
from gep_desktop.system import System, npv_by_future
from gep_desktop.valuation import prepare, representative_days
from gep_desktop.valuation.workers import Clock, Stop, open_executor

Record = dict[str, Any]


@dataclass(frozen=True)
class Bench:
    options: Options
    """A limit on time or gap holds for each solve, and for each pricing."""
    watch: Watch
    drawn_as: Case | None = None
    """The case whose simulated outages every pricing shares."""

    def price(self, case: Case, plans: Sequence[Plan], years: Sequence[int] | None = None) -> Floats:
        """Market profit by plan, future and year."""
        if self.watch.cancelled():
            raise Cancelled
        return price_plans(case, plans, self.options, self.watch, years, self.drawn_as)

    def gain(self, case: Case, plan: Plan) -> Floats:
        """Market profit over that of building nothing, by future and year."""
        if not case.records("commitments") and not any(r["owned"] for r in _existing(case)):
            return self.price(case, [plan])[0]
        built, unbuilt = self.price(case, [plan, ()])
        return built - unbuilt

    def as_searched(self, case: Case) -> Case:
        """On its representative days if it asks for them, for tests that price it many times over."""
        if not (count := case.setting("representative_days")):
            return case
        clock = Clock(self.watch, None)
        try:
            with open_executor(self.options, clock) as executor:
                days = representative_days(prepare(case, clock), count, executor)
        except Stop:
            raise Cancelled from None
        return days.case if days else case

    def solve(self, case: Case) -> Result:
        result = solve(case, replace(self.options, explain=False, goal="profit"), self.watch)
        if result.status == "cancelled":
            raise Cancelled
        return result


EXISTING_TABLES = {
    "candidate_units": "units",
    "candidate_storage": "storage",
    "candidate_farms": "wind_farms",
}
"""Where each kind of candidate stands once it is built."""


def _existing(case: Case) -> list[Record]:
    return [record for key in EXISTING_TABLES.values() for record in case.records(key)]


def npv_of(case: Case, plan: Plan, gain: Floats) -> float:
    system = System(case)
    return float(
        system.future_probabilities @ npv_by_future(system.rules, system.rules.read_plan(plan), gain)
    )


def edited(case: Case, keys: Sequence[str], changes: Callable[[Record], dict[str, Cell]]) -> Case:
    """With each row of these tables changed as `changes` says for it."""
    return case.with_tables(*(Table.of(key, [r | changes(r) for r in case.records(key)]) for key in keys))
