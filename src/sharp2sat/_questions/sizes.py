"""The count by number of true variables."""

from typing import TYPE_CHECKING

from sharp2sat._base.limits import require_memory
from sharp2sat._questions.counts import total
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._questions.weighting import satisfiable, scaled, weigh

if TYPE_CHECKING:
    from fractions import Fraction

_COPIES_OF_A_POLYNOMIAL = 24  # About so many exist at once in the last products.


def count_by_size(pipeline: Pipeline, question: Question) -> "list[int | Fraction]":
    """Weighs each true variable by a power of two so large that the sizes' counts never overlap."""
    limits = question.limits
    reduced = pipeline.planned(limits)
    reduced.require_room(limits)
    sizes = len(reduced.shown) + 1
    if not satisfiable(reduced, question):
        return [scaled(0, 1, pipeline.formula, question)] * sizes
    by_literal, denominator = weigh(reduced, question)
    bound = total(pipeline, [abs(weight) for weight in by_literal], limits.share(0, 0))
    width = 8 * ((bound.bit_length() + 64) // 64)  # Bytes: whole limbs, with a bit for the sign.
    advice = "a count or marginals need far less"
    require_memory(_COPIES_OF_A_POLYNOMIAL * sizes * width, "the counts by size", advice, limits)
    shifted = list(by_literal) or [1] * (2 * sizes - 2)
    shifted[1::2] = [weight << 8 * width for weight in shifted[1::2]]
    packed = total(pipeline, shifted, limits).to_bytes(sizes * width, "little", signed=True)
    counts, borrowed = [], False
    for start in range(0, len(packed), width):
        digit = int.from_bytes(packed[start : start + width], "little", signed=True)
        counts.append(scaled(digit + borrowed, denominator, pipeline.formula, question))
        borrowed = digit < 0
    return counts
