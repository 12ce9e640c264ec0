"""Arithmetic on very large integers."""

from collections.abc import Iterable


def product(factors: Iterable[int]) -> int:
    """Multiplies in a balanced tree; a running product would be quadratic in bits."""
    level = list(factors) or [1]
    while len(level) > 1:
        odd = level[-1:] if len(level) % 2 else []
        level = [a * b for a, b in zip(level[::2], level[1::2], strict=False)] + odd
    return level[0]
