"""Cliques and matchings that are counted without their clauses, against the same with them."""

import itertools
import math
import pickle
import random
from fractions import Fraction

import networkx as nx
import pytest
from support import pieces_of

import sharp2sat as s2
from sharp2sat._formula.graphs import problems


@pytest.fixture
def always(monkeypatch):
    monkeypatch.setattr(problems, "_FEW_CLAUSES", -1)
    monkeypatch.setattr(problems, "_CLAUSES_PER_EDGE", 0)


def outcome(call):
    try:
        return call()
    except s2.InputError as error:
        return str(error)


@pytest.mark.parametrize("problem", ["cliques", "matchings"])
def test_every_question_agrees_with_the_clauses(problem, always):
    for seed in range(120):
        rng = random.Random(seed)
        graph = nx.gnp_random_graph(rng.randint(2, 9), rng.random(), seed=seed)
        graph = graph if problem == "cliques" else nx.minimum_spanning_tree(graph)
        formula = getattr(s2, problem)(graph)
        own, plain = s2.plan(formula), s2.plan(formula, method="search")
        assert pieces_of(own)[0].runner.name == problem
        labels = formula._labels
        numbers = [0, 1, 2, "2/3", "1/4", *[-1] * (seed % 4 == 0)]
        options = {
            "assume": {label: rng.random() < 0.5 for label in labels if rng.random() < 0.15},
            "weights": rng.choice([None, {x: rng.choice(numbers) for x in labels[:5]}]),
            "fugacity": rng.choice([None, None, 3, "1/2"]),
        }
        values, size = {label: rng.randint(-3, 3) for label in labels}, rng.randint(1, 3)
        for ask in [
            lambda p, o=options: (p.count(**o), p.count_by_size(**o)),
            lambda p, o=options: p.marginals(**o),
            lambda p, o=options: [round(x, 9) for x in p.marginals(exact=False, **o).values()],
            lambda p, o=options: (sorted((best := p.best(**o)).all()), best.value),
            lambda p, o=options, v=values: sorted(p.best(values=v, assume=o["assume"]).all()),
            lambda p, o=options, k=size: (sorted(p.models(**o)), sorted(p.models(size=k, **o))),
            lambda p, o=options: p.bounds(**o),
        ]:
            assert outcome(lambda a=ask, p=own: a(p)) == outcome(lambda a=ask, p=plain: a(p)), seed


@pytest.mark.parametrize("size", [None, 3])
def test_samples_of_cliques_follow_their_weights(size, always):
    formula = s2.cliques([*itertools.combinations(range(4), 2), (3, 4), (4, 5), (3, 5)])
    options = {"weights": {0: "1/3", 4: 2}, "assume": [3], "size": size}
    weights = {m: Fraction(1, 3) ** (0 in m) * 2 ** (4 in m) for m in s2.models(formula, **options)}
    drawn = s2.sample(formula, 8000, seed=1, **options)
    assert set(drawn) == set(weights)
    for model, weight in weights.items():
        assert drawn.count(model) / 8000 == pytest.approx(weight / sum(weights.values()), abs=0.02)


def test_neighbourhoods_wider_than_a_word(always):
    for seed in range(3):
        apart = nx.disjoint_union(nx.gnm_random_graph(85, 60, seed=seed), nx.empty_graph(70))
        formula, same = s2.cliques(nx.complement(apart)), s2.independent_sets(apart)
        assert s2.count_by_size(formula, threads=2) == s2.count_by_size(same)
        weights = {v: Fraction(v % 5, 3) for v in apart}
        assert s2.count(formula, weights=weights) == s2.count(same, weights=weights)
        assert s2.best(formula).ties == s2.best(same).ties


def test_a_large_sparse_network_never_gets_its_clauses(run, file_with):
    edges = [
        e
        for start in range(0, 30_000, 5)
        for e in itertools.combinations(range(start, start + 5), 2)
    ]
    formula = s2.cliques(edges)
    assert s2.count_by_size(formula)[:7] == [1, *(6000 * math.comb(5, k) for k in range(1, 7))]
    assert s2.count(formula, assume=[7]) == 16
    assert s2.best(formula, values={7: 1, 9: 1, 5: -1}).ties == 4
    assert pickle.loads(pickle.dumps(formula)) == formula
    assert repr(formula) == "<Formula: 30,000 variables, 449,925,000 clauses>"
    with pytest.raises(s2.InputError, match="limit"):
        _ = formula.clauses
    path = file_with("".join(f"{u} {v}\n" for u, v in edges), "f.txt")
    assert run("count", path, "--problem", "cliques", "--assume", "7 -8")[1] == "8\n"
    assert run("count", path, "--problem", "cliques", "--assume", "7 12")[1] == "0\n"
    assert "never built" in run("plan", path, "--problem", "cliques", "--assume", "7")[1]


def test_clauses_are_built_on_demand():
    star = [(0, leaf) for leaf in range(1, 201)]
    assert len(s2.cliques(star).clauses) == len(s2.matchings(star).clauses) == math.comb(200, 2)
    assert s2.count(s2.cliques(star), show=[0, 1, 2]) == 6


def test_the_matchings_of_a_tree_with_hubs():
    edges = [(hub, (hub, leaf)) for hub in (0, 1) for leaf in range(20_000)] + [(0, 1)]
    assert s2.count_by_size(s2.matchings(edges))[:4] == [1, 40_001, 20_000**2, 0]


def test_a_clique_deeper_than_one_stack_is_recorded(always):
    size = 470
    formula = s2.cliques([*itertools.combinations(range(size), 2), (size, size + 1)])
    best = s2.best(formula)
    assert (best.value, best.ties) == (size, 1)
