"""Arithmetic on very large integers."""

import math
import numbers
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from sharp2sat._base.apart import stoppable
from sharp2sat._base.limits import in_force

if TYPE_CHECKING:
    from contextvars import Context
    from fractions import Fraction

# Python's division and decimal conversion are quadratic. From here on, importing gmpy2 costs less.
GMP_FROM_BITS = 300_000


# At worst, for each bit of a result of millions. `stoppable` needs no more than a bound.
_SECONDS_TO_MULTIPLY, _SECONDS_TO_REDUCE = 2e-8, 1.5e-6


def product(factors: Iterable[int]) -> int:
    """Multiplies in a balanced tree; a running product would be quadratic in bits."""
    level = [factor for factor in factors if factor != 1] or [1]
    if len(level) > 1 and (bits := sum(map(int.bit_length, level))) > GMP_FROM_BITS:
        seconds = _SECONDS_TO_MULTIPLY * bits * len(level).bit_length()
        return stoppable(seconds, _balanced_product, level, bits > 8 * GMP_FROM_BITS)
    return _balanced_product(level, False)


def _balanced_product(level: list[int], by_gmp: bool) -> int:
    if by_gmp:
        import gmpy2

        level = list(map(gmpy2.mpz, level))
    while len(level) > 1:
        odd = level[-1:] if len(level) % 2 else []
        level = [a * b for a, b in zip(level[::2], level[1::2], strict=False)] + odd
    return int(level[0])


def packed_product(x: bytes, y: bytes, caller: "Context | None") -> bytes:
    """For the kernels, whose numbers are little-endian.

    A thread that a kernel has started has no limits in force, and heeds those of its `caller`.
    """
    limits = in_force.get()
    if not limits and caller and (callers_limits := caller.get(in_force)):
        limits = callers_limits.shared()
    seconds = _SECONDS_TO_MULTIPLY * 8 * (len(x) + len(y))
    return stoppable(seconds, _packed_product, x, y, limits=limits)


def _packed_product(x: bytes, y: bytes) -> bytes:
    from gmpy2 import mpz

    whole = mpz.from_bytes(x, "little") * mpz.from_bytes(y, "little")
    return bytes(whole.to_bytes(len(x) + len(y), "little"))


def power(base: int, exponent: int) -> int:
    if exponent > 1 and (bits := exponent * (base.bit_length() - 1)) > 4 * GMP_FROM_BITS:
        return stoppable(_SECONDS_TO_MULTIPLY * bits, _power, base, exponent)
    return int(base**exponent)


def _power(base: int, exponent: int) -> int:
    import gmpy2

    return int(gmpy2.mpz(base) ** exponent)


@numbers.Rational.register
class _LowestTerms(NamedTuple):
    """Fraction takes over another Rational's terms without seeking their divisor again."""

    numerator: int
    denominator: int


def ratio(numerator: int, denominator: int, often: bool = False) -> "Fraction":
    """`often` says that many such fractions are wanted, so that gmpy2 pays sooner."""
    from fractions import Fraction

    lengths = denominator.bit_length(), numerator.bit_length()
    if math.prod(lengths) < (2000 if often else GMP_FROM_BITS) ** 2 or denominator == 1:
        return Fraction(numerator, denominator)
    terms = stoppable(_SECONDS_TO_REDUCE * max(lengths), _lowest_terms, numerator, denominator)
    return Fraction(_LowestTerms(*terms))  # type: ignore[call-overload, no-any-return]


def _lowest_terms(numerator: int, denominator: int) -> tuple[int, int]:
    import gmpy2

    exact = gmpy2.mpq(numerator, denominator)
    return int(exact.numerator), int(exact.denominator)
