"""An estimate must claim no more than its samples and its proofs support."""

import math
import random
from fractions import Fraction

import pytest
from support import kernel_cnf, lattice

import sharp2sat as s2
from sharp2sat._base.limits import Limits
from sharp2sat._beyond import narrowing, opening
from sharp2sat._beyond.narrowing import Trial
from sharp2sat._beyond.remainder import Remainder, Span
from sharp2sat._beyond.verdict import Verdict
from sharp2sat._cli.beyond import _closeness
from sharp2sat._questions import estimate as module


@pytest.fixture
def no_proofs(monkeypatch, out_of_reach):
    """The trial proves only what needs no time, and no run is made."""

    def plain(remainder, limits):
        return Trial(remainder.plain_span(), remainder.plain_span(), 2)

    monkeypatch.setattr(Trial, "of", plain)
    monkeypatch.setattr(opening, "narrowest", lambda remainder, trial, limits: trial.span)
    monkeypatch.setattr(module, "sampled", lambda *_: Verdict.untrusted())


@pytest.mark.parametrize("fugacity", ["1e-15", "1e-40", "1e-400"])
def test_bounds_that_are_equal_as_floats_are_not_exact(fugacity, no_proofs):
    formula = s2.generate("grid", 6)
    found = s2.estimate(formula, fugacity=fugacity, timeout=600)
    assert (found.exact, found.reliable) == (False, True)
    assert found.low < s2.count(formula, fugacity=fugacity) < found.high
    assert 1 <= found.low < found.estimate < found.high < 1 + 37 * Fraction(fugacity)


@pytest.mark.parametrize("fugacity", ["1e-15", "1e-400", "1e15", "1e400"])
def test_extreme_fugacities_keep_the_count_inside(fugacity, out_of_reach):
    formula = s2.generate("grid", 5)
    count = s2.count(formula, fugacity=fugacity)
    assert s2.estimate(formula, fugacity=fugacity, timeout=600)[:4] == (count, count, count, True)


def test_time_that_sampling_leaves_goes_to_proofs(no_proofs, monkeypatch):
    monkeypatch.setattr(opening, "narrowest", lambda *_: Span(10**3, 10**7))
    found = s2.estimate(s2.generate("grid", 5), timeout=600)
    assert found == (10**5, 10**3, 10**7, False, False)


def test_a_trial_that_is_too_short_still_gets_a_lower_bound(monkeypatch):
    monkeypatch.setattr(narrowing, "_SHARE_FOR_TRIALS", -1)
    monkeypatch.setattr(narrowing, "_LONGEST_TRIAL", -1)
    own = Remainder(kernel_cnf(400, lattice(20, 20)), [])
    assert Trial.of(own, Limits(timeout=600)).span.lower > 2**150


def test_samples_below_the_lower_bound_do_not_lead_to_a_loose_middle():
    verdict = Verdict.untrusted(math.log(10**98))
    found = module._combined(Span(10**100, 10**900), verdict, lambda x: x)
    assert found == (10**102, 10**100, 10**900, False, False)


@pytest.mark.parametrize("unit", [1, 7, -3, Fraction(1, 3**900), Fraction(-(10**500), 7)])
def test_the_ends_round_outwards(unit):
    dice = random.Random(0)
    for _ in range(300):
        count = dice.randrange(2, 10 ** dice.choice([1, 5, 7, 30, 3000]))
        logarithm = math.log(count)
        verdict = Verdict(logarithm, logarithm, logarithm)
        found = module._combined(Span(1, count**2), verdict, lambda x: unit * x)
        assert found.low <= unit * count <= found.high
        assert found.low <= found.estimate <= found.high
        assert (found.high - found.low - 2) * 10**4 <= abs(unit * count)
        assert type(found.low) is type(unit)


@pytest.mark.parametrize("mean", [-math.inf, 0.0, 47.0, 60.0, 69.0, 70.0, 5000.0])
@pytest.mark.parametrize("margin", [0.1, math.inf])
def test_proofs_overrule_samples(mean, margin):
    verdict = Verdict(mean, mean - 0.1, mean + 0.1) if margin < 1 else Verdict.untrusted(mean)
    found = module._combined(Span(10**20, 10**30), verdict, lambda x: x)
    assert 10**20 <= found.low < found.estimate < found.high <= 10**30
    assert found.reliable == (margin < 1 and 46 < mean < 69.1)
    assert not found.exact


@pytest.mark.parametrize(
    ("low", "high", "text"),
    [
        (100, 101, "within 1.0%"),
        (10**5000, 101 * 10**4998 + 1, "within 1.1%"),
        (10**5000, 10**5000 + 1, "within 0.0000001%"),
        (10**5000, 3 * 10**5000 + 1, "within a factor of 3.1"),
        (Fraction(-3, 7), Fraction(-1, 7), "within a factor of 3.0"),
        (1, 2, "within 100%"),
        (1, 10**9 + 1, "within a factor of 1.01e9"),
    ],
    ids=range(7),
)
def test_closeness_is_never_too_good(low, high, text):
    assert _closeness(low, high) == text


def test_after_a_slow_first_pass_all_time_goes_to_proofs(monkeypatch):
    monkeypatch.setattr("sharp2sat._beyond.narrowing._LONGEST_TRIAL", 0)
    monkeypatch.setattr("sharp2sat._beyond.narrowing._SHARE_FOR_TRIALS", 0)
    monkeypatch.setattr(
        "sharp2sat._beyond.remainder.Remainder.without_what_is_in_reach", lambda own, _: own
    )
    monkeypatch.setattr("sharp2sat._questions.estimate.sampled", lambda *_: pytest.fail("sampled"))
    formula = s2.generate("cycle", 200)
    found = s2.estimate(formula, timeout=600)
    assert found.low <= s2.count(formula) <= found.high < found.low * Fraction(1001, 1000)
