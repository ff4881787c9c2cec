"""Times the first release beside this tree, each in a process of its own, with the same few lines."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from functools import cache
from pathlib import Path

from tests.paths import ROOT

RELEASE = "5baf622"
_TIMING = """
import json, sys, time
from pathlib import Path
from tests.benchmarks.speed import *
data, times = Path(sys.argv[1]), []
case = {case}
for _ in range({repeats}):
    forget()
    monitor, started = Recorder(), time.perf_counter()
    result = solve(case, Options(explain=False, time_limit={limit}), monitor)
    times.append(time.perf_counter() - started)
cleared = [line.split()[-3] for line in monitor.lines if line.endswith("markets cleared")][-1]
print(json.dumps([min(times), result.expected_profit, int(cleared.replace(",", ""))]))
"""


@cache
def _checkout():
    folder = tempfile.TemporaryDirectory()
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder.name, filter="data")
    return folder


def _python(tree, *arguments):
    environment = {**os.environ, "PYTHONPATH": str(tree)}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(
        command, cwd=tree, env=environment, capture_output=True, text=True, check=True
    ).stdout


def trees():
    return Path(_checkout().name), ROOT


def solve_in(tree, case, data, repeats=1, limit=None):
    """Seconds, profit and markets cleared. `case` is code that both trees' `speed` modules can run."""
    return json.loads(_python(tree, "-c", _TIMING.format(case=case, repeats=repeats, limit=limit), data))


def command_seconds(tree, *arguments, repeats=1):
    """The least time of a whole `gep` process, and its JSON."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        output = _python(tree, "-c", "from gep_desktop.cli._main import main; main()", *arguments, "--json")
        times.append(time.perf_counter() - started)
    return min(times), json.loads(output)
