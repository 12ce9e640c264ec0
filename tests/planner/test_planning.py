import pytest
from support import KING, lattice, pieces_of, random_graph, shuffled

import sharp2sat as s2
from sharp2sat._base.limits import Limits
from sharp2sat._planner.outcome import Choice
from sharp2sat._plans.nodes import Hint, Leaf
from sharp2sat._runs.executor import runner_for


def engines(clauses, **options):
    return [piece.engine for piece in pieces_of(s2.plan(clauses, **options))]


def test_each_component_gets_the_engine_that_suits_it():
    def moved(clauses, by):
        return [(a - by, b - by) for a, b in clauses]

    clauses = lattice(16, 16) + moved(random_graph(70, 700, 1), 256) + moved(lattice(2, 50), 326)
    found = pieces_of(s2.plan(shuffled(426, clauses)))
    assert sorted(piece.node.engine for piece in found) == ["contraction", "search", "tables"]


@pytest.mark.parametrize("method", ["tables", "search"])
def test_a_forced_engine_takes_every_piece(method):
    plan = s2.plan([*lattice(5, 5), (30, 31)], method=method)
    assert {piece.node.engine for piece in pieces_of(plan)} == {method}


@pytest.mark.parametrize("seed", range(4))
def test_shuffled_lattices_are_swept_along_their_rows(seed):
    """A row of 20 cells has 17,711 states, and rings of 18 and 12 have 5,778 and 322."""
    for clauses, variables, states in [
        (lattice(20, 20), 400, 17_711),
        (lattice(20, 20, KING), 400, 17_711),
        (lattice(18, 60, wrap_rows=True), 1080, 5778),
        (lattice(12, 12, wrap_rows=True, wrap_columns=True), 144, 322**2),
    ]:
        (tables,) = engines(shuffled(variables, clauses, seed))
        assert tables.steps.largest <= 2 * states


@pytest.mark.parametrize("seed", range(3))
def test_dense_clusters_are_never_left_to_a_blind_search(seed):
    """Their tables are small but slow to size, and a probe misjudges their search."""
    for piece in pieces_of(s2.plan(s2.generate("disks", (300, 40), seed=seed, shuffle=True))):
        assert piece.node.hint.order


def test_an_order_given_with_all_its_relations_is_reduced_to_its_covers():
    (piece,) = pieces_of(s2.plan([(a, -b) for a in range(1, 801) for b in range(1, a)]))
    assert piece.cnf.clauses == 799


def test_a_plan_repeats_whatever_the_threads():
    clauses = random_graph(150, 260, 3)
    first, second = (engines(clauses, threads=threads)[0] for threads in (1, 7))
    assert first.order == second.order


@pytest.mark.parametrize("guided", [False, True])
def test_tables_take_over_from_a_search_that_was_misjudged(guided):
    """Neither search would ever end."""
    (piece,) = pieces_of(s2.plan(shuffled(400, lattice(20, 20))))
    leaf = Leaf("search", 1e-5, Hint(tuple(range(400 if guided else 0))), fallback="auto")
    runner = runner_for(piece.cnf, Choice(leaf), Limits())
    assert runner.count((), Limits(timeout=60)) == s2.count(lattice(20, 20))


def test_out_of_reach_is_said_with_the_need():
    with pytest.raises(s2.LimitError, match=r"out of reach.*memory"):
        s2.plan(lattice(24, 24), method="tables").count(memory="1M")


@pytest.mark.parametrize(
    "options",
    [{"method": "fast"}, {"threads": 0}, {"memory": "lots"}, {"timeout": -1}, {"timeout": "1"}],
)
def test_bad_options_are_named(options):
    with pytest.raises(s2.InputError, match=next(iter(options))):
        s2.count([(1, 2)], **options)


def test_a_random_formula_is_counted_by_branches():
    """Ganak gives the same count."""
    formula = s2.generate("planted", (850, 1700), seed=0, shuffle=True)
    plan = s2.plan(formula)
    assert "branches" in str(plan)
    count = plan.count()
    assert count == 21050635070971846460723974143962465858543727927361538024692050873064229978505216
    shares = plan.marginals(exact=False)
    v = min(shares, key=lambda v: abs(2 * shares[v] - 1))
    assert float(shares[v]) == pytest.approx(plan.count(assume=[v]) / count, rel=1e-10)
