"""The measure of an order, and the kernels that propose orders and branches."""

import math
import random

import pytest
from support import (
    KING,
    all_models,
    box,
    complete_matchings,
    inversions,
    kernel_cnf,
    lattice,
    random_formula,
    random_graph,
    rook,
)

import sharp2sat as s2
from sharp2sat import _kernels
from sharp2sat._base.limits import Limits
from sharp2sat._engines.search import Search
from sharp2sat._engines.tables import Tables
from sharp2sat._planner import diagrams
from sharp2sat._planner.heuristics import Shape, given
from sharp2sat._plans.nodes import Hint
from sharp2sat._simplify.assignment import ints

LIMITS = Limits()
NATURAL = {
    "grid": (196, lattice(14, 14)),
    "king": (196, lattice(14, 14, KING)),
    "rook": rook(11, 11),
    "matchings": complete_matchings(15),
    "permutation": inversions(random.Random(1).sample(range(150), 150)),
    "plane partitions": box(6, 6, 6),
    "cubic": (80, s2.generate("regular", (80, 3)).clauses),
}


def rated(shape, order, most=math.inf):
    return shape.rated(given("", order), 0, most, LIMITS)[0]


def proper_formulas(seeds):
    for seed in range(seeds):
        variables, clauses = random_formula(seed, 14)
        clauses = [c for c in clauses if len({*map(abs, c)}) == 2]
        if variables:
            yield variables, clauses, Shape(kernel_cnf(variables, clauses))


@pytest.mark.parametrize("family", NATURAL)
def test_a_rating_is_near_the_true_states_even_where_they_merge(family):
    variables, clauses = NATURAL[family]
    clauses = [(-a, -b) for a, b in clauses]  # As after simplification, all variables may be 1.
    shape, order = Shape(kernel_cnf(variables, clauses)), ints(reversed(range(variables)))
    true = sum(Tables.along(shape.cnf, Hint(order), LIMITS).layout.states())
    assert true / 3 < rated(shape, order).states < 3 * true


def test_a_rating_is_given_up_past_its_limit():
    shape = Shape(kernel_cnf(196, lattice(14, 14)))
    assert rated(shape, range(196), most=1000).seconds == math.inf


def test_every_heuristic_gives_a_whole_order_or_none():
    whole = 0
    for seed, (variables, _, shape) in enumerate(proper_formulas(150)):
        annealing = shape.annealing(rated(shape, range(variables)).order, 1e-4)
        for heuristic in [*shape.heuristics(), annealing]:
            order, seconds = heuristic.find(seed, 1e-4, LIMITS)
            assert seconds >= 0
            if len(order) == variables:
                assert sorted(order) == list(range(variables)), (seed, heuristic.origin)
                assert rated(shape, order).states >= 1
                whole += 1
    assert whole > 700


def test_least_fill_adds_no_edge_to_a_chordal_graph():
    rng, cliques, clauses = random.Random(1), [(1, 2, 3)], [(1, 2), (1, 3), (2, 3)]
    for v in range(4, 200):
        base = rng.sample(rng.choice(cliques), 2)
        cliques.append((*base, v))
        clauses += [(u, v) for u in base]
    edges = {frozenset(clause) for clause in clauses}
    order = [v + 1 for v in Shape(kernel_cnf(199, clauses)).greedy.find(0, 1, LIMITS)[0]]
    for place, v in enumerate(order[:-2]):
        later = frozenset(u for u in order[place:] if {u, v} in edges)
        assert len(later) < 2 or later in edges


def test_a_rest_has_the_models_that_hold_its_literal():
    for variables, clauses, shape in proper_formulas(200):
        v = _kernels.pivot(shape.cnf, [1.0] * variables)
        for value in (0, 1):
            residual = _kernels.residual(shape.cnf, ints([2 * v + value]))
            count = Search(residual[0], 1).count((), LIMITS) if residual else 0
            assert count == sum((model[v] > 0) == value for model in all_models(variables, clauses))


def test_arranged_levels_shrink_a_diagram_and_keep_the_count():
    shape = Shape(kernel_cnf(70, random_graph(70, 170, 2)))
    greedy = rated(shape, shape.greedy.find(0, 1, LIMITS)[0])
    plain, arranged = (
        diagrams.build_tables(shape, greedy, x, 0.5, LIMITS)[0] for x in (False, True)
    )
    assert arranged.layout.operations < plain.layout.operations
    assert arranged.count((), LIMITS) == plain.count((), LIMITS)


def test_diagrams_that_will_not_fit_are_given_up_early():
    shape = Shape(kernel_cnf(100, random_graph(100, 900, 1)))
    greedy = rated(shape, shape.greedy.find(0, 1, LIMITS)[0])
    tables, spent = diagrams.build_tables(shape, greedy, False, 0.1, LIMITS)
    assert tables is None
    assert 0 < spent < 0.05
