"""Rounded counts, their logarithms, and many cases of weights, against the exact answers."""

import math
import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from random_questions import ENGINES, cases
from support import dimacs, lattice, random_graph

import sharp2sat as s2
from sharp2sat._base.digits import rounded_text
from sharp2sat._questions import rounded
from sharp2sat._runs import table_runner


def close(found, exact):
    return abs(Fraction(found) - exact) <= abs(exact) * Fraction(6, 10**12)


def log_of(exact):
    return math.log(exact.numerator) - math.log(exact.denominator) if exact else -math.inf


@pytest.mark.parametrize("method", [*ENGINES, "symmetry"], indirect=True)
@pytest.mark.parametrize("signed", [False, True])
def test_rounded_counts(method, signed):
    for case in cases(method, signed, 150):
        found = case.ask("count", exact=False)
        assert isinstance(found, Decimal)
        assert len(found.as_tuple().digits) <= 12
        assert close(found, case.total), case.seed
        if case.total < 0:
            with pytest.raises(s2.InputError, match="no logarithm"):
                case.ask("log_count")
        else:
            assert case.ask("log_count") == pytest.approx(log_of(case.total), abs=1e-11)


@pytest.mark.parametrize("method", ["auto", "tables", "search"])
@pytest.mark.parametrize("reach", [1, 12, 40, 400])
def test_weights_of_any_magnitude(method, reach):
    rng = random.Random(reach)
    weights = {
        x: f"{rng.random():.17f}e{rng.randint(-reach, reach)}"
        for v in range(1, 37)
        for x in (v, -v)
    }
    plan = s2.plan(s2.Formula(lattice(6, 6), weights=weights), method=method)
    assert close(plan.count(exact=False), plan.count())
    rounded = plan.marginals(exact=False)
    assert all(close(rounded[v], exact) for v, exact in plan.marginals().items())


def test_a_long_formula_has_no_long_numbers():
    """A path's count under a fugacity x grows as the larger root of t^2 = t + x."""
    found = s2.log_count(s2.generate("path", 30_000), fugacity="1e-400")
    assert found == pytest.approx(0, abs=1e-12)
    found = s2.log_count(s2.generate("cycle", 30_000), fugacity=6)
    assert found == pytest.approx(30_000 * math.log(3), rel=1e-14)


def test_tables_that_do_not_fit_are_divided():
    plan = s2.plan(s2.generate("regular", (130, 3), seed=1), method="tables")
    exact = plan.count(fugacity="1/3")
    assert close(plan.count(fugacity="1/3", exact=False, memory="1M"), exact)


@pytest.mark.parametrize(
    ("number", "nearest", "down", "up"),
    [
        (55_000, "55000", "55000", "55000"),
        (Fraction(2, 3), "0.666666666667", "0.666666666666", "0.666666666667"),
        (-(10**13) - 1, "-1.00000000000e+13", "-1.00000000001e+13", "-1.00000000000e+13"),
        (10**500 + 1, "1.00000000000e+500", "9.99999999999e+499", "1.00000000001e+500"),
        (
            Fraction(1, 3 * 10**5000),
            "3.33333333333e-5001",
            "3.33333333333e-5001",
            "3.33333333334e-5001",
        ),
    ],
    ids=range(5),
)
def test_digits(number, nearest, down, up):
    assert [rounded_text(number, side) for side in (None, False, True)] == [nearest, down, up]


def test_the_command_rounds(run, file_with):
    path = file_with(dimacs(144, lattice(12, 12)))
    text = f"{s2.count(lattice(12, 12)):.11e}"
    assert run("count", path, "--rounded")[1] == text + "\n"
    assert (
        f"c s approx double prec-sci {text}"
        in run("count", path, "--rounded", "--output", "competition")[1]
    )
    assert "\n2,10032\n" in run("sizes", path, "--rounded")[1]
    for command in ("bounds", "estimate"):
        *_, low, high = (
            Decimal(x.split()[1]) for x in run(command, path, "--rounded")[1].splitlines()
        )
        assert low < s2.count(lattice(12, 12)) < high
        assert high - low == Decimal("1e15")


def assert_evaluates(plan, shown, weights, **options):
    found = plan.evaluate(weights, **options)
    assert found.log_count.shape == weights.shape[:-1]
    for own, log_count, marginals in zip(weights, *found, strict=True):
        given = {v: Fraction(w) for v, w in zip(shown, own, strict=True)}
        if isinstance(shown, range | list):
            given |= {-v: 1 for v in shown}
        if not (exact := plan.count(weights=given, **options)):
            assert log_count == -math.inf
            assert np.isnan(marginals).all()
            continue
        assert log_count == pytest.approx(log_of(exact), rel=1e-12, abs=1e-11)
        expected = [float(p) for p in plan.marginals(weights=given, **options).values()]
        assert marginals == pytest.approx(expected, rel=1e-9, abs=1e-300)
    first = plan.evaluate(weights[0], **options)
    assert first.log_count == pytest.approx(found.log_count[0])
    assert first.marginals == pytest.approx(found.marginals[0], nan_ok=True)


@pytest.mark.parametrize("method", [*ENGINES, "symmetry"], indirect=True)
def test_many_cases(method):
    for case in cases(method, seeds=60):
        rng = np.random.default_rng(case.seed)
        weights = rng.choice([0, 0.3, 1, 7.5, 1e-200, 1e250], (6, len(case.shown)))
        weights[:2] = rng.random((2, len(case.shown)))
        plan = s2.plan(case.formula, method=method)
        assert_evaluates(plan, case.shown, weights, assume=case.options["assume"])


@pytest.mark.parametrize("most", [0, 10**9])
def test_many_cases_on_tables_with_and_without_a_circuit(most, monkeypatch):
    monkeypatch.setattr(table_runner, "_MOST_RECORDED", most)
    weights = np.exp(np.random.default_rng(1).normal(0, 3, (5, 40)))
    plan = s2.plan(s2.Formula(random_graph(40, 90, 1, 0.2), 40), method="tables")
    assert_evaluates(plan, range(1, 41), weights)


def test_many_cases_of_cliques():
    formula = s2.cliques(nx.relabel_nodes(nx.gnm_random_graph(400, 900, seed=1), str))
    weights = np.random.default_rng(1).random((2, 400))
    assert_evaluates(s2.plan(formula), formula.labels, weights)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1], "shape"),
        ([[[1, 2]]], "shape"),
        ([1, -1], "negative"),
        ([1, math.nan], "finite"),
        ("ab", "real"),
        ([Fraction(1, 10**400), 1], "too small"),
        (np.ma.array([1, 2], mask=[0, 1]), "real"),
        (pd.Series([1, 2]), "to_numpy"),
        (pd.Series([1, 2], index=[1, -1]), "every variable"),
    ],
)
def test_bad_cases_are_refused(weights, message):
    with pytest.raises(s2.InputError, match=message):
        s2.plan([(1, 2)]).evaluate(weights)


def test_labelled_cases_go_by_their_labels():
    plan = s2.plan(s2.independent_sets([("a", "b"), ("b", "c")]))
    weights = pd.Series([5, 1, 2], index=list("bac"))
    assert plan.evaluate(weights).log_count == pytest.approx(math.log(plan.count(weights=weights)))
    assert plan.evaluate(pd.DataFrame([weights] * 2)).marginals[1] * 11 == pytest.approx([3, 5, 4])


def test_arrays_may_leave_out_hidden_variables():
    plan = s2.plan([(1, 2), (-2, 3)], show=[3, 1])
    for weights in ([5, 2], [5, 9, 2]):
        assert plan.count(weights=weights) == 17
        assert plan.evaluate(weights).marginals * 17 == pytest.approx([15, 12])


@pytest.mark.parametrize("tiny", ["1e-7", "1e-20", "1e-300", "-1e-60"])
def test_a_logarithm_near_zero_keeps_its_digits(tiny, monkeypatch):
    monkeypatch.setattr(rounded, "_SECONDS_FOR_EXACT", 60)
    x, path = Fraction(tiny), s2.independent_sets([("a", "b"), ("b", "c")])
    assert s2.log_count(path, fugacity=x) == math.log1p(3 * x + x * x)
    pair = s2.Formula([], pair_weights={(1, 2): 1 + x})
    assert s2.plan(pair).log_count(probabilities=[0.5, 0.5]) == math.log1p(x / 4)
    assert s2.log_count([(-1, -2)], weights=[1, x], size=1) == math.log1p(x)


def test_a_logarithm_near_zero_does_not_wait_for_the_exact_count(monkeypatch):
    monkeypatch.setattr(rounded, "_SECONDS_FOR_EXACT", 1e-9)
    assert s2.log_count(lattice(5, 5), fugacity="1e-9") == pytest.approx(25e-9, abs=2e-12)


def test_a_logarithm_takes_the_options_of_a_count(tmp_path):
    found = s2.log_count([(1, 2), (-2, 3)], checkpoint=tmp_path, verify=True)
    assert found == pytest.approx(math.log(4))
    assert (tmp_path / "sharp2sat-manifest.json").exists()
