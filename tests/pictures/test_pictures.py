import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from support import KING, dimacs, lattice, random_graph, shuffled

from sharp2sat._base.limits import Limits
from sharp2sat._pictures.layout import place


def texts(path):
    return {
        element.text for element in ElementTree.parse(path).iter() if element.tag.endswith("text")
    }


@pytest.mark.parametrize(
    ("arguments", "title"),
    [
        ("draw -o", "20 variables, 31 clauses"),
        ("draw --colour marginals -o", "probability of being true"),
        ("draw --colour sample --seed 1 -o", "true"),
        ("draw --color best -o", "A best model (20 variables, 31 clauses)"),
        ("draw --colour spanning-tree -o", "in the tree"),
        ("sizes --plot", "Models by size"),
        ("plan --method tables --plot", "Tables along the run"),
        ("plan --plot", "This plan uses search, and stores no tables."),
    ],
)
def test_each_picture(arguments, title, run, file_with, tmp_path):
    assert run(*arguments.split(), tmp_path / "p.svg", file_with(dimacs(20, lattice(4, 5))))[0] == 0
    assert title in texts(tmp_path / "p.svg")


@pytest.mark.parametrize(
    "text", ["p cnf 0 0", "p cnf 3 1\n0", dimacs(30, random_graph(25, 40, 1, 0.5))]
)
def test_odd_formulas_as_png(text, run, file_with, tmp_path):
    for arguments in (["draw", "-o"], ["sizes", "--plot"], ["plan", "--plot"]):
        assert run(*arguments, tmp_path / "p.png", file_with(text))[0] == 0
        assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("clauses", [lattice(5, 8), lattice(5, 8, KING)])
def test_a_shuffled_lattice_is_laid_out_as_one(clauses):
    edges = [(-a - 1, -b - 1) for a, b in shuffled(40, clauses)]
    points, _ = place(40, edges, Limits())
    assert {*map(tuple, points)} == {(x, y) for x in range(8) for y in range(5)}
    assert all(np.abs(points[u] - points[v]).max() == 1 for u, v in edges)


def test_labels_stay_text(run, file_with, tmp_path):
    run(
        "draw",
        file_with("from,to\n<script>,$\\frac$\n<script>,a\x1b&b\n", "g.csv"),
        "-o",
        tmp_path / "p.svg",
    )
    assert {"<script>", "$\\frac$", "a\\x1b&b"} <= texts(tmp_path / "p.svg")


def test_refusals_come_before_the_work(run, file_with, tmp_path, monkeypatch):
    path = file_with("p cnf 1 0")
    assert ".svg or .png" in run("draw", path, "-o", path)[2]
    assert "one formula" in run("draw", path, path, "-o", tmp_path / "p.svg")[2]
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    status, out, err = run("sizes", path, "--plot", tmp_path / "p.svg")
    assert (status, out) == (2, "")
    assert "pip install 'sharp2sat[plot]'" in err
