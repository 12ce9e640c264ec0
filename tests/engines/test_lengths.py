"""What long weights add to a forecast."""

import pytest
from support import KING, cube, lattice, pieces_of, random_graph

import sharp2sat as s2
from sharp2sat._base.limits import Limits
from sharp2sat._engines.lengths import added_limbs
from sharp2sat._engines.polynomials import shifted
from sharp2sat._questions.polynomials import Sized

WIDTH = 64  # Bytes.


def by_size(plan):
    """The weights of the only piece."""
    sized = Sized.of(plan._pipeline, (), Limits())
    (run,) = sized.runs(Limits())
    return shifted((), run.own(sized.sizes), WIDTH)


@pytest.mark.parametrize(
    "clauses", [lattice(9, 9), lattice(9, 9, KING), random_graph(60, 700, 1), cube(5, 1)[1]]
)
def test_the_length_follows_the_degree_and_not_the_variables(clauses):
    plan = s2.plan(clauses)
    (piece,) = pieces_of(plan)
    degree = added_limbs(piece.cnf.literals(), by_size(plan)) * 8 / WIDTH
    assert 0.4 < degree / plan.best().value < 1.5


def test_a_search_of_small_subproblems_is_foreseen_to_have_short_numbers():
    """Here a few variables leave a hundred small components."""
    spokes = [(-hub, -v) for hub in (1, 2, 3) for v in range(4, 604, 2)]
    cliques = [(-v - a, -v - b) for v in range(4, 604, 6) for a in range(6) for b in range(a)]
    plan = s2.plan(spokes + cliques, method="search")
    plan.count()
    search = pieces_of(plan)[0].engine
    by_size_of_subproblem = search.ended.subproblems
    assert sum(by_size_of_subproblem[:7]) > 0.9 * sum(by_size_of_subproblem)
    assert search.seconds_under(by_size(plan)) < 3 * search.seconds_under([1] * 1206)
