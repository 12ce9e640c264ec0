"""Totals under factors by size, on a circuit: in polynomials if they pay and fit, or at points.

Contraction's products are balanced, so that its polynomials cost little more than their length,
whereas every point costs a whole pass. But they are all held at once, and take no negative number.
"""

import functools
import math
from collections.abc import Callable, Sequence

from sharp2sat._base import rates
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import require_memory
from sharp2sat._engines.lanes import LANE_BYTES, VECTOR, LaneInput, Lanes
from sharp2sat._engines.polynomials import digit_width, packed, shifted
from sharp2sat._engines.protocol import Cost, Passes
from sharp2sat._engines.reach import checked_limits
from sharp2sat._engines.size_points import Points
from sharp2sat._kernels import Circuit
from sharp2sat._plans.size_factors import SizeFactors
from sharp2sat._simplify.assignment import ints

_BYTES_PER_PAIR_OF_VECTORS = 2 * VECTOR * LANE_BYTES
_MOST_VECTORS = 64  # Of a pass. More would gain nothing.
_BYTES_PER_LIMB, _BYTES_PER_POLYNOMIAL = 16, 64  # Of a gate's value and its derivative.
_FILL = 0.8  # Of the memory that is left.


def totals_by_size(
    circuit: Circuit,
    weights: Sequence[int],
    by_size: SizeFactors,
    smaller: Callable[[], Passes | None],
    limits: Limits,
) -> list[int]:
    """If not even one vector of lanes fits, any `smaller` passes take over."""
    weights, room = weights or [1] * len(by_size.sizes), _FILL * limits.room()
    if (least_bytes := _BYTES_PER_PAIR_OF_VECTORS * (circuit.gates + len(weights))) > room:
        if other := smaller():
            return other.exact_totals(weights, by_size)
        require_memory(least_bytes, "the marginals of one size", limits=limits)
    bits_under = functools.cache(functools.partial(_bits_of_totals, circuit, limits))
    largest = max(map(abs, by_size.factors.values()), default=0)
    width = digit_width(largest << bits_under(tuple(map(abs, weights))))
    sizes = ints(size if x else -1 for x, size in zip(weights, by_size.sizes, strict=True))
    least, most, limbs, products = circuit.size_range(sizes, width / 8, limits.poll)
    if not (points := Points.of(by_size, least, most)):
        return [0] * len(weights)

    length = points.length(weights, lambda tilted: bits_under(tuple(tilted)))
    at_points = rates.LANE_GATE * circuit.gates * math.ceil(points.lanes(length) / VECTOR)
    in_polynomials = rates.LONG_GATE * circuit.gates + rates.GATE_LIMB * (limbs + products)
    are_quicker = in_polynomials < at_points / limits.threads  # They take one thread.
    fit = _BYTES_PER_LIMB * limbs + _BYTES_PER_POLYNOMIAL * circuit.gates <= room
    cost = Cost(len(weights) // 2, at_points)
    if are_quicker and fit and min(*weights, *points.by_size.factors.values()) >= 0:
        alone = limits.share(0, 1)
        alone.threads = 1
        alone = checked_limits(cost, in_polynomials, alone)
        return _in_polynomials(circuit, weights, points.by_size, width, alone)

    def kernel(own: LaneInput, share: Limits) -> list[list[int]]:
        return circuit.in_lanes(own, share.poll)

    room = _FILL * limits.room()  # Asking again gives back what the bounds' passes have freed.
    lanes = _lanes(circuit, len(weights), points.lanes(length), room, limits.threads)
    limits = checked_limits(cost, at_points, limits)
    return points.totals(weights, points.primes(length, limits), kernel, lanes, limits)


def _bits_of_totals(circuit: Circuit, limits: Limits, weights: tuple[int, ...]) -> int:
    """A bound for their sum, and so for the count too. No weight may be negative."""
    parts = circuit.rounded_totals(weights, limits.poll)
    pairs = zip(parts[::2], parts[1::2], strict=True)
    longest = max((math.frexp(x)[1] + int(exponent) for x, exponent in pairs if x), default=0)
    return longest + 1 + len(weights).bit_length()  # One bit covers the rounding.


def _in_polynomials(
    circuit: Circuit, weights: Sequence[int], by_size: SizeFactors, width: int, limits: Limits
) -> list[int]:
    """Times the factors in falling order, a total's polynomial has the answer at one power."""
    sizes, factors = by_size
    last = max(factors)
    falling = packed((factors.get(size, 0) for size in range(last, min(factors) - 1, -1)), width)
    own = shifted(weights, sizes, width)
    return circuit.totals_of_size(own, falling, 8 * width, last, limits.poll)


def _lanes(circuit: Circuit, literals: int, lanes: int, room: float, threads: int) -> Lanes:
    """A pass holds two vectors for each gate, and all its lanes of each weight and total."""
    gate_bytes, vector_bytes = (_BYTES_PER_PAIR_OF_VECTORS * x for x in (circuit.gates, literals))
    vectors = math.ceil(lanes / VECTOR)
    side_by_side = max(1, min(threads, vectors, int(room / (gate_bytes + vector_bytes))))
    fitting = int((room / side_by_side - gate_bytes) / vector_bytes)
    each = max(1, min(fitting, math.ceil(vectors / side_by_side), _MOST_VECTORS))
    return Lanes(VECTOR * each, side_by_side, seconds=0, memory=0)
