"""Shares the time between the two methods of bounds, by which of them is doing better."""

import time
from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._beyond.decay import FIRST_TOLERANCE, TELLING_TOLERANCE, Walks
from sharp2sat._beyond.remainder import Remainder, Span, while_time_lasts
from sharp2sat._beyond.widths import spans_by_width

# Of the time, for each method. A large formula may need the longer trial to prove anything.
_SHARE_FOR_TRIALS, _LONGEST_TRIAL = 0.03, 0.12
_SHARE_FOR_A_START = 0.4  # For a first lower bound, which comes before all else.
_FIRST_WIDTH = 2
_CLEAR_LEAD = 2  # In the logarithm of upper over lower.
_SHARE_FOR_WIDTHS = 0.85  # Where decay has no such lead.


class Trial(NamedTuple):
    """What each method proves in a short time, of the remainder's count without its factor."""

    by_decay: Span
    by_width: Span
    last_width: int
    # If the first pass was not quick and the walks lead, they go on: beginning again would not pay.
    walks: Walks | None = None
    is_slow: bool = False  # Whether there is time for nothing but those walks.

    @classmethod
    def of(cls, remainder: Remainder, limits: Limits) -> "Trial":
        if not remainder.cnf.variables:
            return cls(Span(1, 1), Span(1, 1), _FIRST_WIDTH)
        start, seconds = time.monotonic(), limits.seconds_left()
        short = limits.shortened(_SHARE_FOR_TRIALS * seconds)
        longest = limits.shortened(_LONGEST_TRIAL * seconds)
        walks = Walks(remainder, range(remainder.cnf.variables))
        walks.tighten(limits.shortened(_SHARE_FOR_A_START * seconds), down_to=FIRST_TOLERANCE)
        first_pass = time.monotonic() - start
        walks.tighten(longest, down_to=TELLING_TOLERANCE)
        walks.tighten(short)
        by_decay, first = walks.span(), remainder.plain_span()
        if first_pass > _LONGEST_TRIAL * seconds and by_decay.lower > first.lower:
            return cls(by_decay, first, _FIRST_WIDTH, walks, is_slow=True)
        spent = min(time.monotonic() - start, _LONGEST_TRIAL * seconds)
        as_long = limits.shortened(max(spent, _SHARE_FOR_TRIALS * seconds))
        if by_decay.lower == first.lower:
            first = _first_by_width(remainder, limits.shortened(_SHARE_FOR_A_START * seconds))
        by_width, last_width = _by_width(remainder, _FIRST_WIDTH, as_long)
        by_width &= first
        leads = _CLEAR_LEAD * by_decay.log_ratio < by_width.log_ratio
        if leads and first_pass > _SHARE_FOR_TRIALS * seconds:
            return cls(by_decay, by_width, last_width, walks)
        return cls(by_decay, by_width, last_width)

    @property
    def span(self) -> Span:
        return self.by_decay & self.by_width


def narrowest(remainder: Remainder, trial: Trial, limits: Limits) -> Span:
    by_decay, by_width, last_width, walks, _ = trial
    span = trial.span
    if walks:
        walks.finish(limits)
        return span & walks.span()
    if not span.is_exact and _CLEAR_LEAD * by_decay.log_ratio > by_width.log_ratio:
        share = 1 if by_width.log_ratio < by_decay.log_ratio else _SHARE_FOR_WIDTHS
        span &= _by_width(remainder, last_width, limits.shortened(share * limits.seconds_left()))[0]
    if span.is_exact:
        return span
    walks = Walks.beside_an_exact_rest(remainder, limits)
    walks.finish(limits)
    return span & walks.span()


def _first_by_width(remainder: Remainder, limits: Limits) -> Span:
    span = remainder.plain_span()
    with while_time_lasts():
        _, lower, upper = next(
            spans_by_width(remainder.cnf, remainder.weights, _FIRST_WIDTH, limits)
        )
        span &= Span(lower, upper or span.upper)
    return span


def _by_width(remainder: Remainder, width: int, limits: Limits) -> tuple[Span, int]:
    """And the last width that it came to."""
    span = remainder.plain_span()
    with while_time_lasts():
        limits.poll()
        for reached, lower, upper in spans_by_width(
            remainder.cnf, remainder.weights, width, limits
        ):
            span, width = span & Span(lower, upper or span.upper), reached
    return span, width
