"""Proven bounds on a count that is out of reach."""

import math
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from fractions import Fraction
from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._base.rounding import WORKING, as_fraction, rounded, significant
from sharp2sat._beyond.opening import Opening
from sharp2sat._beyond.remainder import Remainder, while_time_lasts
from sharp2sat._engines.reach import wall_seconds
from sharp2sat._kernels import Cnf
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._questions.results import Bounds
from sharp2sat._questions.routes import pair_pipelines, with_helpers
from sharp2sat._questions.total import total
from sharp2sat._questions.weighting import refuse_negative, satisfiable, scaled, weigh, with_unused
from sharp2sat._simplify.assignment import ints

_DEFAULT_SECONDS = 10
# Kept back for the answer: for putting fractions in lowest terms, and for multiplying factors.
_SECONDS_PER_BIT, _SECONDS_PER_VARIABLE, _SECONDS_TO_STOP = 1e-6, 3e-6, 0.06
_ERROR_OF_A_ROUNDED_COUNT = Fraction(3, 10**12)


class Approach(NamedTuple):
    """A question, once all that is in reach has been counted."""

    remainder: Remainder
    scaled: Callable[[int], int | Fraction]  # From the remainder's count to the answer.
    limits: Limits

    @classmethod
    def to(cls, pipeline: Pipeline, question: Question, what: str) -> "Approach":
        limits, formula = question.limits, pipeline.formula
        reduced, nothing = pipeline.reduced(limits), Cnf(0, ints())
        if not reduced.simplified or not satisfiable(reduced, question):
            return cls(Remainder(nothing, (), 0), lambda _: scaled(0, 1, formula, question), limits)
        weighting = weigh(reduced, question)
        by_literal, denominator = weighting.by_literal, weighting.denominator
        refuse_negative(weighting, what)
        seconds = seconds_for(limits) - (
            _SECONDS_PER_BIT * denominator.bit_length() + _SECONDS_PER_VARIABLE * reduced.size
        )
        paced = limits.shortened(max(seconds - _SECONDS_TO_STOP, seconds / 2, 1e-3)).by_the_clock()
        remainder, constant = None, 1
        if reduced.implicit:  # Such a count is nearly always quick. If not, the clauses are built.
            with while_time_lasts():
                count = total(pipeline, by_literal, paced.shortened(seconds / 2))
                remainder = Remainder(nothing, (), count)
            if not remainder:
                return cls.to(
                    Pipeline(formula._with_clauses()), question._replace(limits=paced), what
                )
        else:
            weights, constant = with_unused(reduced, by_literal, limits)
            cnf = reduced.simplified.cnf
            cnf = Cnf(reduced.size, cnf.literals()) if weights else cnf
            remainder = Remainder.of(cnf, weights).without_what_is_in_reach(paced)
        factor = constant * remainder.factor
        return cls(remainder, lambda x: scaled(factor * x, denominator, formula, question), paced)


def bounds(pipeline: Pipeline, question: Question) -> Bounds:
    if question.pairs and (close := by_dense_tables(pipeline, question)):
        return close
    remainder, scaled, limits = Approach.to(*with_helpers(pipeline, question), "bounds have")
    span = Opening.of(remainder, limits).narrowest(limits)
    return widened(*sorted(map(scaled, span)), error=error_of_helpers(question))


def by_dense_tables(pipeline: Pipeline, question: Question) -> Bounds | None:
    """For a question with pairs whose rounded count is in reach. They meet if the exact one is."""
    from sharp2sat._engines.dense import COUNT
    from sharp2sat._questions import counts
    from sharp2sat._questions.rounded import rounded_count

    limits, found = question.limits, None
    seconds = seconds_for(limits)
    with while_time_lasts():
        first = question._replace(limits=limits.shortened(seconds / 2))
        dense = pair_pipelines(pipeline).dense_if_quicker(first, COUNT)
        if not dense or wall_seconds(dense.engine.cost.seconds, limits.threads) > seconds / 2:
            return None
        count = rounded_count(pipeline, first)[0]
        found = _around(count, count, _ERROR_OF_A_ROUNDED_COUNT)
        if question.pairs and not question.pairs.are_energies:
            second = question._replace(limits=limits.shortened(seconds / 4))
            exact = counts.count(pipeline, second)[0]
            return Bounds(exact, exact)
    return found


def seconds_for(limits: Limits) -> float:
    return _DEFAULT_SECONDS if math.isinf(limits.timeout) else limits.seconds_left()


def error_of_helpers(question: Question) -> Fraction:
    """Relative. Each table's energies become three rounded factors at most."""
    if not question.pairs or not question.pairs.are_energies:
        return Fraction(0)
    from sharp2sat._base.exponentials import PRECISION

    return Fraction(2 * len(question.pairs.cells), 2**PRECISION)


def widened(lower: int | Fraction, upper: int | Fraction, *, error: Fraction) -> Bounds:
    """By a relative error, and then to 12 digits."""
    if not error:
        return Bounds(lower, upper)
    return _around(rounded(lower), rounded(upper), error)


def _around(lower: Decimal, upper: Decimal, error: Fraction) -> Bounds:
    """The error also covers that of the working digits."""
    ends = []
    for end, sign, rounding in ((lower, -1, ROUND_FLOOR), (upper, 1, ROUND_CEILING)):
        moved = WORKING.fma(end.copy_abs(), rounded(sign * error), end)
        ends.append(as_fraction(significant(moved, rounding)))
    return Bounds(*ends)
