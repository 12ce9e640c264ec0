"""Calls that cannot be interrupted."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest

import sharp2sat as s2
from sharp2sat._base import apart
from sharp2sat._base.apart import stoppable
from sharp2sat._base.digits import number_text
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import within


@pytest.fixture
def children(monkeypatch):
    started, start = [], subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda *a, **k: started.append(start(*a, **k)) or started[-1]
    )
    return started


def test_only_a_long_call_gets_a_process():
    assert stoppable(1, os.getpid, limits=Limits()) == os.getpid()
    assert stoppable(100, os.getpid, limits=Limits()) != os.getpid()


def test_a_time_limit_leaves_nothing_running(children):
    with pytest.raises(s2.LimitError, match="time limit"):
        stoppable(1000, time.sleep, 1000, limits=Limits(timeout=0.2))
    assert all(child.returncode for child in children)


@pytest.mark.parametrize("executable", ["/usr/sbin/host", "/missing/python", None])
def test_without_a_python_to_start_the_call_is_made_here(executable, monkeypatch):
    monkeypatch.setattr(sys, "executable", executable)
    assert stoppable(100, os.getpid, limits=Limits()) == os.getpid()


def test_long_numbers_are_the_same_from_a_process(children, monkeypatch):
    fugacity = Fraction(7**80_000, 10**70_000)
    path = [(-v, -v - 1) for v in range(1, 6)]
    expected = s2.count(path, fugacity=fugacity)
    text = number_text(expected)
    assert not children
    monkeypatch.setattr(apart, "_LONGEST_SILENCE", 0.02)
    assert s2.count(path, fugacity=fugacity) == expected
    with within(Limits()):
        assert number_text(expected) == text
    assert len(children) > 3


def test_graphs_are_labelled_the_same_in_a_process(children, monkeypatch):
    monkeypatch.setattr(apart, "_LONGEST_SILENCE", 0)
    assert s2.count(s2.generate("hypercube", 3), method="symmetry") == 35
    assert children


def test_a_paused_listing_leaves_no_limits_in_force():
    models = s2.models(s2.cliques([(v, v + 1) for v in range(300)]), timeout=100)
    next(models)
    assert apart.in_force.get() is None
    with ThreadPoolExecutor() as pool:
        assert len(pool.submit(list, models).result()) == 601


DAEMONS = """
import threading, time, sharp2sat as s2
from sharp2sat._symmetry.library import ColouredGraph, Limits, label
star = ColouredGraph([0] * 201, [0] * 200, range(1, 201))
def again(call):
    while True:
        call()
for call in (
    lambda: s2.count(s2.generate("grid", 28)),
    lambda: s2.count(s2.generate("grid", 8)),
    lambda: label(star, Limits()),
):
    threading.Thread(target=again, args=[call], daemon=True).start()
class SlowExit:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)
slow = SlowExit()
time.sleep(1)
"""


def test_python_may_end_while_daemon_threads_count():
    assert subprocess.run([sys.executable, "-c", DAEMONS], capture_output=True).returncode == 0
