"""Scores by literal, as the engines take them, and the best few among all models."""

import operator
from collections.abc import Sequence
from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._engines.levels import Levels, joined
from sharp2sat._questions.pipeline import Pipeline, Reduced
from sharp2sat._questions.weighting import gathered, lowered
from sharp2sat._simplify.simplification import TRUE

FIRST_LEVELS, _GROWTH = 16, 4  # There may be far fewer levels than were asked for.


class Scoring(NamedTuple):
    """By simplified literal. Scores are added, and a model then counts for its weight. If there are
    none, a model's weight is its score."""

    weights: list[int]
    scores: list[int]
    constant: int  # The weight of the fixed variables.
    offset: int | None  # What every model scores besides. None if the weights are the scores.

    @classmethod
    def of(
        cls,
        reduced: Reduced,
        by_literal: Sequence[int],
        values: Sequence[int] | None,
        limits: Limits,
    ) -> "Scoring":
        """From the weights and the values of the shown literals."""
        weights, constant = lowered(reduced, by_literal, limits)
        weights = weights or [1] * (2 * reduced.size)
        if values is None:
            return cls(weights, [], constant, None)
        sums = gathered(reduced, values, sum, limits)
        scores, offset = sums[:-2], sums[TRUE]
        # The kernels take no negative score, and a shift of both literals changes no order.
        if min(scores, default=0) < 0:
            shifts = list(map(min, scores[::2], scores[1::2]))
            scores = [score - shifts[x >> 1] for x, score in enumerate(scores)]
            offset += sum(shifts)
        return cls(weights, scores, constant, offset)

    def levels(self, pipeline: Pipeline, most: int, limits: Limits) -> Levels:
        """The best so many, without the models of weight 0."""
        wanted = min(most, FIRST_LEVELS)
        while len(found := self._levels(pipeline, wanted, limits)) == wanted < most:
            wanted = min(most, _GROWTH * wanted)
        return found

    def _levels(self, pipeline: Pipeline, most: int, limits: Limits) -> Levels:
        if not self.constant:
            return []
        if self.offset is None:
            found, combine = [(self.constant, 1)], operator.mul
        else:
            found, combine = [(self.offset, self.constant)], operator.add
        for run in pipeline.runs(limits):
            own = run.passes().levels(run.own(self.weights), run.own(self.scores), most)
            found = joined(found, own, combine, most)
        return found
