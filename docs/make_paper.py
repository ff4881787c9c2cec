"""Writes docs/paper.md: runs the paper's three studies and sets the results beside its tables."""

import argparse
from dataclasses import dataclass
from pathlib import Path

from gep_desktop.basics._resources import bundled
from gep_desktop.case._case import Case, Table
from gep_desktop.projects._load import load_case
from gep_desktop.results._control import Options
from gep_desktop.results._result import Build, Plan, Result
from gep_desktop.results._study import Study, Sweep, SweepPoint
from gep_desktop.studies._gain import gain, gain_percent
from gep_desktop.studies._parameters import PARAMETERS, case_at
from gep_desktop.studies._sweep import run_sweep
from gep_desktop.valuation._evaluate import evaluate


@dataclass(frozen=True)
class Printed:
    """A row of the paper. Plans list locations, with a slash between years; profits are in M$."""

    value: float
    naive_plan: str
    naive_profit: float
    plan: str
    profit: float
    gain_percent: float | None


ONE_YEAR = (
    Printed(15, "n2 n2 n7 n7", 3.93, "n1 n7 n7 n7", 4.42, 12.3),
    Printed(16, "n1 n2 n7", 2.61, "n1 n7 n7 n7", 3.04, 16.5),
    Printed(17, "n2 n7", 1.72, "n2 n7", 1.72, 0),
    Printed(18, "n7", 0.63, "n1 n7", 0.97, 53.1),
    Printed(19, "n7", 0.31, "n1 n7", 0.43, 38.2),
    Printed(20, "n7", 0.10, "n2", 0.27, 159.6),
    Printed(21, "-", 0, "n2", 0.19, None),
    Printed(22, "-", 0, "n2", 0.11, None),
    Printed(23, "-", 0, "n1", 0.04, None),
    Printed(24, "-", 0, "n2", 0.01, None),
)
THREE_YEARS = (
    Printed(15, "n2 n7 / - / -", 49.97, "n1 n7 / - / -", 53.20, 6.5),
    Printed(16, "n2 n7 / - / -", 45.64, "n1 / - / -", 51.64, 13.2),
    Printed(17, "n2 n7 / - / -", 41.32, "n1 / - / -", 50.79, 22.9),
    Printed(18, "n2 n7 / - / -", 35.65, "n1 / - / -", 49.94, 40.1),
    Printed(19, "n7 / - / n1", 29.88, "n1 / - / -", 49.18, 64.6),
    Printed(20, "- / n1 / n7", 40.59, "n1 / - / -", 48.50, 19.5),
    Printed(21, "- / n1 / -", 46.28, "n1 / - / -", 47.84, 3.4),
    Printed(22, "- / - / n1", 33.55, "n1 / - / -", 47.18, 40.6),
    Printed(23, "- / - / n1", 33.25, "n1 / - / -", 46.54, 40.0),
    Printed(24, "- / - / n1", 33.03, "n1 / - / -", 46.12, 39.6),
)
WIND = (
    Printed(100, "n7 n8", 7.92, "n2 n8", 9.21, 16.3),
    Printed(110, "n7 n8", 5.80, "n2 n8", 9.06, 56.2),
    Printed(120, "n7 n8", 4.07, "n2 n8", 8.93, 119.5),
    Printed(130, "n2 n8", 8.87, "n8", 9.29, 4.7),
)

PAGE = """\
# Our results beside the paper's

The paper is Pineda, Morales, Ding and Østergaard, *Impact of Equipment Failures and Wind Correlation on
Generation Expansion Planning*. This command runs its three studies on the workbooks in `cases/` and writes
this page:

```
python docs/make_paper.py
```

Profits are in M$. A plan lists the buses built at, with a slash between years and a dash for nothing. The
naive plan is made ignoring failures or correlation and priced with them. A plan of ours in **bold** differs
from the paper's. [Studies](studies.md) describes the method.

## Failures, one year

Up to four units of 50 MW at n1, n2 or n7: `gep study failures cases/rts24-failures.xlsx --costs 15:24:1`.

{one_year}

## Failures, three years

Up to two units of 100 MW: `gep study failures cases/rts24-three-years.xlsx --costs 15:24:1`.

{three_years}

We do not know why the naive plans differ.

## Wind correlation

**The wind speeds are synthetic.** The paper does not print its NREL speeds of 2006. Ours are 200 draws from a
Weibull distribution (9.6 m/s, shape 2.2) under a Gaussian copula with the paper's correlations. Profits and
the gain depend on the speeds, so this table shows the method and does not reproduce the paper's figures.

Up to two farms at n1, n2, n7 or n8: `gep study wind cases/rts24-wind.xlsx --turbines 100:130:10`.

{wind}

The naive plan also depends on how the uncorrelated set is ordered. The table uses seed 1.
{seeds}

## Inferred inputs

The paper does not give these. They were chosen to fit its tables, so the agreement above is not an
independent test of them.

| Input | Value | Evidence |
|---|---|---|
| Value of lost load | 500 $/MWh | 300 or 1,000 miss rows by about 0.15 and 0.5 M$ |
| Outage rate of new units | 5 % | 4 % fits nearly as well |
| Base year of the three-year case | Year 1 is 5 % above the load table, and undiscounted | With no growth in year 1, profits are under half |

## Corrections

| The paper | Here | Evidence |
|---|---|---|
| Lists line n13-n23 twice | The first (10.2 p.u., 200 MW) is n12-n23 | As printed, load is shed with nothing out, and profits are several times the published ones |
| Says that no single failure sheds load | Load is shed | Its data shed {shed:,.0f} MWh a year in expectation with no candidates |
| Leaves line status out of the dual constraint of the angle | Included | Derivation |
| Has signs of the wind duals that disagree between equations, and dispatch for availability in the last wind identity | Rent = -(dual of the upper bound) x available power | Derivation |
| Concludes with a gain of 156 % | Compared with 159.6 % | Its own table |

Single outages cover {covered:.0f} % of the probability in this system. Like the paper, these studies drop the
states with two or more things out, and scale the rest up.
"""  # noqa: E501


def spelled(plan: Plan, case: Case) -> str:
    years = (sorted(build.location for build in plan if build.year == year) for year in case.years)
    return " / ".join(" ".join(locations) or "-" for locations in years)


def priced(case: Case, candidate: str, plan: str) -> float:
    """Our profit for a plan of the paper's, in M$."""
    years = zip(case.years, plan.split("/"), strict=True)
    builds = [Build(candidate, at, year) for year, text in years for at in text.split() if at != "-"]
    return evaluate(case, tuple(builds), Options(explain=False)).expected_profit / 1e6


def table(case: Case, study: Study, rows: tuple[Printed, ...]) -> list[str]:
    def pair(printed_plan: str, printed_profit: float, ours: Result) -> list[str]:
        plan = spelled(ours.plan, case)
        marked = plan if plan == printed_plan else f"**{plan}**"
        return [printed_plan, marked, f"{printed_profit:.2f}", f"{ours.expected_profit / 1e6:.3f}"]

    topics = ("Naive plan", "Its profit", "Best plan", "Its profit", "Gain")
    lines = [
        [PARAMETERS[study.sweep.parameter].header, *(h for t in topics for h in (f"{t}: paper", "ours"))]
    ]
    lines.append(["---"] * len(lines[0]))
    for row, point in zip(rows, study.points, strict=True):
        share = gain_percent(point)
        gains = [
            "-" if row.gain_percent is None else f"{row.gain_percent:.1f} %",
            f"{gain(point) / 1e6:.3f} M$" if share is None else f"{share:.1f} %",
        ]
        naive, best = (
            pair(row.naive_plan, row.naive_profit, point.naive),
            pair(row.plan, row.profit, point.best),
        )
        lines.append([f"{row.value:g}", *naive, *best, *gains])
    return [f"| {' | '.join(line)} |" for line in lines]


def agreement(case: Case, study: Study, rows: tuple[Printed, ...]) -> list[str]:
    pairs = list(zip(rows, study.points, strict=True))
    same_best = sum(spelled(point.best.plan, case) == row.plan for row, point in pairs)
    same_naive = sum(spelled(point.naive.plan, case) == row.naive_plan for row, point in pairs)
    proven = sum(point.best.status == "optimal" for point in study.points)
    misses = [
        priced(case_at(case, study.sweep, row.value), study.sweep.candidate, plan) - profit
        for row in rows
        for plan, profit in ((row.naive_plan, row.naive_profit), (row.plan, row.profit))
    ]
    shares = [100 * (point.best.expected_profit / 1e6 / row.profit - 1) for row, point in pairs]
    # The one-year profits are printed too coarsely for percentages.
    relative = f"- Our best profits differ from the paper's by {min(shares):+.1f} to {max(shares):+.1f} %."
    return [
        f"- Of {len(rows)} rows, the best plan is the paper's in {same_best} and the naive plan in "
        f"{same_naive}. Our best plan is proven optimal in {proven}.",
        f"- Priced here, the paper's own plans earn from {min(misses):+.3f} to {max(misses):+.3f} M$ "
        "against its printed profits.",
        *([relative] if min(row.profit for row in rows) > 1 else []),
    ]


def differences(case: Case, sweep: Sweep, row: Printed, point: SweepPoint) -> list[str]:
    true, at = case_at(case, sweep, row.value), f"- At {PARAMETERS[sweep.parameter].spell(row.value)}"
    lines = []
    if spelled(point.best.plan, case) != row.plan:
        lead = point.best.expected_profit / 1e6 - priced(true, sweep.candidate, row.plan)
        lines.append(f"{at} our best plan earns {lead:.3f} M$ more than the paper's does here.")
    if sweep.ignoring == "failures" and (naive := spelled(point.naive.plan, case)) != row.naive_plan:
        blind = true.with_settings(outages="none")
        ours, theirs = (priced(blind, sweep.candidate, plan) for plan in (naive, row.naive_plan))
        lines.append(
            f"{at} and with no failures, our naive plan earns {ours:.3f} M$, the paper's {theirs:.3f}."
        )
    return lines


def section(name: str, rows: tuple[Printed, ...], parameter: str, ignoring: str) -> str:
    case = example(name)
    study = run_sweep(case, Sweep(parameter, tuple(row.value for row in rows), ignoring=ignoring))
    lines = [*table(case, study, rows), "", *agreement(case, study, rows)]
    for row, point in zip(rows, study.points, strict=True):
        lines += differences(case, study.sweep, row, point)
    return "\n".join(lines)


def other_seeds() -> str:
    case, turbines, seeds = example("rts24-wind"), WIND[0].value, range(2, 6)
    points = [
        run_sweep(case, Sweep("turbines", (turbines,), None, "correlation", seed)).points[0] for seed in seeds
    ]
    found = ", ".join(f"{spelled(p.naive.plan, case)} ({gain_percent(p):.1f} %)" for p in points)
    return (
        f"At {turbines} turbines, seeds {seeds[0]} to {seeds[-1]} give these naive plans and gains: {found}."
    )


def example(name: str) -> Case:
    return load_case(bundled("cases") / f"{name}.xlsx")[0]


def page() -> str:
    case = example("rts24-failures")
    unbuilt = evaluate(case, (), Options(explain=False))
    as_printed = evaluate(case.with_tables(Table("candidate_units")), (), Options(explain=False))
    return PAGE.format(
        one_year=section("rts24-failures", ONE_YEAR, "marginal_cost", "failures"),
        three_years=section("rts24-three-years", THREE_YEARS, "marginal_cost", "failures"),
        wind=section("rts24-wind", WIND, "turbines", "correlation"),
        seeds=other_seeds(),
        shed=as_printed.years[0].energy_not_served,
        covered=100 * unbuilt.probability_covered,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", nargs="?", type=Path, default=Path(__file__).with_name("paper.md"))
    parser.parse_args().output.write_text(page(), encoding="utf-8", newline="\n")
