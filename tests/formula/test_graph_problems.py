import itertools
import random

import numpy as np
import pytest
from support import all_models

import sharp2sat as s2

PATH = [("a", "b"), ("b", "c")]
MATRIX = [[0, 1, 0, 0], [0, 0, 2, 0], [0, 0, 0, 0], [0, 0, 0, 0]]


def subsets(items):
    return [{*c} for k in range(len(items) + 1) for c in itertools.combinations(items, k)]


def solutions(formula):
    models = all_models(formula.variables, formula.clauses)
    return [{formula._labels[x - 1] for x in model if x > 0} for model in models]


@pytest.mark.parametrize("seed", range(25))
def test_models_are_the_sets_of_the_definition(seed):
    rng = random.Random(seed)
    names = "abcdef"[: rng.randint(2, 6)]
    arcs = [tuple(rng.sample(names, 2)) for _ in range(rng.randint(0, 9))]
    edges = {frozenset(arc) for arc in arcs}
    definitions = {
        s2.independent_sets: lambda s: not any(edge <= s for edge in edges),
        s2.vertex_covers: lambda s: all(edge & s for edge in edges),
        s2.cliques: lambda s: all({*pair} in edges for pair in itertools.combinations(s, 2)),
        s2.down_sets: lambda s: all(u in s for u, v in arcs if v in s),
    }
    for problem, holds in definitions.items():
        found = solutions(problem(arcs, vertices=names))
        assert sorted(map(sorted, found)) == sorted(map(sorted, filter(holds, subsets(names))))
    found = [frozenset(map(frozenset, s)) for s in solutions(s2.matchings(arcs))]
    expected = {frozenset(s) for s in subsets(edges) if len(set().union(*s)) == 2 * len(s)}
    assert (len(found), set(found)) == (len(expected), expected)


def test_labels():
    assert s2.independent_sets(iter(PATH), vertices=["z", "z"])._labels == ("z", "a", "b", "c")
    assert s2.independent_sets([(700, 0), (41, 700)])._labels == (0, 41, 700)
    assert s2.independent_sets([(2, 0)], vertices=4)._labels == (0, 1, 2, 3)
    assert s2.matchings([*PATH, ("c", "b")])._labels == tuple(PATH)
    assert s2.cliques(np.zeros((2, 2)), vertices="xy")._labels == ("x", "y")


def test_loops_are_dropped_with_a_warning():
    with pytest.warns(s2.InputWarning, match="dropped 2 loops") as caught:
        assert s2.count(s2.independent_sets([*PATH, ("a", "a"), ("d", "d")])) == 10
    assert caught[0].filename == __file__


def test_numpy_arrays():
    assert s2.down_sets(np.array(MATRIX)).clauses == ((1, -2), (2, -3))
    assert s2.count(s2.independent_sets(np.array(MATRIX) > 0)) == 10
    assert s2.independent_sets(np.array([[5, 6], [6, 7], [7, 9]]))._labels == (5, 6, 7, 9)
    assert s2.independent_sets(np.array(PATH)) == s2.independent_sets(PATH)
    assert s2.count(s2.independent_sets(np.array([[0, 1], [1, 0]]))) == 3


def test_scipy_matrices():
    sparse = pytest.importorskip("scipy.sparse")
    for kind in (sparse.csr_array, sparse.coo_matrix, sparse.lil_array, sparse.dok_array):
        assert s2.down_sets(kind(np.array(MATRIX))) == s2.down_sets(np.array(MATRIX))
    cancelling = sparse.coo_array(([1, -1, 0], ([0, 0, 1], [1, 1, 0])), shape=(2, 2))
    assert s2.independent_sets(cancelling).clauses == ()


def test_networkx_graphs():
    nx = pytest.importorskip("networkx")
    for kind in (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph):
        graph = kind([*PATH, *PATH])
        graph.add_node((0, 1))
        assert s2.independent_sets(graph)._labels == ("a", "b", "c", (0, 1))
        assert s2.count(s2.independent_sets(graph)) == 10
        assert s2.count(s2.matchings(graph)) == 3
    assert s2.count(s2.down_sets(graph)) == 8
    with pytest.raises(s2.InputError, match="directed"):
        s2.down_sets(nx.Graph(PATH))


@pytest.mark.parametrize(
    ("graph", "vertices", "cause"),
    [
        ("roads.gr", None, "read"),
        (5, None, "expected"),
        ({(0, 0): [(0, 1)]}, None, "dict"),
        (["ab"], None, "edge 1"),
        (MATRIX, None, "NumPy"),
        ([(1, [2])], None, "hashable"),
        ([(1, float("nan"))], None, "NaN"),
        ([(1, 3)], 3, "not in range"),
        ([], -1, "negative"),
        ([], 10**30, "limit"),
        (np.array([[0, 1], [1, 2]]), None, "2 x 2"),
        (np.zeros((3, 4)), None, "shape"),
        (np.full((3, 3), np.nan), None, "NaN"),
        (np.zeros((3, 3)), "aab", "distinct"),
    ],
)
def test_refusals(graph, vertices, cause):
    with pytest.raises(s2.InputError, match=cause):
        s2.independent_sets(graph, vertices=vertices)


def test_limits_on_the_clauses_created():
    star = [(0, leaf) for leaf in range(1, 15_000)]
    for problem in (s2.cliques, s2.matchings):
        with pytest.raises(s2.InputError, match="clauses are more than the limit"):
            problem(star)
