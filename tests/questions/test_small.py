"""Small formulas skip the planner, and must get the same answers."""

import collections

import pytest
from support import all_models, flipped, random_formula, random_graph

import sharp2sat as s2
from sharp2sat._questions.small import small_count, small_sizes


def test_the_kernel_agrees_with_brute_force():
    for seed in range(600):
        variables, clauses = random_formula(seed)
        formula, models = s2.Formula(clauses, variables), all_models(variables, clauses)
        sizes = collections.Counter(sum(x > 0 for x in model) for model in models)
        expected = tuple(sizes[size] for size in range(variables + 1))
        assert small_count(formula) == (len(models) or None), seed
        assert small_sizes(formula) == (expected if models else None), seed


@pytest.mark.parametrize("edges", [0, 40, 90, 900])
def test_the_largest_small_formulas_agree_with_a_plan(edges):
    formula = s2.Formula(flipped(63, random_graph(63, edges, 1, implications=0.2), 2), 63)
    assert small_count(formula) == s2.plan(formula).count()
    assert list(small_sizes(formula)) == s2.plan(formula).count_by_size()


def test_what_is_not_plain_or_not_small_is_left_to_the_planner():
    for formula, count in (
        (s2.Formula([], 64), 2**64),
        (s2.Formula([(1, 2)], show=[1]), 2),
        (s2.Formula([(1, 2)], weights={1: 0}), 1),
        (s2.Formula([(1, 2)], pair_weights={(1, 2): 5}), 7),
        (s2.Formula([()]), 0),
    ):
        assert (small_count(formula), s2.count(formula)) == (None, count)


def test_a_search_that_runs_long_is_left_to_the_planner():
    formula = s2.generate("regular", "62x7")
    assert small_count(formula) is None
    assert s2.count(formula) == s2.count(formula, method="search")
