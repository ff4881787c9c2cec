import subprocess
import sys
import threading

import psutil
import pytest

from gep_desktop.case._case import Case
from gep_desktop.jobs import _process
from gep_desktop.jobs._job import Job
from gep_desktop.jobs._process import Ending, JobProcess
from gep_desktop.results._control import Options
from gep_desktop.results._study import Study, Sweep, SweepPoint
from tests.jobs.misbehaving import INCUMBENT, Scripted
from tests.paths import ROOT


@pytest.fixture
def process():
    process = JobProcess()
    yield process
    process.close()


def run(process, job, *, stop_at_log=False):
    stop = threading.Event()
    return process.run(job, lambda kind, _: kind == "log" and stop_at_log and stop.set(), stop.is_set)


def test_a_job_that_listens_is_asked_first_and_its_process_serves_again(process):
    assert run(process, Scripted(script="pid listen"), stop_at_log=True).outcome.status == "optimal"
    assert run(process, Scripted()).outcome.expected_profit == 1.0


def test_a_deaf_solve_is_ended_and_keeps_its_incumbent(process):
    assert run(process, Scripted(script="incumbent pid hang"), stop_at_log=True) == Ending(INCUMBENT)
    assert not process.alive


def test_a_deaf_sweep_is_ended_and_keeps_its_finished_points(process):
    sweep = Sweep("marginal_cost", (1.0, 2.0))
    ending = run(process, Scripted("sweep", sweep=sweep, script="point incumbent pid hang"), stop_at_log=True)
    assert ending == Ending(Study(sweep, (SweepPoint(1.0, INCUMBENT),)))


def test_a_solve_far_past_its_time_limit_is_ended(process, monkeypatch):
    monkeypatch.setattr(_process, "OVERRUN_SECONDS", 0)
    outcome = run(process, Scripted(options=Options(time_limit=0.1), script="incumbent hang")).outcome
    assert (outcome.plan, outcome.status, outcome.gap) == (INCUMBENT.plan, "time_limit", 0.5)


def test_a_child_that_dies_is_reported_with_what_it_had_found(process):
    ending = run(process, Scripted(script="incumbent die"))
    assert ending.outcome == INCUMBENT
    assert "ended unexpectedly (exit code 9)" in ending.error


def test_a_bug_after_a_first_plan_is_reported_and_is_not_called_a_time_limit(process):
    ending = run(process, Scripted(script="incumbent raise"))
    assert (ending.outcome, ending.error) == (INCUMBENT, "The run failed: a bug")


def test_a_bug_comes_with_its_traceback_and_bad_input_without(process):
    bug = run(process, Scripted(script="raise"))
    assert (bug.outcome, bug.error) == (None, "The run failed: a bug")
    assert "ZeroDivisionError" in bug.details
    bad = run(process, Job("solve", Case.of(units=[{"name": "a", "bus": "b", "capacity_mw": "lots"}])))
    assert "lots" in bad.error
    assert not bad.details


def test_the_child_exits_when_its_parent_is_killed():
    code = (
        "from gep_desktop.jobs._process import JobProcess; from tests.jobs.misbehaving import Scripted;"
        "JobProcess().run(Scripted(script='pid hang'), lambda _, lines: print(*lines, flush=True), bool)"
    )
    with subprocess.Popen([sys.executable, "-c", code], cwd=ROOT, stdout=subprocess.PIPE) as parent:
        child = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
        # The child shares this pipe, which therefore ends only when the child has.
        assert parent.communicate(timeout=20)[0] == b""
    try:
        child.wait(1)
    except psutil.TimeoutExpired:
        assert child.status() == psutil.STATUS_ZOMBIE
