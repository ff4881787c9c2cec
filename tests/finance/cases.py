"""Random cases under `cash flow`, and their NPV worked out one unit and one year at a time."""

import random
from functools import cache

import numpy as np

from gep_desktop.case import Table
from tests.plain import Plain
from tests.random_cases import random_case


@cache
def financed(seed):
    pick = random.Random(seed).choice
    case = random_case(seed, extended=seed % 2 == 1, outages=pick(["none", "single"]))
    offers = [
        r | {"payback_years": pick([2.0, 6.0, 20.0]), "capacity_payment": pick([0.0, 40.0])}
        for r in case.records("candidate_units")
    ]
    return case.with_tables(Table.of("candidate_units", offers)).with_settings(
        cost_method="cash flow",
        risk_weight=0.0,
        discount_rate=pick([0.0, 8.0, 8.0]),
        tax_rate=pick([0.0, 30.0]),
        beyond_horizon=("cost recovery", "last year repeats", "nothing")[seed % 3],
    )


class PlainNpv(Plain):
    def npv(self, plan):
        weights = np.array([future["weight"] for future in self.futures])
        return weights @ [self.npv_in(future, plan) for future in range(len(weights))] / weights.sum()

    def repeats(self):
        if self.case.setting("beyond_horizon") != "last year repeats":
            return 0
        years, left = self.case.years, []
        for r in self.candidates.values():
            first = max(years[0] + r["lead_time"], r["earliest_year"] or years[0])
            if first <= min(years[-1], r["latest_year"] or years[-1]):
                left.append(int(first + r["payback_years"] - years.stop))
        return min((n for n in left if n > 0), default=0)

    def npv_in(self, future, plan):
        case, years, repeats = self.case, self.case.years, self.repeats()
        growth, tax = 1 + case.setting("discount_rate") / 100, case.setting("tax_rate") / 100
        chosen = list(plan)
        for build in self.committed:
            chosen.remove(build)

        def at_end(year):
            return growth ** (years[0] - year - 1)

        def market(builds, year):
            standing = tuple(sorted((b.candidate, b.location) for b in builds if b.year <= year))
            return self.year_figures(future, year, standing)[0]

        cash = {year: market(plan, year) - market(self.committed, year) for year in years}
        value = 0.0
        for b in chosen:
            r = self.candidates[b.candidate]
            life, factor = int(r["payback_years"]), self.futures[future]["investment_factor"]
            capital = self.capital(b.candidate) * factor
            annuity = capital / sum(growth**-k for k in range(1, life + 1))
            listed = {
                row["year"]: row["annual_cost"] * factor
                for row in case.records("investment_costs")
                if (row["candidate"], row["location"]) == (b.candidate, b.location)
            }
            for year in range(b.year, years.stop):
                cash[year] += 1000 * self.size_mw(r) * (r["capacity_payment"] - r["fixed_om"])
                cash[year] -= listed.get(year, annuity) if listed else 0
            if listed:
                continue
            value -= capital * at_end(b.year - r["lead_time"] - 1)
            retires, end = b.year + life, years.stop + repeats
            value += sum(tax * capital / life * at_end(year) for year in range(b.year, min(retires, end)))
            if case.setting("beyond_horizon") != "nothing":
                value += sum(annuity * at_end(year) for year in range(end, retires))
                value -= sum(annuity * at_end(year) for year in range(max(retires, years.stop), end))
        repeated = range(years[0], years.stop + repeats)
        return value + sum((1 - tax) * cash[min(year, years[-1])] * at_end(year) for year in repeated)
