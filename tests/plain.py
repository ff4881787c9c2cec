"""The model done the slow, obvious way: every plan tried, one warm-started HiGHS LP a market.

It shares no arithmetic with the engine; only the random draws of `sampled` outages come from there.
"""

import itertools
import math
from collections import Counter
from dataclasses import dataclass
from functools import cache

import highspy
import numpy as np

from gep_desktop.results._result import Build
from gep_desktop.scenarios._outages import Element, drawn_states


@dataclass
class Generator:
    key: str
    bus: int
    mw: np.ndarray  # by wind scenario
    cost: float
    group: str | None
    rate: float
    ours: bool


class Market:
    """One LP whose bounds change from market to market. Columns: output, shed, embedded, flow, angle."""

    def __init__(self, plain, generators, costs):
        self.plain = plain
        buses, lines = len(plain.buses), plain.lines
        self.first_flow = len(generators) + 2 * buses
        first_angle = self.first_flow + len(lines)
        self.highs = highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("primal_feasibility_tolerance", 1e-9)
        self.limit = np.array([line["capacity_mw"] or np.inf for line in lines])
        free = np.r_[0.0, np.full(buses - 1, np.inf)]
        zeros = np.zeros(self.first_flow)
        highs.addVars(first_angle + buses, np.r_[zeros, -self.limit, -free], np.r_[zeros, self.limit, free])
        self.costs = np.r_[costs, np.full(buses, plain.case.setting("value_of_lost_load")), np.zeros(buses)]
        highs.changeColsCost(self.first_flow, np.arange(self.first_flow), self.costs)

        balance = [{len(generators) + n: 1.0, len(generators) + buses + n: 1.0} for n in range(buses)]
        for j, generator in enumerate(generators):
            balance[generator.bus][j] = 1.0
        ohm, self.shift = [], []
        for k, line in enumerate(lines):
            a, b, susceptance = (
                plain.buses[line["from_bus"]],
                plain.buses[line["to_bus"]],
                line["susceptance"],
            )
            balance[a][self.first_flow + k], balance[b][self.first_flow + k] = -1.0, 1.0
            ohm.append(
                {self.first_flow + k: 1.0, first_angle + a: -susceptance, first_angle + b: susceptance}
            )
            self.shift.append(
                -plain.case.setting("base_mva") * susceptance * math.radians(line["phase_shift"])
            )
        for row, value in zip(balance + ohm, [0.0] * buses + self.shift, strict=True):
            highs.addRow(value, value, len(row), np.array(list(row)), np.array(list(row.values())))
        self.out = set()

    def set_lines_out(self, out):
        for k in out ^ self.out:
            limit, slack = (0.0, np.inf) if k in out else (self.limit[k], 0.0)
            self.highs.changeColBounds(self.first_flow + k, -limit, limit)
            self.highs.changeRowBounds(
                len(self.plain.buses) + k, self.shift[k] - slack, self.shift[k] + slack
            )
        self.out = out

    def clear(self, capacity, load):
        demand = np.maximum(load, 0)
        upper = np.concatenate([capacity, demand, demand - load])
        self.highs.changeColsBounds(len(upper), np.arange(len(upper)), np.zeros(len(upper)), upper)
        self.highs.changeRowsBounds(len(load), np.arange(len(load)), demand, demand)
        self.highs.run()
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            self.highs.clearSolver()
            self.highs.run()
        assert self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return self.highs.getObjectiveValue(), np.array(self.highs.getSolution().row_dual[: len(load)])


class Plain:
    def __init__(self, case, hair=1e-6):
        self.case, self.hair = case, hair
        self.buses = {bus: n for n, bus in enumerate(case.buses)}
        self.lines = case.records("lines")
        self.sites = {r["site"]: r["bus"] for r in case.records("wind_sites")}
        self.candidates = {
            r["name"]: r for r in case.records("candidate_units") + case.records("candidate_farms")
        }
        self.blocks = [(r["level"], r["hours"]) for r in case.records("blocks")] or [(1.0, 8760.0)]
        self.futures = case.records("futures") or [
            {"name": "", "weight": 1.0, "growth_factor": 1.0, "investment_factor": 1.0}
        ]
        rows = case.table("wind_speeds").rows
        self.winds = [1 / len(rows) if row[1] is None else row[1] for row in rows] or [1.0]
        self.committed = tuple(Build(**r) for r in case.records("commitments"))
        self.year_figures = cache(self.year_figures)

    def places(self, record):
        text, every = (record["buses"], self.buses) if "buses" in record else (record["sites"], self.sites)
        return list(every) if text == "all" else [name.strip() for name in text.split(",")]

    def curve(self, record):
        points = [r for r in self.case.records("power_curves") if r["turbine"] == record["turbine"]]
        return [r["speed"] for r in points], [r["power_kw"] / 1000 * record["turbines"] for r in points]

    def size_mw(self, record):
        return max(self.curve(record)[1]) if "turbines" in record else record["capacity_mw"]

    def generator(self, key, record, place, ours):
        rate = record["outage_rate"] / 100
        if "turbines" not in record:
            mw = np.full(len(self.winds), record["capacity_mw"])
            return Generator(key, self.buses[place], mw, record["marginal_cost"], record["group"], rate, ours)
        table = self.case.table("wind_speeds")
        speeds = [row[2 + table.sites.index(place)] for row in table.rows]
        mw = np.interp(speeds, *self.curve(record), left=0, right=0)
        return Generator(key, self.buses[self.sites[place]], mw, 0.0, None, rate, ours)

    def existing(self, year):
        records = self.case.records("units") + self.case.records("wind_farms")
        return [r for r in records if serves(r, year)]

    def generators(self, year, standing):
        made = []
        for r in self.existing(year):
            kind, place = ("farm", r["site"]) if "site" in r else ("unit", r["bus"])
            made += [self.generator(f"{kind} {r['name']}", r, place, r["owned"])] * r.get("count", 1)
        for (name, place), count in Counter(standing).items():
            record = self.candidates[name]
            made += [self.generator(f"new {name}@{place} {i}", record, place, True) for i in range(count)]
        return made

    def outage_states(self, year, standing, generators):
        """Each state's probability and what is out: generators by index, lines as ("line", index)."""
        things = {j: (g.key, g.rate) for j, g in enumerate(generators)}
        for k, line in enumerate(self.lines):
            if serves(line, year):
                things["line", k] = (f"line {k}", line["outage_rate"] / 100)
        mode = self.case.setting("outages")
        if mode == "sampled":
            return self.drawn(things)
        for name, record in self.candidates.items():
            for i in range(record["count"] - sum(built == name for built, _ in standing)):
                things["unbuilt", name, i] = ("", record["outage_rate"] / 100)
        odds = {thing: rate / (1 - rate) for thing, (_, rate) in things.items() if rate}
        depth = {"none": 0, "single": 1, "double": 2, "every": len(odds)}[mode]
        sets = [out for size in range(depth + 1) for out in itertools.combinations(odds, size)]
        weights = np.array([math.prod(odds[thing] for thing in out) for out in sets])
        return list(zip(weights / weights.sum(), sets, strict=True))

    def drawn(self, things):
        alike = {}
        for thing, likeness in things.items():
            alike.setdefault(likeness, []).append(thing)
        elements = [Element(key, rate, len(members)) for (key, rate), members in alike.items()]
        states, weights = drawn_states(
            elements, self.case.setting("samples"), self.case.setting("seed"), False
        )
        members = list(alike.values())
        sets = [[t for e, count in Counter(state).items() for t in members[e][:count]] for state in states]
        return list(zip(weights, sets, strict=True))

    def peaks(self, future, year):
        case = self.case
        growth = 1 + case.setting("load_growth") / 100 * self.futures[future]["growth_factor"]
        peak = np.zeros(len(self.buses))
        for r in sorted(case.records("loads"), key=lambda r: r["year"] is not None):
            if r["year"] is None:
                scale = case.setting("load_factor") * growth ** (year - case.years[0])
                peak[self.buses[r["bus"]]] = r["peak_mw"] * scale
            elif r["year"] == year:
                peak[self.buses[r["bus"]]] = r["peak_mw"]
        return peak

    def markets(self, future, year, standing, choose=list):
        """Yields each market's expected hours, profit and cost. `choose` may pick among the scenarios."""
        generators = self.generators(year, standing)
        fuels = self.case.records("fuel_factors")
        factors = {r["group"]: r["factor"] for r in fuels if r["future"] == self.futures[future]["name"]}
        costs = np.array([g.cost * factors.get(g.group, 1.0) for g in generators])
        market = Market(self, generators, costs)
        ours = np.array([g.ours for g in generators], dtype=float)
        bus = np.array([g.bus for g in generators], dtype=int)
        peak = self.peaks(future, year)
        absent = {k for k, line in enumerate(self.lines) if not serves(line, year)}
        scenarios = itertools.product(self.outage_states(year, standing, generators), enumerate(self.winds))
        for (probability, out), (wind, wind_probability) in choose(list(scenarios)):
            market.set_lines_out(absent | {t[1] for t in out if isinstance(t, tuple) and t[0] == "line"})
            mw = np.array([0.0 if j in out else g.mw[wind] for j, g in enumerate(generators)])
            offered, our_mw = mw * (1 - self.hair * ours), mw * ours
            for level, hours in self.blocks:
                cost, prices = market.clear(offered, level * peak)
                profit = our_mw @ np.maximum(prices[bus] - costs, 0)
                yield probability * wind_probability * hours, profit, cost - self.hair * profit

    def year_figures(self, future, year, standing):
        """Market profit and system cost."""
        hours, profit, cost = np.array(list(self.markets(future, year, standing))).T
        return hours @ profit, hours @ cost

    def annual_cost(self, future, year, name, place):
        record = self.candidates[name]
        rate, payback = self.case.setting("discount_rate") / 100, record["payback_years"]
        annuity = self.case.setting("cost_method") == "annuity" and rate
        cost = self.capital(name) * (rate / (1 - (1 + rate) ** -payback) if annuity else 1 / payback)
        for r in self.case.records("investment_costs"):
            if (r["candidate"], r["location"], r["year"]) == (name, place, year):
                cost = r["annual_cost"]
        return (
            cost * self.futures[future]["investment_factor"]
            + 1000 * self.size_mw(record) * record["fixed_om"]
        )

    def capital(self, name):
        return 1000 * self.size_mw(self.candidates[name]) * self.candidates[name]["investment_cost"]

    def by_future(self, plan):
        """Discounted profit and total cost in each future."""
        totals = np.zeros((2, len(self.futures)))
        for future, (k, year) in itertools.product(range(len(self.futures)), enumerate(self.case.years)):
            standing = tuple(sorted((b.candidate, b.location) for b in plan if b.year <= year))
            profit, cost = self.year_figures(future, year, standing)
            new = sum(self.annual_cost(future, year, *built) for built in standing)
            owned = [r for r in self.existing(year) if r["owned"]]
            upkeep = sum(1000 * self.size_mw(r) * r["fixed_om"] * r.get("count", 1) for r in owned)
            discount = (1 + self.case.setting("discount_rate") / 100) ** -k
            totals[:, future] += discount * np.array([profit - new - upkeep, cost + new])
        return totals

    def objective(self, plan, goal="profit"):
        profits, costs = self.by_future(plan)
        weights = np.array([future["weight"] for future in self.futures])
        weights = weights / weights.sum()
        if goal == "least_cost":
            return -weights @ costs
        tail = 1 - self.case.setting("cvar_level") / 100
        cvar = max(level - weights @ np.maximum(level - profits, 0) / tail for level in profits)
        risk = self.case.setting("risk_weight")
        return (1 - risk) * weights @ profits + risk * cvar

    def plans(self):
        choices = []
        for name, r in self.candidates.items():
            first = max(self.case.years[0] + r["lead_time"], r["earliest_year"] or -math.inf)
            years = [year for year in self.case.years if first <= year <= (r["latest_year"] or math.inf)]
            builds = [Build(name, place, year) for place in self.places(r) for year in years]
            most = r["count"] - sum(b.candidate == name for b in self.committed)
            choices.append(
                [c for n in range(most + 1) for c in itertools.combinations_with_replacement(builds, n)]
            )
        chosen = (sum(parts, ()) for parts in itertools.product(*choices))
        return [plan + self.committed for plan in chosen if self.within_limits(plan)]

    def within_limits(self, chosen):
        spent, built = Counter(), Counter()
        for b in chosen:
            spent[b.year - self.candidates[b.candidate]["lead_time"]] += self.capital(b.candidate)
        for b in chosen + self.committed:
            record = self.candidates[b.candidate]
            built[self.sites[b.location] if "sites" in record else b.location] += self.size_mw(record)
        return all(spent[r["year"]] <= r["budget"] for r in self.case.records("budgets")) and all(
            r["limit_mw"] is None or built[r["bus"]] <= r["limit_mw"] for r in self.case.records("buses")
        )

    def ranking(self, goal="profit"):
        return sorted((self.objective(plan, goal) for plan in self.plans()), reverse=True)


def serves(record, year):
    return (record["commissioning_year"] or -math.inf) <= year < (record["retirement_year"] or math.inf)
