"""A best model, and the models that tie with it."""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from sharp2sat._base.arithmetic import product, ratio
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import within
from sharp2sat._questions.pipeline import Pipeline, Reduced
from sharp2sat._questions.question import Question
from sharp2sat._questions.rows import Model, batches, row_maker, rows_from
from sharp2sat._questions.weighting import gathered, lowered, refuse_negative, require_model, weigh

if TYPE_CHECKING:
    from fractions import Fraction


class Best(tuple[Hashable, ...]):
    """A model, with its `value` and the number of models that `ties` with it, itself included.

    The value is its sum of `values`, or its weight, or without either its number of true variables.

    >>> import sharp2sat as s2
    >>> best = s2.best([(-1, -2), (-2, -3)])
    >>> best, best.value, best.ties
    ((1, -2, 3), 2, 1)
    """

    __module__ = "sharp2sat"
    value: "int | Fraction"
    ties: int
    _listing: Callable[[], Iterator[Model]] | None = None

    def all(self) -> Iterator[Model]:
        """Every model that ties, once and lazily, beginning with this one.

        >>> import sharp2sat as s2
        >>> sorted(s2.best([(-1, -2)]).all())
        [(-1, 2), (1, -2)]
        """
        if not self._listing:
            raise InputError("a stored copy cannot list its ties", advice="call `best` again")
        return self._listing()

    def __getstate__(self) -> dict[str, object]:
        return {"value": self.value, "ties": self.ties}


class Optimum(NamedTuple):
    pipeline: Pipeline
    weights: list[int]  # These and the scores are by simplified literal.
    scores: list[int]  # If there are none, the weights are multiplied.
    firsts: list[tuple[bytes, int]]  # By piece: its first best model, and its ties.
    ties: int

    def rows(self, limits: Limits) -> Iterator[bytes]:
        """A rank's digits, in the radices of the pieces' ties, are the ranks in the pieces."""
        reduced = self.pipeline.reduced(limits)
        order = [v for piece in self.pipeline.pieces(limits, True) for v in piece.variables]
        row_of = row_maker(reduced, order)
        for batch in batches(self.ties, reduced, first=1):
            ranks, drawn = list(batch), []
            runs = self.pipeline.runs(limits.share(0, 0))
            for run, (first, ties) in zip(runs, self.firsts, strict=True):
                own, models = [rank % ties for rank in ranks], first * len(batch)
                ranks = [rank // ties for rank in ranks]
                if any(own):
                    with within(limits):
                        models, _ = run.passes().best(
                            run.own(self.weights), run.own(self.scores), own
                        )
                drawn.append((run.piece, models))
            yield from rows_from(drawn, len(batch), row_of, limits)


def find_best(
    pipeline: Pipeline, question: Question, fewest: bool
) -> "tuple[bytes, int | Fraction, Optimum]":
    """A row, its value and all that tie. With `fewest` or with values, weights play no part."""
    limits = question.limits
    reduced = pipeline.planned(limits)
    require_model(reduced, question, "is no best one")
    allowed = weigh(reduced, Question(limits, question.assumed)).by_literal
    if fewest or question.values is not None or not question.weighted:
        values, denominator = _values(reduced, question)
        optimum = _optimum(pipeline, allowed, [-x for x in values] if fewest else values, limits)
        row = next(optimum.rows(limits))
        total = sum(values[2 * i + value] for i, value in enumerate(row))
        return (
            row,
            ratio(total, denominator) if total % denominator else total // denominator,
            optimum,
        )
    weighting = weigh(reduced, question)
    refuse_negative(weighting, "a best model has")
    optimum = _optimum(pipeline, weighting.by_literal, None, limits)
    if not optimum.ties:  # Every model has weight 0, so they all tie.
        optimum = all_tied(pipeline, question)
    row = next(optimum.rows(limits))
    chosen = (weighting.by_literal[2 * i + value] for i, value in enumerate(row))
    return (
        row,
        ratio(product(chosen if weighting.by_literal else ()), weighting.denominator),
        optimum,
    )


def all_tied(pipeline: Pipeline, question: Question) -> Optimum:
    """Every model under the assumptions, which must have one."""
    limits, reduced = question.limits, pipeline.planned(question.limits)
    allowed = weigh(reduced, Question(limits, question.assumed)).by_literal
    return _optimum(pipeline, allowed, [0] * (2 * len(reduced.shown)), limits)


def _values(reduced: Reduced, question: Question) -> tuple[list[int], int]:
    """By shown literal, over one denominator."""
    if (given := question.values) is None:
        return [0, 1] * len(reduced.shown), 1
    common = math.lcm(*{value.denominator for value in given.values()})
    scaled = {x: value.numerator * (common // value.denominator) for x, value in given.items()}
    return [scaled.get(x, 0) for v in reduced.shown for x in (-v, v)], common


def _optimum(
    pipeline: Pipeline, by_literal: Sequence[int], values: Sequence[int] | None, limits: Limits
) -> Optimum:
    """The values are added; if there are none, the weights are multiplied instead."""
    reduced = pipeline.reduced(limits)
    weights, constant = lowered(reduced, by_literal, limits)
    weights, scores = weights or [1] * (2 * reduced.size), []
    if values is not None:
        scores = gathered(reduced, values, sum, limits)[:-2]
        # The kernels take no negative score, and a shift of both literals changes no order.
        if min(scores, default=0) < 0:
            scores = [score - min(score, scores[x ^ 1]) for x, score in enumerate(scores)]
    firsts = [
        run.passes().best(run.own(weights), run.own(scores), [0]) for run in pipeline.runs(limits)
    ]
    ties = product([int(bool(constant)), *(tied for _, tied in firsts)])
    return Optimum(pipeline, weights, scores, firsts, ties)
