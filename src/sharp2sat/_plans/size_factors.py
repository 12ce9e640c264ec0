"""A factor for each model that depends on its size alone.

Under the factor 1 for one size and 0 for the others, totals are those of that size. In a formula of
several pieces, a piece's factor is the weight of all that brings its models up to that size.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple


class SizeFactors(NamedTuple):
    sizes: Sequence[int]  # By literal: what it adds to a model's size.
    factors: Mapping[int, int]  # By size. All others are 0.

    def after(self, settled: int, sizes: Sequence[int]) -> "SizeFactors":
        """For a residual formula with these sizes, if the settled literals add so much."""
        factors = {size - settled: x for size, x in self.factors.items() if size >= settled}
        return SizeFactors(sizes, factors)

    def between(self, least: int, most: int) -> "SizeFactors":
        factors = {size: x for size, x in self.factors.items() if least <= size <= most}
        return self._replace(factors=factors)


def colours(weights: Sequence[int], sizes: Sequence[int]) -> list[int]:
    """Equal for the literals that agree in weight and size. A symmetry has to keep them."""
    base = max(sizes, default=0) + 1
    pairs = zip(weights or [1] * len(sizes), sizes, strict=True)
    return [weight * base + size for weight, size in pairs]
