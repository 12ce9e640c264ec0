import itertools
import random

import pytest
from methods.paper_cases import example, explained, models, path, rows, signed
from support import KING, lattice, shuffled

import sharp2sat as s2
from sharp2sat.methods import transfer_lists as tl


def with_diagonals(height, width, seed):
    rng = random.Random(seed)
    share = rng.choice([0.1, 0.5, 0.9, 1])
    diagonals = lattice(height, width, rng.choice([KING[2:], KING[2:], KING[3:]]))
    return lattice(height, width) + [edge for edge in diagonals if rng.random() < share]


def test_the_satisfying_set_of_five_has_the_member_that_the_paper_omits():
    members = tl.satisfying_set(example("monotone-path"))
    assert len(members) == 13
    assert "01010" in members
    assert members == [f"{i:05b}" for i in range(32) if "00" not in f"{i:05b}"]


def test_the_two_by_two_example():
    assert tl.count(example("lists-grid")) == 2
    assert [*tl.lists(example("lists-grid"))][-1] == {"00": 1, "10": 0, "11": 1}


def test_against_brute_force():
    for seed, (h, w) in enumerate([*itertools.product(range(1, 5), repeat=2)] * 8):
        f = signed(h * w, with_diagonals(h, w, seed), seed)
        assert tl.count(f) == len(models(f)), seed


def test_grids_with_any_diagonals_are_recognised_in_any_numbering():
    for seed in range(200):
        rng = random.Random(seed)
        h, w = rng.randint(2, 9), rng.randint(2, 20)
        clauses = shuffled(h * w, with_diagonals(h, w, seed), seed)
        layout = tl.recognise(clauses)
        assert (len(layout), len(layout[0])) == (min(h, w), max(h, w)), seed
        cells = {v: (r, c) for r, row in enumerate(layout) for c, v in enumerate(row)}
        steps = (zip(cells[-u], cells[-v], strict=True) for u, v in clauses)
        assert all(abs(a - b) <= 1 for step in steps for a, b in step)


def test_each_list_counts_the_models_up_to_its_column():
    clauses = lattice(3, 4, KING)[::2]
    for k, column in enumerate(tl.lists(s2.Formula(clauses, 12), rows(3, 4))):
        so_far = [c for c in clauses if all((-x - 1) % 4 <= k for x in c)]
        ends = [
            "".join("01"[m[4 * r + k] > 0] for r in range(3))
            for m in models(s2.Formula(so_far, 12))
        ]
        assert column == {member: ends.count(member) >> 3 * (3 - k) for member in {*ends}}


def test_a_long_king_graph():
    clauses = shuffled(420, lattice(60, 7, KING))
    assert tl.count(clauses) == s2.count(clauses)


def test_refusals():
    with pytest.raises(s2.InputError, match="needs a grid"):
        tl.count(lattice(5, 5, wrap_rows=True))
    with pytest.raises(s2.InputError, match="needs a grid"):
        tl.count([*lattice(2, 60, KING), (60, 121)])  # Each column can be turned over.
    with pytest.raises(s2.InputError, match="that of a path"):
        tl.satisfying_set(lattice(2, 2))
    with pytest.raises(s2.LimitError, match=r"would need.*--method auto"):
        tl.count(lattice(50, 50))
    with pytest.raises(s2.LimitError, match="would need"):
        tl.satisfying_set(path(200))


def test_explanation():
    text = explained(example("lists-grid"), "transfer-lists")
    assert "List 2, of variables 3 4:\n  00: 1\n  10: 0\n  11: 1\n  sum: 2" in text
    assert "Pairs of members compared: 9." in text
    assert "(23 more columns not shown)" in explained(lattice(3, 30), "transfer-lists")
