"""A best model, and how many models tie with it."""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

from sharp2sat._answers.compiled import Compiled
from sharp2sat._answers.rows import row_maker
from sharp2sat._answers.weighting import gathered, lowered, refuse_negative, require_model, weigh
from sharp2sat._arithmetic import product, ratio
from sharp2sat._conditioning import ints
from sharp2sat._conditions import Conditions
from sharp2sat._limits import Limits

if TYPE_CHECKING:
    from fractions import Fraction


class Best(tuple[Hashable, ...]):
    """A model, with its `value` and the number of models that `ties` with it, itself included.

    The value is its weight, or without weights its number of true variables.

    >>> import sharp2sat as s2
    >>> best = s2.best([(-1, -2), (-2, -3)])
    >>> best, best.value, best.ties
    ((1, -2, 3), 2, 1)
    """

    __module__ = "sharp2sat"
    value: "int | Fraction"
    ties: int


def best_row(
    compiled: Compiled, conditions: Conditions, fewest: bool, limits: Limits
) -> "tuple[bytes, int | Fraction, int]":
    """The row, its value and its ties. With `fewest`, weights play no part."""
    require_model(compiled, conditions, "is no best one", limits)
    allowed = weigh(compiled, Conditions(conditions.assumed, None, None), limits).by_literal
    if fewest or not conditions.weighted:
        row, ties = _optimum(compiled, allowed, -1 if fewest else 1, limits)
        return row, sum(row), ties
    weighting = weigh(compiled, conditions, limits)
    refuse_negative(weighting, "a best model has")
    row, ties = _optimum(compiled, weighting.by_literal, None, limits)
    if not ties:  # Every model has weight 0, so they all tie.
        row, ties = _optimum(compiled, allowed, 0, limits)
    chosen = (weighting.by_literal[2 * i + value] for i, value in enumerate(row))
    return row, ratio(product(chosen if weighting.by_literal else ()), weighting.denominator), ties


def _optimum(
    compiled: Compiled, by_literal: Sequence[int], score: int | None, limits: Limits
) -> tuple[bytes, int]:
    """Each true variable adds `score`; if that is None, the weights are multiplied instead."""
    weights, constant = lowered(compiled, by_literal, limits)
    weights = weights or [1] * (2 * compiled.size)
    scores = []
    if score is not None:
        scores = gathered(compiled, [0, score] * len(compiled.shown), sum, limits)
    values, ties = [], [int(bool(constant))]
    order: list[int] = []
    for run in compiled.runs(limits):
        found, tied = run.passes().best(run.own(weights), ints(run.own(scores)))
        values.append(found)
        ties.append(tied)
        order += run.piece.variables
    return row_maker(compiled, order)(b"".join(values)), product(ties)
