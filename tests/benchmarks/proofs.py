"""Counts false proofs on the wide cases:  python -m tests.benchmarks.proofs [CASES [FIRST_SEED]]"""

import sys
from collections import Counter

from gep_desktop.basics import InputError
from gep_desktop.planning import solve
from gep_desktop.results import Options
from tests.exact import HAIR, Exact
from tests.exact import exact as fraction
from tests.wide_cases import wide_case


def verdicts(seed, hair=HAIR):
    """For each method: how it ended, and whether its plan and its figure are the exact ones."""
    case = wide_case(seed)
    exact = Exact(case, hair)
    try:
        best = exact.ranking()[0]
    except ArithmeticError:
        best = None
    for method in ("decomposition", "milp"):
        try:
            result = solve(case, Options(method=method, workers=1, explain=False))
        except InputError:
            yield method, "refused", best is None
            continue
        values = (result.objective, exact.objective(result.plan)) if best is not None else ()
        right = bool(values) and all(abs(value - best) <= max(1.0, 1e-6 * abs(best)) for value in values)
        checked = any("checked by pricing" in notice for notice in result.notices)
        yield method, result.status + ", checked by pricing" * checked, right


def main(count=2000, first=0):
    counts = Counter()
    for seed in range(first, first + count):
        found = list(verdicts(seed))
        if not all(right for *_, right in found):
            # Fractions can part two figures that differ in the 15th digit, which doubles must call a tie.
            again = verdicts(seed, fraction(1e-12))
            found = [(method, f"{ending}, with ties to 12 digits", right) for method, ending, right in again]
        for verdict in found:
            counts[verdict] += 1
            if not verdict[2] or verdict[1] == "gap_limit":
                print(seed, *verdict, flush=True)
    for (method, ending, right), cases in sorted(counts.items()):
        print(f"{method}, {ending}, {'right' if right else 'WRONG'}: {cases}")
    return any(not right and ending != "gap_limit" for _, ending, right in counts)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
