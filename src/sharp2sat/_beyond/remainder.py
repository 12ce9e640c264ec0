"""Counts exactly what is in reach, and leaves the rest."""

import contextlib
import functools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sharp2sat import _kernels
from sharp2sat._base.arithmetic import product
from sharp2sat._base.errors import LimitError
from sharp2sat._base.limits import Limits
from sharp2sat._engines.reach import wall_seconds
from sharp2sat._kernels import Cnf, Exhausted
from sharp2sat._planner.pieces import plan_pieces
from sharp2sat._runs.pieces import Execution, Run
from sharp2sat._simplify.assignment import ints, literals_of, residual_of

_SHARE_FOR_PLANNING, _SHARE_FOR_COUNTING = 0.1, 0.7  # Of the time that is left.
_SHARE_FOR_A_PART = 0.2  # For counting, where the answer will not be exact anyway.
_SHORT = 5.0  # Seconds. Of these, planning may take twice that share.
_OVERESTIMATE = 1.5  # A count is tried up to this many times its share.


@contextlib.contextmanager
def while_time_lasts() -> Iterator[None]:
    with contextlib.suppress(LimitError, Exhausted):
        yield


class Span(NamedTuple):
    lower: int
    upper: int

    def __and__(self, other: "Span") -> "Span":
        return Span(max(self.lower, other.lower), min(self.upper, other.upper))

    @property
    def is_exact(self) -> bool:
        return self.lower == self.upper

    @property
    def log_ratio(self) -> float:
        """The natural logarithm of upper over lower. It is rounded: 0 does not mean exact."""
        if self.upper < 2 * self.lower:
            return math.log1p((self.upper - self.lower) / self.lower)
        return math.log(self.upper) - math.log(self.lower) if self.lower else math.inf


class Remainder:
    """The count is the factor times that of this formula, which has a model and no weight 0."""

    def __init__(self, cnf: Cnf, weights: Sequence[int], factor: int = 1) -> None:
        self.cnf, self.weights, self.factor = cnf, weights, factor

    @classmethod
    def of(cls, cnf: Cnf, weights: Sequence[int]) -> "Remainder":
        """`cnf` must hold with every variable 1, as a simplified formula does."""
        if all(weights):
            return cls(cnf, weights)
        residual = residual_of(
            cnf, (x ^ 1 for x, weight in enumerate(weights) if not weight), weights
        )
        return (
            cls(residual.cnf, residual.weights, residual.factor)
            if residual
            else cls(Cnf(0, ints()), (), 0)
        )

    def plain_span(self) -> Span:
        """From one model, and from all assignments."""
        if not self.weights:
            return Span(1, 1 << self.cnf.variables)
        pairs = zip(self.weights[::2], self.weights[1::2], strict=True)
        return Span(product(self.weights[1::2]), product(map(sum, pairs)))

    @functools.cached_property
    def scales(self) -> list[int]:
        """By variable: the larger weight, by which the kernels' weights are divided."""
        return list(map(max, self.weights[::2], self.weights[1::2]))

    def relative_weights(self) -> list[float]:
        """Each is rounded once."""
        own = [weight / self.scales[x >> 1] for x, weight in enumerate(self.weights)]
        return own or [1.0] * (2 * self.cnf.variables)

    def without_what_is_in_reach(self, limits: Limits) -> "Remainder":
        counts, left = [self.factor], set(range(self.cnf.variables))
        with while_time_lasts():
            for run in runs_in_reach(self, limits):
                counts.append(run.count(self.weights))
                left.difference_update(*(each.variables for each in (run.piece, *run.copies)))
        if len(left) == self.cnf.variables:
            return self
        # What was counted is made of whole components, so any model of it leaves the others free.
        done = ints(2 * v + 1 for v in range(self.cnf.variables) if v not in left)
        residual = _kernels.residual(self.cnf, done)
        assert residual
        own = [self.weights[x] for x in literals_of(residual[1])] if self.weights else []
        return Remainder(residual[0], own, product(counts))


def runs_in_reach(remainder: Remainder, limits: Limits, slowdown: float = 1) -> Iterator[Run]:
    """The cheapest first, for a question that takes `slowdown` times as long as the count."""
    seconds = limits.seconds_left()
    planning = limits.shortened(_SHARE_FOR_PLANNING * (seconds + min(seconds, _SHORT)))
    execution = Execution(plan_pieces(remainder.cnf, "auto", planning))
    groups, allowed = execution.plan.groups(remainder.weights)[::-1], limits.seconds_left()
    forecasts = [slowdown * wall_seconds(own[0].node.seconds, limits.threads) for own in groups]
    all_in_reach = sum(forecasts) < _OVERESTIMATE * _SHARE_FOR_COUNTING * allowed
    share = _SHARE_FOR_COUNTING if all_in_reach else _SHARE_FOR_A_PART
    counting = limits.shortened(share * allowed)
    for (piece, *copies), forecast in zip(groups, forecasts, strict=True):
        if forecast < _OVERESTIMATE * counting.seconds_left():
            yield Run(piece, execution.runner(piece, counting), counting, copies)
