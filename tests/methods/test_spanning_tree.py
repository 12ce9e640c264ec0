import itertools
import random

import pytest
from methods.paper_cases import explained, models, path, signed
from support import lattice

import sharp2sat as s2
from sharp2sat.methods import charges
from sharp2sat.methods.spanning_tree import bound


def edges_of(clauses):
    return {edge for clause in clauses if len(edge := frozenset(map(abs, clause))) == 2}


def rank(edges):
    """The number of edges in a spanning forest."""
    parts = []
    for edge in edges:
        parts = [p for p in parts if not p & edge] + [edge.union(*(p for p in parts if p & edge))]
    return sum(len(part) - 1 for part in parts)


def count_with(f, edges):
    kept = [c for c in f.clauses if edges_of([c]) <= {*edges}]
    return len(models(s2.Formula(kept, f.variables)))


def formulas(count, most_variables, most_edges):
    for seed in range(count):
        rng = random.Random(seed)
        n = rng.randint(3, most_variables)
        pairs = [*itertools.combinations(range(1, n + 1), 2)]
        yield signed(n, rng.sample(pairs, min(len(pairs), rng.randint(n, most_edges))), seed)


def test_every_stage_gives_a_spanning_forest_and_its_count():
    for f in formulas(80, 9, 13):
        stages = [bound(f, exchanges=False, exact=False), bound(f, exact=False), bound(f)]
        for tree in stages:
            edges = edges_of(tree.clauses)
            assert {*tree.clauses} <= {*f.clauses}
            assert len(edges) == rank(edges) == rank(edges_of(f.clauses))
            assert tree.upper == len(models(s2.Formula(tree.clauses, f.variables)))
        assert stages[0].upper >= stages[1].upper >= stages[2].upper >= len(models(f))


def test_the_exact_search_against_all_spanning_trees():
    for f in formulas(50, 6, 8):
        edges = edges_of(f.clauses)
        trees = (t for t in itertools.combinations(edges, rank(edges)) if rank(t) == len(t))
        fewest = min(count_with(f, tree) for tree in trees)
        assert bound(f)[1:] == bound(f, exchanges=False)[1:] == (fewest, True)


def test_no_exchange_improves_the_exchanged_tree():
    for f in formulas(30, 8, 11):
        tree = bound(f, exact=False)
        edges = edges_of(tree.clauses)
        for dropped, added in itertools.product(edges, edges_of(f.clauses) - edges):
            if rank(other := edges - {dropped} | {added}) == len(edges):
                assert count_with(f, other) >= tree.upper


def test_the_greedy_rules():
    def choices(clauses):
        lines = explained(clauses, "spanning-tree").splitlines()
        return [line.split(")")[0][3:] for line in lines if "increment" in line]

    # The two clauses between 1 and 4 add the fewest models, but a change of sign comes first.
    square = [(1, 2), (2, 3), (3, 4), (1, 4), (1, -4), (1, 5)]
    assert choices([*square, (2, 6)])[0] == "1 4"
    assert choices([*square, (-2, 6)])[0] == "1 2"
    # At equal increments: the edge that prepares a change of sign, and then the path.
    assert choices([(1, 2), (2, 3), (3, -4), (4, 1)])[:2] == ["1 4", "-4 3"]
    assert choices([*itertools.combinations(range(1, 5), 2)]) == ["1 2", "1 3", "2 4"]


def test_a_minimum_is_claimed_only_when_it_is_shown():
    cycle = [*path(24), (24, -1)]
    assert not bound(cycle).proven_minimum
    fewest = min(charges.count(cycle[:i] + cycle[i + 1 :]) for i in range(24))
    assert bound(cycle, exchanges=False, exact=True)[1:] == (fewest, True)
    assert bound(path(3000)).proven_minimum


def test_a_grid_beyond_the_exact_search():
    f = signed(100, lattice(10, 10), 3)
    tree = bound(f)
    assert s2.count(f) <= tree.upper == s2.count(s2.Formula(tree.clauses, f.variables))


def test_the_exact_search_obeys_the_time_limit():
    with pytest.raises(s2.LimitError, match="time limit"):
        bound(lattice(8, 8), exact=True, timeout=0.05)


def test_explanation():
    text = explained([(1, 2), (2, 3), (-3, 1)], "spanning-tree")
    assert "(1 -3): increment 1, count 3" in text
    assert "(3 2), a change of sign: increment 1, count 4" in text
    assert text.endswith("It gives the upper bound 4, and is proven minimum.")
