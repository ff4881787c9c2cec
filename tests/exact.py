"""The model in exact fractions, for cases whose range of sizes no floating-point LP can be trusted with."""

import math
from fractions import Fraction
from functools import cache

from tests.plain import Plain, serves

HAIR = Fraction(1, 10**20)


def exact(number):
    """The decimal that was meant."""
    return Fraction(f"{number:.13g}")


def solved(matrix, right):
    rows = [[*row, *more] for row, more in zip(matrix, right, strict=True)]
    for i in range(len(rows)):
        rows[i] = [value / rows[i][i] for value in rows[i]]
        rows = [
            row if k == i else [a - row[i] * b for a, b in zip(row, rows[i], strict=True)]
            for k, row in enumerate(rows)
        ]
    return [row[len(rows) :] for row in rows]


def cheapest(costs, tops, rows):
    """Dual simplex on a tableau. Rows are (coefficients, low, high). Returns the cost and the rows' duals."""
    count = len(costs)
    bounds = [(0, top) for top in tops] + [row[1:] for row in rows]
    reduced = [cost + HAIR**2 * (j + 1) ** 2 for j, cost in enumerate(costs)]
    free, basic, table = list(range(count)), list(range(count, len(bounds))), [list(row[0]) for row in rows]
    while True:
        at = [bounds[j][cost < 0] for j, cost in zip(free, reduced, strict=True)]
        values = [sum(a * x for a, x in zip(row, at, strict=True) if x) for row in table]
        broken = [(j, i) for i, j in enumerate(basic) if not bounds[j][0] <= values[i] <= bounds[j][1]]
        if not broken:
            duals = dict(zip(free, reduced, strict=True))
            return sum(c * x for c, x in zip(reduced, at, strict=True)), [
                duals.get(count + i, 0) for i in range(len(rows))
            ]
        leaving, i = min(broken)
        way, row = 1 if values[i] < bounds[leaving][0] else -1, table[i]
        movable = [k for k, j in enumerate(free) if bounds[j][0] < bounds[j][1]]
        helping = [
            (abs(reduced[k] / row[k]), k) for k in movable if way * row[k] * (-1 if reduced[k] < 0 else 1) > 0
        ]
        if not helping:
            raise ArithmeticError("infeasible")
        k = min(helping)[1]
        pivot = [-a / row[k] for a in row]
        pivot[k] = 1 / row[k]
        *table, reduced = (
            [a * (n != k) + old[k] * p for n, (a, p) in enumerate(zip(old, pivot, strict=True))]
            if old[k]
            else old
            for old in (*table, reduced)
        )
        table[i], free[k], basic[i] = pivot, leaving, free[k]


class Exact(Plain):
    def __init__(self, case, hair=HAIR):
        super().__init__(case, hair)
        self.network = cache(self.network)

    def network(self, out):
        """Each row's shift factors by bus, its value with no injection, and its limit."""
        count, base = len(self.buses), exact(self.case.setting("base_mva"))
        lines = [
            (self.buses[r["from_bus"]], self.buses[r["to_bus"]], exact(r["susceptance"]), r)
            for k, r in enumerate(self.lines)
            if k not in out
        ]
        island = list(range(count))
        for a, b, *_ in lines * count:
            island[a] = island[b] = min(island[a], island[b])
        # Grounding each island's first bus changes no flow while the island balances.
        matrix = [[exact(m == n == island[n]) for m in range(count)] for n in range(count)]
        driven = [exact(0)] * count
        shifts = [-base * b * exact(math.radians(r["phase_shift"])) for _, _, b, r in lines]
        for (a, b, susceptance, _), shift in zip(lines, shifts, strict=True):
            for one, other, way in ((a, b, 1), (b, a, -1)):
                matrix[one][one] += susceptance
                matrix[one][other] -= susceptance
                driven[one] -= way * shift
        angle = solved(matrix, [[exact(m == n) for m in range(count)] for n in range(count)])
        rows = [([exact(own == first) for own in island], 0, 0) for first in set(island)]
        for (a, b, susceptance, record), shift in zip(lines, shifts, strict=True):
            factors = [susceptance * (x - y) for x, y in zip(angle[a], angle[b], strict=True)]
            if record["capacity_mw"]:
                rows.append(
                    (
                        factors,
                        shift + sum(f * mw for f, mw in zip(factors, driven, strict=True)),
                        exact(record["capacity_mw"]),
                    )
                )
        return rows

    def markets(self, future, year, standing, choose=list):
        generators, case = self.generators(year, standing), self.case
        fuels = {
            r["group"]: r["factor"]
            for r in case.records("fuel_factors")
            if r["future"] == self.futures[future]["name"]
        }
        absent = {k for k, line in enumerate(self.lines) if not serves(line, year)}
        for probability, out in self.outage_states(year, standing, generators):
            network = self.network(
                frozenset(absent | {t[1] for t in out if isinstance(t, tuple) and t[0] == "line"})
            )
            up = [
                (g.bus, exact(g.cost * fuels.get(g.group, 1)), exact(g.mw[0]), g.ours)
                for j, g in enumerate(generators)
                if j not in out
            ]
            for level, hours in self.blocks:
                load = [exact(level) * exact(mw) for mw in self.peaks(future, year)]
                lost = exact(case.setting("value_of_lost_load"))
                offers = up + [(n, lost * (mw > 0), abs(mw), False) for n, mw in enumerate(load) if mw]
                rows = []
                for factors, constant, limit in network:
                    taken = sum(f * max(mw, 0) for f, mw in zip(factors, load, strict=True)) - constant
                    rows.append(([factors[offer[0]] for offer in offers], taken - limit, taken + limit))
                tops = [mw * (1 - self.hair * ours) for _, _, mw, ours in offers]
                cost, duals = cheapest([offer[1] for offer in offers], tops, rows)
                prices = [
                    sum(y * row[0][n] for y, row in zip(duals, network, strict=True))
                    for n in range(len(load))
                ]
                profit = sum(mw * max(prices[bus] - offer, 0) for bus, offer, mw, ours in up if ours)
                yield probability * hours, float(profit), float(cost)
