"""Limits hold from the first byte, and a refusal comes before the allocation."""

import gzip
import json
import math
import os
import resource
import signal
import subprocess
import sys
from fractions import Fraction

import pytest
from support import dimacs, lattice

import sharp2sat as s2
from sharp2sat._base import machine
from sharp2sat._base.limits import Limits
from sharp2sat._cli.alarm import enforced
from sharp2sat._engines.search import UNGUIDED, settings_for
from sharp2sat._files.formats import edge_list
from sharp2sat._kernels import Cnf
from sharp2sat._simplify.assignment import ints

COMMAND = [sys.executable, "-m", "sharp2sat"]
STAR = "".join(f"0 {v}\n" for v in range(1, 9000)) + "1 2\n"


def test_a_reader_that_never_polls_is_stopped(run, file_with, monkeypatch):
    def spin(*_):
        while True:
            pass

    monkeypatch.setattr(edge_list, "read", spin)
    handler = signal.getsignal(signal.SIGALRM)
    status, _, err = run("count", file_with("a b\n"), "--timeout", 0.1)
    assert (status, "time limit" in err) == (1, True)
    assert signal.getsignal(signal.SIGALRM) == handler
    assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)


def test_an_import_is_never_cut_short(tmp_path, monkeypatch):
    (tmp_path / "slow_to_import.py").write_text("import time\ntime.sleep(0.1)\n")
    monkeypatch.syspath_prepend(tmp_path)

    def read():
        with enforced(Limits(timeout=0.03)):
            __import__("slow_to_import")
            while True:
                pass

    with pytest.raises(s2.LimitError, match="time limit"):
        read()
    assert sys.modules.pop("slow_to_import")


def test_a_pipe_that_stays_silent_is_given_up():
    ours, theirs = os.pipe()
    with open(ours), open(theirs, "w"):
        arguments = [*COMMAND, "count", "-", "--timeout", "0.1"]
        done = subprocess.run(arguments, stdin=ours, capture_output=True, text=True)
    assert (done.returncode, "time limit" in done.stderr) == (1, True)


@pytest.mark.parametrize(
    ("content", "options", "what"),
    [
        (lambda: b"p cnf 100000000 1\n1 2 0\n", [], "simplifying the formula"),
        (lambda: b"p edge 100000000 1\ne 1 2\n", [], "the graph"),
        (lambda: gzip.compress(b"1 2 0\n" * 10**6) * 100, [], "the file's text"),
        (lambda: b"a," * 5_000_000 + b"a\n", [], "a very long line"),
        (STAR.encode, ["--problem", "matchings"], "the clauses of matchings"),
        (lambda: b"p cnf 90000 0\n", ["--fugacity", "1e-10000"], "the count under this fugacity"),
    ],
)
def test_memory_is_refused_before_it_is_taken(content, options, what, tmp_path):
    (path := tmp_path / "input").write_bytes(content())
    arguments = [*COMMAND, "count", path, "--memory", "100M", *options]
    done = subprocess.run(arguments, capture_output=True, text=True)
    assert done.returncode == 1
    assert f"{what} would take about" in done.stderr


def test_wide_bitsets_are_charged_to_the_memory():
    cnf = Cnf(
        4000,
        ints(x for u in range(4000) for k in range(1, 40) for x in (2 * u, (2 * u + 2 * k) % 8000)),
    )
    wide, narrow = (settings_for(cnf, UNGUIDED, memory) for memory in (1 << 30, 1 << 20))
    assert wide.memory <= (1 << 30) - 8 * wide.words * 4000 < 1 << 30
    assert not narrow.words


def test_the_process_limits_and_its_group_lower_the_memory(monkeypatch):
    settings = {"memory.max": [["max"]], "memory.high": [[str(300 << 20)]]}
    monkeypatch.setattr(machine, "_cgroup_settings", lambda _, name: settings.get(name, []))
    assert machine.memory.__wrapped__() == 300 << 20
    data = {resource.RLIMIT_DATA: 400 << 20}
    monkeypatch.setattr(resource, "getrlimit", lambda which: (data.get(which, -1), -1))
    assert machine.memory.__wrapped__() == 200 << 20


def test_other_systems_know_the_resident_size(monkeypatch):
    here = machine.resident()
    pytest.importorskip("psutil")
    monkeypatch.setattr(sys, "platform", "darwin")
    assert machine.resident() == pytest.approx(here, rel=0.2)


def test_a_limit_that_is_lowered_says_so(run, file_with):
    status, out, err = run("count", file_with("a b\n"), "--memory", "1000T")
    assert (status, out) == (0, "3\n")
    assert "lowered from 1000 TiB" in err
    with pytest.warns(s2.InputWarning, match="lowered"):
        assert Limits(memory="1000T").memory == machine.memory()


@pytest.mark.parametrize("clauses", [lattice(1, 3000), lattice(10, 300)])
def test_a_prediction_counts_the_length_of_the_weights(clauses, run, file_with):
    path = file_with(dimacs(3000, clauses))
    short, long = (
        json.loads(run("plan", path, "--output", "json", "--fugacity", x)[1])["seconds"]
        for x in ("2", "1e-1000")
    )
    assert long > 10 * short


def test_the_logarithm_keeps_its_digits_near_one(run, file_with):
    path = file_with("p cnf 1 1\nc p weight 1 0.999999999999 0\n1 0\n")
    (line,) = (
        x for x in run("count", path, "--output", "competition")[1].splitlines() if "log" in x
    )
    expected = math.log1p(-Fraction(1, 10**12)) / math.log(10)
    assert float(line.split()[-1]) == pytest.approx(expected, rel=1e-12, abs=0)
