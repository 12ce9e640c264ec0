"""A statistical estimate of a count that is out of reach, with an interval."""

import math
from collections.abc import Callable
from fractions import Fraction
from random import Random

from sharp2sat._base.display import log10_of
from sharp2sat._base.rounding import WORKING, as_fraction, rounded, rounded_sum, significant
from sharp2sat._beyond.opening import Opening
from sharp2sat._beyond.remainder import Span
from sharp2sat._beyond.sampling import sampled
from sharp2sat._beyond.verdict import Verdict
from sharp2sat._questions.bounds import Approach, by_dense_tables, error_of_helpers, widened
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question, seeded
from sharp2sat._questions.results import Estimate
from sharp2sat._questions.routes import with_helpers

# Of the time after the trial: the most for sampling, and the least that is worth more proofs.
_SHARE_FOR_SAMPLING, _LEAST_SHARE_FOR_BOUNDS = 0.97, 0.06
_DIGITS = 6  # More would only pass for knowledge.
_FINER_THAN_DIGITS = 1e-4  # Bounds so close are answered by their middle, which is not rounded.
_ROUNDING = 2.0**-48  # Covers the relative errors of a few operations on floats.
_CLOSE_BOUNDS = 2  # Bounds within this factor make an estimate reliable, whatever the samples.


def estimate(pipeline: Pipeline, question: Question, seed: int | None) -> Estimate:
    dice = seeded(seed)
    if question.pairs and (close := by_dense_tables(pipeline, question)):
        middle = as_fraction(significant(WORKING.divide(rounded_sum(map(rounded, close)), 2)))
        if close.lower == close.upper:
            return Estimate(close.lower, *close, exact=True, reliable=True)
        return Estimate(middle, *close, exact=False, reliable=True)
    found = _estimate(*with_helpers(pipeline, question), dice)
    low, high = widened(found.low, found.high, error=error_of_helpers(question))
    return found._replace(low=low, high=high, exact=found.exact and low == high)


def _estimate(pipeline: Pipeline, question: Question, dice: Random) -> Estimate:
    approach = Approach.to(pipeline, question, "an estimate has")
    limits = approach.limits
    opening = Opening.of(approach.remainder, limits)
    span, verdict = opening.proven, Verdict.untrusted()
    if opening.trial.is_slow:  # A hundred runs of a sampler would take far longer than one pass.
        span = opening.narrowest(limits)
    elif not span.is_exact:
        seconds = limits.seconds_left()
        sampling = limits.shortened(_SHARE_FOR_SAMPLING * seconds)
        verdict = opening.verdict(sampled(opening.fixing.rest, dice, sampling, span.log_ratio))
        if limits.seconds_left() > _LEAST_SHARE_FOR_BOUNDS * seconds:
            span = opening.narrowest(limits)
    return _combined(span, verdict, approach.scaled)


def _combined(span: Span, verdict: Verdict, scaled: Callable[[int], int | Fraction]) -> Estimate:
    """The proofs overrule the samples. `scaled` takes the remainder's count to the answer."""
    unit = scaled(1)
    if span.is_exact or not unit:
        count = scaled(span.lower)
        return Estimate(count, count, count, exact=True, reliable=True)
    if span.log_ratio < _FINER_THAN_DIGITS:
        first, last = sorted(map(scaled, span))
        return Estimate(scaled(sum(span) // 2), first, last, exact=False, reliable=True)
    least, most = math.log(span.lower), math.log(span.upper)
    if verdict.high < least:
        verdict = Verdict.untrusted(verdict.mean)
    elif verdict.low > most:
        verdict = Verdict.untrusted()
    sign = -1 if unit < 0 else 1
    lower, upper = sign * scaled(span.lower), sign * scaled(span.upper)

    def within_bounds(logarithm: float, to_digits: Callable[[float, float], int]) -> int | Fraction:
        if math.isinf(logarithm):
            return lower if logarithm < 0 else upper
        return min(max(_decimal(sign * unit, logarithm, to_digits), lower), upper)

    low, high = within_bounds(verdict.low, _down), within_bounds(verdict.high, _up)
    middle = within_bounds(_best_guess(verdict, least, most), _nearest)
    if sign < 0:
        middle, low, high = -middle, -high, -low
    reliable = verdict.trusted or span.upper <= _CLOSE_BOUNDS * span.lower
    return Estimate(middle, low, high, exact=False, reliable=reliable)


def _best_guess(verdict: Verdict, least: float, most: float) -> float:
    """The logarithm of the estimate, given those of the proven bounds."""
    centre = (max(verdict.low, least) + min(verdict.high, most)) / 2
    if verdict.mean <= least:
        # An upper bound can be far too loose for the centre to say much. The samples' shortfall is
        # then the only measure of how far the lower bound may be from the count.
        return min(centre, least + (least - verdict.mean))
    proofs_are_closer = verdict.trusted and most - least < verdict.high - verdict.low
    if proofs_are_closer or verdict.mean >= most:
        return centre
    return verdict.mean


def _decimal(
    unit: int | Fraction, logarithm: float, to_digits: Callable[[float, float], int]
) -> int | Fraction:
    """The positive unit times e to this power, to a few digits. It is whole if the unit is."""
    log10 = log10_of(unit) + logarithm / math.log(10)
    exponent = math.floor(log10) + 1 - _DIGITS
    if isinstance(unit, int):
        exponent = max(exponent, 0)
    digits = 10 ** (log10 - exponent)
    # A logarithm's absolute error, which grows with its terms, is the number's relative error.
    terms = 1 + abs(logarithm) + unit.numerator.bit_length() + unit.denominator.bit_length()
    value = to_digits(digits, digits * terms * _ROUNDING) * Fraction(10) ** exponent
    return value.numerator if isinstance(unit, int) else value


def _down(digits: float, error: float) -> int:
    return math.floor(digits - error)


def _up(digits: float, error: float) -> int:
    return math.ceil(digits + error)


def _nearest(digits: float, error: float) -> int:
    return round(digits)
