"""The `gep-desktop` command. Solver processes import this module again, so it must not import Qt."""

import argparse
import multiprocessing
import sys
from pathlib import Path

from gep_desktop import __version__
from gep_desktop.jobs import ensure_streams


def main() -> None:
    ensure_streams()
    # In a frozen program, this is where a solver process parts ways with the window.
    multiprocessing.freeze_support()
    parser = argparse.ArgumentParser(prog="gep-desktop", description="Opens the GEP Desktop window.")
    parser.add_argument("file", nargs="?", type=Path, help="a .gep project, or a file to import")
    parser.add_argument("--self-test", action="store_true", help="check the installation and exit")
    parser.add_argument(
        "--report", type=Path, metavar="OUT.pdf", help="write the report of the project's last run and exit"
    )
    parser.add_argument("--version", action="version", version=f"GEP Desktop {__version__}")
    arguments = parser.parse_args()
    if arguments.self_test:
        from gep_desktop.gui.shell import run_self_test

        sys.exit(run_self_test())
    if arguments.report:
        if arguments.file is None:
            parser.error("--report needs a .gep project")
        from gep_desktop.gui.report import run_report

        sys.exit(run_report(arguments.file, arguments.report))
    from gep_desktop.gui.shell import run_window

    sys.exit(run_window(arguments.file))
