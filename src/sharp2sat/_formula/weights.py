"""Weights as users write them, read exactly."""

import math
import numbers
import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError
from sharp2sat._base.patterns import lazy_pattern

MOST_DIGITS = MOST_EXPONENT = 10_000

_DECIMAL = lazy_pattern(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e([-+]?\d+))?", re.ASCII | re.IGNORECASE)


def parse_weight(value: object) -> Fraction:
    """A float is read as its shortest decimal, so 0.1 is one tenth."""
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if type(value) is float and math.isfinite(value):
        return Fraction(Decimal(repr(value)))
    text = str(value).strip()
    if len(text) > 2 * MOST_DIGITS + 20:
        raise _too_long()
    top, slash, bottom = text.partition("/")
    numerator = _parse_decimal(top.strip(), text)
    if not slash:
        return numerator
    if not (denominator := _parse_decimal(bottom.strip(), text)):
        raise InputError(f"the weight {quoted(text)} divides by zero")
    return numerator / denominator


def _too_long() -> InputError:
    return InputError(f"a weight has more than the limit of {MOST_DIGITS:,} digits")


def _parse_decimal(text: str, whole: str) -> Fraction:
    if not (match := _DECIMAL.fullmatch(text)):
        hint = "; complex weights are not supported" if re.search(r"\d ?[ij]\)?$", whole) else ""
        raise InputError(f"{quoted(whole)} is not a weight such as 0.3, 1.2e-3 or 3/10{hint}")
    if abs(Decimal(match[1] or 0)) > MOST_EXPONENT:
        raise InputError(
            f"the exponent of {quoted(whole)} is beyond the limit of {MOST_EXPONENT:,}"
        )
    number = Decimal(text)
    if len(number.as_tuple().digits) > MOST_DIGITS:
        raise _too_long()
    return Fraction(number)


def complement(literal: int, weight: Fraction) -> Fraction:
    """The weight of the opposite literal, when only this one's is given."""
    if not 0 <= weight <= 1:
        raise InputError(
            f"literal {literal} has a weight outside 0 to 1, so literal {-literal} needs its own"
        )
    return 1 - weight


def both_literals(given: Mapping[int, object]) -> dict[int, Fraction]:
    weights = {literal: parse_weight(value) for literal, value in given.items()}
    lone = {-x: complement(x, weight) for x, weight in weights.items() if -x not in weights}
    return weights | lone
