import itertools
import json
import math
from fractions import Fraction

import pytest
from support import (
    KING,
    all_models,
    flipped,
    kernel_cnf,
    lattice,
    pieces_of,
    random_graph,
    shuffled,
)

import sharp2sat as s2
from sharp2sat._base.limits import Limits
from sharp2sat._base.residues import primes_for
from sharp2sat._engines.lanes import Lanes
from sharp2sat._engines.table_lanes import in_lanes
from sharp2sat._engines.tables import Tables
from sharp2sat._planner import symmetries
from sharp2sat._plans.nodes import Hint
from sharp2sat._runs import sharing


def side_by_side(size, *components):
    """Each is renumbered and negated in its own way."""
    clauses = []
    for number, own in enumerate(components):
        own = flipped(size, shuffled(size, own, number), number)
        clauses += [[x + number * size * (1 if x > 0 else -1) for x in clause] for clause in own]
    return s2.Formula(clauses, size * len(components))


def test_copies_share_an_engine_and_answer_every_question():
    kite = [*itertools.combinations(range(-4, 0), 2), (-5, -1), (5, -2)]
    formula = side_by_side(5, kite, kite, kite)
    plan, models = s2.plan(formula, method="symmetry"), all_models(15, formula.clauses)
    assert len({id(piece.node) for piece in pieces_of(plan)}) == 1
    assert "3, counted once" in str(plan)
    for options in ({}, {"fugacity": 3}, {"weights": {2: 5, -2: 1}}):
        assert plan.count(**options) == s2.count(formula, **options)
        assert plan.marginals(**options) == s2.marginals(formula, **options)
        best, plain = plan.best(**options), s2.best(formula, **options)
        assert (best in models, best.value, best.ties) == (True, plain.value, plain.ties)
    assert set(plan.sample(20 * len(models), seed=1)) == set(models)


def test_only_true_copies_are_counted_once(tmp_path):
    graph, other = (s2.generate("regular", "130x3", seed=seed).clauses for seed in (1, 2))
    plan = s2.plan(side_by_side(130, *[graph] * 12, other), method="symmetry")
    assert len({id(piece.node) for piece in pieces_of(plan)}) == 2
    assert (
        plan.count() == plan.count(checkpoint=tmp_path) == s2.count(graph) ** 12 * s2.count(other)
    )


def test_the_planner_finds_copies_by_itself():
    graph = random_graph(90, 300, 3)
    plan = s2.plan(side_by_side(90, *[graph] * 30))
    assert "30, counted once" in str(plan)
    assert plan.count() == s2.count(s2.Formula(graph, 90)) ** 30


@pytest.fixture
def eager(monkeypatch):
    for name in ("WORTH_LOADING", "NEAR", "FAR"):
        monkeypatch.setattr(symmetries, name, 0)


@pytest.mark.parametrize(
    ("size", "clauses"),
    [(17 * 17, lattice(17, 17)), (16 * 20, lattice(16, 20)), (18 * 18, lattice(18, 18, KING))],
)
def test_tables_meet_in_the_middle(size, clauses, request):
    formula = s2.Formula(shuffled(size, clauses), size)
    plain = s2.plan(formula, method="tables")
    request.getfixturevalue("eager")
    mirrored = s2.plan(formula, method="tables")
    assert "a mirror" in str(mirrored)
    assert "a mirror" not in str(plain)
    for options in ({}, {"fugacity": Fraction(-1, 3)}, {"weights": {9: 2, -9: 1}}, {"assume": [3]}):
        assert mirrored.count(**options) == plain.count(**options)
    assert mirrored.marginals() == plain.marginals()
    assert mirrored.best().ties == plain.best().ties


def test_a_mirror_survives_a_cut_into_residues(eager, tmp_path, monkeypatch):
    monkeypatch.setattr(sharing, "_SHORTEST_PART", 1e-3)
    formula, fugacity = s2.generate("grid", 16, shuffle=True), -2  # Signs take residues.
    count = s2.count(formula, fugacity=fugacity, method="tables", checkpoint=tmp_path)
    (task,) = json.loads((tmp_path / "sharp2sat-manifest.json").read_text())["content"]["tasks"]
    assert task["mirror"]
    assert len(task["primes"]) == len(list(tmp_path.glob("part-*"))) > 1
    assert count == sum(s2.count(formula, fugacity=fugacity, assume=[x]) for x in (2, -2))


def test_a_mirror_that_is_no_involution_serves_in_either_direction():
    """A cylinder of five rings is turned end for end, and rotated by one place."""
    ring, clauses = 6, lattice(5, 6, wrap_columns=True)
    cnf = kernel_cnf(30, [(-a, -b) for a, b in clauses])
    image = [(4 - v // ring) * ring + (v + 1) % ring for v in range(30)]
    first = list(range(2 * ring))
    heights = [0] * 30
    for v in first:
        heights[v] = heights[image[v]] = v
    mirror = tuple(2 * v + value for v in image for value in (0, 1))
    for halves in ([*first, *(image[v] for v in first)], [*(image[v] for v in first), *first]):
        hint = Hint((*halves, *range(2 * ring, 3 * ring)), tuple(heights), mirror)
        tables = Tables.along(cnf, hint, Limits())
        assert tables.mirror
        assert tables.count((), Limits()) == s2.count(clauses)
        lanes, primes = Lanes(8, 1, 0, 0), primes_for(40, 4, Limits())
        totals = in_lanes(tables, tables.steps, (), primes, lanes, Limits(), (math.inf, 1))
        assert totals == [s2.count(clauses, assume=[x]) for v in range(1, 31) for x in (v, -v)]
