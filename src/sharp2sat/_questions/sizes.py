"""The count by number of true variables."""

import functools
from collections.abc import Sequence
from typing import TYPE_CHECKING

from sharp2sat._base.arithmetic import power, product
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import require_memory
from sharp2sat._engines.networks import Cliques
from sharp2sat._engines.picking import unpacked
from sharp2sat._questions.papers import PAPER_METHODS
from sharp2sat._questions.pipeline import Pipeline, Reduced
from sharp2sat._questions.question import Question
from sharp2sat._questions.total import total
from sharp2sat._questions.weighting import satisfiable, scaled, weigh
from sharp2sat._simplify.assignment import clauses_of

if TYPE_CHECKING:
    from fractions import Fraction

_COPIES_OF_A_POLYNOMIAL = 15  # About so many exist at once in the last products.


def count_by_size(pipeline: Pipeline, question: Question) -> "list[int | Fraction]":
    """A fugacity only scales each size's count, so it is applied last."""
    limits, formula = question.limits, pipeline.formula
    reduced = pipeline.planned(limits)
    reduced.require_room(limits)
    counts, denominator = list[int](), 1
    if satisfiable(reduced, question):
        by_literal, denominator = weigh(reduced, question._replace(fugacity=None))
        if isinstance(reduced.implicit, Cliques) and not by_literal:
            counts = reduced.implicit.by_size(limits)
        else:
            shifted, limbs = shifted_by_size(pipeline, by_literal, limits)
            counts = unpacked(total(pipeline, shifted, limits), limbs)
    above, below = (1, 1) if question.fugacity is None else question.fugacity.as_integer_ratio()
    found = []
    for size, count in enumerate(counts):
        limits.poll()
        exponent = size if count else 0
        top = product([count, power(above, exponent)])
        bottom = product([denominator, power(below, exponent)])
        found.append(scaled(top, bottom, formula, question))
    return found + [scaled(0, 1, formula, question)] * (len(reduced.shown) + 1 - len(found))


def count_of_size(pipeline: Pipeline, question: Question, size: int) -> "int | Fraction":
    in_parts = question.checkpoint is not None or question.scheduler is not None
    if in_parts or question.verify or pipeline.method in PAPER_METHODS:
        raise InputError("one size takes no checkpoint, scheduler, verification or paper's method")
    counts = count_by_size(pipeline, question)
    return counts[size] if size < len(counts) else 0 * counts[0]


def shifted_by_size(
    pipeline: Pipeline, by_literal: Sequence[int], limits: Limits
) -> tuple[list[int], int]:
    """Weighs each true variable by a power of two so large that the sizes' counts never overlap.

    Returns the weights, and the limbs of each size's count.
    """
    reduced = pipeline.reduced(limits)
    bound = total(pipeline, [abs(weight) for weight in by_literal], limits.share(0, 0))
    limbs = (bound.bit_length() + 64) // 64  # With a bit for the sign.
    size = _COPIES_OF_A_POLYNOMIAL * 8 * limbs * (1 + _most_true(reduced, bound, limits))
    require_memory(size, "the counts by size", "a count or marginals need far less", limits)
    shifted = list(by_literal) or [1] * (2 * len(reduced.shown))
    shifted[1::2] = map(functools.cache(lambda weight: weight << 64 * limbs), shifted[1::2])
    return shifted, limbs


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
