"""The best few values, the models that tie, and the models of one size, against brute force."""

import csv
import math
import pickle
import random
from collections import Counter
from fractions import Fraction

import networkx as nx
import pytest
from random_questions import ENGINES, cases, size
from scipy.stats import chisquare
from support import dimacs, lattice, random_graph, rook

import sharp2sat as s2
from sharp2sat._base.limits import Limits
from sharp2sat._formula.graphs import problems
from sharp2sat._questions import samples, sizes
from sharp2sat._questions.question import read_question
from sharp2sat._questions.sizes import largest_sizes

METHODS = pytest.mark.parametrize("method", [*ENGINES, "symmetry"], indirect=True)


def largest(plan, top, **options):
    question = read_question(plan._pipeline.formula, Limits(), **options)
    return largest_sizes(plan._pipeline, question, top)


@METHODS
@pytest.mark.parametrize("measure", ["default", "fewest", "values", "long values"])
def test_levels_and_ties(method, measure):
    for case in cases(method, seeds=80):
        if not case.table:
            continue
        rng, options = random.Random(case.seed), {"fewest": measure == "fewest"}
        values = {model: size(model) for model in case.table}
        if measure == "default" and case.weighted:
            values = case.table
        elif measure.endswith("values"):
            unit = 10**30 if measure == "long values" else Fraction(1, 2)
            given = options["values"] = {v: unit * rng.randint(-3, 3) for v in case.shown}
            values = {model: sum(given.get(x, 0) for x in model) for model in case.table}
            case.options = {"assume": case.options["assume"]}
        top = rng.choice([1, 2, 3, 10**9])
        best = case.ask("best", top=top, **options)
        levels = sorted(Counter(values.values()).items(), reverse=measure != "fewest")
        assert best.top == levels[:top], case.seed
        tied = [model for model, value in values.items() if value == best.value]
        shares = {v: Fraction(sum(v in model for model in tied), len(tied)) for v in case.shown}
        assert best.marginals() == shares, case.seed
        assert set(best.sample(5, seed=1)) <= set(tied)


@METHODS
def test_samples_are_uniform_among_the_ties(method):
    best = s2.best(s2.Formula([*lattice(3, 4, wrap_rows=True), (-13, -14)], 14), method=method)
    drawn = best.sample(60 * best.ties, seed=2)
    assert drawn == best.sample(60 * best.ties, seed=2)
    assert len(set(drawn)) == best.ties > 20
    assert chisquare(list(Counter(drawn).values())).pvalue > 1e-3


def test_samples_among_more_ties_than_a_word_can_number():
    best = s2.best(s2.generate("grid", "3x90"), values={})
    assert best.ties > 2**100
    drawn, shares = best.sample(1500, seed=1), best.marginals()
    for v in (1, 135, 270):
        assert abs(sum(v in model for model in drawn) / 1500 - shares[v]) < 0.05


@METHODS
def test_the_largest_sizes(method):
    for case in cases(method, signed=True, seeds=120):
        by_size = Counter()
        for model, weight in case.table.items():
            by_size[size(model)] += weight
        rows = sorted((k, weight) for k, weight in by_size.items() if weight)
        assert largest(s2.plan(case.formula, method=method), 2, **case.options) == dict(rows[-2:])


@METHODS
def test_the_count_of_a_small_size(method, monkeypatch):
    monkeypatch.setattr(sizes, "_MANY_VARIABLES", 0)
    for case in cases(method, signed=True, seeds=120):
        wanted = random.Random(case.seed).randint(0, len(case.shown) + 1)
        expected = sum(weight for model, weight in case.table.items() if size(model) == wanted)
        found = case.ask("count", size=wanted)
        assert (found, isinstance(found, Fraction)) == (expected, case.weighted), case.seed


def test_a_small_size_takes_the_polynomial_where_that_is_the_better_way():
    assert s2.count(s2.Formula(rook(20, 20)[1]), size=3, timeout=60) == math.comb(20, 3) ** 2 * 6
    for formula, method in ((lattice(15, 15), "tables"), (random_graph(200, 20_000, 1), "search")):
        plan = s2.plan(formula, method=method)
        assert plan.count(size=5, memory="600K") == plan.count_by_size()[5]


def test_a_small_size_needs_no_polynomial():
    path = s2.generate("path", 30_000)
    assert s2.count(path, size=5, memory="100M") == math.comb(30_000 - 4, 5)
    with pytest.raises(s2.LimitError, match="counts by size"):
        s2.count_by_size(path, memory="100M")


@pytest.mark.parametrize("problem", ["cliques", "matchings"])
def test_networks_agree_with_their_clauses(problem, monkeypatch):
    monkeypatch.setattr(problems, "_FEW_CLAUSES", -1)
    monkeypatch.setattr(problems, "_CLAUSES_PER_EDGE", 0)

    def answers(plan, options, values, wanted):
        try:
            bests = (
                plan.best(top=3, **options),
                plan.best(top=3, values=values, assume=options["assume"]),
            )
            found = [(best.top, best.marginals()) for best in bests]
            found += largest(plan, 2, **options), plan.count(exact=False, **options)
            return [*found, plan.marginals(size=wanted, **options)]
        except s2.InputError as error:
            return str(error)

    for seed in range(100):
        rng = random.Random(seed)
        graph = nx.gnp_random_graph(rng.randint(2, 9), rng.random(), seed=seed)
        formula = getattr(s2, problem)(
            graph if problem == "cliques" else nx.minimum_spanning_tree(graph)
        )
        labels = formula.labels
        options = {
            "assume": {label: rng.random() < 0.5 for label in labels if rng.random() < 0.15},
            "weights": rng.choice([None, {x: rng.choice([0, 2, "2/3"]) for x in labels[:5]}]),
        }
        asked = options, {label: rng.randint(-3, 3) for label in labels}, rng.randint(1, 2)
        assert answers(s2.plan(formula), *asked) == answers(
            s2.plan(formula, method="search"), *asked
        ), seed


def test_a_stored_best_keeps_its_levels():
    best = pickle.loads(pickle.dumps(s2.best([(-1, -2)], top=2)))
    assert best.top == [(1, 2), (0, 1)]
    with pytest.raises(s2.InputError, match="stored copy"):
        best.sample()
    with pytest.raises(s2.InputError, match="at least 1"):
        s2.best([(1, 2)], top=0)


def test_the_commands(run, file_with):
    path = file_with(dimacs(9, lattice(3, 3)))
    assert run("sizes", path, "--top", 2)[1:] == (
        "size,count\n4,6\n5,1\n",
        "sharp2sat: the largest size is 5\n",
    )
    assert "the largest size is 5" in run("sizes", path)[2]
    assert run("sample", path, "--best", "-n", 2)[1] == "1 -2 3 -4 5 -6 7 -8 9 0\n" * 2
    assert run("marginals", path, "--best", "--assume=-5", "--exact")[1].split()[1:3] == [
        "1,1/2",
        "2,1/2",
    ]
    assert dict(csv.reader(run("marginals", path, "--size", 1)[1].split()))["5"] == "0.111111111111"
    assert "need --best" in run("sample", path, "--fewest")[2]
    assert run("marginals", path, "--best", "--size", 1)[0] == 2


@METHODS
@pytest.mark.parametrize("least_chance", [0, 2], ids=["by rejection", "by descent"])
@pytest.mark.parametrize("wanted", [0, 2, 4, 6])
def test_samples_of_one_size_go_by_weight(method, least_chance, wanted, monkeypatch):
    monkeypatch.setattr(samples, "_LEAST_CHANCE", least_chance)
    plan = s2.plan(s2.Formula(lattice(3, 4), weights={1: 3, -1: 1}), method=method)
    weights = {model: 3 if 1 in model else 1 for model in plan.models(size=wanted)}
    drawn = Counter(plan.sample(20 * sum(weights.values()), size=wanted, seed=1, fugacity="1/7"))
    assert drawn.keys() == weights.keys()
    if wanted:
        assert (
            chisquare([drawn[x] for x in weights], [20 * w for w in weights.values()]).pvalue > 1e-4
        )


def test_a_size_in_a_valley_is_sampled():
    """Sizes up to 30 and from 61 on are common, so no fugacity favours 30."""
    clauses = [(-u, -v) for u in range(1, 31) for v in range(31, 34)] + [
        (-34, v) for v in range(35, 95)
    ]
    clauses += [(34, -v) for v in range(35, 95)]
    assert {size(model) for model in s2.sample(clauses, 20, size=30, seed=1)} == {30}
