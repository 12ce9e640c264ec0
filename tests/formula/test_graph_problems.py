import contextlib
import itertools
import random

import numpy as np
import pandas as pd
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
        parallel = pytest.warns(s2.InputWarning, match="2 parallel edges")
        with parallel if graph.is_multigraph() else contextlib.nullcontext():
            assert s2.count(s2.matchings(graph)) == 3
    assert s2.count(s2.down_sets(graph)) == 8
    with pytest.raises(s2.InputError, match="directed"):
        s2.down_sets(nx.Graph(PATH))


def test_graphs_of_other_libraries():
    import igraph
    import rustworkx
    from rdkit import Chem

    named = igraph.Graph.TupleList(PATH, directed=True)
    holed = rustworkx.PyDiGraph()
    holed.add_nodes_from("xabc")
    holed.add_edges_from_no_data([(1, 2), (2, 3)])
    holed.remove_node(0)
    for graph in (named, holed, {"a": ["b"], "b": {"c": 1}}):
        assert s2.down_sets(graph) == s2.down_sets(PATH)
    assert s2.count(s2.independent_sets(igraph.Graph(4, [(0, 1)]))) == 12
    assert s2.count(s2.independent_sets(rustworkx.generators.cycle_graph(5))) == 11
    naphthalene = Chem.AddHs(Chem.MolFromSmiles("c1ccc2ccccc2c1"))
    assert s2.count(s2.independent_sets(naphthalene)) == 114
    assert s2.count(s2.matchings(naphthalene)) == 148


def test_pandas_tables():
    edges = pd.DataFrame({"weight": [0.5, 2, 3], "to": [1, 2, 3], "from": [0, 1, 2]})
    assert s2.down_sets(edges) == s2.down_sets([(0, 1), (1, 2), (2, 3)])
    assert s2.down_sets(pd.DataFrame(PATH)) == s2.down_sets(PATH)
    matrix = pd.DataFrame(MATRIX, list("abcd"), list("abcd"))
    for table in (matrix, matrix[list("cadb")], matrix.reset_index(drop=True), matrix > 0):
        assert s2.down_sets(table) == s2.down_sets(PATH, vertices="abcd")
    assert s2.down_sets(pd.DataFrame(MATRIX)[[2, 0, 3, 1]]).clauses == ((1, -2), (2, -3))
    for table in (pd.DataFrame(edges.to_numpy()), edges.set_axis(list("xyz"), axis=1)):
        with pytest.raises(s2.InputError, match="which two"):
            s2.independent_sets(table)
    with pytest.raises(s2.InputError, match="missing"):
        s2.independent_sets(pd.DataFrame({"from": ["a", pd.NA], "to": ["b", "c"]}))


def test_options_are_checked():
    for value in ("False", None, 2, [True]):
        with pytest.raises(s2.InputError, match="True or False"):
            s2.count([(1, 2)], assume={1: value})
    assert s2.count([(1, 2)], assume={1: np.False_}) == s2.count([(1, 2)], assume={1: 0}) == 1
    for call in (s2.count, s2.plan, s2.best, s2.bounds, s2.marginals, s2.sample):
        with pytest.raises(s2.InputError, match="'asume' is no option"):
            call([(1, 2)], asume=[1])


def test_an_edge_of_a_matching_has_no_direction():
    formula = s2.matchings(PATH)
    assert s2.count(formula, assume=[("b", "a")]) == 1
    assert s2.count(formula, weights={("c", "b"): 5}) == 7
    with pytest.raises(s2.InputError, match="two different weights"):
        s2.count(formula, weights={("c", "b"): 5, ("b", "c"): 4})
    with pytest.raises(s2.InputError, match="not in the graph"):
        s2.count(s2.independent_sets([((0, 1), (0, 2))]), assume=[(1, 0)])


@pytest.mark.parametrize(
    ("graph", "vertices", "cause"),
    [
        ("roads.gr", None, "read"),
        (5, None, "expected"),
        ({"a": "b"}, None, "dict"),
        ({"source": [1, 2], "target": [2, 3]}, None, "columns of edges"),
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
            _ = problem(star).clauses


def test_a_cross_table_is_matched_by_label():
    for seed in range(30):
        rng = random.Random(seed)
        edges = [tuple(rng.sample(range(5), 2)) for _ in range(rng.randint(2, 7))]
        table = pd.DataFrame(edges, columns=["source", "target"])
        crossed = pd.crosstab(table.source, table.target)
        for each in (crossed, crossed.convert_dtypes(), (crossed > 0).astype("boolean")):
            assert sorted(s2.models(s2.down_sets(each))) == sorted(s2.models(s2.down_sets(edges)))
    with pytest.raises(s2.InputError, match="margins"):
        s2.down_sets(pd.crosstab(table.source, table.target, margins=True))
    shifted = pd.DataFrame(np.eye(3, dtype=int), pd.Index(np.arange(3)), [1, 2, 3])
    with pytest.raises(s2.InputError, match="different labels"):
        s2.down_sets(shifted)


def test_tables_with_nullable_types_and_with_parents():
    matrix = pd.DataFrame(MATRIX, list("abcd"), list("abcd"))
    for kind in ("Int64", "Float64", {"a": "boolean", "b": "Int8"}):
        assert s2.down_sets(matrix.astype(kind)) == s2.down_sets(PATH, vertices="abcd")
    with pytest.raises(s2.InputError, match="NaN"):
        s2.down_sets(matrix.astype("Int64").replace(0, pd.NA))
    tree = pd.DataFrame({"id": [1, 2, 3, 4], "parent": [None, 1, 2, None]})
    for table in (tree, tree.convert_dtypes(), tree[["parent", "id"]]):
        assert s2.down_sets(table) == s2.down_sets([(1, 2), (2, 3)], vertices=[4])
    terms = pd.DataFrame({"source": ["b", "c"], "target": ["a", "b"], "type": "is_a"})
    assert s2.count(s2.down_sets(terms), assume=["a"]) == 3


def test_a_cross_table_of_two_numbered_sides_is_refused():
    table = pd.DataFrame({"user_id": [1, 1, 2, 3, 4], "item_id": [2, 3, 3, 1, 2]})
    with pytest.raises(s2.InputError, match="two kinds"):
        s2.independent_sets(pd.crosstab(table.user_id, table.item_id))


def test_a_table_of_terms_counts_as_its_file_does():
    terms = {"id": [*"abc"], "parent": ["", "a", "a"], "is_obsolete": [False, False, True]}
    assert s2.count(s2.down_sets(pd.DataFrame(terms))) == 3
