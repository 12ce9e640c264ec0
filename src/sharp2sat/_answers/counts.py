"""The count, and the count by number of true variables."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from sharp2sat._answers.compiled import Compiled, Reduced
from sharp2sat._answers.weighting import lowered, satisfiable, weigh
from sharp2sat._arithmetic import product, ratio
from sharp2sat._conditions import Conditions
from sharp2sat._formula import Formula
from sharp2sat._limits import Limits
from sharp2sat._parts.running import count_piece
from sharp2sat._reach import require_memory

if TYPE_CHECKING:
    from fractions import Fraction

_COPIES_OF_A_POLYNOMIAL = 24  # About so many exist at once in the last products.


def count(compiled: Compiled, conditions: Conditions, limits: Limits) -> "int | Fraction":
    if not satisfiable(compiled, conditions, limits):
        return scaled(0, 1, compiled.formula, conditions)
    by_literal, denominator = weigh(compiled, conditions, limits)
    return scaled(total(compiled, by_literal, limits), denominator, compiled.formula, conditions)


def total(compiled: Compiled, by_literal: Sequence[int], limits: Limits) -> int:
    """The sum over the models of a satisfiable formula, under integer weights."""
    weights, constant = with_unused(compiled, by_literal, limits)
    runs = compiled.runs(limits, with_unused=bool(weights)) if constant else ()
    return product([constant, *(count_piece(run.piece, weights, run.limits) for run in runs)])


def with_unused(
    reduced: Reduced, by_literal: Sequence[int], limits: Limits
) -> tuple[list[int], int]:
    """As `lowered`, but without weights the unused variables go into the constant."""
    assert reduced.simplified
    return (
        lowered(reduced, by_literal, limits) if by_literal else ([], 1 << reduced.simplified.unused)
    )


def count_by_size(
    compiled: Compiled, conditions: Conditions, limits: Limits
) -> "list[int | Fraction]":
    """Weighs each true variable by a power of two so large that the sizes' counts never overlap."""
    compiled.require_room(limits)
    sizes = len(compiled.shown) + 1
    if not satisfiable(compiled, conditions, limits):
        return [scaled(0, 1, compiled.formula, conditions)] * sizes
    by_literal, denominator = weigh(compiled, conditions, limits)
    bound = total(compiled, [abs(weight) for weight in by_literal], limits.share(0, 0))
    width = 8 * ((bound.bit_length() + 64) // 64)  # Bytes: whole limbs, with a bit for the sign.
    advice = "a count or marginals need far less"
    require_memory(_COPIES_OF_A_POLYNOMIAL * sizes * width, "the counts by size", advice, limits)
    shifted = list(by_literal) or [1] * (2 * sizes - 2)
    shifted[1::2] = [weight << 8 * width for weight in shifted[1::2]]
    packed = total(compiled, shifted, limits).to_bytes(sizes * width, "little", signed=True)
    counts, borrowed = [], False
    for start in range(0, len(packed), width):
        digit = int.from_bytes(packed[start : start + width], "little", signed=True)
        counts.append(scaled(digit + borrowed, denominator, compiled.formula, conditions))
        borrowed = digit < 0
    return counts


def scaled(
    value: int, denominator: int, formula: Formula, conditions: Conditions
) -> "int | Fraction":
    multiplier = formula._multiplier
    if not conditions.weighted and multiplier.denominator == 1:
        return value * multiplier.numerator
    return ratio(value * multiplier.numerator, denominator * multiplier.denominator)
