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
