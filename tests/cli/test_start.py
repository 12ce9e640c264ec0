"""The way that an easy count takes must give what the whole command gives, or stand aside."""

import subprocess
import sys
from pathlib import Path

import pytest
from support import all_models, dimacs, lattice, random_formula

import sharp2sat as s2
from sharp2sat._cli import start


@pytest.fixture
def easy(monkeypatch):
    monkeypatch.setattr(start.os, "isatty", lambda _: False)

    def easy(path):
        count = start._easy_answer(["count", str(path)])
        return None if count is None else str(count)

    return easy


def test_easy_counts_agree_with_brute_force(easy, file_with):
    for seed in range(200):
        variables, clauses = random_formula(seed)
        path = file_with("c a comment\nc t mc\n" + dimacs(variables, clauses))
        assert easy(path) == str(len(all_models(variables, clauses))), seed


def test_awkward_files_get_the_same_answer_without_a_warning_or_none(easy, file_with, run):
    paths = [*(Path(__file__).parents[1] / "cases").iterdir()]
    for number, extra in enumerate(
        [
            "c p show 1 0",
            "C  IND 1 0",
            "c t wmc\nc p weight 1 0.5 0",
            "c MUST MULTIPLY BY 3",
            "c weights 0.5 0.5 1 1",
            "c p unknown",
            "c MUST: DIVIDE BY 2",
            "c\rc p show 1 0",
            "c\fp show 1 0",
            "cc p show 1 0",
            "p cnf 2 1",
            "w 1 0.5",
            "2 0",
        ]
    ):
        paths.append(file_with(f"p cnf 2 1\n{extra}\n1 2 0\n", f"after-{number}.cnf"))
        paths.append(file_with(f"{extra}\np cnf 2 1\n1 2 0\n", f"before-{number}.cnf"))
    answered = {path: text for path in paths if (text := easy(path))}
    assert len(answered) > 5
    for path, text in answered.items():
        assert run("count", path) == (0, f"{text}\n", ""), path


def test_a_hard_count_goes_on_to_the_planner(easy, file_with):
    assert easy(file_with(dimacs(400, lattice(20, 20)))) is None


def test_an_easy_count_imports_next_to_nothing(file_with):
    script = (
        "import sys; before = set(sys.modules); from sharp2sat._cli.start import start; start(); "
        "print(*set(sys.modules) - before)"
    )
    path = file_with(dimacs(9, lattice(3, 3)))
    done = subprocess.run(
        [sys.executable, "-c", script, "count", path], capture_output=True, text=True
    )
    count, *modules = done.stdout.split()
    assert count == "63"
    assert not {"argparse", "typing", "sharp2sat._cli.main"} & set(modules)


def test_every_public_name_loads_on_demand():
    assert all(callable(getattr(s2, name)) for name in s2.__all__)
    assert sorted(" ".join(s2._MODULES.values()).split()) == sorted(s2.__all__)
    assert set(s2.__all__) <= set(dir(s2))
    assert not hasattr(s2, "counts")
