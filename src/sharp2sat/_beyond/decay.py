"""Bounds by correlation decay. docs/beyond-reach.md has the argument."""

import math
import time
from collections.abc import Sequence

from sharp2sat import _kernels
from sharp2sat._base.arithmetic import product
from sharp2sat._base.limits import Limits
from sharp2sat._beyond.remainder import Remainder, Span, while_time_lasts
from sharp2sat._runs.executor import count_cnf
from sharp2sat._simplify.assignment import ints, keeping

FIRST_TOLERANCE, _LAST_TOLERANCE, _NEXT_TOLERANCE = 0.5, 1e-14, 0.4
TELLING_TOLERANCE = 0.1  # The passes down to this one show whether the walks fade.
_FIRST_WIDTH, _WIDTH_STEP = 8, 3
_SHARE_FOR_WIDTHS, _NEXT_WIDTH = 0.3, 2.5  # Of the time; and times that of the last width.
_LEAST_GAIN = 0.05  # That is hoped of the next width, as a share of the time.
_MOST_SLICES, _LEAST_SLICE = 12, 24  # The second in variables.
_LAST_PASS = 30  # It begins once less than so many times the pass before it is left.
_MOST_PASSES_AHEAD, _LEAST_GROWTH = 10, 0.1  # For guessing its tolerance.
_SHARE_PLANNED = 0.96  # Of the time that is left.
_BATCH = 512  # So many numbers from 1/2 to 1 have a product that a float holds.
_BITS = 128  # That a product of factors keeps.


class Walks:
    """Passes over the variables at ever lower tolerances. It can be stopped, and go on later."""

    def __init__(self, remainder: Remainder, aside: Sequence[int], rest: int = 1) -> None:
        """`rest` is the count of the formula without the variables that are set `aside`."""
        self._remainder, self._aside, self._rest = remainder, aside, rest
        self._kernel: _kernels.Decay | None = None
        self._tolerance = FIRST_TOLERANCE  # Of the next pass.
        # A pass goes slice by slice. They are interleaved, and so are about alike.
        self._slices = min(_MOST_SLICES, 1 + len(aside) // _LEAST_SLICE)
        self._seconds: list[float] = []  # Of the last pass, by slice.
        self._growth = 0.0  # The logarithm of a pass's time over that of the pass before.

    @classmethod
    def beside_an_exact_rest(cls, remainder: Remainder, limits: Limits) -> "Walks":
        found = _widest_rest(remainder, limits)
        return cls(remainder, *found) if found else cls(remainder, range(remainder.cnf.variables))

    def tighten(self, limits: Limits, down_to: float = _LAST_TOLERANCE) -> None:
        with while_time_lasts():
            while self._tolerance >= down_to:
                self._pass(limits)

    def finish(self, limits: Limits) -> None:
        """Each pass outdoes all before it, so the last one gets nearly all the time."""
        with while_time_lasts():
            while self._tolerance >= _LAST_TOLERANCE:
                if self._growth and _LAST_PASS * sum(self._seconds) > limits.seconds_left():
                    self._paced_pass(limits)
                else:
                    self._pass(limits)

    def _pass(self, limits: Limits) -> None:
        seconds = [self._slice(first, self._tolerance, limits) for first in range(self._slices)]
        if self._seconds:
            self._note_growth(sum(seconds) / sum(self._seconds), 1)
        self._seconds, self._tolerance = seconds, self._tolerance * _NEXT_TOLERANCE

    def _paced_pass(self, limits: Limits) -> None:
        """Each slice gets the tolerance at which those that are left would end in time."""
        last, tolerances, seconds = self._tolerance / _NEXT_TOLERANCE, [], []
        for first, before in enumerate(self._seconds):
            longer = _SHARE_PLANNED * limits.seconds_left() / sum(self._seconds[first:])
            passes = min(max(math.log(max(longer, 1)) / self._growth, 1), _MOST_PASSES_AHEAD)
            tolerances.append(last * _NEXT_TOLERANCE**passes)
            seconds.append(self._slice(first, tolerances[-1], limits))
            self._note_growth(seconds[-1] / before, passes)
        self._seconds, self._tolerance = seconds, min(tolerances) * _NEXT_TOLERANCE

    def _note_growth(self, longer: float, passes: float) -> None:
        """Walks of one length are cut together, so the time grows in stairs, which are smoothed."""
        measured = max(math.log(longer) / passes, _LEAST_GROWTH)
        self._growth = (self._growth + measured) / 2 if self._growth else measured

    def _slice(self, first: int, tolerance: float, limits: Limits) -> float:
        """Returns its seconds."""
        if not self._kernel:
            weights = self._remainder.relative_weights()
            field = _kernels.Field(self._remainder.cnf, weights, limits.poll)
            self._kernel = _kernels.Decay(field, ints(self._aside), limits.poll)
        limits.poll()
        start = time.perf_counter()
        self._kernel.tighten(tolerance, first, self._slices, limits.threads, limits.poll)
        return max(time.perf_counter() - start, 1e-9)

    def span(self) -> Span:
        remainder = self._remainder
        if not self._kernel:
            return remainder.plain_span()
        rest = self._rest * product(remainder.scales[v] for v in self._aside if remainder.weights)
        factors = self._kernel.factors()
        lower = _times(rest, factors[::2], upwards=False)
        upper = _times(rest, factors[1::2], upwards=True)
        return remainder.plain_span() & Span(lower, upper)


def _times(exact: int, factors: Sequence[float], upwards: bool) -> int:
    """A bound on a whole number that is at most (`upwards`) or at least the product."""
    mantissa, exponent = 1, 0
    for start in range(0, len(factors), _BATCH):
        fractions, exponents = zip(*map(math.frexp, factors[start : start + _BATCH]), strict=True)
        # Each multiplication is off by a relative 2^-53 at most.
        slack = (len(fractions) + 1) * 2.0**-52
        factor = math.prod(fractions) * (1 + slack if upwards else 1 - slack)
        numerator, power_of_two = factor.as_integer_ratio()
        mantissa *= numerator
        exponent += sum(exponents)
        excess = max(0, mantissa.bit_length() - _BITS)
        mantissa = _shifted(mantissa, excess, upwards)
        exponent += excess - (power_of_two.bit_length() - 1)
    if exponent >= 0:
        return mantissa * exact << exponent
    # The count is whole, so the last rounding may go inwards.
    return _shifted(mantissa * exact, -exponent, not upwards)


def _shifted(number: int, bits: int, upwards: bool) -> int:
    """The number over 2^bits, rounded up or down."""
    return -(-number >> bits) if upwards else number >> bits


def _widest_rest(remainder: Remainder, limits: Limits) -> tuple[list[int], int] | None:
    """The fewest variables without which the count is quick, and that count."""
    cnf, whole = remainder.cnf, limits.seconds_left()
    found: tuple[list[int], int] | None = None
    limits = limits.shortened(_SHARE_FOR_WIDTHS * whole)
    with while_time_lasts():
        graph, width, seconds, gain = _kernels.Graph(cnf), _FIRST_WIDTH, 0.0, 1.0
        while _NEXT_WIDTH * seconds < min(limits.seconds_left(), gain * whole):
            start, aside = time.monotonic(), list(graph.set_aside(width, limits.poll)[0])
            apart = set(aside)
            rest = keeping(cnf, lambda *ends, apart=apart: apart.isdisjoint(ends), limits)
            weights = list(remainder.weights)
            for v in aside if weights else ():
                weights[2 * v : 2 * v + 2] = 1, 1
            if found:  # Each variable less is an error less, and more time for the others.
                gain = max(2 * (1 - len(aside) / len(found[0])), _LEAST_GAIN)
            found = aside, count_cnf(rest, weights, limits) >> len(aside)
            width, seconds = width + _WIDTH_STEP, time.monotonic() - start
            if not aside:
                break
    return found
