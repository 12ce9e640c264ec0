"""Turns a count by size into one long count, whose digits are the counts of the sizes."""

import functools
from collections.abc import Sequence

from sharp2sat._base.limits import Limits
from sharp2sat._base.room import require_memory
from sharp2sat._questions.pipeline import Pipeline, Reduced
from sharp2sat._questions.total import total
from sharp2sat._simplify.assignment import clauses_of

_COPIES_OF_A_POLYNOMIAL = 15  # About so many exist at once in the last products.


def shifted_by_size(
    pipeline: Pipeline, by_literal: Sequence[int], limits: Limits, unit: int = 1
) -> tuple[list[int], int]:
    """Weighs each true variable by a power of two so large that the sizes' counts never overlap.

    Returns the weights, and the bytes of each size's count, which are a multiple of `unit`.
    """
    reduced = pipeline.reduced(limits)
    bound = total(pipeline, [abs(weight) for weight in by_literal], limits.share(0, 0))
    width = unit * (bound.bit_length() // (8 * unit) + 1)  # With a bit for the sign.
    size = _COPIES_OF_A_POLYNOMIAL * width * (1 + _most_true(reduced, bound, limits))
    require_memory(size, "the counts by size", "a count or marginals need far less", limits)
    shifted = list(by_literal) or [1] * (2 * len(reduced.shown))
    true = slice(1, 2 * reduced.visible, 2)
    shifted[true] = map(functools.cache(lambda weight: weight << 8 * width), shifted[true])
    return shifted, width


def _most_true(reduced: Reduced, count: int, limits: Limits) -> int:
    """An upper bound: of two variables that exclude each other, one is false."""
    assert reduced.simplified
    if reduced.implicit:  # Each subset of a model is one too.
        return min(len(reduced.shown), count.bit_length())
    unpaired, most = {x ^ 1 for x in reduced.images if x >= 0}, len(reduced.shown)
    for a, b in clauses_of(reduced.simplified.cnf, limits):
        if a in unpaired and b in unpaired:
            unpaired -= {a, b}
            most -= 1
    return most
