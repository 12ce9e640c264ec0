"""Weights, probabilities and values from arrays, attributes and files."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import sharp2sat as s2

PATH = s2.independent_sets([("a", "b"), ("b", "c")])


def test_an_array_has_odds_in_the_order_of_the_variables():
    assert PATH.labels == ("a", "b", "c")
    for formula in (PATH, [(-1, -2), (-2, -3)]):
        assert s2.count(formula, weights=np.array([0.5, 3, 0.1])) == Fraction(465, 100)
        assert s2.best(formula, values=[3, 7, 3]).value == 7
    with pytest.raises(s2.InputError, match=r"shape \(2,\), for 3 variables"):
        s2.count(PATH, weights=[1, 2])
    with pytest.raises(s2.InputError, match="the weight of 'b'"):
        s2.count(PATH, weights=np.array([1, np.nan, 2]))


def test_probabilities_mean_the_same_in_a_graph_and_a_formula():
    expected = Fraction(9, 10) * Fraction(1, 2) + Fraction(1, 10)
    assert s2.count([(-1, -2)], probabilities={1: 0.9, 2: 0.5}) == expected
    assert s2.count(s2.independent_sets([("a", "b")]), probabilities=[0.9, 0.5]) == expected
    with pytest.raises(s2.InputError, match="outside 0 to 1"):
        s2.count(PATH, probabilities={"a": 2})
    with pytest.raises(s2.InputError, match="both a weight and a probability"):
        s2.count(PATH, probabilities={"a": 0.5}, weights={"a": 2})
    with pytest.raises(s2.InputError, match="do not add up to 1"):
        s2.count([(1, 2)], probabilities={1: 0.5, -1: 0.6})


def test_an_attribute_weighs():
    graph = nx.Graph([(1, 2, {"w": 2}), (2, 3, {"w": "1/2"})])
    assert s2.count(s2.matchings(graph), weights="w") == Fraction(7, 2)
    with pytest.raises(s2.InputError, match="no edge attribute 'x'"):
        s2.count(s2.matchings(graph), probabilities="x")


def test_a_hafnian_is_one_command(run, file_with):
    entries = "2 1 2\n3 1 -3\n4 1 5\n3 2 7\n4 2 11\n4 3 0.5\n"
    path = file_with(f"%%MatrixMarket matrix coordinate real symmetric\n4 4 6\n{entries}", "a.mtx")
    arguments = "--problem", "matchings", "--weights", "weight", "--size", 2
    assert run("count", path, *arguments)[:2] == (0, f"{1 - 3 * 11 + 5 * 7}\n")


def test_the_command_says_what_a_lone_weight_means(run, file_with):
    graph, formula = file_with("a b\n", "g.edges"), file_with("p cnf 2 1\n-1 -2 0\n")
    labelled, numbered = (
        file_with("name,p\na,0.9\nb,0.5\n", "l.csv"),
        file_with("1,0.9\n2,0.5\n", "n.csv"),
    )
    _, out, note = run("count", graph, "--weights", labelled)
    assert out == "12/5\n"
    assert "odds" in note
    _, out, note = run("count", formula, "--weights", numbered)
    assert out == "11/20\n"
    assert "probabilities" in note
    assert run("count", graph, "--probabilities", labelled) == (0, "11/20\n", "")
    assert run("best", graph, "--weights", labelled, "--values", labelled)[0] == 2


def test_bad_files_of_weights_are_named(run, file_with):
    formula = file_with("p cnf 2 1\n-1 -2 0\n")
    assert "there is no file 'w.csv'" in run("count", formula, "--weights", "w.csv")[2]
    assert "one cell" in run("count", formula, "--weights", file_with("0.5\n0.2\n", "one.csv"))[2]
    assert "no row" in run("count", formula, "--weights", file_with("name,p\n", "none.csv"))[2]
    assert run("best", formula, "--values", file_with("values\n1,2\n", "v.csv"))[1] == "1 -2 0\n"


def test_a_series_of_truth_values_is_assumed_by_its_index():
    path = s2.independent_sets([(0, 1), (1, 2), (2, 3)])
    assert s2.count(path, assume=pd.Series({3: False})) == 5
    assert s2.count([(1, 2), (2, 3)], assume=pd.Series([1])) == 3
    with pytest.raises(s2.InputError, match="truth values, or the names"):
        s2.count([(1, 2), (2, 3)], assume=pd.Series({2: 1}))


@pytest.mark.parametrize("mask", [[True] * 4, np.ones(4, bool)])
def test_a_mask_is_not_taken_for_the_labels_0_and_1(mask):
    with pytest.raises(s2.InputError, match="no mask"):
        s2.count(s2.independent_sets([(0, 1), (1, 2), (2, 3)]), show=mask)


def test_an_array_is_no_label():
    with pytest.raises(s2.InputError, match="not in the graph"):
        s2.count(s2.matchings([(0, 1), (1, 2)]), assume=np.array([[0, 1]]))
