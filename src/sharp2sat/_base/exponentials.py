"""Binary numbers that stand for weights which are irrational, or too long."""

from fractions import Fraction

from sharp2sat._base.display import brief
from sharp2sat._base.errors import InputError
from sharp2sat._base.room import require_memory

PRECISION = 80  # Each result is off by less than 2^-PRECISION of itself.
_LARGEST_LOGARITHM = 10**8
_ARGUMENT_BITS = 128  # Enough for that precision after the point of the largest logarithm.


def binary_exponential(logarithm: Fraction) -> tuple[int, int]:
    """A mantissa and a binary exponent. MPFR rounds correctly, so they are the same everywhere."""
    import gmpy2

    if abs(logarithm) > _LARGEST_LOGARITHM:
        size = brief(round(abs(logarithm)))
        raise InputError(
            f"beta times an energy is {size}, beyond the limit of {_LARGEST_LOGARITHM:,}"
        )
    argument = gmpy2.mpfr(gmpy2.mpq(logarithm), _ARGUMENT_BITS, gmpy2.context())
    mantissa, exponent = gmpy2.context(precision=PRECISION + 1).exp(argument).as_mantissa_exp()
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
