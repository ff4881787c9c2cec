"""Small seeded cases in round numbers, so that price ties, islands and shedding are common."""

import random

from gep_desktop.case._case import Case, Table


def random_case(seed, *, extended=False, outages=None):
    """`extended` adds futures, risk, budgets, lead times, service years and the like."""
    rng = random.Random(seed)
    pick = rng.choice
    buses = [f"B{n}" for n in range(rng.randint(2, 5))]
    years = pick([1, 2, 2, 3])
    first = pick([1, 2030])

    def maybe(*values):
        return pick([None, *values]) if extended else None

    def service():
        return (
            pick([{}, {}, {}, {"commissioning_year": first + 1}, {"retirement_year": first + 1}])
            if extended
            else {}
        )

    ends = [(bus, pick(buses[:n])) for n, bus in enumerate(buses) if n and rng.random() < 0.95]
    ends += [tuple(rng.sample(buses, 2)) for _ in range(rng.randint(0, 3))]
    lines = [
        {
            "from_bus": a,
            "to_bus": b,
            "susceptance": pick([4.0, 10.0, 25.0]),
            "capacity_mw": pick([None, 20.0, 40.0, 40.0, 100.0]),
            "outage_rate": pick([0.0, 0.0, 2.0]),
            **service(),
        }
        for a, b in ends
    ]
    units = [
        {
            "name": f"G{n}",
            "bus": pick(buses),
            "count": pick([1, 1, 2]),
            "capacity_mw": pick([40.0, 60.0, 100.0]),
            "marginal_cost": pick([10.0, 25.0, 25.0, 60.0]),
            "outage_rate": pick([0.0, 5.0]),
            "owned": rng.random() < 0.25,
            "group": maybe("gas"),
            "fixed_om": maybe(10.0),
            **(service() if n else {}),
        }
        for n in range(rng.randint(2, 4))
    ]
    loads = [
        {"bus": bus, "peak_mw": pick([20.0, 40.0, 60.0, 80.0, -20.0] if n else [60.0])}
        for n, bus in enumerate(buses)
    ]
    loads += [{"bus": buses[0], "peak_mw": 100.0, "year": first + years - 1}] * pick([0, 0, 1])

    def terms():
        return {
            "investment_cost": pick([200.0, 1000.0, 3000.0]),
            "payback_years": 20.0,
            "fixed_om": maybe(20.0),
            "lead_time": maybe(0, 1),
            "earliest_year": maybe(None, None, first + 1),
            "latest_year": maybe(None, None, first + 1),
        }

    candidates = [
        {
            "name": name,
            "count": count,
            "buses": ", ".join(rng.sample(buses, 2)),
            "capacity_mw": pick([20.0, 40.0]),
            "marginal_cost": pick([10.0, 20.0, 25.0]),
            "outage_rate": pick([0.0, 10.0]),
            "group": maybe("gas"),
            **terms(),
        }
        for name, count in pick(
            [[("Gas", 2)], [("Gas", 3)], [("Gas", 1), ("Peaker", 1)], [("Gas", 2), ("Peaker", 1)]]
        )
    ]
    settings = {
        "years": years,
        "first_year": first,
        "discount_rate": pick([0.0, 8.0]),
        "load_growth": pick([0.0, 25.0]),
        "value_of_lost_load": pick([200.0, 1000.0]),
        "outages": outages or pick(["none", "single", "single"] + ["double", "sampled"] * extended),
        "samples": 12,
        "seed": seed,
    }
    blocks = [{"level": 1.0, "hours": 1760.0}, {"level": 0.5, "hours": 7000.0}]
    case = Case.of(settings, units=units, lines=lines, loads=loads, blocks=blocks, candidate_units=candidates)
    if rng.random() < 0.4:
        case = _with_wind(case, rng, buses, terms(), maybe(5.0))
    place = candidates[0]["buses"].split(", ")[0]
    if rng.random() < 0.3:
        cost = {"candidate": "Gas", "location": place, "year": first, "annual_cost": 5e6}
        case = case.with_tables(Table.of("investment_costs", [cost]))
    return _with_realities(case, rng, place) if extended else case


def with_hours(case, seed):
    """Profiles in place of blocks, with storage, hydro, sun, offer steps, a DC link, cost paths and
    carbon."""
    rng = random.Random(seed)
    pick, buses, first = rng.choice, case.buses, case.years[0]
    names = ("homes", "sun", "water", "Hill", "Coast")
    rows = [
        (
            day,
            weight,
            pick([0.5, 0.75, 1.0]),
            pick([0.0, 0.5, 1.0]),
            pick([0.25, 0.5]),
            *rng.sample([2.0, 8.0, 13.0], 2),
        )
        for day, weight in (("Winter", 1000.0), ("Summer", 1500.0))
        for _ in range(pick([2, 3, 4]))
    ]

    def store(**more):
        sizes = {"capacity_mw": pick([10.0, 20.0]), "energy_mwh": pick([10.0, 20.0, 40.0])}
        costs = {"efficiency": pick([50.0, 80.0, 100.0]), "marginal_cost": pick([0.0, 2.0])}
        return {
            **sizes,
            **costs,
            "outage_rate": pick([0.0, 0.0, 5.0]),
            "profile": pick([None, None, None, "homes"]),
            **more,
        }

    def weather():
        return pick(
            [{}, {}, {"profile": "sun", "marginal_cost": pick([0.0, -15.0])}, {"energy_profile": "water"}]
        )

    units = [{**r, **weather(), "emissions": pick([0.0, 0.5])} for r in case.records("units")]
    new = [{**r, **weather(), "count": min(r["count"], 2)} for r in case.records("candidate_units")[:1]]
    battery = store(
        name="Battery",
        count=pick([1, 2]),
        buses=", ".join(rng.sample(buses, 2)),
        investment_cost=pick([20.0, 300.0]),
        payback_years=20.0,
    )
    stepped = rng.sample([unit["name"] for unit in units + new], 2)
    ends = dict(zip(("from_bus", "to_bus"), rng.sample(buses, 2), strict=True))
    groups = {unit["group"] for unit in units} - {None}
    optional = [
        Table.of(
            "storage", [store(name="Pumps", bus=pick(buses), count=pick([1, 2]), owned=pick([True, False]))]
        ),
        Table.of("candidate_storage", [] if case.records("candidate_farms") else [battery]),
        Table.of(
            "offer_steps",
            [
                {"unit": name, "share": 0.5, "marginal_cost": cost}
                for name in stepped
                for cost in (10.0, 40.0)
            ],
        ),
        Table.of("dc_links", [{**ends, "capacity_mw": 20.0, "outage_rate": pick([0.0, 3.0])}]),
        Table.of("cost_paths", [{"group": group, "year": first + 1, "factor": 1.5} for group in groups]),
        Table.of("carbon_prices", [{"year": pick(case.years), "price": 20.0}]),
    ]
    return case.with_tables(
        Table("blocks"),
        Table("wind_speeds"),
        Table("profiles", tuple(rows), names),
        Table.of("units", units),
        Table.of("candidate_units", new),
        Table.of(
            "loads", [{**load, "profile": pick(["homes", "homes", None])} for load in case.records("loads")]
        ),
        *(table for table in optional if rng.random() < 0.7),
    ).with_settings(outages=case.setting("outages").replace("double", "single"), samples=5)


def _with_wind(case, rng, buses, terms, outage_rate):
    curve = [(3.0, 0.0), (13.0, 2000.0), (25.0, 2000.0)]
    farm = {"turbines": 10.0, "turbine": "T", "outage_rate": outage_rate}
    speeds = [(None, weight, *(rng.choice([2.0, 8.0, 13.0, 30.0]) for _ in "ab")) for weight in (0.25, 0.75)]
    return case.with_tables(
        Table.of("wind_sites", [{"site": site, "bus": rng.choice(buses)} for site in ("Hill", "Coast")]),
        Table.of("power_curves", [{"turbine": "T", "speed": speed, "power_kw": kw} for speed, kw in curve]),
        Table("wind_speeds", tuple(speeds), ("Hill", "Coast")),
        Table.of("wind_farms", [{"name": "Old", "site": "Hill", "owned": rng.random() < 0.5, **farm}]),
        Table.of("candidate_farms", [{"name": "Farm", "count": 1, "sites": "all", **farm, **terms}]),
        Table("candidate_units", case.table("candidate_units").rows[:1]),
    )


def _with_realities(case, rng, place):
    pick = rng.choice
    futures = [
        {"name": "Boom", "weight": 1.0, "growth_factor": 2.0},
        {"name": "Slump", "weight": 2.0, "growth_factor": -1.0, "investment_factor": 1.5},
    ]
    tables = [
        [Table.of("budgets", [{"year": year, "budget": pick([0.0, 2e7, 4e7, 1e8])} for year in case.years])],
        [Table.of("buses", [{"bus": place, "limit_mw": 40.0}])],
        [Table.of("commitments", [{"candidate": "Gas", "location": place, "year": pick(case.years)}])],
        [Table.of("futures", futures)],
    ]
    case = case.with_tables(*(table for group in tables if rng.random() < 0.5 for table in group))
    if case.records("futures") and any(unit["group"] for unit in case.records("units")):
        case = case.with_tables(
            Table.of("fuel_factors", [{"future": "Slump", "group": "gas", "factor": 0.5}])
        )
    return case.with_settings(
        cost_method=pick(["straight-line", "annuity"]),
        risk_weight=pick([0.0, 0.5, 1.0]),
        cvar_level=pick([20.0, 90.0]),
    )
