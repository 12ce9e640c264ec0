"""A real scheduler and real workers, started the usual way on the loopback address."""

import json
import signal
import subprocess
import sys
import time

import pytest
from distributed import Client
from support import dimacs, lattice, random_graph

import sharp2sat as s2
from sharp2sat._runs import sharing

DASK = [sys.executable, "-m", "dask"]
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    file = tmp_path_factory.mktemp("dask") / "scheduler.json"
    shared = [*LOOPBACK, "--scheduler-file", file]
    processes = [subprocess.Popen([*DASK, "scheduler", "--port", "0", *shared], **QUIET)]
    worker = [*DASK, "worker", "--no-nanny", "--nthreads", "1", "--local-directory", file.parent]
    processes += [subprocess.Popen([*worker, *shared], **QUIET) for _ in range(2)]
    try:
        while not file.exists() or not file.read_text().strip().endswith("}"):
            assert processes[0].poll() is None
            time.sleep(0.05)
        with Client(json.loads(file.read_text())["address"], set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield client, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_the_command_counts_on_a_cluster_with_a_checkpoint(cluster, run, file_with, tmp_path):
    path, address = file_with(dimacs(484, lattice(22, 22))), cluster[0].scheduler.address
    options = ("--scheduler", address, "--checkpoint", tmp_path / "parts", "--verify")
    assert run("count", path, *options)[:2] == run("count", path)[:2]
    assert len(list(tmp_path.glob("parts/part-*"))) > 1


def test_classes_are_counted_by_the_workers(cluster, monkeypatch):
    monkeypatch.setattr(sharing, "_SHORTEST_PART", 1e-9)
    formula = s2.generate("hypercube", 5, shuffle=True)
    shared = s2.count(formula, method="symmetry", fugacity=3, scheduler=cluster[0])
    assert shared == s2.count(formula, fugacity=3)


def test_a_worker_of_another_version_is_refused(cluster, monkeypatch):
    monkeypatch.setattr(s2, "__version__", "0.0.0")
    with pytest.raises(s2.InputError, match=r"worker tcp://.* has version .* this is 0\.0\.0"):
        s2.count(lattice(22, 22), scheduler=cluster[0])


def test_a_frozen_worker_cannot_outlast_the_time_limit(cluster):
    client, workers = cluster
    workers[0].send_signal(signal.SIGSTOP)
    try:
        with pytest.raises(s2.LimitError, match="time limit"):
            s2.count(lattice(22, 22), scheduler=client, timeout=0.5)
    finally:
        workers[0].send_signal(signal.SIGCONT)


def test_a_lost_worker_loses_no_count(cluster, monkeypatch):
    client, workers = cluster
    monkeypatch.setattr(sharing, "_SHORTEST_PART", 1e-4)

    def progress(done):
        if 0.2 < done < 1:
            workers[0].kill()

    clauses = random_graph(80, 400, 1)
    assert s2.count(clauses, scheduler=client, progress=progress, timeout=120) == s2.count(clauses)
    assert workers[0].wait() != 0


def test_no_cluster_is_ever_started_or_assumed(monkeypatch):
    with pytest.raises(s2.InputError, match="address"):
        s2.count([(1, 2)], scheduler="")
    with pytest.raises(s2.InputError, match=r"cannot reach.*scheme"):
        s2.count([(1, 2)], scheduler="tpc://127.0.0.1:1")
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(s2.InputError, match=r"pip install 'sharp2sat\[cluster\]'"):
        s2.count([(1, 2)], scheduler="tcp://127.0.0.1:1")
