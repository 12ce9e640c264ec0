"""Shares the time between the two methods of bounds, by which of them is doing better."""

from sharp2sat._base.limits import Limits
from sharp2sat._beyond.decay import decay_span
from sharp2sat._beyond.remainder import Remainder, Span, while_time_lasts
from sharp2sat._beyond.widths import spans_by_width

_SHARE_FOR_TRIALS = 0.02  # Of the time, for each method.
_CLEAR_LEAD = 2  # In the bits between the bounds.
_SHARE_FOR_WIDTHS = 0.85  # Where decay has no such lead.


def narrowest(remainder: Remainder, limits: Limits) -> Span:
    """Of the remainder's count, without its factor."""
    trial = _SHARE_FOR_TRIALS * limits.seconds_left()
    by_decay = decay_span(remainder, limits.shortened(trial), with_exact_rest=False)
    by_width, width = _by_width(remainder, 2, limits.shortened(trial))
    span = by_decay & by_width
    if span.bits and _CLEAR_LEAD * by_decay.bits > by_width.bits:
        share = 1 if by_width.bits < by_decay.bits else _SHARE_FOR_WIDTHS
        span &= _by_width(remainder, width, limits.shortened(share * limits.seconds_left()))[0]
    return span & decay_span(remainder, limits, with_exact_rest=True) if span.bits else span


def _by_width(remainder: Remainder, width: int, limits: Limits) -> tuple[Span, int]:
    """And the last width that it came to."""
    span = remainder.plain_span()
    with while_time_lasts():
        for reached, lower, upper in spans_by_width(
            remainder.cnf, remainder.weights, width, limits
        ):
            span, width = span & Span(lower, upper or span.upper), reached
    return span, width
