"""The search's leaves take no weights, so a search with weights of 1 is a check on them."""

import random

import pytest
from support import flipped, kernel_cnf, random_graph

import sharp2sat as s2
from sharp2sat import _kernels
from sharp2sat._base.limits import Limits
from sharp2sat._engines.search import UNGUIDED, settings_for

LIMITS = Limits(threads=1)


def searched(cnf, weights):
    search = _kernels.Search(cnf, weights, settings_for(cnf, UNGUIDED, 1 << 26), LIMITS.poll)
    return search.advance(2**63, 1, LIMITS.poll), search.work


@pytest.mark.parametrize("implications", [0, 0.3, 1])
def test_they_agree_with_a_search_to_the_end(implications):
    for seed in range(40):
        dice = random.Random(seed)
        variables = dice.choice([5, 13, 30, 49, 64, 70])
        edges = round(variables * dice.choice([0.8, 1.3, 2, 3, 12]))
        clauses = [tuple(sorted(c, key=abs)) for c in random_graph(variables, edges, seed)]
        clauses = [(a, -b if dice.random() < implications else b) for a, b in clauses]
        cnf = kernel_cnf(variables, flipped(variables, clauses, seed))
        assert searched(cnf, [])[0] == searched(cnf, [1] * (2 * variables))[0], seed


def test_they_save_most_of_the_work():
    cnf = kernel_cnf(75, random_graph(75, 300, 0))
    (count, work), (same, more) = searched(cnf, []), searched(cnf, [1] * 150)
    assert (count, work < more / 3) == (same, True)


def test_a_search_that_won_by_them_is_planned_again_for_weights():
    formula = s2.Formula(random_graph(84, 330, 1))
    plan = s2.plan(formula)
    (run,) = plan._pipeline.runs(LIMITS, with_unused=False)
    assert run.runner.engine.is_much_slower_with_weights
    count = plan.count()
    assert plan.count(assume=[1]) + plan.count(assume=[-1]) == count
    assert plan.marginals()[1] * count == s2.count(formula, assume=[1])
    assert run.runner._with_weights


def test_planning_ends_where_weights_break_the_symmetry():
    """The classes win if the search has no quick leaves, and the search wins without them."""
    dice = random.Random(1)
    steps = dice.sample(range(1, 55), 8)
    formula = s2.Formula([(-v - 1, -((v + step) % 110) - 1) for v in range(110) for step in steps])
    (run,) = s2.plan(formula)._pipeline.runs(LIMITS, with_unused=False)
    forecast = run.forecast([dice.randint(1, 9) for _ in range(220)])
    assert forecast.facts[0] == ("with weights", "symmetry")
