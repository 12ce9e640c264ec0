import random

import pytest
from methods.paper_cases import example, explained, models, path, random_forest, signed

import sharp2sat as s2
from sharp2sat.methods import charges


@pytest.mark.parametrize(
    ("name", "count"),
    [("monotone-path", 13), ("changing-path", 6), ("monotone-tree", 41), ("mixed-tree", 16)],
)
def test_the_examples(name, count):
    assert charges.count(example(name)) == count


def test_the_charges_of_balanced_trees():
    assert charges.initial_charges(example("monotone-tree"))[7] == (25, 16)
    assert charges.initial_charges(example("mixed-tree"))[7] == (8, 8)
    fifteen = [(v // 2, v) for v in range(2, 16)]
    assert charges.initial_charges(fifteen, root=1)[1] == (1681, 625)
    assert charges.count(fifteen) == 2306


@pytest.mark.parametrize(
    ("clauses", "passed"),
    [
        ([(2, 3), (2, -3), (-2, -3)], (0, 2)),
        ([(2, 3), (2, -3), (-2, 3)], (2, 0)),
        ([(2, 3), (-2, 3), (-2, -3)], (1, 0)),
        ([(2, -3), (-2, 3), (-2, -3)], (0, 1)),
        ([(2, 3), (2, -3)], (2, 2)),
        ([(2, 3), (-2, 3)], (3, 0)),
        ([(2, 3), (-2, -3)], (1, 2)),
        ([(2, -3), (-2, 3)], (2, 1)),
        ([(2, -3), (-2, -3)], (0, 3)),
        ([(-2, 3), (-2, -3)], (1, 1)),
    ],
)
def test_what_parallel_clauses_make_of_the_charge_two_one(clauses, passed):
    initial = charges.initial_charges([(1, 2), *clauses])
    assert (initial[2], initial[3]) == ((2, 1), passed)


def test_against_brute_force():
    for seed in range(200):
        rng = random.Random(seed)
        n = rng.randint(1, 10)
        f = signed(n, random_forest(n, rng), seed)
        values = [x for model in models(f) for x in model]
        expected = {v: (values.count(v), values.count(-v)) for v in range(1, f.variables + 1)}
        assert charges.final_charges(f) == expected, seed
        assert charges.count(f) == sum(expected[1])


def test_final_charges_of_a_deep_tree_agree_with_conditioning():
    clauses = [*path(1500), *((-v, v + 1500) for v in range(1, 1500, 3))]
    finals = charges.final_charges(clauses)
    for v in (1, 700, 1501):
        assert finals[v] == (s2.count([*clauses, (v,)]), s2.count([*clauses, (-v,)]))


def test_refusals():
    with pytest.raises(s2.InputError, match="form a cycle: 3 2 4;"):
        charges.count([(1, 2), (2, 3), (3, 4), (4, 2)])
    with pytest.raises(s2.InputError, match="the root"):
        charges.initial_charges([(1, 2)], root=3)
    with pytest.raises(s2.LimitError, match="would need"):
        charges.final_charges(path(3000), memory="2M")


def test_explanation():
    text = explained(example("monotone-path"), "charges")
    assert "4: (5, 3), which passes (8, 5) to 5 through (4 5)" in text
    assert "3: (9, 4)" in text
    assert "more variables not shown" in explained(path(300), "charges")
