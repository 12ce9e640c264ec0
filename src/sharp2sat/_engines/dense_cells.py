"""The tables on pairs, in the numbers that dense tables take. No weight may be negative."""

import functools
import math
import sys

from sharp2sat._base.room import polled
from sharp2sat._formula.pairs import Number, Pairs
from sharp2sat._formula.weights import parse_weight
from sharp2sat._kernels import RoundedCells

# The C library's exponential is off by less than the last bit. Its argument is rounded three times:
# beta, the energy and their product. That error is multiplied by the argument's size.
_ROUNDINGS_OF_EXP, _ROUNDINGS_OF_ARGUMENT = 2, 3
_SCORE_BITS = 40  # After the point. A double has the logarithm of one word to 46.


class Cells:
    def __init__(self, pairs: Pairs, ends: memoryview) -> None:
        """The `ends` are the images of the tables' variables."""
        self.pairs, self.ends = pairs, ends

    def rounded(self, roundings: int) -> RoundedCells:
        """A model's weight is off by at most so many roundings of doubles."""
        quick = self._in_doubles
        return quick[0] if quick and quick[1] <= roundings else self._precise

    @functools.cached_property
    def _in_doubles(self) -> tuple[RoundedCells, float] | None:
        """With their roundings. None if doubles lack the range."""
        pairs, tables = self.pairs, len(self.pairs.cells) // 4
        try:
            doubles = list(map(float, pairs.cells))
            if any(
                abs(x) < sys.float_info.min for x, y in zip(doubles, pairs.cells, strict=True) if y
            ):
                return None
            if pairs.beta is None:
                return RoundedCells(doubles), tables
            if abs(beta := float(pairs.beta)) < sys.float_info.min and pairs.beta:
                return None
            weights = [math.exp(-beta * energy) for energy in doubles]
        except OverflowError:
            return None
        if not sys.float_info.min <= min(weights, default=1) <= max(weights, default=1) < math.inf:
            return None
        sizes = list(map(abs, doubles))
        arguments = abs(beta) * sum(map(max, *(sizes[cell::4] for cell in range(4))))
        return RoundedCells(
            weights
        ), _ROUNDINGS_OF_EXP * tables + _ROUNDINGS_OF_ARGUMENT * arguments

    @functools.cached_property
    def _precise(self) -> RoundedCells:
        from sharp2sat._base.exponentials import binary_exponential, binary_quotient

        minus_beta = None if self.pairs.beta is None else -parse_weight(self.pairs.beta)

        @functools.lru_cache(typed=True)
        def in_binary(cell: Number) -> tuple[int, int]:
            exact = parse_weight(cell)
            return (
                binary_quotient(exact)
                if minus_beta is None
                else binary_exponential(minus_beta * exact)
            )

        parts = list(map(in_binary, polled(self.pairs.cells)))
        return RoundedCells([mantissa for mantissa, _ in parts], [power for _, power in parts])

    @functools.cached_property
    def denominator(self) -> int:
        """So many units of the `scores` make one of energy."""
        return math.lcm(*{x.denominator for table in self.pairs.tables for x in table.cells})

    @functools.cached_property
    def integer_weights(self) -> list[int]:
        """Those of each table are multiplied by their common denominator."""
        weights: list[int] = []
        for _, _, cells in polled(self.pairs.tables):
            common = math.lcm(*(x.denominator for x in cells))
            weights += (int(x * common) for x in cells)
        return weights

    @property
    def allowed(self) -> list[int]:
        """By cell: 0 for a weight of 0, and else 1."""
        return [1 if cell or self.pairs.are_energies else 0 for cell in self.pairs.cells]

    @functools.cached_property
    def scores(self) -> list[int]:
        """Their sum orders the models: exactly against their energies, or nearly by weight."""
        if not self.pairs.are_energies:
            return list(map(score_of_weight, self.integer_weights))
        tables = (table.cells for table in polled(self.pairs.tables))
        return [int((max(cells) - x) * self.denominator) for cells in tables for x in cells]


def score_of_weight(weight: int) -> int:
    """Its logarithm in fixed point, which is off by less than 1."""
    dropped = max(0, weight.bit_length() - 64)
    return (dropped << _SCORE_BITS) + round(math.log2(weight >> dropped or 1) * (1 << _SCORE_BITS))
