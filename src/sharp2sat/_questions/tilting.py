"""Finds the fugacity under which a given size is likeliest.

A fugacity weighs all models of one size alike. So the samples under any fugacity that happen to
have that size are exact samples of it, and floats here only decide how many are thrown away.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

_MANTISSA_BITS, _HALVINGS = 8, 60


def tilt(counts: Sequence[int], size: int) -> tuple[Fraction, float]:
    """The fugacity, and the chance of that size under it. The count of that size must not be 0."""
    logarithms = {k - size: math.log2(count) for k, count in enumerate(counts) if count}

    def shares(bits: float) -> dict[int, float]:
        """By distance from the size, under the fugacity 2^bits."""
        top = max(x + bits * distance for distance, x in logarithms.items())
        weights = {distance: 2 ** (x + bits * distance - top) for distance, x in logarithms.items()}
        total = sum(weights.values())
        return {distance: weight / total for distance, weight in weights.items()}

    # The mean size rises with the fugacity, and the best one makes it the given size. The largest
    # and the smallest size are never the mean, but nearly certain at the ends of this range.
    slopes = (abs((x - logarithms[0]) / distance) for distance, x in logarithms.items() if distance)
    high = max(slopes, default=0) + _MANTISSA_BITS
    low = -high
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if sum(distance * share for distance, share in shares(middle).items()) < 0:
            low = middle
        else:
            high = middle
    exponent = math.floor(low) - _MANTISSA_BITS
    mantissa = round(2 ** (low - exponent))
    return mantissa * Fraction(2) ** exponent, shares(math.log2(mantissa) + exponent)[0]
