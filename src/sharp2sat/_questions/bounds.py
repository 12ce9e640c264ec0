"""Proven bounds on a count that is out of reach."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._beyond.narrowing import Trial, narrowest
from sharp2sat._beyond.remainder import Remainder, while_time_lasts
from sharp2sat._kernels import Cnf
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._questions.results import Bounds
from sharp2sat._questions.total import total
from sharp2sat._questions.weighting import refuse_negative, satisfiable, scaled, weigh, with_unused
from sharp2sat._simplify.assignment import ints

if TYPE_CHECKING:
    from fractions import Fraction

DEFAULT_SECONDS = 10
# Kept back for the answer: for putting fractions in lowest terms, and for multiplying factors.
_SECONDS_PER_BIT, _SECONDS_PER_VARIABLE, _SECONDS_TO_STOP = 1e-6, 3e-6, 0.06


class Approach(NamedTuple):
    """A question, once all that is in reach has been counted."""

    remainder: Remainder
    scaled: "Callable[[int], int | Fraction]"  # From the remainder's count to the answer.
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
        seconds = DEFAULT_SECONDS if math.isinf(limits.timeout) else limits.seconds_left()
        seconds -= (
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
                    Pipeline(formula._assuming(())), question._replace(limits=paced), what
                )
        else:
            weights, constant = with_unused(reduced, by_literal, limits)
            cnf = reduced.simplified.cnf
            cnf = Cnf(reduced.size, cnf.literals()) if weights else cnf
            remainder = Remainder.of(cnf, weights).without_what_is_in_reach(paced)
        factor = constant * remainder.factor
        return cls(remainder, lambda x: scaled(factor * x, denominator, formula, question), paced)


def bounds(pipeline: Pipeline, question: Question) -> Bounds:
    remainder, scaled, limits = Approach.to(pipeline, question, "bounds have")
    span = narrowest(remainder, Trial.of(remainder, limits), limits)
    return Bounds(*sorted(map(scaled, span)))
