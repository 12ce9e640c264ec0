"""Numbers and users' text, made fit for people to read."""

import math
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fractions import Fraction

_BRIEF_BITS = 100


def scientific(log10: float) -> str:
    """The number with this logarithm, to three digits."""
    if log10 == math.inf:  # As a forecast may be.
        return "over 1e308"
    exponent = math.floor(log10)
    mantissa = round(10 ** (log10 - exponent), 2)
    return f"1.00e{exponent + 1}" if mantissa >= 10 else f"{mantissa:.2f}e{exponent}"


def log10_of(number: "int | Fraction") -> float:
    """Of its absolute value. Near 1, a difference of two logarithms would lose the digits."""
    above, below = abs(number.numerator), number.denominator
    if below < 2 * above < 4 * below:
        return math.log1p((above - below) / below) / math.log(10)
    return math.log10(above) - math.log10(below) if above else -math.inf


def brief(number: "int | Fraction") -> str:
    """Exact if that is short, and else by its magnitude."""
    if max(number.numerator.bit_length(), number.denominator.bit_length()) <= _BRIEF_BITS:
        return str(number)
    return f"about {'-' * (number < 0)}{scientific(log10_of(number))}"


def quantity(number: float) -> str:
    return f"{number:,.0f}" if number < 1e7 else scientific(math.log10(number))


def byte_size(size: float) -> str:
    if isinstance(size, int) and size.bit_length() > _BRIEF_BITS:  # It may not fit a float.
        return f"{scientific(math.log10(size))} B"
    for unit in ("B", "KiB", "MiB", "GiB", "TiB"):
        if size < 1024:
            return f"{size:.0f} {unit}" if size >= 10 or unit == "B" else f"{size:.1f} {unit}"
        size /= 1024
    return f"{quantity(size)} PiB"


def duration(seconds: float) -> str:
    if seconds > 1e17:
        return "billions of years"
    for unit, length in (("years", 31_557_600), ("days", 86_400), ("hours", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{quantity(seconds / length)} {unit}"
    return f"{seconds:.0f} s" if seconds >= 10 else f"{max(seconds, 0.001):.2g} s"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def printable(text: str) -> str:
    """`text` with control characters spelled out, so that a terminal cannot obey them."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def excerpt(value: object) -> str:
    """Of any value that a user has given, for a message. `str` refuses a very long integer."""
    return quoted(brief(value) if type(value) is int else str(value))


def quoted(text: str, longest: int = 40) -> str:
    """A short, safe excerpt for a message."""
    return f"'{printable(text[:longest])}{'...' if len(text) > longest else ''}'"
