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
    """Rivals keep lead times, earliest years and bus limits, but not the company's Count or budget."""
    system = System(case)
    rules, money, probabilities = system.rules, system.rules.money, system.future_probabilities
    needed = probabilities @ money.investment_factors * money.annuities + money.fixed_om
    room_mw = dict(rules.room_mw)
    for p in rules.read_plan(plan)[-1]:
        if (plant := rules.placements[p]).bus in room_mw:
            room_mw[plant.bus] -= plant.capacity_mw

    scouting = _without_company(case, plan)
    entrants: list[Build] = []
    capacity_mw = 0.0
    for y, year in enumerate(rules.years):
        while len(entrants) < MOST_ENTRANTS:
            bench.watch.begin(
                f"Letting rivals enter: year {y + 1} of {len(rules.years)}, {len(entrants)} so far"
            )
            open_to = [
                p
                for p, plant in enumerate(rules.placements)
                if rules.open[: y + 1, p].any()
                and plant.capacity_mw <= room_mw.get(plant.bus, np.inf) * tolerances.LIMIT_SLACK
            ]
            if not open_to:
                break
            builds = [Build(rules.placements[p].name, rules.placements[p].location, year) for p in open_to]
            earned = bench.price(with_rivals(scouting, tuple(entrants)), [(b,) for b in builds], [y])
            surplus = earned[:, :, 0] @ probabilities - needed[y, open_to]
            if surplus.max() < _A_DOLLAR:
                break
            # Of places that tie, the first listed.
            best = int(np.argmax(surplus > surplus.max() - 0.01))
            entrants.append(builds[best])
            plant = rules.placements[open_to[best]]
            capacity_mw += plant.capacity_mw
            if plant.bus in room_mw:
                room_mw[plant.bus] -= plant.capacity_mw
    if entrants:
        bench.watch.begin("Pricing the plan among the entrants")
        among_rivals = with_rivals(case, tuple(entrants))
        npv = npv_of(case, plan, bench.gain(among_rivals, plan))
    return Entry(tuple(entrants), float(capacity_mw), npv, len(entrants) < MOST_ENTRANTS)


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
