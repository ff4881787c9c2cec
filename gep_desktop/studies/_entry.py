"""Rivals' entry: a stress test that holds the company's plan fixed, and not an equilibrium."""

from collections import Counter
from itertools import count

import numpy as np

from gep_desktop.basics import tolerances
from gep_desktop.case import CANDIDATE_TABLES, TABLES, Case, Table
from gep_desktop.results import Build, Entry, Plan
from gep_desktop.studies._bench import EXISTING_TABLES, Bench, edited, npv_of
from gep_desktop.system import System

MOST_ENTRANTS = 200
_A_DOLLAR = 1.0


def rivals_entry(bench: Bench, case: Case, plan: Plan, npv: float) -> Entry:
    """`npv` is the plan's with no entry."""
    rivals, years = _Rivals(bench, bench.as_searched(case), plan), len(case.years)
    year, ahead = 0, 1
    while year < years and len(rivals.entrants) < MOST_ENTRANTS:
        bench.watch.begin(f"Letting rivals enter: year {year + 1} of {years}, {len(rivals.entrants)} so far")
        # While nobody enters the market stays the same, so ever more years are priced at once.
        span = range(year, min(year + ahead, years))
        entered = rivals.enter_first(span)
        year, ahead = (span.stop, 2 * ahead) if entered is None else (entered, 1)
    if entrants := tuple(rivals.entrants):
        bench.watch.begin("Pricing the plan among the entrants")
        among_rivals = with_rivals(case, entrants)
        npv = npv_of(case, plan, bench.gain(among_rivals, plan))
    return Entry(entrants, rivals.capacity_mw, npv, len(entrants) < MOST_ENTRANTS)


class _Rivals:
    """They keep lead times, earliest years and limits at buses, but not the company's Count or budget."""

    def __init__(self, bench: Bench, case: Case, plan: Plan) -> None:
        self.entrants: list[Build] = []
        self.capacity_mw = 0.0
        system = System(case)
        self._bench, self._market = bench, _without_company(case, plan)
        self._rules, self._probabilities = system.rules, system.future_probabilities
        money = system.rules.money
        needed = self._probabilities @ money.investment_factors * money.annuities + money.fixed_om
        self._needed = np.where(np.logical_or.accumulate(system.rules.open), needed, np.inf)
        """The market profit that would bring a unit in, by year and placement."""
        self._room_mw = dict(system.rules.room_mw)
        for p in system.rules.read_plan(plan)[-1]:
            self._take_room(p)

    def enter_first(self, years: range) -> int | None:
        """Adds the best unit in the first of these years in which one pays, and returns that year's index."""
        placements, calendar = self._rules.placements, self._rules.years
        open_to = [
            p
            for p, plant in enumerate(placements)
            if np.isfinite(self._needed[years[-1], p])
            and plant.capacity_mw <= self._room_mw.get(plant.bus, np.inf) * tolerances.LIMIT_SLACK
        ]
        if not open_to:
            return None
        plans = [(Build(placements[p].name, placements[p].location, calendar[years[0]]),) for p in open_to]
        earned = self._bench.price(with_rivals(self._market, tuple(self.entrants)), plans, years)
        for year, profits in zip(years, (self._probabilities @ earned).T, strict=True):
            surplus = profits - self._needed[year, open_to]
            if surplus.max() >= _A_DOLLAR:
                # Of places that tie, the first listed.
                best = open_to[int(np.argmax(surplus > surplus.max() - 0.01))]
                self.entrants.append(Build(placements[best].name, placements[best].location, calendar[year]))
                self.capacity_mw += float(placements[best].capacity_mw)
                self._take_room(best)
                return year
        return None

    def _take_room(self, placement: int) -> None:
        if (plant := self._rules.placements[placement]).bus in self._room_mw:
            self._room_mw[plant.bus] -= plant.capacity_mw


def _without_company(case: Case, plan: Plan) -> Case:
    """The market as a rival sees it: all the company's plant is others', and one of each may be built."""
    case = edited(case, list(EXISTING_TABLES.values()), lambda _: {"owned": False})
    case = edited(case, CANDIDATE_TABLES, lambda r: {"count": min(r["count"], 1)})
    return with_rivals(case.with_tables(Table("commitments")), plan)


def with_rivals(case: Case, builds: Plan) -> Case:
    """With these builds of its candidates as other companies' existing plant."""
    candidates = {r["name"]: (key, r) for key in CANDIDATE_TABLES for r in case.records(key)}
    rows = {key: case.records(key) for key in (*EXISTING_TABLES.values(), "offer_steps")}
    taken = {*candidates, *(r["name"] for key in EXISTING_TABLES.values() for r in rows[key])}
    names = (name for number in count(1) if (name := f"Rival {number}") not in taken)
    for build, like in Counter(builds).items():
        key, candidate = candidates[build.candidate]
        table = EXISTING_TABLES[key]
        columns = TABLES[table].keys
        place = {
            "bus": build.location,
            "site": build.location,
            "commissioning_year": build.year,
            "count": like,
        }
        # A row of farms has no Count.
        for _ in range(1 if "count" in columns else like):
            name = next(names)
            rows[table].append(
                {k: v for k, v in (candidate | place | {"name": name}).items() if k in columns}
            )
            steps = [r for r in case.records("offer_steps") if r["unit"] == build.candidate]
            rows["offer_steps"] += [step | {"unit": name} for step in steps if table == "units"]
    return case.with_tables(*(Table.of(key, records) for key, records in rows.items()))
