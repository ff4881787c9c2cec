"""Prints the tables in docs/benchmarks.md:  python -m tests.benchmarks [--data FOLDER] [ROW...]"""

import argparse
import os
import platform
import sys
from pathlib import Path

from tests.benchmarks import real_cases, speed
from tests.paths import PUBLIC_DATA

ROWS = {row.__name__: row for row in (*real_cases.ROWS, *speed.ROWS)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=", ".join(ROWS))
    parser.add_argument("--data", type=Path, default=PUBLIC_DATA, help="the folder of public data sets")
    arguments = parser.parse_args()
    if not arguments.data.is_dir():
        parser.error("Give --data. docs/benchmarks.md says what the folder holds.")
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print(
        "| Case | Target | Against (s) | Ours (s) | Result | Peak MB | Met | Answers agree |\n"
        + "|---" * 8
        + "|"
    )
    agreed = [ROWS[name](arguments.data.resolve()) for name in arguments.rows or ROWS]
    sys.exit(not all(agreed))


if __name__ == "__main__":
    main()
