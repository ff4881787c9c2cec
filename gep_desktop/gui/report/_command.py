"""`gep-desktop --report OUT.pdf PROJECT`: the report of a project's last run, with no window."""

import os
import sys
from pathlib import Path

from PySide6.QtWidgets import QApplication

from gep_desktop.basics import InputError
from gep_desktop.gui.common import themes
from gep_desktop.gui.report._report import write_report
from gep_desktop.projects import load_project


def run_report(project: Path, output: Path) -> int:
    """Returns the exit code."""
    # Qt's offscreen platform needs no display, but finds no fonts on Windows, which always has one.
    if sys.platform != "win32":
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    try:
        if output.suffix.casefold() != ".pdf":
            raise InputError(f"{output}: give the report a name ending in .pdf.")
        if not (runs := load_project(project).runs):
            raise InputError(f"{project.name} holds no run. Open it, press Run and save it.")
        application = QApplication(sys.argv[:1])
        themes.apply("light")
        write_report(runs[-1], output, [f"{runs[-1].name} of {runs[-1].created:%Y-%m-%d, %H:%M}"])
        application.shutdown()
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    return 0
