"""Arithmetic on very large integers."""

import numbers
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from fractions import Fraction

# Python's division and decimal conversion are quadratic. From here on, importing gmpy2 costs less.
GMP_FROM_BITS = 300_000


def product(factors: Iterable[int]) -> int:
    """Multiplies in a balanced tree; a running product would be quadratic in bits."""
    level = list(factors) or [1]
    if sum(factor.bit_length() for factor in level) > 8 * GMP_FROM_BITS:
        import gmpy2

        level = [gmpy2.mpz(factor) for factor in level]
    while len(level) > 1:
        odd = level[-1:] if len(level) % 2 else []
        level = [a * b for a, b in zip(level[::2], level[1::2], strict=False)] + odd
    return int(level[0])


def power(base: int, exponent: int) -> int:
    if exponent > 1 and exponent * base.bit_length() > 8 * GMP_FROM_BITS:
        import gmpy2

        base = gmpy2.mpz(base)
    return int(base**exponent)


@numbers.Rational.register
class _LowestTerms(NamedTuple):
    """Fraction takes over another Rational's terms without seeking their divisor again."""

    numerator: int
    denominator: int


def ratio(numerator: int, denominator: int, often: bool = False) -> "Fraction":
    """`often` says that many such fractions are wanted, so that gmpy2 pays sooner."""
    from fractions import Fraction

    if denominator.bit_length() < (2000 if often else GMP_FROM_BITS):
        return Fraction(numerator, denominator)
    import gmpy2

    exact = gmpy2.mpq(numerator, denominator)
    return Fraction(_LowestTerms(int(exact.numerator), int(exact.denominator)))  # type: ignore[call-overload, no-any-return]
