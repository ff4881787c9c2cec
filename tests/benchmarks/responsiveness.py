"""The longest the window's event loop goes unanswered, and the time to the first window.

    python tests/benchmarks/responsiveness.py [--profiles]

Needs a display; QT_QPA_PLATFORM=offscreen also works. Exits with 1 if a target is missed.
With --profiles, only the year of profiles is measured.
"""

import faulthandler
import gc
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from itertools import chain, pairwise
from pathlib import Path

STALL_TARGET_MS = 100
START_TARGET = 2.0
ROWS, SITES = 87_600, 10
HOURS, PROFILES = 8784, 100

BARE_START = """
import os, pyqtgraph
app = pyqtgraph.mkQApp()
window = pyqtgraph.PlotWidget()
window.resize(1366, 740)
window.show()
app.processEvents()
window.repaint()
os._exit(0)
"""
OUR_START = """
import os
from gep_desktop.gui.shell._application import Application
def paint_and_leave(app):
    app.processEvents()
    (window,) = (widget for widget in app.topLevelWidgets() if widget.isVisible())
    window.welcome.repaint()
    os._exit(0)
Application.exec = paint_and_leave
from gep_desktop.gui._launch import main
try:
    main()
finally:
    os._exit(1)
"""


def start_ratio(repeats=7):
    seconds = {BARE_START: [], OUR_START: []}
    for _ in range(repeats):
        for code, times in seconds.items():
            began = time.perf_counter()
            subprocess.run([sys.executable, "-c", code], check=True)
            times.append(time.perf_counter() - began)
    bare, ours = map(statistics.median, seconds.values())
    print(
        f"First window: {ours:.2f} s, {ours / bare:.2f} x a bare PySide6 and pyqtgraph window ({bare:.2f} s)"
    )
    return ours / bare


def longest_stall(name, steps):
    """Takes one step at each turn of the event loop, and times the turns."""
    from PySide6.QtCore import QEventLoop, QTimer

    loop, timer, turns = QEventLoop(), QTimer(interval=5), [time.perf_counter()]
    used = [time.process_time()]

    def turn():
        turns.append(time.perf_counter())
        used.append(time.process_time())
        if next(steps, "end") == "end":
            loop.quit()

    timer.timeout.connect(turn)
    timer.start()
    loop.exec()
    timer.stop()
    gaps = [1000 * (later - earlier) for earlier, later in pairwise(turns)]
    # On a busy machine a turn also waits for a core. Its processor time shows how much is the program's own.
    own = 1000 * max(later - earlier for earlier, later in pairwise(used))
    print(f"{name:<48}{max(gaps):>9.0f} ms{statistics.median(gaps):>7.0f} ms{own:>11.0f} ms")
    return max(gaps)


def idling(seconds):
    end = time.perf_counter() + seconds
    while time.perf_counter() < end:
        yield


def solving(window, **options):
    window.runner.options = replace(window.runner.options, **options)
    before = len(window.document.runs)
    window.commands.run.trigger()
    while window.runner.busy:
        yield
    assert len(window.document.runs) > before
    yield from idling(1)


def stopping(window, after):
    window.runner.options = replace(window.runner.options, method="milp", time_limit=None)
    window.commands.run.trigger()
    yield from idling(after)
    pressed = time.perf_counter()
    window.commands.stop.trigger()
    while window.runner.busy:
        yield
    print(f"Stop answered after {time.perf_counter() - pressed:.2f} s")


def scrolling(view, seconds):
    bar, chance = view.verticalScrollBar(), random.Random(1)
    for _ in idling(seconds):
        bar.setValue(chance.randrange(bar.maximum()))
        yield


def editing_then_scrolling(view):
    from gep_desktop.gui.common._background import work_under_way

    began = time.perf_counter()
    view.grid.setData(view.grid.index(view.grid.rowCount() // 2, 2), "0.5")
    yield
    yield from scrolling(view, 4)
    while work_under_way():
        yield from scrolling(view, 0.5)
    print(f"Check and autosave were done after {time.perf_counter() - began:.1f} s of scrolling")


def with_ten_years_of_wind(case):
    from gep_desktop.case._case import Table

    chance, sites = random.Random(1), tuple(f"site {number}" for number in range(SITES))
    rows = tuple((str(hour), None, *(round(25 * chance.random(), 2) for _ in sites)) for hour in range(ROWS))
    places = Table.of("wind_sites", ({"site": site, "bus": "n1"} for site in sites))
    return case.with_tables(places, Table("wind_speeds", rows, sites))


def with_a_year_of_profiles(case):
    from gep_desktop.case import Table

    chance, names = random.Random(1), tuple(f"profile {number}" for number in range(PROFILES))
    rows = tuple(
        (f"day {h // 24 + 1}", None, *(round(chance.random(), 4) for _ in names)) for h in range(HOURS)
    )
    users = (
        Table.of(
            key,
            ({**row, "profile": name} for row, name in zip(case.records(key), names[first:], strict=False)),
        )
        for key, first in (("loads", 0), ("units", 50))
    )
    return case.with_tables(*users, Table("profiles", rows, names))


def doing(name, action):
    """For an action that turns the event loop itself while it waits."""
    from PySide6.QtCore import QTimer

    took = []

    def act():
        began = time.perf_counter()
        action()
        took.append(time.perf_counter() - began)

    QTimer.singleShot(0, act)
    while not took:
        yield
    print(f"{name} took {took[0]:.2f} s")


def until_checked(window):
    while window.inputs.reviewer.current is None:
        yield


def visiting_columns(view):
    for column in range(2, view.grid.columnCount(), 10):
        view.go_to(HOURS // 2, column)
        yield from idling(0.25)


def run_waits(window, case):
    """From Run to the result: with a new solver process, with the warm one, and after an edit."""
    from PySide6.QtCore import QEventLoop

    from gep_desktop.gui.common import _runner

    def wait():
        loop = QEventLoop()
        window.document.run_added.connect(loop.quit)
        began = time.perf_counter()
        window.commands.run.trigger()
        loop.exec()
        return time.perf_counter() - began

    table = case.table("candidate_units")
    window.runner.shutdown()
    cold = wait()
    window.runner.shutdown()
    window.runner.keep_warm()
    while not _runner._spare.ready:
        time.sleep(0.05)
    warm = wait()
    window.document.edit(
        case.with_tables(table.with_cell(0, table.spec.keys.index("investment_cost"), 380.0)), "edit"
    )
    again = wait()
    print(f"Run to result: {cold:.2f} s cold, {warm / cold:.2f} x warm, {again / cold:.2f} x after an edit")


def profile_stalls(window, case):
    from gep_desktop.projects import Project, save_project

    path = Path(os.environ["GEP_DESKTOP_HOME"]) / "year.gep"
    save_project(Project(with_a_year_of_profiles(case)), path)
    print(f"A year of {PROFILES} profiles takes {path.stat().st_size / 1e6:.1f} MB")
    window.document.load(Project())
    opening = chain(doing("Opening", lambda: window.files.open(path)), until_checked(window))
    longest = [longest_stall("Open 100 profiles, and check them", opening)]
    showing = chain(doing("Showing", lambda: window.inputs.show_table("profiles")), idling(1))
    longest.append(longest_stall("Turn to Profiles", showing))
    view = window.inputs.page.view
    return [
        *longest,
        longest_stall("Scroll them", scrolling(view, 2)),
        longest_stall("Preview one after another", visiting_columns(view)),
        longest_stall("Edit, and scroll during check and autosave", editing_then_scrolling(view)),
        longest_stall("Save them", doing("Saving", window.files.save)),
    ]


def stalls():
    from gep_desktop.gui.shell._application import Application
    from gep_desktop.gui.shell._main_window import MainWindow

    app = Application()
    window = MainWindow()
    window.resize(1366, 740)
    window.show()
    gc.freeze()  # as the program does once its window shows
    window.document.reset.connect(gc.freeze)
    window.runner.keep_warm()
    window.welcome.example_cards["rts24-failures"].click()
    example = window.document.case
    print(f"{'On ' + app.platformName():<48}{'longest':>12}{'median':>10}{'longest CPU':>14}")
    longest_stall("Just after opening an example (no target)", idling(2))
    if "--profiles" in sys.argv:
        longest = profile_stalls(window, example)
        window.shutdown()
        return max(longest)
    longest = [
        longest_stall("Solve by decomposition, and show the result", solving(window, method="decomposition")),
        longest_stall(
            "Solve by milp for 15 s, and show the result", solving(window, method="milp", time_limit=15)
        ),
        longest_stall("Solve by milp, and stop it", stopping(window, after=10)),
    ]
    window.runner.options = replace(window.runner.options, method="auto")
    run_waits(window, example)
    window.document.edit(with_ten_years_of_wind(window.document.case), "add wind")
    window.show_page(window.inputs)
    view = window.inputs.show_table("wind_speeds").view
    longest_stall("Just after adding 87,600 rows (no target)", idling(6))
    longest.append(longest_stall("Scroll 87,600 rows", scrolling(view, 3)))
    view.selectAll()
    longest.append(longest_stall("Scroll with all selected", scrolling(view, 3)))
    view.clearSelection()
    longest.append(longest_stall("Edit, and scroll during check and autosave", editing_then_scrolling(view)))
    longest += profile_stalls(window, example)
    window.shutdown()
    return max(longest)


if __name__ == "__main__":
    # A dialog that nobody answers would otherwise wait for ever.
    faulthandler.dump_traceback_later(300, exit=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ["GEP_DESKTOP_HOME"] = home
        met = ["--profiles" in sys.argv or start_ratio() <= START_TARGET, stalls() <= STALL_TARGET_MS]
    sys.exit(0 if all(met) else 1)
