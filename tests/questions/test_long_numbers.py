"""Numbers of more digits than `str` will write."""

import pytest

import sharp2sat as s2

LONG = 10**5000
CLAUSES = [(1, 2)]


def test_long_bounds_and_estimates_can_be_printed():
    formula = s2.Formula(CLAUSES, 20_000)
    assert repr(s2.bounds(formula)) == "Bounds(lower=<about 2.99e6020>, upper=<about 2.99e6020>)"
    assert str(s2.estimate(formula)).startswith("Estimate(estimate=<about 2.99e6020>, low=")


def test_a_seed_may_have_any_length():
    assert s2.sample(CLAUSES, 20, seed=LONG) == s2.sample(CLAUSES, 20, seed=LONG)


@pytest.mark.parametrize(
    "call",
    [
        lambda: s2.sample(CLAUSES, 1, size=LONG),
        lambda: s2.count(CLAUSES, assume=[LONG]),
        lambda: s2.count(s2.independent_sets(CLAUSES), assume=[LONG]),
    ],
)
def test_a_long_number_is_refused_in_words(call):
    with pytest.raises(s2.InputError, match=r"about 1\.00e5000"):
        call()
