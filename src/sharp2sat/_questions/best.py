"""A best model, and how many models tie with it."""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

from sharp2sat._base.arithmetic import product, ratio
from sharp2sat._base.limits import Limits
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._questions.rows import row_maker
from sharp2sat._questions.weighting import gathered, lowered, refuse_negative, require_model, weigh
from sharp2sat._simplify.assignment import ints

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
    pipeline: Pipeline, question: Question, fewest: bool
) -> "tuple[bytes, int | Fraction, int]":
    """The row, its value and its ties. With `fewest`, weights play no part."""
    limits = question.limits
    reduced = pipeline.planned(limits)
    require_model(reduced, question, "is no best one")
    allowed = weigh(reduced, Question(limits, question.assumed)).by_literal
    if fewest or not question.weighted:
        row, ties = _optimum(pipeline, allowed, -1 if fewest else 1, limits)
        return row, sum(row), ties
    weighting = weigh(reduced, question)
    refuse_negative(weighting, "a best model has")
    row, ties = _optimum(pipeline, weighting.by_literal, None, limits)
    if not ties:  # Every model has weight 0, so they all tie.
        row, ties = _optimum(pipeline, allowed, 0, limits)
    chosen = (weighting.by_literal[2 * i + value] for i, value in enumerate(row))
    return row, ratio(product(chosen if weighting.by_literal else ()), weighting.denominator), ties


def _optimum(
    pipeline: Pipeline, by_literal: Sequence[int], score: int | None, limits: Limits
) -> tuple[bytes, int]:
    """Each true variable adds `score`; if that is None, the weights are multiplied instead."""
    reduced = pipeline.reduced(limits)
    weights, constant = lowered(reduced, by_literal, limits)
    weights = weights or [1] * (2 * reduced.size)
    scores = []
    if score is not None:
        scores = gathered(reduced, [0, score] * len(reduced.shown), sum, limits)
    values, ties = [], [int(bool(constant))]
    order: list[int] = []
    for run in pipeline.runs(limits):
        found, tied = run.passes().best(run.own(weights), ints(run.own(scores)))
        values.append(run.piece.values(found))
        ties.append(tied)
        order += run.piece.variables
    return row_maker(reduced, order)(b"".join(values)), product(ties)
