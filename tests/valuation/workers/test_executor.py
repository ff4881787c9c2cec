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
from gep_desktop.valuation.workers import _cluster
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


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50, "protocol": "tcp://"}
    forget()
    with distributed.LocalCluster(n_workers=0, threads_per_worker=1, processes=False, **options) as cluster:
        yield cluster


def test_a_run_without_workers_says_so_and_keeps_its_time_limit(cluster):
    monitor = Recorder()
    with pytest.raises(InputError, match=r"time limit ran out.*has no workers"):
        solve(one_bus(), Options(scheduler=cluster.scheduler_address, time_limit=1), monitor)
    assert any("Waiting for a worker" in line for line in monitor.lines)


def test_a_lost_scheduler_is_named(cluster):
    def lose(recorder):
        if any("Waiting" in line for line in recorder.lines):
            cluster.close()

    with pytest.raises(InputError, match="has stopped answering"):
        solve(one_bus(), Options(scheduler=cluster.scheduler_address), Recorder(lose))


def test_a_worker_on_another_version_is_named(cluster, monkeypatch):
    cluster.scale(1)
    cluster.wait_for_workers(1)
    monkeypatch.setattr(_cluster, "__version__", "99")
    with pytest.raises(InputError, match=r"has version [\d.]+ Install version 99"):
        solve(one_bus(), Options(scheduler=cluster.scheduler_address))


def test_a_tls_address_without_certificates_is_explained():
    pytest.importorskip("distributed")
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="needs certificates"):
            solve(one_bus(), Options(scheduler=f"tls://127.0.0.1:{unused.getsockname()[1]}"))
