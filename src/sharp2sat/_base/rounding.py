"""Rounded numbers: `Decimal`s with any exponent.

Python works with 40 digits, so its own errors vanish beside those of the kernels.
"""

import decimal
import functools
import math
from collections.abc import Iterable
from decimal import Decimal
from typing import TYPE_CHECKING, cast

from sharp2sat._base.arithmetic import power, ratio
from sharp2sat._base.room import require_memory

if TYPE_CHECKING:
    from fractions import Fraction

DIGITS = 12
_WORKING_DIGITS, _WORKING_BITS = 40, 140
_BYTES_PER_DIGIT = 2  # Of an integer, with its copies.


def _context(digits: int, rounding: str = decimal.ROUND_HALF_EVEN) -> decimal.Context:
    return decimal.Context(digits, rounding, decimal.MIN_EMIN, decimal.MAX_EMAX)


WORKING = _context(_WORKING_DIGITS)


def from_binary(mantissa: float, exponent: float) -> Decimal:
    """mantissa * 2^exponent."""
    return WORKING.multiply(Decimal.from_float(mantissa), WORKING.power(2, int(exponent)))


def rounded(number: "int | Fraction") -> Decimal:
    """To the working digits, in time that is linear in the number's length."""

    def leading(whole: int) -> Decimal:
        dropped = max(0, whole.bit_length() - _WORKING_BITS)
        return from_binary(whole >> dropped, dropped)

    return WORKING.divide(leading(number.numerator), leading(number.denominator))


def rounded_product(factors: Iterable[Decimal]) -> Decimal:
    return functools.reduce(WORKING.multiply, factors, Decimal(1))


def rounded_sum(terms: Iterable[Decimal]) -> Decimal:
    return functools.reduce(WORKING.add, terms, Decimal(0))


def significant(
    number: Decimal, rounding: str = decimal.ROUND_HALF_EVEN, digits: int = DIGITS
) -> Decimal:
    """To so many digits. Trailing zeros after the point are dropped, unless the number is so large
    that it is written with an exponent."""
    context = _context(digits, rounding)
    short = number.normalize(context)
    if short.adjusted() >= digits:
        return short.quantize(
            Decimal(1).scaleb(short.adjusted() + 1 - digits, context), context=context
        )
    if short == short.to_integral_value():
        return short.quantize(Decimal(1), context=context)
    return short


def outwards(number: "int | Fraction", upwards: bool, digits: int = DIGITS) -> Decimal:
    """To so many digits, so that a bound stays one."""
    rounding = decimal.ROUND_CEILING if upwards else decimal.ROUND_FLOOR
    if max(number.numerator.bit_length(), number.denominator.bit_length()) <= _WORKING_BITS:
        quotient = _context(digits, rounding).divide(number.numerator, number.denominator)
        return significant(quotient, rounding, digits)
    near = rounded(number)
    error = near.copy_abs().scaleb(DIGITS - _WORKING_DIGITS, WORKING)  # Far more than was lost.
    return significant(
        WORKING.add(near, error if upwards else error.copy_negate()), rounding, digits
    )


def as_fraction(number: Decimal) -> "Fraction":
    """`Fraction` itself takes quadratic time in the exponent, and cannot be stopped."""
    sign, digits, exponent = number.as_tuple()
    mantissa, tens = int(Decimal((sign, digits, 0))), cast(int, exponent)
    require_memory(_BYTES_PER_DIGIT * abs(tens), "a number of so many digits")
    return ratio(mantissa * power(10, max(tens, 0)), power(10, max(-tens, 0)))


def logarithm(number: Decimal) -> float:
    """The natural one, of a number that is not negative."""
    return float(number.ln(WORKING)) if number else -math.inf
