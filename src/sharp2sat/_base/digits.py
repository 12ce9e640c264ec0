"""Writes numbers of any length in decimal."""

from typing import TYPE_CHECKING

from sharp2sat._base.apart import stoppable
from sharp2sat._base.arithmetic import GMP_FROM_BITS

if TYPE_CHECKING:
    from fractions import Fraction

_SHORTEST_STR_LIMIT_BITS = 2000
_LONGEST_PLAIN_DECIMAL = 40
_SECONDS_PER_BIT = 3e-7  # At worst, to write a number of millions in decimal.


def decimal_digits(number: int) -> str:
    """All digits of `number`; `str` refuses more than a few thousand."""
    if number.bit_length() < _SHORTEST_STR_LIMIT_BITS:
        return str(number)
    if number.bit_length() < GMP_FROM_BITS:
        from decimal import Decimal

        return str(Decimal(number))
    return stoppable(_SECONDS_PER_BIT * number.bit_length(), _many_digits, number)


def _many_digits(number: int) -> str:
    import gmpy2

    return str(gmpy2.mpz(number))


def number_text(number: "int | Fraction") -> str:
    numerator = decimal_digits(number.numerator)
    return (
        numerator
        if number.denominator == 1
        else f"{numerator}/{decimal_digits(number.denominator)}"
    )


def decimal_text(number: "int | Fraction") -> str:
    """A decimal where that is exact and no burden, and else a fraction."""
    from decimal import Context, Inexact

    ratio = number_text(number)
    context = Context(prec=len(ratio) + _LONGEST_PLAIN_DECIMAL, traps=[])
    decimal = context.divide(number.numerator, number.denominator).normalize(context)
    if context.flags[Inexact]:
        return ratio
    if len(plain := f"{decimal:f}") <= _LONGEST_PLAIN_DECIMAL:
        return plain
    return min(ratio, f"{decimal:e}", key=len)


def rounded_text(number: "int | Fraction", upwards: bool | None = None) -> str:
    """To 12 significant digits: the nearest, or those on one side."""
    from sharp2sat._base import rounding

    if upwards is None:
        return f"{rounding.significant(rounding.rounded(number)):g}"
    return f"{rounding.outwards(number, upwards):g}"
