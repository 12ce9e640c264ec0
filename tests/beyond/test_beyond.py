"""Bounds must hold at every tolerance, and both questions must hold the count."""

import ctypes
import ctypes.util
import json
import math
import platform
import random
from fractions import Fraction

import pytest
from support import dimacs, lattice, random_formula, random_graph, rook

import sharp2sat as s2
from sharp2sat import _kernels
from sharp2sat._base.limits import Limits
from sharp2sat._beyond import decay, widths
from sharp2sat._beyond.remainder import Remainder
from sharp2sat._questions.pipeline import Reduced
from sharp2sat._runs.executor import count_cnf
from sharp2sat._simplify.assignment import ints

LIMITS = Limits()
LARGER = [lattice(9, 9), random_graph(50, 400, 1), random_graph(90, 200, 2, 0.2), rook(6, 6)[1]]


def remainder_of(formula, choices, seed):
    if not (simplified := Reduced(formula, LIMITS).simplified):
        return None
    weights = (
        random.Random(seed).choices(choices, k=2 * simplified.cnf.variables) if choices else []
    )
    return Remainder(simplified.cnf, weights)


def small_remainders(choices):
    for seed in range(300):
        variables, clauses = random_formula(seed, 16)
        own = remainder_of(s2.Formula(clauses, variables), choices * (seed % 2), seed)
        if own and own.cnf.variables:
            yield own, count_cnf(own.cnf, own.weights, LIMITS)


def test_decay_holds_at_every_tolerance_and_only_tightens():
    cases = [*small_remainders([1, 2, 7, 10**30, 10**400])]
    larger = [remainder_of(s2.Formula(c), w, 0) for c in LARGER for w in ([], [1, 3])]
    for own, count in cases + [(x, count_cnf(x.cnf, x.weights, LIMITS)) for x in larger]:
        field = _kernels.Field(own.cnf, own.relative_weights(), LIMITS.poll)
        kernel = _kernels.Decay(field, ints(range(own.cnf.variables)), LIMITS.poll)
        before = 0, math.inf
        for tolerance in (2, 0.3, 0.02, 1e-3):
            kernel.tighten(tolerance, 0, 1, 2, LIMITS.poll)
            ends = [
                math.prod(own.scales) * math.prod(map(Fraction, kernel.factors()[i::2]))
                for i in (0, 1)
            ]
            assert before[0] <= ends[0] <= count <= ends[1] <= before[1]
            before = ends


@pytest.mark.skipif(
    platform.system() != "Linux" or platform.machine() not in ("x86_64", "aarch64"),
    reason="the flag's value is that of Linux on these processors",
)
def test_decay_makes_no_nan_under_extreme_weights():
    """The processor's flags show a NaN or an infinity even if a later minimum drops it."""
    libm, invalid = ctypes.CDLL(ctypes.util.find_library("m")), 1
    by_zero, overflow = (4, 8) if platform.machine() == "x86_64" else (2, 4)
    for own, count in small_remainders([1, 3, 2**399, 2**401, 2**1030, 2**1100]):
        field = _kernels.Field(own.cnf, own.relative_weights(), LIMITS.poll)
        libm.feclearexcept(invalid | by_zero | overflow)
        kernel = _kernels.Decay(field, ints(range(own.cnf.variables)), LIMITS.poll)
        for tolerance in (2, 0.3, 1e-3, 1e-14):
            kernel.tighten(tolerance, 0, 1, 1, LIMITS.poll)
        assert not libm.fetestexcept(invalid | by_zero | overflow)
        low, high = (math.prod(map(Fraction, kernel.factors()[i::2])) for i in (0, 1))
        assert low <= Fraction(count, math.prod(own.scales)) <= high


def test_decay_closes_in_on_small_formulas():
    for own, count in small_remainders([1, 2, 3]):
        walks = decay.Walks(own, range(own.cnf.variables))
        walks.tighten(Limits(timeout=60), down_to=decay.TELLING_TOLERANCE)
        walks.finish(Limits(timeout=60))
        lower, upper = walks.span()
        assert count * 0.99 <= lower <= count <= upper <= count * 1.01


@pytest.mark.parametrize("clauses", LARGER)
@pytest.mark.parametrize("choices", [[], [1, 2, 5]])
def test_both_methods_hold_with_an_exact_rest(clauses, choices, monkeypatch):
    own = remainder_of(s2.Formula(clauses), choices, 0)
    *spans, (_, count, _) = widths.spans_by_width(own.cnf, own.weights, 2, Limits(timeout=60))
    assert count == count_cnf(own.cnf, own.weights, LIMITS)
    assert len(spans) >= 3
    assert all(lower <= count <= (upper or count) for _, lower, upper in spans)
    for name, value in (("_FIRST_WIDTH", 3), ("_NEXT_WIDTH", 1e12)):
        monkeypatch.setattr(decay, name, value)
    walks = decay.Walks.beside_an_exact_rest(own, Limits(timeout=60))
    walks.tighten(Limits(timeout=60), down_to=1e-3)
    lower, upper = walks.span()
    assert lower <= count <= upper < own.plain_span().upper


def test_bounds_and_estimates_are_exact_when_the_count_is_in_reach():
    for seed in range(150):
        variables, clauses = random_formula(seed)
        formula = s2.Formula(
            clauses, variables, show=range(2, variables) if seed % 5 == 0 else None
        )
        options = {"fugacity": "2/3"} if seed % 2 else {}
        options |= {"weights": {1: 0, -2: 0, 3: "1/2"}} if seed % 3 == 0 and variables > 2 else {}
        count, estimate = s2.count(formula, **options), s2.estimate(formula, **options)
        assert {*s2.bounds(formula, **options), *estimate[:3]} == {count}, seed
        assert estimate.exact


@pytest.mark.parametrize("options", [{}, {"fugacity": "1/3", "assume": [-5, 9]}])
def test_answers_out_of_reach_hold_the_count(options, out_of_reach):
    formula = s2.generate("queen", 11)
    count, (lower, upper) = s2.count(formula, **options), s2.bounds(formula, timeout=0.3, **options)
    assert 0 < lower <= count <= upper
    found = s2.estimate(formula, timeout=0.5, seed=1, **options)
    assert 0 < found.low <= found.estimate <= found.high
    assert found.low / 2 <= count <= 2 * found.high
    assert type(found.estimate) is type(count)


def test_the_commands_say_what_their_numbers_are(run, file_with, out_of_reach):
    path = file_with(dimacs(2500, lattice(50, 50)))
    status, out, err = run("bounds", path, "--timeout", 0.5)
    (_, lower), (_, upper) = map(str.split, out.splitlines())
    assert (status, "proven bounds, within" in err) == (0, True)
    assert 0 < int(lower) < int(upper) <= 2**2500
    status, out, err = run("estimate", path, "--timeout", 0.5, "--seed", 1)
    assert [line.split()[0] for line in out.splitlines()] == ["estimate", "low", "high"]
    assert (status, "a statistical estimate" in err) == (0, True)
    assert json.loads(run("estimate", path, "--timeout", 0.2, "--output", "json")[1])["statistical"]


def test_a_count_that_gives_up_names_both():
    with pytest.raises(s2.LimitError) as caught:
        s2.count(s2.generate("grid", 90), timeout=0.3)
    assert "'bounds'" in caught.value.advice
    assert "'estimate'" in caught.value.advice
    assert "--checkpoint" not in caught.value.advice
