"""Counts from the On-Line Encyclopedia of Integer Sequences, reached from shuffled formulas."""

import csv
from pathlib import Path

import pytest
from support import GRID, KING, KNIGHT, cube, flipped, lattice, shuffled

import sharp2sat as s2

FAMILIES = {
    "grid": lambda n: (n * n, lattice(n, n)),
    "cylinder": lambda n: (n * n, lattice(n, n, wrap_rows=True)),
    "torus": lambda n: (n * n, lattice(n, n, wrap_rows=True, wrap_columns=True)),
    "triangular": lambda n: (n * n, lattice(n, n, (*GRID, (1, 1)))),
    "kings": lambda n: (n * n, lattice(n, n, KING)),
    "knights": lambda n: (n * n, lattice(n, n, KNIGHT)),
    "queens": lambda n: (
        n * n,
        lattice(n, n, [(a * k, b * k) for k in range(1, n) for a, b in KING]),
    ),
    "hypercube": lambda n: cube(n, -1),
    "dedekind": lambda n: cube(n, 1),
}

with (Path(__file__).parents[1] / "published.tsv").open() as lines:
    ROWS = list(csv.DictReader(lines, delimiter="\t"))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['family']}-{row['size']}")
def test_published_count(row):
    variables, clauses = FAMILIES[row["family"]](int(row["size"]))
    clauses = flipped(variables, shuffled(variables, clauses), seed=1)
    assert s2.count(s2.Formula(clauses, variables)) == int(row["count"])
