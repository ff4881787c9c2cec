"""What the engine is measured against: plain HiGHS LPs, and PyPSA."""

import itertools
import logging
import math
import os
import random
import time
import warnings

import numpy as np

from gep_desktop.case._case import Table
from gep_desktop.system._size import case_size
from tests.plain import Plain
from tests.plain_days import PlainDays


def plain_seconds(case, portfolios=12, scenarios=40):
    """One warm-started LP for each market of each portfolio, extrapolated from a seeded sample.

    Building the LP and its first, cold solve are not timed. Like units count as one outage, and
    outages of new units are not counted at all.
    """
    rng, plain = random.Random(1), Plain(case)
    seconds = markets = 0
    for _ in range(portfolios):
        standing = tuple(
            (name, rng.choice(plain.places(record)))
            for name, record in plain.candidates.items()
            for _ in range(record["count"] - (rng.random() < 0.3))
        )

        def some(every):
            return [every[i] for i in sorted(rng.sample(range(len(every)), min(scenarios, len(every))))]

        cleared = plain.markets(0, rng.choice(case.years), standing, some)
        next(cleared)
        started = time.perf_counter()
        markets += sum(1 for _ in cleared)
        seconds += time.perf_counter() - started
    without_new = case.with_tables(Table("candidate_units"))
    return seconds / markets * case_size(without_new).markets * case_size(case).portfolios


def pypsa_system_cost(case, standing):
    """One network for each set of lines in service; its snapshots are the unit outages and blocks."""
    import pandas as pd
    import pypsa

    os.dup2(2, 1)  # Keeps HiGHS's banner out of the table.
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    plain, year = Plain(case), case.years[0]
    generators = plain.generators(year, standing)
    by_lines = {}
    for probability, out in plain.outage_states(year, standing, generators):
        lines_out = frozenset(thing[1] for thing in out if isinstance(thing, tuple) and thing[0] == "line")
        by_lines.setdefault(lines_out, []).append((probability, out))
    buses, peak = list(plain.buses), plain.peaks(0, year)
    total = 0.0
    for lines_out, states in by_lines.items():
        snapshots = list(itertools.product(states, plain.blocks))
        network = pypsa.Network(snapshots=range(len(snapshots)))
        network.snapshot_weightings["objective"] = [p * hours for (p, _), (_, hours) in snapshots]
        network.add("Bus", buses)
        lines = pd.DataFrame(plain.lines).drop(index=list(lines_out)).set_index("name")
        x, limit = 1 / lines.susceptance, lines.capacity_mw.fillna(math.inf)
        network.add("Line", lines.index, bus0=lines.from_bus, bus1=lines.to_bus, x=x, s_nom=limit)
        load = pd.DataFrame(np.outer([level for _, (level, _) in snapshots], peak), columns=buses)
        network.add("Load", buses, bus=buses, p_set=load)
        shedding = case.setting("value_of_lost_load")
        network.add("Generator", buses, bus=buses, p_nom=1.0, p_max_pu=load, marginal_cost=shedding)
        names = [f"unit {j}" for j in range(len(generators))]
        up = [[float(j not in out) for j in range(len(generators))] for (_, out), _ in snapshots]
        network.add(
            "Generator",
            names,
            bus=[buses[g.bus] for g in generators],
            p_nom=[g.mw[0] for g in generators],
            marginal_cost=[g.cost for g in generators],
            p_max_pu=pd.DataFrame(up, columns=names),
        )
        network.optimize(solver_name="highs", io_api="direct", output_flag=False)
        total += network.objective
    return total


def warm_day_seconds(case, days=6):
    """One HiGHS LP a day, warm from the day before. Only HiGHS's own run is timed, and not its first."""
    plain, seconds, runs = PlainDays(case), 0.0, 0
    every, rng = [hours for _, hours in plain.days.values()], random.Random(1)
    for _ in range(4):
        standing = tuple(
            (name, rng.choice(plain.places(r))) for name, r in plain.candidates.items() if rng.random() < 0.7
        )
        assets, first = plain.generators(1, standing), rng.randrange(len(every) - days)
        highs = plain.day(0, 1, assets, set(), every[first])[0].loaded()
        highs.run()
        for hours in every[first + 1 : first + days]:
            (low, high, _), sides = plain.day(0, 1, assets, set(), hours)[0].arrays()
            highs.changeColsBounds(len(low), np.arange(len(low)), low, high)
            highs.changeRowsBounds(len(sides[0]), np.arange(len(sides[0])), *sides)
            started = time.perf_counter()
            highs.run()
            seconds, runs = seconds + time.perf_counter() - started, runs + 1
    return seconds / runs


def pypsa_days(case, standing):
    """The cost of a case's days in one network, and the seconds that optimising it takes.

    PyPSA's stores cycle over the whole horizon, so ours are two generators each, tied day by day.
    """
    import pandas as pd
    import pypsa

    os.dup2(2, 1)
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    plain = PlainDays(case)
    hours = pd.DataFrame([hour for _, day in plain.days.values() for hour in day]).rename(
        columns=lambda name: name if isinstance(name, str) else "None"
    )
    network, buses = pypsa.Network(snapshots=range(len(hours))), list(plain.buses)
    network.add("Bus", buses)
    lines = pd.DataFrame(plain.lines).set_index("name")
    network.add(
        "Line",
        lines.index,
        bus0=lines.from_bus,
        bus1=lines.to_bus,
        x=1 / lines.susceptance,
        s_nom=lines.capacity_mw,
    )
    offers, stores = {}, {}
    for r in case.records("loads"):
        shape = hours[str(r["profile"])]
        network.add("Load", r["bus"], bus=r["bus"], p_set=r["peak_mw"] * shape)
        offers[f"shed {r['bus']}"] = (r["bus"], r["peak_mw"], case.setting("value_of_lost_load"), 1, shape)
    for asset in plain.generators(1, standing):
        r = asset.record
        if "from_bus" in r:
            network.add(
                "Link", asset.key, bus0=r["from_bus"], bus1=r["to_bus"], p_nom=r["capacity_mw"], p_min_pu=-1
            )
            continue
        for n, (share, cost) in enumerate(plain.steps(r, 0, 1)):
            offers[f"{asset.key} {n}"] = (
                asset.place,
                share * r["capacity_mw"],
                cost,
                1,
                hours[str(r["profile"])],
            )
        if "energy_mwh" in r:
            offers[f"{asset.key} in"], stores[asset.key] = (
                (asset.place, r["capacity_mw"], 0.0, -1, hours["None"]),
                r,
            )
    bus, mw, cost, sign, shapes = map(list, zip(*offers.values(), strict=True))
    available = pd.concat(shapes, axis=1, keys=list(offers))
    network.add(
        "Generator", list(offers), bus=bus, p_nom=mw, marginal_cost=cost, sign=sign, p_max_pu=available
    )

    def tie_stores(network, snapshots):
        model, before = network.model, np.roll(np.arange(len(snapshots)).reshape(-1, 24), 1, axis=1).ravel()
        for key, r in stores.items():
            out, into = (model["Generator-p"].loc[:, f"{key} {name}"] for name in (0, "in"))
            level = model.add_variables(0, r["energy_mwh"], coords=[snapshots], name=key)
            earlier = level.isel(snapshot=before).assign_coords(snapshot=snapshots)
            model.add_constraints(level - earlier - r["efficiency"] / 100 * into + out == 0)
            model.add_constraints(out + into <= r["capacity_mw"])

    started = time.perf_counter()
    network.optimize(solver_name="highs", io_api="direct", output_flag=False, extra_functionality=tie_stores)
    return network.objective, time.perf_counter() - started
