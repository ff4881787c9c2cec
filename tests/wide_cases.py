"""Seeded cases from 0.1 MW to 200 GW, with the sizes, prices and susceptances that strain a solver."""

import random

from gep_desktop.case import Case, Table

_POWER_COLUMNS = {
    "units": "capacity_mw",
    "lines": "capacity_mw",
    "loads": "peak_mw",
    "candidate_units": "capacity_mw",
}


def wide_case(seed):
    rng = random.Random(seed)
    pick = rng.choice
    buses = [f"B{n}" for n in range(rng.randint(2, 5))]
    scale = pick([0.1, 1.0, 50.0, 2000.0, 10_000.0])
    owned = pick([0.0, 0.3, 0.9])

    def size(*multiples):
        """Mostly round multiples, so that ties are common, and now and then a size from another world."""
        return pick([0.1, 0.5, 300.0]) if rng.random() < 0.15 else scale * pick(multiples)

    ends = [(bus, pick(buses[:n])) for n, bus in enumerate(buses) if n] + [
        rng.sample(buses, 2) for _ in range(pick([0, 1, 2]))
    ]
    susceptances = pick([[4.0, 10.0], [0.5, 10.0, 130.0, 1e4], [1e-3, 0.1, 10.0, 1e5]])
    lines = [
        {"from_bus": a, "to_bus": b, "susceptance": (susceptance := pick(susceptances))}
        | {"capacity_mw": pick([None, size(1, 2, 5)]), "outage_rate": pick([0.0, 0.0, 0.0, 2.0])}
        | {"phase_shift": pick([0.0] * 7 + [min(20.0, 0.2 * scale / susceptance)])}
        for a, b in ends
    ]
    costs = [-40.0, 0.0, 5.0, 24.999, 25.0, 25.0, 180.0, 900.0]
    units = [
        {"name": f"G{n}", "bus": pick(buses), "count": pick([1, 1, 2]), "capacity_mw": size(1, 2, 3, 5)}
        | {"marginal_cost": pick(costs), "outage_rate": pick([0.0, 0.0, 5.0]), "owned": rng.random() < owned}
        for n in range(rng.randint(2, 5))
    ]
    loads = [
        {"bus": bus, "peak_mw": size(1, 2, 4) * pick([1, 1, 1, 1, -1] if n else [1])}
        for n, bus in enumerate(buses)
    ]
    candidates = [
        {"name": f"C{n}", "count": count, "buses": ", ".join(rng.sample(buses, 2)), "capacity_mw": size(1, 2)}
        | {"marginal_cost": pick(costs[:-1]), "outage_rate": pick([0.0, 8.0]), "payback_years": 20.0}
        | {"investment_cost": pick([0.0, 300.0, 2000.0, 1e5])}
        for n, count in enumerate(pick([[1], [2], [3], [1, 1]]))
    ]
    settings = {
        "years": pick([1, 1, 2]),
        "load_growth": pick([0.0, 3.0, 25.0]),
        "value_of_lost_load": pick([1000.0, 10_000.0, 50_000.0]),
        "outages": pick(["none", "single"]),
    }
    blocks = pick([[], [{"level": 1.0, "hours": 10.0}, {"level": 0.5, "hours": 8750.0}]])
    return Case.of(settings, units=units, lines=lines, loads=loads, blocks=blocks, candidate_units=candidates)


def scaled(case, factor):
    """Every MW times the factor. The base power is one too, since it turns phase shifts into MW."""
    tables = [
        Table.of(key, [{**r, column: r[column] and r[column] * factor} for r in case.records(key)])
        for key, column in _POWER_COLUMNS.items()
    ]
    return case.with_tables(*tables).with_settings(base_mva=case.setting("base_mva") * factor)
