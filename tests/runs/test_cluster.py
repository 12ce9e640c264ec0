"""A real scheduler and real workers, started the usual way on the loopback address."""

import contextlib
import json
import pickle
import signal
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest
from distributed import Client
from support import dimacs, lattice, random_graph

import sharp2sat as s2
from sharp2sat._base.limits import Limits
from sharp2sat._runs import cluster as clusters
from sharp2sat._runs import sharing

DASK = [sys.executable, "-m", "dask"]
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextlib.contextmanager
def started(folder):
    """A client, its scheduler's process, and a function that starts a worker."""
    file = folder / "scheduler.json"
    shared = [*LOOPBACK, "--scheduler-file", file]
    processes = [subprocess.Popen([*DASK, "scheduler", "--port", "0", *shared], **QUIET)]

    def worker(*options):
        command = [*DASK, "worker", "--no-nanny", "--nthreads", "1", "--local-directory", folder]
        processes.append(subprocess.Popen([*command, *shared, *options], **QUIET))
        return processes[-1]

    try:
        while not file.exists() or not file.read_text().strip().endswith("}"):
            assert processes[0].poll() is None
            time.sleep(0.05)
        with Client(json.loads(file.read_text())["address"], set_as_default=False) as client:
            yield client, processes[0], worker
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with started(tmp_path_factory.mktemp("dask")) as (client, _, worker):
        workers = [worker(), worker()]
        client.wait_for_workers(2, timeout=120)
        yield client, workers


def test_the_cut_waits_for_a_first_worker_and_a_dead_scheduler_gets_one_line(tmp_path, monkeypatch):
    with started(tmp_path) as (client, scheduler, worker):
        with pytest.warns(s2.InputWarning, match="no workers yet"):
            waiting = clusters.Cluster(client, Limits(timeout=120))
        worker("--memory-limit", "400MB")
        slots, memory = waiting.capacity()
        assert (slots > 1, memory) == (True, 240e6)
        scheduler.kill()
        scheduler.wait()
        monkeypatch.setattr(clusters, "_CONNECTING_SECONDS", 0.5)
        with pytest.raises(s2.Error, match="scheduler"):
            s2.count(lattice(22, 22), scheduler=client)
        client.status = "closed"  # Or closing would wait for the scheduler.


def test_a_polynomial_on_a_cluster(cluster, tmp_path):
    clauses = lattice(13, 13, wrap_rows=True, wrap_columns=True)
    found = s2.count_by_size(clauses, scheduler=cluster[0], checkpoint=tmp_path)
    assert len(list(tmp_path.glob("part-*"))) > 1
    assert (found[1], sum(found)) == (169, s2.count(clauses))


def test_marginals_of_one_size_on_a_cluster(cluster, tmp_path):
    clauses = lattice(16, 16)
    found = s2.marginals(clauses, size=50, scheduler=cluster[0], checkpoint=tmp_path)
    assert len(list(tmp_path.glob("part-*"))) > 1
    assert found == s2.marginals(clauses, size=50)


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
    monkeypatch.setattr(clusters, "VERSION", "0.0.0")
    with pytest.raises(s2.InputError, match=r"worker tcp://.* has version .* this is 0\.0\.0"):
        s2.count(lattice(22, 22), scheduler=cluster[0])


def test_a_worker_of_another_python_is_refused_and_gets_no_bytecode(cluster, monkeypatch):
    monkeypatch.setattr(clusters, "_our_versions", lambda: ("3.0", s2.__version__))
    with pytest.raises(s2.InputError, match=r"has version 3\.\d+ of Python, and this is 3\.0"):
        s2.count(lattice(22, 22), scheduler=cluster[0])
    assert pickle.loads(pickle.dumps(clusters._errand(b"never read")))()[1] is None


def test_wrong_addresses_and_closed_clients_get_one_line(cluster):
    address = cluster[0].scheduler.address
    (closed := Client(address, set_as_default=False)).close()
    for scheduler, words in [
        (address.replace("tcp", "tls"), "TLS needs certificates"),
        (address.replace("tcp", "ucx"), "cannot reach"),
        (next(iter(cluster[0].nthreads())), "perhaps a worker"),
        (closed, "Client is closed"),
    ]:
        with pytest.raises(s2.InputError, match=words):
            s2.count(lattice(22, 22), scheduler=scheduler)


def test_a_late_worker_keeps_to_its_own_memory(monkeypatch):
    worker = SimpleNamespace(
        memory_manager=SimpleNamespace(memory_limit=400e6), state=SimpleNamespace(nthreads=2)
    )
    monkeypatch.setattr(clusters, "get_worker", lambda: worker)
    monkeypatch.setattr(clusters, "count_part", lambda *arguments: arguments[-1].memory)
    assert clusters._run_part(None, 0, 16 << 30, 10) == 120e6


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
