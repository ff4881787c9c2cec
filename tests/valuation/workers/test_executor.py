import multiprocessing
import socket
import threading
from dataclasses import replace

import pytest

from gep_desktop.basics import InputError
from gep_desktop.planning._solve import solve
from gep_desktop.results._control import Options
from gep_desktop.results._study import Sweep
from gep_desktop.studies._sweep import run_sweep
from gep_desktop.valuation._pricing import forget
from tests.builders import Recorder, one_bus, reference


def test_results_do_not_depend_on_the_number_of_workers():
    results = []
    before = set(multiprocessing.active_children())
    for workers in (1, 3):
        forget()
        monitor = Recorder()
        results.append(
            replace(solve(reference("rts24-three-years"), Options(workers=workers), monitor), seconds=0)
        )
    assert "Sharing the work among 3 workers." in monitor.lines
    assert results[0] == results[1]
    assert set(multiprocessing.active_children()) <= before


def test_a_study_survives_the_death_of_a_dask_worker():
    distributed = pytest.importorskip("distributed")
    psutil = pytest.importorskip("psutil")
    case, sweep = reference("rts24-failures"), Sweep("marginal_cost", (16.0, 18.0, 20.0), ignoring="failures")

    def answers(options, on_point=None):
        forget()
        study = run_sweep(case, sweep, options, Recorder(), on_point)
        return [
            (p.best.status, p.best.plan, p.best.expected_profit, p.naive.expected_profit)
            for p in study.points
        ]

    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=50
    ) as cluster:
        killed, finished = [], threading.Event()

        def kill_a_busy_worker():
            while not killed and not finished.wait(0.001):
                for worker in list(cluster.scheduler.workers.values()):
                    if worker.processing and not killed:
                        psutil.Process(worker.pid).kill()
                        killed.append(worker.pid)

        killer = threading.Thread(target=kill_a_busy_worker)
        try:
            shared = answers(
                Options(scheduler=cluster.scheduler_address),
                lambda point: point.value == 16 and killer.start(),
            )
        finally:
            finished.set()
    assert killed
    assert shared == answers(Options(workers=1))
    assert len(shared) == 3


def test_an_absent_scheduler_is_named():
    pytest.importorskip("distributed")
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="No Dask scheduler answers"):
            solve(one_bus(), Options(scheduler=f"tcp://127.0.0.1:{unused.getsockname()[1]}"))
