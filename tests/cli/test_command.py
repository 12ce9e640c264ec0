import csv
import os
import signal
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest
from support import dimacs, lattice, random_graph

CASES = Path(__file__).parents[1] / "cases"
COMMAND = [sys.executable, "-m", "sharp2sat"]

with (CASES / "expected.tsv").open() as lines:
    EXPECTED = {row["file"]: row["count"] for row in csv.DictReader(lines, delimiter="\t")}


@pytest.mark.parametrize("name", EXPECTED)
def test_awkward_files(name, run):
    status, out, err = run("count", CASES / name)
    if EXPECTED[name] == "refused":
        assert (status, out) == (2, "")
        assert f"{name}, line " in err
    else:
        assert (status, out) == (0, EXPECTED[name] + "\n")


@pytest.mark.parametrize("variables", [20_000, 310_000])
def test_huge_counts_print_in_full(variables, run, file_with):
    _, out, _ = run("count", file_with(f"p cnf {variables} 0"))
    assert Decimal(out) == Decimal(2**variables)


def test_plan_names_the_engine_and_its_costs(run, file_with):
    status, out, _ = run("plan", file_with(dimacs(400, lattice(20, 20))))
    assert status == 0
    for word in ("tables", "sweep", "states", "memory", "estimated time"):
        assert word in out


def test_warnings_go_to_standard_error_unless_quiet(run):
    assert "warning" in run("count", CASES / "header_too_few.cnf")[2]
    assert run("count", CASES / "header_too_few.cnf", "--quiet") == (0, "4\n", "")


def test_bad_usage(run, tmp_path):
    for arguments in [(), ("count",), ("count", tmp_path), ("count", tmp_path / "missing")]:
        status, out, err = run(*arguments)
        assert (status, out) == (2, "")
        assert err


def test_giving_up(run, file_with):
    status, out, err = run(
        "count", file_with(dimacs(200, random_graph(200, 900, 1))), "--timeout", 0.2
    )
    assert (status, out) == (1, "")
    assert "gave up" in err


def test_standard_input_and_no_heavy_imports():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "count", "-"],
        input=dimacs(3, [(1, 2), (-2, 3)]),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stdout) == (0, "4\n")
    assert not {"numpy", "gmpy2", "networkx"} & set(done.stderr.split())


@pytest.mark.parametrize("instructions", ["portable", "avx2"])
def test_every_instruction_set_passes_the_engine_tests(instructions):
    tests = Path(__file__).parents[1] / "engines" / "test_engines.py"
    done = subprocess.run(
        [
            sys.executable,
            "-m",
            "pytest",
            "-q",
            tests,
            "-k",
            "width or arithmetic or beyond or left_in",
        ],
        env=os.environ | {"SHARP2SAT_INSTRUCTIONS": instructions},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout


# The signal is sent once planning is over, so that it arrives during the run.
INTERRUPTED = """
import os, signal, sys, threading
from sharp2sat._cli.main import main
from sharp2sat._questions import counts

def total(*arguments, total=counts.total):
    threading.Timer(0.2, os.kill, (os.getpid(), {signal})).start()
    return total(*arguments)

counts.total = total
# A shell starts its background jobs with this signal ignored, and children inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.exit(main())
"""


@pytest.mark.parametrize(
    ("method", "clauses"), [("tables", lattice(29, 35)), ("search", random_graph(130, 900, 1))]
)
def test_ctrl_c_stops_a_kernel(method, clauses, file_with):
    script = INTERRUPTED.format(signal=int(signal.SIGINT))
    arguments = ["count", file_with(dimacs(1024, clauses)), "--method", method]
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments], capture_output=True, text=True
    )
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "sharp2sat: interrupted\n")


@pytest.mark.parametrize("option", ["--assume", "--show"])
def test_an_unknown_variable_is_blamed_on_its_option(option, run, file_with):
    status, _, err = run("count", file_with("p cnf 2 0\n"), option, "3")
    assert (status, f"{option} names variable 3" in err) == (2, True)
