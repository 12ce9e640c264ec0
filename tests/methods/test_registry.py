import pytest
from methods.paper_cases import explained, models, path

import sharp2sat as s2
from sharp2sat._base.limits import Limits
from sharp2sat._questions.papers import PAPER_METHODS
from sharp2sat.methods import _registry, charges

ODD_FORMULAS = [
    s2.Formula([]),
    s2.Formula([], 3),
    s2.Formula([()], 2),
    s2.Formula([(1, 2), ()]),
    s2.Formula([(2,)], 3),
    s2.Formula([(1,), (-1,)]),
    s2.Formula([(1, -1), (2, 2)]),
    s2.Formula([(1, 2), (2, 1), (1, 2), (-1, 2)]),
    s2.Formula([(1, 2), (1, -2), (-1, 2), (-1, -2), (2, 3)]),
    s2.Formula([(1, 2), (2, 3), (1,), (-1,)]),
    s2.Formula([(1, 2), (4, -5), (5, 6), (-7,), (8, 9), (10,), (-11, 12)], 13),
]


@pytest.mark.parametrize("method", PAPER_METHODS)
def test_every_method_counts_odd_formulas(method):
    for f in ODD_FORMULAS:
        assert _registry.count(f, method, Limits()) == len(models(f)), f.clauses


@pytest.mark.parametrize("method", [*PAPER_METHODS, "spanning-tree"])
def test_explanations_are_short_and_name_what_is_outside_the_graph(method):
    for f in ODD_FORMULAS:
        assert ("empty clause" in explained(f, method)) == (() in f.clauses)
    text = explained(s2.Formula(path(400), 20_000), method)
    assert "In no clause: 19,600 variables" in text
    assert "not shown" in text
    assert len(text) < 8000


def test_a_multiplier_is_never_dropped_in_silence():
    f = s2.Formula._trusted(s2.Formula([(1, 2)])._packed, 2, multiplier=4)
    with pytest.raises(s2.InputError, match="multiplier"):
        charges.count(f)
    assert _registry.count(f, "charges", Limits()) == 3
    assert _registry.spanning_tree_bound(f, Limits()).upper == s2.count(f) == 12
    assert "multiplier" in explained(f, "charges")


@pytest.mark.parametrize(("name", "value"), [("weights", {1: 2}), ("show", ())])
def test_weights_and_projection_are_refused(name, value):
    f = type("Annotated", (s2.Formula,), {name: property(lambda self: value)})([(1, 2)])
    with pytest.raises(s2.InputError, match="takes no"):
        charges.count(f)


def test_refusals_come_before_any_line():
    with pytest.raises(s2.InputError, match="cycle"):
        _registry.explain(s2.Formula([(1, 2), (2, 3), (3, 1)]), "charges", Limits())
    with pytest.raises(s2.InputError, match="bounds"):
        s2.count([], method="spanning-tree")
