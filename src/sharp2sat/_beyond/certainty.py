"""Fixes nearly certain literals, with a proven bound on the loss. See docs/beyond-reach.md."""

import bisect
import itertools
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._beyond.remainder import Remainder, Span, while_time_lasts
from sharp2sat._kernels import Certainty, Cnf, Field, Graph
from sharp2sat._simplify.assignment import residual_of

# The most that one literal may lose, in turn. The surest go first, and make the others easier.
_LEVELS = (1e-15, 1e-12, 1e-9, 1e-7, 1e-6, 1e-5, 1e-4)
_ROUNDING_OF_A_SUM = Fraction(1, 2**20)  # Relative. It covers 2^32 terms.


class Fixing(NamedTuple):
    """The count is at least that of the rest with its factor, and at most 1 + `loss` times that."""

    rest: Remainder
    loss: Fraction = Fraction(0)

    def span(self, of_rest: Span) -> Span:
        """From bounds on the rest without its factor."""
        lower, upper = (self.rest.factor * end for end in of_rest)
        return Span(lower, upper + upper * self.loss.numerator // self.loss.denominator)


def variables_beyond(cnf: Cnf, width: int, limits: Limits) -> int:
    """How many variables make the formula wider than this."""
    return len(Graph(cnf).set_aside(width, limits.poll)[0])


def is_narrow(cnf: Cnf, width: int, limits: Limits) -> bool:
    return variables_beyond(cnf, width, limits) == 0


def has_candidates(remainder: Remainder, limits: Limits) -> bool:
    """Whether any literal seems nearly certain."""
    return _prover(remainder, limits).has_candidates()


def _prover(remainder: Remainder, limits: Limits) -> Certainty:
    return Certainty(Field(remainder.cnf, remainder.relative_weights(), limits.poll))


def fixings(remainder: Remainder, most_loss: float, width: int, limits: Limits) -> Iterator[Fixing]:
    """Of the remainder without its factor: ever more literals, until the rest has this width.

    `most_loss` must be below 1. The proofs stop at the time limit.
    """
    kernel, fixed = None, 0
    with while_time_lasts():
        kernel = _prover(remainder, limits)
        if not kernel.has_candidates() or is_narrow(remainder.cnf, width, limits):
            return
    for level in _LEVELS:
        if not kernel or level > most_loss:
            return
        with while_time_lasts():
            kernel.fix(level, limits.poll)
        sums = list(itertools.accumulate(kernel.losses()))
        if (affordable := bisect.bisect(sums, most_loss)) == fixed:
            continue
        fixed = affordable
        residual = residual_of(remainder.cnf, kernel.literals()[:fixed], remainder.weights)
        assert residual
        # Below 1, the product of the factors 1 + loss is at most 1 + their sum + its square.
        total = Fraction(sums[fixed - 1]) * (1 + _ROUNDING_OF_A_SUM)
        rest = Remainder(residual.cnf, residual.weights, residual.factor)
        yield Fixing(rest, total + total**2)
        narrow = True
        with while_time_lasts():
            narrow = is_narrow(rest.cnf, width, limits)
        if narrow or fixed < len(sums):
            return
