"""The two bindings of bliss, and life without either."""

import math
import sys

import pytest
from support import cube, lattice, pieces_of, rook

import sharp2sat as s2
from sharp2sat._base.limits import Limits
from sharp2sat._planner import symmetries
from sharp2sat._symmetry import library


@pytest.fixture
def without(monkeypatch):
    def without(*modules):
        for module in modules:
            monkeypatch.setitem(sys.modules, module, None)
        library._binding.cache_clear()

    yield without
    library._binding.cache_clear()


def star(leaves):
    return library.ColouredGraph([0] * (leaves + 1), [0] * leaves, range(1, leaves + 1))


@pytest.mark.parametrize(("leaves", "order"), [(5, 120), (200, math.inf), (320, 0)])
def test_igraph_survives_an_order_too_long_to_print(leaves, order):
    """The order of a star's group is the factorial of its leaves. That of 320 has 665 digits."""
    digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(640)
    try:
        assert library.by_igraph(star(leaves), Limits()).order == order
    finally:
        sys.set_int_max_str_digits(digits)


def test_igraph_stands_in_for_a_binding_that_does_not_load(without):
    without("bliss_bind")
    assert library._binding() is library.by_igraph


def test_the_automatic_choice_goes_on_without_a_library(without, monkeypatch):
    without("bliss_bind", "igraph")
    for name in ("WORTH_LOADING", "NEAR", "FAR"):
        monkeypatch.setattr(symmetries, name, 0)
    asked, label = [], library.label
    monkeypatch.setattr(library, "label", lambda *given: asked.append(1) or label(*given))
    for clauses, count in [
        (cube(6)[1], 19768832143),
        (rook(12, 12)[1], 53334454417),
        (lattice(12, 12), 162481813349792588536582997),
    ]:
        plan = s2.plan(clauses)
        assert pieces_of(plan)[0].runner.name != "symmetry"
        assert "a mirror" not in str(plan)
        assert plan.count() == count
    assert asked


def test_copies_are_counted_without_a_library(without, monkeypatch):
    without("bliss_bind", "igraph")
    monkeypatch.setattr("sharp2sat._planner.pieces.WORTH_LOADING", 0)
    clauses = [
        (a - 64 * seed, b - 64 * seed)
        for seed in range(3)
        for a, b in s2.generate("hypercube", 6, shuffle=True, seed=seed).clauses
    ]
    assert s2.count(clauses) == 19768832143**3


def test_the_method_says_which_library_it_lacks(without, run, file_with):
    without("bliss_bind", "igraph")
    status, out, err = run("count", file_with("p cnf 2 1\n1 2 0\n"), "--method", "symmetry")
    assert (status, out) == (2, "")
    assert "needs bliss-bind or igraph" in err
    assert "pip install igraph" in err
