"""Best models by sum, all that tie, one size, and projection as an option."""

import collections
import itertools
import json
import math
import pickle
import random
from fractions import Fraction

import networkx as nx
import pytest
from support import all_models, in_branches, lattice, random_formula, random_graph

import sharp2sat as s2
from sharp2sat._planner import pieces
from sharp2sat._questions import models as listing

PATH = [("a", "b"), ("b", "c")]


def size_of(model):
    return sum(x > 0 for x in model)


@pytest.fixture(params=["auto", "tables", "search", "branches"])
def method(request, monkeypatch):
    """Listing by size always goes through the counts."""
    monkeypatch.setattr(listing, "_of_size", lambda p, _, q, size: listing._counted(p, q, size))
    if request.param != "branches":
        return request.param

    def plan(cnf, method, hint, limits, **options):
        if method == "search":
            return in_branches(cnf, limits)
        return original(cnf, method, hint, limits, **options)

    original = pieces.plan_component
    monkeypatch.setattr(pieces, "plan_component", plan)
    return "search"


def test_sums_and_ties_against_brute_force(method):
    for seed in range(80):
        (variables, clauses), rng = random_formula(seed, 9), random.Random(seed)
        if not (models := all_models(variables, clauses)):
            continue
        plan = s2.plan(s2.Formula(clauses, variables), method=method)
        unit = rng.choice([1, Fraction(1, 3), 10**30 + 1])
        literals = [x for v in range(1, variables + 1) for x in (v, -v) if rng.random() < 0.5]
        values, fewest = {x: unit * rng.randint(-2, 2) for x in literals}, seed % 2 == 0
        weights = {x: rng.randint(0, 2) for v in range(1, variables + 1) for x in (v, -v)}
        for best, measure, choice in [
            (
                plan.best(values=values, fewest=fewest),
                lambda m, v=values: sum(v.get(x, 0) for x in m),
                min if fewest else max,
            ),
            (plan.best(weights=weights), lambda m, w=weights: math.prod(map(w.get, m)), max),
            (plan.best(), size_of, max),
        ]:
            value = choice(map(measure, models))
            tied = [model for model in models if measure(model) == value]
            assert (best.value, best.ties, next(best.all())) == (value, len(tied), best), seed
            assert sorted(best.all()) == sorted(tied), seed


def test_one_size_against_brute_force(method):
    for seed in range(60):
        variables, clauses = random_formula(seed, 8)
        plan = s2.plan(s2.Formula(clauses, variables), method=method)
        assume = [-1] * (seed % 3 == 0 < variables)
        for size in range(variables + 2):
            own = [
                m
                for m in all_models(variables, clauses)
                if size_of(m) == size and {*assume} <= {*m}
            ]
            assert plan.count(size=size, assume=assume, fugacity=2) == len(own) << size
            assert sorted(plan.models(size=size, assume=assume)) == sorted(own), seed
            if own and size == variables // 2:
                assert set(plan.sample(25 * len(own), size=size, assume=assume, seed=1)) == set(own)


@pytest.mark.parametrize("dead_ends", [-8, 2000])
def test_the_search_by_size_hands_over_without_loss_or_repeat(dead_ends, monkeypatch):
    monkeypatch.setattr(listing, "_DEAD_ENDS", dead_ends)
    for seed in range(80):
        variables, clauses = random_formula(seed, 9)
        models, formula = all_models(variables, clauses), s2.Formula(clauses, variables)
        for size in range(variables + 1):
            expected = sorted(model for model in models if size_of(model) == size)
            assert sorted(s2.models(formula, size=size)) == expected, seed


def test_samples_of_one_size_follow_their_weights(method):
    formula = s2.independent_sets(
        [(1, 2), (2, 3), (3, 4), (4, 1), (1, 5), (3, 5), (2, 5)], vertices=[6]
    )
    weights = {1: 2, 2: "1/2", 6: 3}
    models = {
        m: math.prod(Fraction(weights.get(v, 1)) for v in m) for m in s2.models(formula, size=2)
    }
    drawn = collections.Counter(
        s2.sample(formula, 8000, size=2, weights=weights, seed=1, method=method)
    )
    for model, weight in models.items():
        assert drawn[model] / 8000 == pytest.approx(weight / sum(models.values()), abs=0.02)
    with pytest.raises(s2.InputError, match="no model has size 5"):
        s2.sample(formula, size=5, method=method)


def test_large_sets_of_a_grid_come_without_dead_ends():
    grid = s2.Formula(lattice(12, 12))
    found = list(itertools.islice(s2.models(grid, size=70, timeout=60), 300))
    assert (len(set(found)), set(map(size_of, found))) == (300, {70})
    assert len(list(s2.models(s2.generate("queen", 8), size=8))) == 92
    assert size_of(next(s2.models(s2.generate("grid", 80), size=3))) == 3


def test_ties_past_any_word_are_listed_lazily():
    best = s2.best(s2.independent_sets([(2 * v, 2 * v + 1) for v in range(300)]))
    assert (best.ties, len(set(itertools.islice(best.all(), 700)))) == (2**300, 700)
    assert pickle.loads(pickle.dumps(best)).ties == best.ties


def test_sums_agree_with_networkx():
    for seed in range(15):
        graph, rng = nx.gnp_random_graph(22, 0.3, seed=seed), random.Random(seed)
        nx.set_node_attributes(graph, {v: rng.randint(1, 50) for v in graph}, "mass")
        nx.set_edge_attributes(graph, {e: rng.randint(-9, 50) for e in graph.edges}, "weight")
        assert (
            s2.best(s2.cliques(graph), values="mass").value
            == nx.max_weight_clique(graph, "mass")[1]
        )
        graph = graph.subgraph(range(13))
        matched = sum(graph.edges[edge]["weight"] for edge in nx.max_weight_matching(graph))
        assert s2.best(s2.matchings(graph), values="weight").value == matched


@pytest.mark.parametrize("write", ["write_graphml", "write_gexf", "write_gml", "json", "dot"])
def test_attributes_of_documents(write, tmp_path):
    graph, path = nx.Graph([(3, 1), (1, 2)]), tmp_path / "graph"
    nx.set_node_attributes(graph, {3: 0.1, 1: 0.3, 2: 0.2}, "mass")
    nx.set_edge_attributes(graph, {(3, 1): 2.5, (1, 2): 4.0}, "weight")
    if write == "json":
        path.write_text(json.dumps(nx.node_link_data(graph, edges="edges")))
    elif write == "dot":
        masses = "node [mass=0.1] 3; 1 [mass=0.3]; 2 [mass=.2]"
        path.write_text(f"graph {{ {masses} 3 -- 1 [weight=2.5] edge [weight=4] 1 -- 2 }}")
    else:
        getattr(nx, write)(graph, path)
    best = s2.best(s2.read(path), values="mass")
    assert (best.value, sorted(best.all())) == (Fraction(3, 10), [(1,), (2, 3)])
    assert {*s2.best(s2.read(path, problem="matchings"), values="weight")[0]} == {1, 2}


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("p edge 3 2\nn 1 3\nn 2 7\nn 3 3\ne 1 2\ne 2 3", "independent-sets"),
        ("3 2 10\n3 2\n7 1 3\n3 2", "independent-sets"),
        ("p edge 3 2\ne 1 2 3\ne 2 3 7", "matchings"),
        ("3 2 1\n2 3\n1 3 3 7\n2 7", "matchings"),
        ("%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 3\n3 2 7.0", "matchings"),
        ("a b 3\nb c 7\nb a 3.0", "matchings"),
        ("a b {'weight': 3}\nb c {'w': 1, 'weight': 7}", "matchings"),
        ("Weight;from;to\n3,5;a;b\n7,0;b;c", "matchings"),
        (",a,b,c\na,0,3,0\nb,3,0,7\nc,0,7,0", "matchings"),
    ],
)
def test_the_weights_of_files(text, problem, run, file_with):
    path = file_with(text, "f.graph" if text.startswith("3 2") else "f.txt")
    status, _, err = run("best", path, "--problem", problem, "--values", "weight")
    assert (status, err) == (0, "sharp2sat: value 7, ties 1 (this model included)\n")


def test_values_that_cannot_be_used(file_with):
    twice = s2.read(file_with("a b 3\nb a 4", "f.txt"), problem="matchings")
    for formula, options, cause in [
        (twice, {"values": "weight"}, "different values"),
        (twice, {"values": "mass"}, "no edge attribute 'mass'; it has 'weight'"),
        (s2.independent_sets(PATH), {"values": {"a": "x"}}, "the value of 'a'"),
        (s2.independent_sets(PATH), {"values": {}, "weights": {}}, "only one"),
        ([(1, 2)], {"values": "weight"}, "only a graph"),
    ]:
        with pytest.raises(s2.InputError, match=cause):
            s2.best(formula, **options)


def test_the_command(run, file_with):
    path, values = (
        file_with("a b\nb c\n", "f.txt"),
        file_with("who;mass\na;3,5\nb;7\nc;3,5\n", "v.csv"),
    )
    assert sorted(run("best", path, "--values", values, "--all")[1].splitlines()) == ["a c", "b"]
    assert json.loads(run("best", path, "--all", "--output", "json")[1])["models"] == [["a", "c"]]
    assert run("count", path, "--size", 1)[1] == run("count", path, "--show", "a b")[1] == "3\n"
    assert run("models", path, "--size", 2)[1] == run("sample", path, "--size", 2)[1] == "a c\n"
    assert run("count", path, "--size", 1, "--verify")[0] == 2
    pairs = file_with("".join(f"u{v} v{v}\n" for v in range(2000)), "pairs.txt")
    assert "size 2000, ties about 1.15e602 " in run("best", pairs)[2]


def test_show_is_an_option_of_every_question():
    clauses, shown = random_graph(9, 12, 1, 0.3), [2, 3, 7]
    projected, whole = s2.Formula(clauses, show=shown), s2.plan(s2.Formula(clauses, show=[1]))
    for ask in ("count", "count_by_size", "marginals", "best", "bounds"):
        expected = getattr(s2, ask)(projected)
        assert getattr(s2, ask)(clauses, show=shown) == getattr(whole, ask)(show=shown) == expected
    path = s2.independent_sets(PATH)
    assert sorted(s2.models(path, show=["c", "b"])) == [(), ("b",), ("c",)]
    assert s2.plan(path, show=["c"]).marginals() == {"c": Fraction(1, 2)}


@pytest.mark.parametrize("sign", [1, -1])
def test_models_of_an_easy_size_need_no_count_whatever_the_signs(sign, monkeypatch):
    monkeypatch.setattr(listing, "_counted", None)
    clauses = [(sign * a, sign * b) for a, b in lattice(12, 12)]
    for members in (0, 20, 60, 72):
        size = members if sign > 0 else 144 - members
        model = next(s2.models(clauses, size=size))
        assert size_of(model) == size
        assert all(a in model or b in model for a, b in clauses)


def test_late_models_are_not_advised_to_try_bounds():
    with pytest.raises(s2.LimitError, match=r"allow more time$"):
        list(s2.models(s2.Formula(variables=60), timeout=0.05))
