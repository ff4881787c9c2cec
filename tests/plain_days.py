"""The hourly model done the slow, obvious way: one HiGHS LP for each day of each outage state."""

import math
from collections import Counter
from dataclasses import dataclass

import highspy
import numpy as np
from scipy import sparse

from tests.plain import Plain, serves


@dataclass
class Asset:
    key: str
    record: dict
    place: str
    ours: bool

    @property
    def rate(self):
        return self.record["outage_rate"] / 100


class Program:
    def __init__(self):
        self.columns, self.rows = [], []

    def column(self, low, high, cost=0.0):
        self.columns.append((low, high, cost))
        return len(self.columns) - 1

    def row(self, terms, low, high):
        self.rows.append((terms, low, high))
        return len(self.rows) - 1

    def arrays(self):
        return np.array(self.columns).T, np.array([row[1:] for row in self.rows]).T

    def loaded(self):
        (low, high, cost), sides = self.arrays()
        entries = [(value, i, j) for i, (terms, *_) in enumerate(self.rows) for j, value in terms]
        value, i, j = zip(*entries, strict=True)
        matrix = sparse.csr_array((value, (i, j)), (len(self.rows), len(low)))
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("primal_feasibility_tolerance", 1e-9)
        highs.addVars(len(low), low, high)
        highs.changeColsCost(len(cost), np.arange(len(cost)), cost)
        highs.addRows(len(self.rows), *sides, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
        return highs


class PlainDays(Plain):
    def __init__(self, case, hair=1e-6):
        super().__init__(case, hair)
        self.candidates |= {r["name"]: r for r in case.records("candidate_storage")}
        table, self.days = case.table("profiles"), {}
        for row in table.rows:
            _, hours = self.days.setdefault(row[0], (1.0 if row[1] is None else row[1], []))
            hours.append({None: 1.0, **dict(zip(table.sites, row[2:], strict=True))})

    def existing(self, year):
        return super().existing(year) + [r for r in self.case.records("storage") if serves(r, year)]

    def generators(self, year, standing):
        made = []
        for r in self.existing(year):
            kind = "farm" if "site" in r else "storage" if "energy_mwh" in r else "unit"
            made += [Asset(f"{kind} {r['name']}", r, r.get("site") or r["bus"], r["owned"])] * r.get(
                "count", 1
            )
        made += [Asset(f"link {k}", r, "", False) for k, r in enumerate(self.case.records("dc_links"))]
        for (name, place), count in Counter(standing).items():
            made += [
                Asset(f"new {name}@{place} {i}", self.candidates[name], place, True) for i in range(count)
            ]
        return made

    def steps(self, record, future, year):
        def latest(rows, key, default):
            rows = sorted((r for r in rows if r["year"] <= year), key=lambda r: r["year"])
            return rows[-1][key] if rows else default

        group, case = record["group"], self.case
        factor = latest([r for r in case.records("cost_paths") if r["group"] == group], "factor", 1.0)
        for r in case.records("fuel_factors"):
            factor *= (
                r["factor"] if (r["future"], r["group"]) == (self.futures[future]["name"], group) else 1.0
            )
        carbon = record["emissions"] * latest(case.records("carbon_prices"), "price", 0.0)
        own = [r for r in case.records("offer_steps") if r["unit"] == record["name"]] or [
            {"share": 1.0, **record}
        ]
        return [(r["share"], r["marginal_cost"] * factor + carbon) for r in own]

    def add_asset(self, lp, asset, hours, future, year):
        """Its columns, each with an hour, a bus and what it injects there."""
        r, size = asset.record, 1 - self.hair * asset.ours
        if "from_bus" in r:
            flows = [lp.column(-r["capacity_mw"], r["capacity_mw"]) for _ in hours]
            return [
                (j, t, r[end], way)
                for t, j in enumerate(flows)
                for end, way in (("from_bus", -1), ("to_bus", 1))
            ]
        if "turbines" in r:
            winds = [size * np.interp(hour[asset.place], *self.curve(r), left=0, right=0) for hour in hours]
            return [(lp.column(0, mw), t, self.sites[asset.place], 1) for t, mw in enumerate(winds)]
        power, steps = (
            [size * r["capacity_mw"] * hour[r["profile"]] for hour in hours],
            self.steps(r, future, year),
        )
        outputs = [
            (lp.column(0, mw * share, cost), t, asset.place, 1)
            for t, mw in enumerate(power)
            for share, cost in steps
        ]
        if r["energy_profile"]:
            limit = size * r["capacity_mw"] * sum(hour[r["energy_profile"]] for hour in hours)
            lp.row([(j, 1) for j, *_ in outputs], 0, limit)
        if "energy_mwh" not in r:
            return outputs
        charges, levels = (
            [lp.column(0, mw) for mw in power],
            [lp.column(0, size * r["energy_mwh"]) for _ in hours],
        )
        for (discharge, t, *_), charge in zip(outputs, charges, strict=True):
            lp.row([(discharge, 1), (charge, 1)], 0, power[t])
            lp.row(
                [(levels[t], 1), (levels[t - 1], -1), (charge, -r["efficiency"] / 100), (discharge, 1)], 0, 0
            )
        return outputs + [(charge, t, asset.place, -1) for t, charge in enumerate(charges)]

    def day(self, future, year, assets, lines_out, hours):
        """The LP, the balance row of each hour and bus, and the company's columns."""
        lp, case = Program(), self.case
        terms = {(t, bus): [] for t in range(len(hours)) for bus in self.buses}
        ours = []
        for asset in assets:
            columns = self.add_asset(lp, asset, hours, future, year)
            ours += columns * asset.ours
            for j, t, bus, way in columns:
                terms[t, bus].append((j, way))
        for t in range(len(hours)):
            angle = {
                bus: lp.column(*((0, 0) if n == 0 else (-math.inf, math.inf)))
                for bus, n in self.buses.items()
            }
            for k, line in enumerate(self.lines):
                if k not in lines_out and serves(line, year):
                    a, b, susceptance, limit = (
                        line["from_bus"],
                        line["to_bus"],
                        line["susceptance"],
                        line["capacity_mw"] or math.inf,
                    )
                    flow = lp.column(-limit, limit)
                    shift = -case.setting("base_mva") * susceptance * math.radians(line["phase_shift"])
                    lp.row([(flow, 1), (angle[a], -susceptance), (angle[b], susceptance)], shift, shift)
                    terms[t, a].append((flow, -1))
                    terms[t, b].append((flow, 1))
        loads = sorted(
            (r for r in case.records("loads") if r["year"] in (None, year)),
            key=lambda r: r["year"] is not None,
        )
        profile, peak, balance = {r["bus"]: r["profile"] for r in loads}, self.peaks(future, year), {}
        for (t, bus), own in terms.items():
            load = peak[self.buses[bus]] * hours[t][profile.get(bus)]
            shed, embedded = (
                lp.column(0, max(load, 0), case.setting("value_of_lost_load")),
                lp.column(0, max(-load, 0)),
            )
            balance[t, bus] = lp.row([*own, (shed, 1), (embedded, 1)], max(load, 0), max(load, 0))
        return lp, balance, ours

    def markets(self, future, year, standing, choose=list):
        assets = self.generators(year, standing)
        for probability, out in self.outage_states(year, standing, assets):
            up = [asset for j, asset in enumerate(assets) if j not in out]
            lines_out = {thing[1] for thing in out if isinstance(thing, tuple) and thing[0] == "line"}
            for weight, hours in self.days.values():
                lp, balance, ours = self.day(future, year, up, lines_out, hours)
                highs = lp.loaded()
                highs.run()
                assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
                x, prices = highs.getSolution().col_value, highs.getSolution().row_dual
                earned = sum(
                    x[j] * (way * prices[balance[t, bus]] - lp.columns[j][2]) for j, t, bus, way in ours
                )
                profit = earned / (1 - self.hair)
                yield probability * weight, profit, highs.getObjectiveValue() - self.hair * profit
