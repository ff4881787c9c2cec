"""Times the start of the installed program against a bare PySide6 and pyqtgraph window."""

import re
import statistics
import sys
import time
from pathlib import Path

from trial_desktop import Desktop, require, started, wait_until

_BARE = """
from PySide6.QtWidgets import QApplication
import pyqtgraph
app = QApplication([])
window = pyqtgraph.PlotWidget()
window.setWindowTitle("Bare window")
window.show()
app.exec()
"""
_ROUNDS = 7
_MOST_RATIO = 2


def _start(desktop: Desktop, title: str, *command: object) -> float:
    variables = {**desktop.own, "GEP_DESKTOP_HOME": str(desktop.folder / "timing")}
    began = time.perf_counter()
    with started(*command, env=variables, cwd=desktop.folder) as program:
        desktop.wait_for(title)
        seconds = time.perf_counter() - began
        libraries = Path(f"/proc/{program.pid}/maps").read_text(encoding="utf-8")
    require("libQt6Widgets" in libraries, "the window belongs to another process")
    early = set(re.findall(r"/(highspy|pandas|pyomo|scipy)/", libraries))
    require(not early, f"{', '.join(early)} was loaded before the window showed")
    wait_until(lambda: not desktop.window(title), "the window to go")
    return seconds


def check_start(desktop: Desktop, program: Path) -> str:
    """The two take turns, so that both meet the same load. The first round only warms the disk cache."""
    rounds = [
        (_start(desktop, "GEP Desktop", program), _start(desktop, "Bare window", sys.executable, "-c", _BARE))
        for _ in range(_ROUNDS + 1)
    ]
    ours, bare = map(statistics.median, zip(*rounds[1:], strict=True))
    figures = f"{ours:.2f} s against {bare:.2f} s, ratio {ours / bare:.2f}"
    require(ours <= _MOST_RATIO * bare, figures)
    return f"{figures}; no solver library loaded"
