"""Rounded numbers: `Decimal`s with any exponent.

Python works with 40 digits, so its own errors vanish beside those of the kernels.
"""

import decimal
import functools
import math
from collections.abc import Iterable
from decimal import Decimal
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fractions import Fraction

DIGITS = 12
_WORKING_DIGITS, _WORKING_BITS = 40, 140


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


def significant(number: Decimal, rounding: str = decimal.ROUND_HALF_EVEN) -> Decimal:
    """To DIGITS digits. Trailing zeros after the point are dropped, unless the number is so large
    that it is written with an exponent."""
    context = _context(DIGITS, rounding)
    short = number.normalize(context)
    if short.adjusted() >= DIGITS:
        return short.quantize(
            Decimal(1).scaleb(short.adjusted() + 1 - DIGITS, context), context=context
        )
    if short == short.to_integral_value():
        return short.quantize(Decimal(1), context=context)
    return short


def outwards(number: "int | Fraction", upwards: bool) -> Decimal:
    """To DIGITS digits, so that a bound stays one."""
    rounding = decimal.ROUND_CEILING if upwards else decimal.ROUND_FLOOR
    if max(number.numerator.bit_length(), number.denominator.bit_length()) <= _WORKING_BITS:
        quotient = _context(DIGITS, rounding).divide(number.numerator, number.denominator)
        return significant(quotient)
    near = rounded(number)
    error = near.copy_abs().scaleb(DIGITS - _WORKING_DIGITS, WORKING)  # Far more than was lost.
    return significant(WORKING.add(near, error if upwards else error.copy_negate()), rounding)


def logarithm(number: Decimal) -> float:
    """The natural one, of a number that is not negative."""
    return float(number.ln(WORKING)) if number else -math.inf
