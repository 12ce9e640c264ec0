"""Marginals and samples by Markov chains, against exact marginals."""

import json
import random
import shlex
from collections import Counter
from fractions import Fraction

import networkx as nx
import pytest
from support import dimacs, lattice, random_formula

import sharp2sat as s2
from sharp2sat._beyond import chains
from sharp2sat._questions import approximate


@pytest.fixture
def short_chains(monkeypatch):
    monkeypatch.setattr(chains, "_MOST_SWEEPS", 2048)


@pytest.fixture
def only_chains(monkeypatch, short_chains):
    monkeypatch.setattr(approximate, "runs_in_reach", lambda *_: iter(()))


def weighted_formulas(number):
    for seed in range(number):
        variables, clauses = random_formula(seed, 12)
        rng, choices = random.Random(seed), [1, 1, 1, 2, 3, "0.7", "0.7", 1, 0]
        weights = {s * v: rng.choice(choices) for v in range(1, variables + 1) for s in (1, -1)}
        pairs = {(1, -variables): 3} if seed % 5 == 0 and variables > 1 else None
        own = weights if seed % 2 else None
        formula = s2.Formula(clauses, variables, weights=own, pair_weights=pairs)
        if s2.count(formula):
            yield seed, formula


def test_marginals_in_reach_are_exact():
    for seed, formula in weighted_formulas(120):
        expected = {v: (p, p, p, True, True) for v, p in s2.marginals(formula).items()}
        assert s2.estimate_marginals(formula, timeout=600) == expected, seed


def test_intervals_hold_the_marginals(only_chains):
    outcomes = Counter()
    for seed, formula in weighted_formulas(200):
        found = s2.estimate_marginals(formula, seed=seed, threads=2, timeout=600)
        for v, truth in s2.marginals(formula).items():
            assert found[v].reliable
            assert found[v].high - found[v].low < 0.04
            assert abs(found[v].estimate - truth) < 0.02
            if not found[v].exact:
                outcomes[found[v].low <= truth <= found[v].high] += 1
    assert outcomes[True] > max(300, 99 * outcomes[False])


@pytest.mark.parametrize("in_reach", [True, False])
def test_approximate_samples_follow_the_marginals(in_reach, request):
    request.getfixturevalue("short_chains" if in_reach else "only_chains")
    for seed, formula in weighted_formulas(50):
        samples = s2.sample(formula, 1500, seed=seed, approximate=True, timeout=600)
        models = {tuple(model) for model in s2.models(formula)}
        assert set(samples) <= models
        for v, truth in s2.marginals(formula).items():
            share = sum(v in model for model in samples) / len(samples)
            assert share == truth if truth in (0, 1) else abs(share - truth) < 0.06


def test_only_the_component_out_of_reach_is_statistical(short_chains):
    clauses = [*lattice(70, 70), (4901, 4902), (4903, 4904), (-4905, -4905)]
    found = s2.estimate_marginals(clauses, seed=1, timeout=20)
    assert [found[v][:4] for v in (4901, 4904)] == [(*[Fraction(2, 3)] * 3, True)] * 2
    assert found[4905] == (0, 0, 0, True, True)
    middle = found[35 * 70 + 35]  # The density of hard squares is 0.22657 (Baxter, 1999).
    assert (middle.exact, middle.reliable) == (False, True)
    assert abs(middle.estimate - 0.22657) < 0.01


def test_chains_that_disagree_are_not_trusted(only_chains):
    formula = s2.independent_sets(nx.complete_bipartite_graph(30, 31))
    found = s2.estimate_marginals(formula, seed=1, timeout=600)
    assert {own[1:] for own in found.values()} == {(0, 1, False, False)}
    with pytest.raises(s2.LimitError, match="disagree"):
        s2.sample(formula, approximate=True, timeout=600)


@pytest.mark.parametrize("fugacity", ["1e30", "1e309", "1e400"])
def test_frozen_chains_are_not_trusted(fugacity, only_chains):
    found = s2.estimate_marginals(lattice(6, 6), fugacity=fugacity, seed=1, timeout=600)
    assert not any(own.reliable for own in found.values())


@pytest.mark.parametrize("sign", [1, -1])
def test_a_heavy_hub_is_not_overlooked(sign, only_chains):
    clauses = [*lattice(10, 10), *((-101 * sign, -v) for v in range(1, 101))]
    formula = s2.Formula(clauses, weights={101 * sign: 2**110, -101 * sign: 1})
    truth = s2.marginals(formula)[101]
    for seed in range(8):
        found = s2.estimate_marginals(formula, seed=seed, timeout=600)[101]
        assert found.low <= truth <= found.high


@pytest.mark.parametrize("problem", [s2.matchings, s2.cliques, s2.independent_sets, s2.antichains])
def test_graph_problems_answer_by_label(problem, only_chains):
    graph = nx.gn_graph(9, seed=1)
    formula = problem(graph if problem is s2.antichains else graph.to_undirected())
    found = s2.estimate_marginals(formula, seed=1, timeout=600)
    truth = s2.marginals(formula)
    assert {name: own.estimate for name, own in found.items()} == pytest.approx(truth, abs=0.02)
    samples = s2.sample(formula, 50, approximate=True, timeout=600)
    assert set(map(frozenset, samples)) <= set(map(frozenset, s2.models(formula)))


def test_an_ising_model_is_never_called_exact():
    model = s2.ising({"a": 0.5}, {("a", "b"): -1})
    for name, own in s2.estimate_marginals(model).items():
        assert not own.exact
        assert own.low < s2.marginals(model, exact=False)[name] < own.high < own.low + 1e-5


def test_assumptions_and_projections(only_chains):
    clauses, options = lattice(3, 3), {"assume": [1], "show": [2, 3, 5, 9]}
    found = s2.estimate_marginals(clauses, seed=1, timeout=600, **options)
    truth = s2.marginals(clauses, **options)
    assert {v: own.estimate for v, own in found.items()} == pytest.approx(truth, abs=0.02)


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda: s2.estimate_marginals([(1,), (-1,)]), "no model"),
        (lambda: s2.estimate_marginals([(1, 2)], fugacity=-1), "negative"),
        (lambda: s2.estimate_marginals([(1, 2)], fugacity=0), "weight 0"),
        (lambda: s2.sample([(1, 2)], size=1, approximate=True), "do not go with a size"),
    ],
)
def test_bad_input(ask, words):
    with pytest.raises(s2.InputError, match=words):
        ask()


def test_the_commands(run, file_with, only_chains):
    path = file_with("p cnf 3 2\n1 2 0\n3 0\n")
    status, out, err = run("estimate", path, "--marginals", "--seed", 1)
    header, first, _, last = out.splitlines()
    assert (status, header, last) == (0, "variable,estimate,low,high", "3,1,1,1")
    assert (abs(float(first.split(",")[1]) - 2 / 3) < 0.02, "99%" in err) == (True, True)
    found = json.loads(run("estimate", path, "--marginals", "--output", "json")[1])["marginals"]
    assert [own["statistical"] for own in found] == [True, True, False]
    _, out, err = run("sample", path, "-n", 200, "--approximate")
    assert (len(set(out.splitlines())), "approximate" in err) == (3, True)


@pytest.mark.parametrize("command", ["count", "marginals", "sample"])
def test_giving_up_names_a_command_to_copy(command, run, file_with, short_chains):
    path = file_with(dimacs(64 * 64, lattice(64, 64)), "a grid.cnf")
    options = "--fugacity", "1/2", "--assume=-1 -2"
    status, _, err = run(command, path, *options, "--timeout", 0.3)
    _, *words = shlex.split(err.split("run: ")[1])
    assert (status, words[1:4]) == (1, [str(path), "--fugacity=1/2", "--assume=-1 -2"])
    assert run(*words, "--timeout", 1 if command == "count" else 20)[0] == 0


def test_giving_up_names_the_function():
    for ask, remedy in ((s2.marginals, "estimate_marginals"), (s2.sample, "approximate=True")):
        with pytest.raises(s2.LimitError, match=remedy):
            ask(lattice(64, 64), timeout=0.2)


def test_giving_up_under_negative_weights_names_nothing(run, file_with):
    path = file_with(dimacs(64 * 64, lattice(64, 64)))
    status, _, err = run("count", path, "--fugacity=-1", "--timeout", 0.3)
    assert (status, "estimate" in err) == (1, False)
