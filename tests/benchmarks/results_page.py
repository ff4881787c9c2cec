"""The longest the event loop goes unanswered while each tab of the Results page is first shown.

    python tests/benchmarks/results_page.py [CASE]...

CASE is anything that can be imported; one without candidates is priced as it stands. Needs a display;
QT_QPA_PLATFORM=offscreen also works. Exits with 1 if a stall is over the target.
"""

import os
import sys
import tempfile
from datetime import datetime
from functools import partial
from pathlib import Path

from responsiveness import STALL_TARGET_MS, idling, longest_stall

EXAMPLE = Path(__file__).parents[2] / "cases" / "rts24-three-years.xlsx"


def run_of(path):
    from gep_desktop.jobs._job import Job
    from gep_desktop.jobs._process import JobProcess
    from gep_desktop.projects._load import load_case
    from gep_desktop.projects._project import Run

    case, process = load_case(path)[0], JobProcess()
    kind = "solve" if case.records("candidate_units") + case.records("candidate_farms") else "evaluate"
    ending = process.run(Job(kind, case), lambda *_: None, lambda: False)
    process.close()
    assert ending.outcome, ending.error
    return Run(Path(path).stem, datetime.now(), case, ending.outcome)


def doing(action, seconds=0.4):
    action()
    yield
    yield from idling(seconds)


def zooming(diagram):
    while diagram.state is None:
        yield
    for factor in [0.8] * 10 + [1.25] * 10:
        diagram.plotItem.vb.scaleBy((factor, factor))
        yield


def stalls(run):
    from gep_desktop.gui.results._network_pane import NetworkPane
    from gep_desktop.gui.shell._main_window import MainWindow
    from gep_desktop.projects._project import Project

    window = MainWindow()
    window.resize(1366, 740)
    window.show()
    window.document.load(Project(run.case))
    print(f"{f'{run.name}, {len(run.case.buses):,} buses':<48}{'longest':>12}{'median':>10}{'over':>9}")
    longest_stall("Just after opening (no target)", idling(2))
    view = window.results
    longest = [longest_stall("The result arrives", doing(lambda: window.document.add_run(run)))]
    for tab in range(1, view.tabs.count()):
        longest.append(longest_stall(view.tabs.tabText(tab), doing(partial(view.tabs.setCurrentIndex, tab))))
    diagram = view.open_pane(NetworkPane).diagram
    longest.append(longest_stall("Lay out and zoom the diagram", zooming(diagram)))
    window.shutdown()
    window.hide()
    return max(longest)


if __name__ == "__main__":
    from gep_desktop.gui.common._settings import HOME_VARIABLE
    from gep_desktop.gui.shell._application import Application

    with tempfile.TemporaryDirectory() as home:
        os.environ[HOME_VARIABLE] = home
        runs = [run_of(path) for path in sys.argv[1:] or [EXAMPLE]]
        app = Application()
        sys.exit(max(map(stalls, runs)) > STALL_TARGET_MS)
