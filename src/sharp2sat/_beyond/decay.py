"""Bounds by correlation decay. docs/beyond-reach.md has the argument."""

import time
from collections.abc import Iterable

from sharp2sat import _kernels
from sharp2sat._base.arithmetic import product
from sharp2sat._base.limits import Limits
from sharp2sat._beyond.remainder import Remainder, Span, while_time_lasts
from sharp2sat._runs.running import count_cnf
from sharp2sat._simplify.assignment import ints, keeping

_FIRST_TOLERANCE, _LAST_TOLERANCE, _NEXT_TOLERANCE = 0.5, 1e-14, 0.4
_FIRST_WIDTH, _WIDTH_STEP = 8, 3
_SHARE_FOR_WIDTHS, _NEXT_WIDTH = 0.3, 2.5  # Of the time; and times that of the last width.
_BITS = 128  # That a product of factors keeps.


def decay_span(remainder: Remainder, limits: Limits, with_exact_rest: bool) -> Span:
    """As tight as the time allows."""
    cnf, span, kernel = remainder.cnf, remainder.plain_span(), None
    with while_time_lasts():
        field = _kernels.Field(cnf, remainder.relative_weights(), limits.poll)
        aside, rest = list(range(cnf.variables)), 1
        if with_exact_rest and (found := _widest_rest(remainder, limits)):
            aside, rest = found
        kernel, tolerance = _kernels.Decay(field, ints(aside), limits.poll), _FIRST_TOLERANCE
        while tolerance > _LAST_TOLERANCE:
            limits.poll()
            kernel.tighten(tolerance, limits.threads, limits.poll)
            tolerance *= _NEXT_TOLERANCE
    if not kernel:
        return span
    rest *= product(remainder.scales[v] for v in aside if remainder.weights)
    factors = kernel.factors()
    return span & Span(_times(rest, factors[::2], 1), _times(rest, factors[1::2], -1))


def _times(exact: int, factors: Iterable[float], side: int) -> int:
    """Rounds down if `side` is 1, and up if it is -1. The count is whole, so the end rounds in."""
    mantissa, exponent = side, 0
    for factor in factors:
        above, below = factor.as_integer_ratio()
        excess = max(0, (mantissa := mantissa * above).bit_length() - _BITS)
        mantissa, exponent = mantissa >> excess, exponent + excess + 1 - below.bit_length()
    whole = -mantissa * exact
    return -side * (whole << exponent if exponent >= 0 else whole >> -exponent)


def _widest_rest(remainder: Remainder, limits: Limits) -> tuple[list[int], int] | None:
    """The fewest variables without which the count is quick, and that count."""
    cnf, found = remainder.cnf, None
    limits = limits.shortened(_SHARE_FOR_WIDTHS * limits.seconds_left())
    with while_time_lasts():
        graph, width, seconds = _kernels.Graph(cnf), _FIRST_WIDTH, 0.0
        while _NEXT_WIDTH * seconds < limits.seconds_left() and (not found or found[0]):
            start, aside = time.monotonic(), list(graph.set_aside(width, limits.poll))
            apart = set(aside)
            rest = keeping(cnf, lambda *ends, apart=apart: apart.isdisjoint(ends), limits)
            weights = list(remainder.weights)
            for v in aside if weights else ():
                weights[2 * v : 2 * v + 2] = 1, 1
            found = aside, count_cnf(rest, weights, "auto", limits) >> len(aside)
            width, seconds = width + _WIDTH_STEP, time.monotonic() - start
    return found
