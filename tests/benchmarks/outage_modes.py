"""Prints the comparison of outage modes in docs/model.md:  python -m tests.benchmarks.outage_modes"""

from gep_desktop.basics._money import millions, percent
from gep_desktop.case._schema import OUTAGE_MODES
from gep_desktop.planning._solve import solve
from gep_desktop.results._control import Options
from gep_desktop.valuation._evaluate import evaluate
from tests.builders import reference


def main():
    case = reference("rts24-failures").with_settings(samples=10_000)
    print(
        "| Outages | Probability covered | Best plan | Its expected profit | On fresh draws, 95 % interval |"
    )
    print("|---" * 5 + "|")
    for mode in OUTAGE_MODES:
        best = solve(case.with_settings(outages=mode), Options(explain=False))
        assert best.status == "optimal"
        fresh = evaluate(case.with_settings(outages="sampled"), best.plan).sampled
        plan = ", ".join(build.location for build in best.plan)
        cells = [f"`{mode}`", percent(best.probability_covered, 0), plan, millions(best.expected_profit, 2)]
        print(
            "| " + " | ".join([*cells, f"{fresh.low / 1e6:.2f} to {millions(fresh.high, 2)}"]) + " |",
            flush=True,
        )


if __name__ == "__main__":
    main()
