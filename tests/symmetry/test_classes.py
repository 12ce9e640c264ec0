"""Counts by classes, against brute force, against the other engines and with a faulty library."""

import collections
import math
import random
import subprocess
import sys
from fractions import Fraction

import pytest
from support import (
    all_models,
    complete_matchings,
    cube,
    flipped,
    lattice,
    pieces_of,
    random_formula,
    random_graph,
    rook,
    shuffled,
    with_planted_group,
)

import sharp2sat as s2
from sharp2sat._base import rates
from sharp2sat._planner import peeling, symmetries
from sharp2sat._runs import sharing
from sharp2sat._symmetry import library


def scrambled(variables, clauses, seed=1):
    return s2.Formula(flipped(variables, shuffled(variables, clauses, seed), seed), variables)


def near_miss(seed):
    """A formula with a planted group, as it is or with one clause, sign or weight off."""
    variables, clauses = with_planted_group(seed, 10)
    rng = random.Random(seed)
    (a, b), options = clauses[0], {}
    match seed % 7:
        case 1:
            clauses = clauses[1:]
        case 2:
            clauses = [(-a, b), *clauses[1:]]
        case 3:
            options = {"weights": {a: rng.choice([0, 2, -3]), -a: 1}}
        case 4:
            options = {"fugacity": Fraction(3, 2)}
        case 5:
            options = {"assume": [a]}
    return variables, clauses, options


def weight_of(model, options):
    if not set(options.get("assume", ())) <= set(model):
        return 0
    weights, fugacity = options.get("weights", {}), options.get("fugacity", 1)
    return math.prod(weights.get(x, 1) * (fugacity if x > 0 else 1) for x in model)


@pytest.mark.parametrize("first", range(0, 210, 70))
def test_planted_groups_and_near_misses(first, monkeypatch):
    monkeypatch.setattr(peeling, "_SMALL", 2)
    merged = 0
    for seed in range(first, first + 70):
        variables, clauses, options = near_miss(seed)
        plan = s2.plan(s2.Formula(clauses, variables), method="symmetry")
        merged += any(len(piece.runner.quotient.nodes) > 1 for piece in pieces_of(plan))
        weighed = {model: weight_of(model, options) for model in all_models(variables, clauses)}
        total, sizes = sum(weighed.values()), [0] * (variables + 1)
        for model, weight in weighed.items():
            sizes[sum(x > 0 for x in model)] += weight
        assert (plan.count(**options), plan.count_by_size(**options)) == (total, sizes), seed
        if total:
            names = range(1, variables + 1)
            shares = {
                v: Fraction(sum(w for m, w in weighed.items() if v in m)) / total for v in names
            }
            assert plan.marginals(**options) == shares, seed
            rounded = plan.marginals(exact=False, **options)
            assert [*map(float, rounded.values())] == pytest.approx([*shares.values()], 1e-10)
    assert merged > 20


def test_samples_and_best_models_stay_right():
    for seed in range(40):
        variables, clauses = with_planted_group(seed, 8)
        if models := all_models(variables, clauses):
            plan = s2.plan(s2.Formula(clauses, variables), method="symmetry")
            assert set(plan.sample(30 * len(models), seed=seed)) == set(models)
            sizes, best = collections.Counter(sum(x > 0 for x in m) for m in models), plan.best()
            assert (best in models, best.value, best.ties) == (True, *max(sizes.items()))


def test_the_method_counts_any_formula():
    for seed in range(100):
        variables, clauses = random_formula(seed)
        count = s2.count(s2.Formula(clauses, variables), method="symmetry")
        assert count == len(all_models(variables, clauses))
    clauses = random_graph(60, 150, 1)
    assert s2.count(clauses, method="symmetry") == s2.count(clauses)


def test_a_plan_shows_the_group_and_the_classes():
    plan = s2.plan(scrambled(*cube(6)), method="symmetry")
    assert "a group of order 46,080" in str(plan)
    assert " classes" in str(plan)
    assert plan.count() == 19768832143


@pytest.mark.parametrize(
    ("formula", "count"),
    [
        (rook(22, 22), sum(math.comb(22, k) ** 2 * math.factorial(k) for k in range(23))),
        (complete_matchings(26), 532985208200576),  # A000085
        ((128, s2.generate("halved-cube", 8).clauses), 469095585),  # A288943
    ],
)
def test_the_planner_finds_symmetry_by_itself(formula, count, monkeypatch):
    monkeypatch.setattr(symmetries, "WORTH_LOADING", 0.05)  # These are barely worth it.
    monkeypatch.setattr(rates, "PLAIN_NODE", [100 * rate for rate in rates.PLAIN_NODE])
    plan = s2.plan(scrambled(*formula))
    assert pieces_of(plan)[0].runner.name == "symmetry"
    assert plan.count() == count


def test_the_rests_of_a_torus_agree_with_plain_tables_under_any_weights():
    formula = scrambled(144, lattice(12, 12, wrap_rows=True, wrap_columns=True))
    classes, tables = (s2.plan(formula, method=method) for method in ("symmetry", "tables"))
    for options in ({}, {"weights": {5: 3, -5: 2}}, {"assume": [7]}):
        assert classes.count(**options) == tables.count(**options)
    assert classes.marginals() == tables.marginals()


def test_classes_are_the_parts_of_a_checkpoint(tmp_path, monkeypatch):
    monkeypatch.setattr(sharing, "_SHORTEST_PART", 1e-9)
    plan = s2.plan(s2.generate("hypercube", 5, shuffle=True), method="symmetry")

    def stop(done):
        if done > 0.4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        plan.count(checkpoint=tmp_path, progress=stop, fugacity=2)
    expected = s2.count(s2.generate("hypercube", 5), fugacity=2)
    assert plan.count(checkpoint=tmp_path, fugacity=2) == expected
    assert len([*tmp_path.glob("part-*")]) == len(pieces_of(plan)[0].runner.quotient.leaves())


@pytest.mark.parametrize("fault", ["generators", "places", "order", "nonsense"])
def test_a_faulty_library_costs_no_count(fault, monkeypatch):
    rng, true = random.Random(0), library._binding()

    def faulty(graph, limits):
        places, generators, order = true(graph, limits)
        wrong = rng.sample(range(len(places)), len(places))
        return {
            "generators": library.Labelling(places, [*generators, wrong], order),
            "places": library.Labelling(wrong, generators, order),
            "order": library.Labelling(places, generators, 7),
            "nonsense": library.Labelling([0], [[-1], [x // 2 for x in wrong]], 1e9),
        }[fault]

    monkeypatch.setattr(library, "_binding", lambda: faulty)
    monkeypatch.setattr(peeling, "_SMALL", 6)
    for variables, clauses in [cube(4), rook(4, 4), *map(with_planted_group, range(12))]:
        formula = scrambled(variables, clauses)
        assert s2.count(formula, method="symmetry") == s2.count(formula)


def test_the_other_binding_finds_the_same_group(monkeypatch):
    monkeypatch.setattr(library, "_binding", lambda: library.by_igraph)
    assert "order 3,840" in str(s2.plan(scrambled(*cube(5)), method="symmetry"))
    plan = s2.plan(scrambled(*rook(12, 12)), method="symmetry")
    assert plan.count() == 53334454417  # A002720
    assert len(pieces_of(plan)[0].runner.quotient.nodes) < 40


def test_an_easy_count_loads_no_library():
    script = (
        "import sys, sharp2sat as s2\n"
        "for f in ('grid', 12), ('hypercube', 5), ('torus', 8), ('regular', '150x3'):\n"
        "    s2.count(s2.generate(*f))\n"
        "print({'bliss_bind', 'igraph'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
