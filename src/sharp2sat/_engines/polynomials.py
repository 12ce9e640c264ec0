"""A polynomial as one long integer, whose digits of so many bytes are its coefficients."""

import functools
from collections.abc import Iterable, Sequence


def digit_width(bound: int, unit: int = 1) -> int:
    """The bytes, in multiples of `unit`, for coefficients up to this bound and of either sign."""
    return unit * (bound.bit_length() // (8 * unit) + 1)


def shifted(weights: Sequence[int], sizes: Sequence[int], width: int) -> list[int]:
    """Under these weights, the count's digits are the counts of the sizes."""
    shift = functools.cache(lambda weight, size: weight << 8 * width * size)
    return list(map(shift, weights or [1] * len(sizes), sizes))


def packed(coefficients: Iterable[int], width: int) -> int:
    """From the lowest power. They may be negative."""
    digits, borrowed = [], 0
    for coefficient in coefficients:
        digit = coefficient - borrowed
        digits.append(digit.to_bytes(width, "little", signed=True))
        borrowed = 1 if digit < 0 else 0
    return int.from_bytes(b"".join(digits), "little", signed=True)


def unpacked(number: int, width: int) -> list[int]:
    """The coefficients, from the lowest power. They may be negative."""
    data = number.to_bytes(width * (number.bit_length() // (8 * width) + 1), "little", signed=True)
    coefficients, borrowed = [], 0
    for start in range(0, len(data), width):
        digit = int.from_bytes(data[start : start + width], "little", signed=True)
        coefficients.append(digit + borrowed)
        borrowed = 1 if digit < 0 else 0
    return coefficients
