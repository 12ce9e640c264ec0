"""Totals under factors by size, on a circuit: in polynomials if they pay and fit, or at points.

Contraction's products are balanced, so that its polynomials cost little more than their length,
whereas every point costs a whole pass. But they are all held at once, and take no negative number.
"""

import math
from collections.abc import Sequence

from sharp2sat._base.limits import Limits
from sharp2sat._base.room import require_memory
from sharp2sat._engines.lanes import LANE_BYTES, VECTOR, LaneInput, Lanes
from sharp2sat._engines.polynomials import digit_width, packed, shifted
from sharp2sat._engines.size_points import Points
from sharp2sat._kernels import Circuit
from sharp2sat._plans.size_factors import SizeFactors
from sharp2sat._simplify.assignment import ints

_FEW_LANES = 256  # So many cost a gate about as much as a polynomial of its own does.
_ROWS_PER_GATE = 2
_ROOMY = 1 << 26  # Bytes. More lanes at a time would gain nothing.
_COPIES_OF_POLYNOMIALS, _BYTES_PER_POLYNOMIAL = 3, 64
_FILL = 0.8  # Of the memory. The circuit itself takes some too.


def totals_by_size(
    circuit: Circuit, weights: Sequence[int], by_size: SizeFactors, limits: Limits
) -> list[int]:
    weights = weights or [1] * len(by_size.sizes)
    sizes = ints(size if x else -1 for x, size in zip(weights, by_size.sizes, strict=True))
    least, most, coefficients = circuit.size_range(sizes, limits.poll)
    if not (points := Points.of(by_size, least, most)):
        return [0] * len(weights)

    def bits_under(absolute: list[int]) -> int:
        """Of the totals' sum, which is also a bound for the count."""
        parts = circuit.rounded_totals(absolute, limits.poll)
        pairs = zip(parts[::2], parts[1::2], strict=True)
        longest = max((math.frexp(x)[1] + int(exponent) for x, exponent in pairs if x), default=0)
        return longest + 1 + len(weights).bit_length()  # One bit covers the rounding.

    length, factors = points.length(weights, bits_under), points.by_size.factors
    if points.lanes(length) > _FEW_LANES and min(*weights, *factors.values()) >= 0:
        width = digit_width(max(factors.values()) << bits_under(list(weights)))
        need = _COPIES_OF_POLYNOMIALS * coefficients * width + _BYTES_PER_POLYNOMIAL * circuit.gates
        if need <= _FILL * limits.memory:
            return _in_polynomials(circuit, weights, points.by_size, width, limits)

    def kernel(own: LaneInput, share: Limits) -> list[list[int]]:
        return circuit.in_lanes(own, share.poll)

    lanes = _lanes(circuit, len(weights), points.lanes(length), limits)
    return points.totals(weights, points.primes(length, limits), kernel, lanes, limits)


def _in_polynomials(
    circuit: Circuit, weights: Sequence[int], by_size: SizeFactors, width: int, limits: Limits
) -> list[int]:
    """Times the factors in falling order, a total's polynomial has the answer at one power."""
    sizes, factors = by_size
    last = max(factors)
    falling = packed((factors.get(size, 0) for size in range(last, min(factors) - 1, -1)), width)
    own = shifted(weights, sizes, width)
    return circuit.totals_of_size(own, falling, 8 * width, last, limits.poll)


def _lanes(circuit: Circuit, literals: int, lanes: int, limits: Limits) -> Lanes:
    vector_bytes = VECTOR * LANE_BYTES * _ROWS_PER_GATE * (circuit.gates + literals)
    require_memory(vector_bytes, "the marginals of one size", limits=limits)
    fitting, vectors = int(_FILL * limits.memory / vector_bytes), math.ceil(lanes / VECTOR)
    side_by_side = max(1, min(limits.threads, fitting, vectors))
    each = min(fitting // side_by_side, math.ceil(vectors / side_by_side), _ROOMY // vector_bytes)
    return Lanes(VECTOR * max(1, each), side_by_side, seconds=0, memory=0)
