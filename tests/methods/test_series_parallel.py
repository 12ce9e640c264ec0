import random

import pytest
from methods.paper_cases import example, explained, models, path, signed
from support import lattice

import sharp2sat as s2
from sharp2sat.methods import charges
from sharp2sat.methods import series_parallel as sp


def treewidth_two(variables, rng):
    edges = [(1, 2)]
    for v in range(3, variables + 1):
        edges += [(u, v) for u in rng.choice(edges)]
    return [edge for edge in edges if rng.random() < 0.8]


def test_the_path_example():
    f = example("series-path")
    assert (sp.quadruple(f, 1, 5), sp.count(f)) == ((2, 1, 5, 3), 11)
    edges = [(1, 1, 1, 0), (1, 0, 1, 1), (1, 1, 0, 1), (0, 1, 1, 1)]
    contractions = [(1, 1, 2, 1), (3, 2, 2, 1), (2, 1, 5, 3)]
    assert [step.values for step in sp.steps(f, (1, 5))] == edges + contractions


def test_the_running_example():
    f = example("series-parallel")
    assert (sp.quadruple(f, 1, 10), sp.count(f)) == ((18, 2, 18, 0), 38)
    assert sp.steps(f, (1, 10))[-1] == sp.Step("parallel", None, (1, 10), (18, 2, 18, 0))


def test_parallel_clauses_and_the_leaf_rule():
    assert sp.steps([(1, 2), (1, -2)])[0].values == (1, 0, 1, 0)
    assert sp.steps([(1, 2), (1, -2), (-1, -2)])[0].values == (0, 0, 1, 0)
    assert sp.steps([(1, 2)])[1:] == [("leaf", 1, (2,), (2, 1)), ("isolated", 2, (), (3,))]


def test_against_brute_force():
    for seed in range(150):
        rng = random.Random(seed)
        n = rng.randint(2, 11)
        f = signed(n, treewidth_two(n, rng), seed)
        u, v = rng.sample(range(1, f.variables + 1), 2)
        ends = [(m[u - 1], m[v - 1]) for m in models(f)]
        assert sp.count(f) == len(ends)
        assert sp.quadruple(f, u, v) == tuple(map(ends.count, [(u, v), (-u, v), (u, -v), (-u, -v)]))


def test_a_path_past_the_recursion_and_digit_limits():
    f = s2.Formula(path(21_000))
    assert sp.count(f) == charges.count(f) > 10**4300
    assert "more removals not shown" in explained(f, "series-parallel")


def test_refusals():
    complete = [(2, 3), (2, 4), (2, 5), (3, 4), (3, 5), (4, 5)]
    with pytest.raises(s2.InputError, match="4 variables remain: 2 3 4 5;"):
        sp.count([(1, 2), *complete])
    with pytest.raises(s2.InputError, match="more not shown"):
        sp.count(lattice(9, 9))
    with pytest.raises(s2.InputError, match="no terminals"):
        sp.steps(complete[1:], (2, 3))
    with pytest.raises(s2.InputError, match="two different"):
        sp.quadruple([(1, 2)], 1, 1)
    with pytest.raises(s2.InputError, match="one of the 2 variables"):
        sp.quadruple([(1, 2)], 1, 3)


def test_explanation():
    text = explained(example("series-path"), "series-parallel")
    assert "series removes 3: 1--4 has (3, 2, 2, 1)" in text
    assert text.endswith("between 1 and 5 is (2, 1, 5, 3).")
    no_terminals = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 4)]
    assert explained(no_terminals, "series-parallel").endswith("1 and 4 is (3, 1, 1, 1).")
