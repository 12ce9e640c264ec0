"""A statistical estimate of a count that is out of reach, with an interval."""

import math
import random
from fractions import Fraction

from sharp2sat._base.display import log10_of
from sharp2sat._beyond.narrowing import narrowest
from sharp2sat._beyond.sampling import sampled
from sharp2sat._formula.formula import as_integer
from sharp2sat._questions.bounds import Approach
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._questions.results import Estimate

_SHARE_FOR_BOUNDS, _SHARE_FOR_SAMPLING = 0.06, 0.97  # Of the time that is left.
_DIGITS = 6  # More would only pass for knowledge.


def estimate(pipeline: Pipeline, question: Question, seed: int | None) -> Estimate:
    dice = random.Random(None if seed is None else str(as_integer(seed, "the seed")))
    approach = Approach.to(pipeline, question, "an estimate has")
    remainder, limits = approach.remainder, approach.limits
    span = remainder.plain_span()
    if span.bits:
        span = narrowest(remainder, limits.shortened(_SHARE_FOR_BOUNDS * limits.seconds_left()))
    if not span.bits or not remainder.factor:
        exact = approach.scaled(span.lower)
        return Estimate(exact, exact, exact, exact=True, reliable=True)
    verdict = sampled(
        remainder, dice, limits.shortened(_SHARE_FOR_SAMPLING * limits.seconds_left())
    )
    least, most = map(math.log, span)
    reliable = verdict.high < math.inf and verdict.high > least and verdict.low < most
    mean, low, high = verdict if reliable else (verdict.mean, min(verdict.low, most - 5), math.inf)
    ends = sorted(map(approach.scaled, span))

    def value(logarithm: float) -> int | Fraction:
        if not least < logarithm < most:
            return approach.scaled(span.lower if logarithm <= least else span.upper)
        return min(max(_rounded(approach.scaled(1), logarithm), ends[0]), ends[1])

    first, last = sorted((value(low), value(high)))
    return Estimate(value(mean), first, last, exact=False, reliable=reliable)


def _rounded(unit: int | Fraction, logarithm: float) -> int | Fraction:
    """The unit times e to this power, to a few digits."""
    if not unit:
        return unit
    log10 = log10_of(unit) + logarithm / math.log(10)
    exponent = math.floor(log10) + 1 - _DIGITS
    value = round(10 ** (log10 - exponent)) * Fraction(10) ** exponent * (1 if unit > 0 else -1)
    return round(value) if isinstance(unit, int) else value
