"""The count to 12 significant digits, and its logarithm. docs/questions.md states the error."""

import math
from decimal import Decimal

from sharp2sat._base.errors import InputError
from sharp2sat._base.room import within
from sharp2sat._base.rounding import WORKING, logarithm, rounded, rounded_product
from sharp2sat._beyond.remainder import while_time_lasts
from sharp2sat._engines.table_rounding import ROUNDINGS
from sharp2sat._questions import counts
from sharp2sat._questions.negligible import rounded_without_the_negligible
from sharp2sat._questions.papers import PAPER_METHODS
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._questions.routes import for_rounded_answers, with_helpers
from sharp2sat._questions.weighting import lowered, satisfiable, weigh
from sharp2sat._runs.runner import rounded_factors

_MOST_VARIABLES = 1_000_000  # The roundings of more could reach the last digit but one.
_NEAR_ZERO = 1e-4  # A smaller logarithm of a rounded count has under 8 proven digits.
_SECONDS_FOR_EXACT = 0.25


def rounded_count(
    pipeline: Pipeline, question: Question, size: int | None = None
) -> tuple[Decimal, int | None]:
    """To the working digits, and the prime that verified it."""
    if size is not None:
        from sharp2sat._questions.sizes import count_of_size

        return rounded(count_of_size(pipeline, question, size, exact=False)), None
    pipeline, question = for_rounded_answers(pipeline, question)
    limits, counting = question.limits, pipeline.for_counting(question)
    exact_only = question.in_parts or question.verify or pipeline.method in PAPER_METHODS
    if not exact_only:
        reduced = counting.reduced(limits)
        if not reduced.simplified or not satisfiable(reduced, question):
            return Decimal(0), None
        weighting = weigh(reduced, question, exact=False)
        # Under negative weights sums may cancel, which no rounding survives.
        if (
            min(weighting.by_literal, default=0) >= 0
            and reduced.simplified.cnf.variables <= _MOST_VARIABLES
        ):
            total = _total(counting, weighting.by_literal, question)
            scale = rounded_product(
                WORKING.power(rounded(base), exponent)
                for base, exponent in weighting.denominators.items()
            )
            multiplier = rounded(pipeline.formula._multiplier)
            return WORKING.divide(WORKING.multiply(total, multiplier), scale), None
    value, prime = counts.count(pipeline, question)
    return rounded(value), prime


def _total(pipeline: Pipeline, by_literal: list[int], question: Question) -> Decimal:
    limits, reduced = question.limits, pipeline.reduced(question.limits)
    assert reduced.simplified
    weights, constant = lowered(reduced, by_literal, limits)
    unused = WORKING.power(2, 0 if weights else reduced.simplified.unused)
    if not constant:
        return Decimal(0)
    if (count := rounded_without_the_negligible(pipeline, weights, limits)) is not None:
        return rounded_product([rounded(constant), unused, count])
    runs = pipeline.runs(limits, bool(weights), weights)
    factors = [run.factor(weights) for run in runs]
    return rounded_product([rounded(constant), unused, rounded_factors(factors, ROUNDINGS)])


def log_count(pipeline: Pipeline, question: Question, size: int | None) -> float:
    count, _ = rounded_count(pipeline, question, size)
    if count < 0:
        raise InputError(
            "the weights of the models add up to a negative number, which has no logarithm",
            advice="count(exact=False) gives that number",
        )
    found = logarithm(count)
    if abs(found) < _NEAR_ZERO:
        with while_time_lasts():
            return _log_of_exact_count(pipeline, question, size)
    return found


def _log_of_exact_count(pipeline: Pipeline, question: Question, size: int | None) -> float:
    """For a count near 1. It gives up soon, since an exact count can take far longer."""
    limits = question.limits.share(1, 0).shortened(_SECONDS_FOR_EXACT)
    question = question._replace(limits=limits, checkpoint=None, scheduler=None, verify=False)
    if question.pairs:  # A `Plan` would keep the hasty plan of the helper variables.
        pipeline = Pipeline(pipeline.formula, pipeline.method, pipeline.saved)
    with within(limits):
        count, _ = counts.count(*with_helpers(pipeline, question), size)
    return math.log1p((count.numerator - count.denominator) / count.denominator)
