"""Marginals among the models of one size: by every route, in little memory, and in parts."""

import random
from fractions import Fraction

import networkx as nx
import pytest
from random_questions import ENGINES, cases, size
from support import lattice, random_graph, rook

import sharp2sat as s2
from sharp2sat._base import rates
from sharp2sat._engines import size_points, table_sizes
from sharp2sat._runs import sharing
from sharp2sat._runs.executor import count_part

# Each sets a module's attribute, so that small formulas go the way of large ones.
ROUTES = {
    "usual": [],
    "polynomials": [(rates, "LANE_GATE", 1), (table_sizes, "LANE_BITS", 10**9)],
    "points": [
        (rates, "LONG_GATE", 1),
        (table_sizes, "_SHARE_FOR_POLYNOMIALS", 0),
        (size_points, "_WORTH_TILTING", 0),
    ],
    "words": [
        (table_sizes, "_SHARE_FOR_POLYNOMIALS", 0),
        (table_sizes, "lanes_down", lambda *_: None),
    ],
}


@pytest.fixture(params=ROUTES)
def route(request, monkeypatch):
    for setting in ROUTES[request.param]:
        monkeypatch.setattr(*setting)


def assert_agree_with_counts(plan, found, wanted, variables, **options):
    whole = plan.count(size=wanted, **options)
    assert sum(found.values()) == wanted
    for v in variables:
        assert found[v] * whole == plan.count(size=wanted, assume={v: True}, **options)


@pytest.mark.parametrize("method", [*ENGINES, "symmetry"], indirect=True)
def test_against_brute_force(method, route):
    for case in cases(method, signed=True, seeds=90):
        wanted = random.Random(case.seed).randint(0, len(case.shown))
        own = {model: weight for model, weight in case.table.items() if size(model) == wanted}
        if not (whole := sum(own.values())):
            with pytest.raises(s2.InputError, match="no marginals"):
                case.ask("marginals", size=wanted)
            continue
        true = {v: sum(weight for model, weight in own.items() if v in model) for v in case.shown}
        expected = {v: Fraction(weight) / whole for v, weight in true.items()}
        assert case.ask("marginals", size=wanted) == expected, case.seed


@pytest.mark.parametrize("wanted", [0, 1, 70, 140])
def test_long_coefficients(wanted):
    graph = nx.disjoint_union(nx.random_labeled_tree(300, seed=wanted), nx.cycle_graph(41))
    plan, weights = s2.plan(s2.independent_sets(graph)), {3: 0, 5: "7/3", 310: 10**20}
    found = plan.marginals(size=wanted, weights=weights)
    assert_agree_with_counts(plan, found, wanted, (3, 5, 100, 299, 310, 340), weights=weights)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("wanted", [1, 3, 30, 59, 60])
def test_sizes_far_from_the_usual_one(wanted, sign, monkeypatch):
    """Their totals are short, and take fewer primes than the count."""
    monkeypatch.setattr(size_points, "_WORTH_TILTING", 0)
    clauses = [(sign * a, sign * b) for a, b in lattice(4, 30)]
    plan, wanted = s2.plan(clauses, method="tables"), wanted if sign > 0 else 120 - wanted
    assert_agree_with_counts(plan, plan.marginals(size=wanted), wanted, (1, 47))


def test_a_leaf_of_classes_is_reached_with_several_sizes(route):
    for variables, clauses in (rook(4, 5), (25, lattice(5, 5, wrap_rows=True, wrap_columns=True))):
        formula = s2.Formula([*clauses, (-variables - 1, -variables - 2)])
        for wanted in range(5):
            found = s2.marginals(formula, size=wanted, method="symmetry")
            assert found == s2.marginals(formula, size=wanted, method="search")


@pytest.mark.parametrize(
    ("formula", "method", "wanted", "memory"),
    [
        (lattice(6, 60), "tables", 90, "1M"),
        (lattice(12, 12), "tables", 3, "500K"),
        (random_graph(70, 500, 1), "search", 6, "2M"),
        (s2.generate("tree", 600, seed=1), "auto", 200, "1500K"),
    ],
)
def test_they_are_cut_to_fit(formula, method, wanted, memory):
    plan = s2.plan(formula, method=method)
    found = plan.marginals(size=wanted, memory=memory)
    assert_agree_with_counts(plan, found, wanted, (1, 50))


def test_several_pieces_go_on_from_their_parts(tmp_path, monkeypatch):
    monkeypatch.setattr(sharing, "_SHORTEST_PART", 1e-7)
    graphs = (
        nx.grid_2d_graph(8, 8),
        nx.grid_2d_graph(7, 8),
        nx.grid_2d_graph(7, 8),
        nx.path_graph(3),
    )
    formula, counted = s2.independent_sets(nx.disjoint_union_all(graphs)), []
    options = {"size": 40, "method": "tables"}
    expected = s2.marginals(formula, **options)
    assert s2.marginals(formula, checkpoint=tmp_path, **options) == expected
    assert list(tmp_path.glob("piece-*/part-*"))
    parts = sorted(tmp_path.glob("part-*"))
    for part in parts:
        part.unlink()
    monkeypatch.setattr(sharing, "count_part", lambda *part: counted.append(1) or count_part(*part))
    assert s2.marginals(formula, checkpoint=tmp_path, **options) == expected
    assert len(counted) == len(parts) > 4
    with pytest.raises(s2.InputError, match="another formula"):
        s2.marginals(formula, checkpoint=tmp_path, size=41)


def test_a_record_from_a_larger_limit_is_cut_for_a_smaller():
    plan = s2.plan(random_graph(70, 500, 1), method="search")
    expected = plan.marginals(size=6)
    assert plan.marginals(size=6, memory="1M") == expected


def test_the_folder_is_taken_while_the_pieces_are_counted(tmp_path, monkeypatch):
    def stop(*_):
        raise KeyboardInterrupt

    formula = s2.Formula([*lattice(9, 9), (-82, -83)])
    monkeypatch.setattr(sharing, "_SHORTEST_PART", 1e-7)
    monkeypatch.setattr(sharing, "count_part", stop)
    with pytest.raises(KeyboardInterrupt):
        s2.marginals(formula, size=20, checkpoint=tmp_path)
    monkeypatch.setattr(sharing, "count_part", count_part)
    with pytest.raises(s2.InputError, match="another formula"):
        s2.count(formula, checkpoint=tmp_path)
    assert s2.marginals(formula, size=20, checkpoint=tmp_path) == s2.marginals(formula, size=20)
