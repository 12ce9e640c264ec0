"""Binary numbers that stand for weights which are irrational, or too long."""

import functools
from fractions import Fraction
from typing import Any

from sharp2sat._base.display import brief
from sharp2sat._base.errors import InputError
from sharp2sat._base.room import require_memory

PRECISION = 80  # Each result is off by less than 2^-PRECISION of itself.
_LARGEST_LOGARITHM = 10**8
_ARGUMENT_BITS = 128  # Enough for that precision after the point of the largest logarithm.


@functools.cache
def _contexts() -> tuple[Any, Any]:
    """For the argument, and for the result. A user's own settings have no effect on them."""
    import gmpy2

    return gmpy2.context(precision=_ARGUMENT_BITS), gmpy2.context(precision=PRECISION + 1)


def binary_exponential(logarithm: Fraction) -> tuple[int, int]:
    """A mantissa and a binary exponent. MPFR rounds correctly, so they are the same everywhere."""
    import gmpy2

    if abs(logarithm.numerator) > _LARGEST_LOGARITHM * logarithm.denominator:
        size, limit = brief(round(abs(logarithm))), f"{_LARGEST_LOGARITHM:,}"
        raise InputError(
            f"beta times an energy or the offset is {size}, beyond the limit of {limit}"
        )
    wide, narrow = _contexts()
    argument = gmpy2.mpfr(gmpy2.mpq(*logarithm.as_integer_ratio()), _ARGUMENT_BITS, wide)
    mantissa, exponent = narrow.exp(argument).as_mantissa_exp()
    return int(mantissa), int(exponent)


def exponential(logarithm: Fraction) -> Fraction:
    mantissa, exponent = binary_exponential(logarithm)
    require_memory(abs(exponent), "a weight of so great an energy")
    return mantissa * Fraction(2) ** exponent


def binary_quotient(number: Fraction) -> tuple[int, int]:
    """A mantissa and a binary exponent."""
    above, below = number.as_integer_ratio()
    exponent = above.bit_length() - below.bit_length() - PRECISION - 1
    return (above << max(0, -exponent)) // (below << max(0, exponent)), exponent
