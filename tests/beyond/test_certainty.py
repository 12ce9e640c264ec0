"""What is lost by fixing nearly certain literals, against exact counts."""

import itertools
import math
import random
from decimal import Decimal
from fractions import Fraction

import pytest
from support import lattice, random_formula

import sharp2sat as s2
from sharp2sat import _kernels
from sharp2sat._base.limits import Limits
from sharp2sat._beyond import opening
from sharp2sat._beyond.certainty import fixings
from sharp2sat._beyond.narrowing import Trial
from sharp2sat._beyond.remainder import Remainder, Span
from sharp2sat._beyond.verdict import Verdict
from sharp2sat._questions import negligible
from sharp2sat._questions.pipeline import Pipeline, Reduced
from sharp2sat._runs.executor import count_cnf
from sharp2sat._simplify.assignment import residual_of

LIMITS = Limits()


def ontology(seed, upper, leaves, parents=2):
    """Terms that need earlier ones, each with so many leaves. Some leaves have a second parent."""
    rng, clauses = random.Random(seed), []
    for term in range(2, upper + 1):
        clauses += [(-term, rng.randrange(1, term)) for _ in range(parents)]
    fresh = itertools.count(upper + 1)
    for term in range(1, upper + 1):
        for leaf in itertools.islice(fresh, leaves):
            clauses.append((-leaf, term))
            if rng.random() < 0.1:
                clauses.append((-leaf, rng.randint(1, upper)))
    return clauses


def remainders():
    for seed in range(400):
        variables, clauses = random_formula(seed, 16)
        if seed % 4 == 0:
            variables, clauses = None, ontology(seed, 8, seed % 7 + 1)
        if simplified := Reduced(s2.Formula(clauses, variables), LIMITS).simplified:
            choices = [1, 1, 3, 500, 10**6, 10**30, 10**400][: 3 + seed % 5]
            weights = random.Random(seed).choices(choices, k=2 * simplified.cnf.variables)
            yield Remainder(simplified.cnf, weights if seed % 8 else [])


def count_with(remainder, literals):
    rest = residual_of(remainder.cnf, literals, remainder.weights)
    return rest.factor * count_cnf(rest.cnf, rest.weights, LIMITS)


def test_each_loss_is_a_bound():
    checked = 0
    for own in remainders():
        kernel = _kernels.Certainty(_kernels.Field(own.cnf, own.relative_weights(), LIMITS.poll))
        for level in (1e-12, 1e-3, 1e9):
            kernel.fix(level, LIMITS.poll)
        literals = list(kernel.literals())
        counts = [count_with(own, literals[:number]) for number in range(len(literals) + 1)]
        for (before, after), loss in zip(itertools.pairwise(counts), kernel.losses(), strict=True):
            assert before <= after * (1 + Fraction(loss))
            checked += 1
    assert checked > 500


def test_fixings_enclose_the_count():
    checked = 0
    for own in remainders():
        for fixing in fixings(own, 1e-3, 0, LIMITS):
            rest = count_cnf(fixing.rest.cnf, fixing.rest.weights, LIMITS)
            lower, upper = fixing.span(Span(rest, rest))
            assert lower <= count_with(own, []) <= upper
            assert fixing.loss < 1.01e-3
            checked += 1
    assert checked > 100


def test_a_rounded_count_keeps_its_digits(monkeypatch, patient):
    monkeypatch.setattr(negligible, "_QUICK_WIDTH", 0)
    monkeypatch.setattr(negligible, "_FEW_VARIABLES", 0)
    for seed in range(150):
        variables, clauses = random_formula(seed, 14)
        rng = random.Random(seed)
        choices = [0, 1, 1, "0.3", "1e-20", "1e-14", "1e20", "1e400"]
        weights = {s * v: rng.choice(choices) for v in range(1, variables + 1) for s in (1, -1)}
        formula = s2.Formula(clauses, variables, weights=weights)
        exact = s2.count(formula)
        assert abs(Fraction(s2.count(formula, exact=False)) - exact) <= exact * Fraction(7, 10**12)


@pytest.fixture
def patient(monkeypatch):
    monkeypatch.setattr(negligible, "_SECONDS", 600)
    monkeypatch.setattr(Pipeline, "plan_if_quick", lambda *_: False)


def test_an_opening_encloses_the_count(monkeypatch, out_of_reach):
    monkeypatch.setattr(opening, "_QUICK_WIDTH", 0)
    monkeypatch.setattr(Trial, "of", lambda own, _: Trial(own.plain_span(), own.plain_span(), 2))
    with_a_loss = 0
    for own in remainders():
        found, count = opening.Opening.of(own, Limits(timeout=600)), count_with(own, [])
        assert found.proven.lower <= count <= found.proven.upper
        rest = math.log(count_with(found.fixing.rest, []))
        verdict = found.verdict(Verdict(rest, rest - 1e-9, rest + 1e-9))
        assert verdict.low <= math.log(count) <= verdict.high < verdict.low + 0.005
        if found.fixing.loss:
            with_a_loss += 1
    assert with_a_loss > 50


def test_a_wide_order_is_answered_closely(patient):
    """Each term's own leaves make it certain, and then every leaf is free."""
    count = s2.count(ontology(1, 200, 80, parents=6), exact=False)
    assert float(Fraction(count) / 2 ** (200 * 80)) == pytest.approx(1, abs=1e-11)


def test_extreme_weights_leave_a_wide_grid_narrow(patient):
    side = 64
    walls = [v for v in range(1, side * side + 1) if v % 4 == 0]
    weights = {-v: 1 for v in walls} | dict.fromkeys(walls, "1e-30")
    formula = s2.Formula(lattice(side, side), weights=weights)
    expected = Decimal(s2.count(lattice(3, side)) ** (side // 4))
    assert s2.count(formula, exact=False) / expected == pytest.approx(1, rel=Decimal("1e-11"))
