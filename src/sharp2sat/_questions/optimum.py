"""The models that tie for the best score: a list of them, samples and marginals."""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from sharp2sat._base.arithmetic import product
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import within
from sharp2sat._questions.pipeline import Pipeline, Reduced
from sharp2sat._questions.question import Question, read_number_of_samples, seeded
from sharp2sat._questions.rows import batches, row_maker, rows_from
from sharp2sat._questions.scoring import Scoring
from sharp2sat._questions.weighting import weigh
from sharp2sat._runs.pieces import Run

if TYPE_CHECKING:
    from fractions import Fraction


class Optimum(NamedTuple):
    """The best models."""

    pipeline: Pipeline
    scoring: Scoring
    firsts: list[tuple[bytes, int]]  # By piece: its first best model, and its ties.
    ties: int

    def rows(self, limits: Limits) -> Iterator[bytes]:
        """Each once. A rank's digits, in the radices of the pieces' ties, are the pieces' ranks."""
        reduced, row_of = self.pipeline.reduced(limits), self._row_maker(limits)
        for batch in batches(self.ties, reduced, first=1):
            ranks, drawn = list(batch), []
            runs = self.pipeline.runs(limits.share(0, 0))
            for run, (first, ties) in zip(runs, self.firsts, strict=True):
                own = [rank % ties for rank in ranks]
                ranks = [rank // ties for rank in ranks]
                drawn.append(
                    (run.piece, self._models(run, own) if any(own) else first * len(batch))
                )
            yield from rows_from(drawn, len(batch), row_of, limits)

    def samples(self, wanted: int, seed: int | None, limits: Limits) -> Iterator[bytes]:
        """Independent and uniform."""
        wanted, seeds = read_number_of_samples(wanted), seeded(seed)
        reduced, row_of = self.pipeline.reduced(limits), self._row_maker(limits)
        for batch in batches(wanted, reduced, first=wanted):
            drawn = [
                (run.piece, self._models(run, [0] * len(batch), seeds.getrandbits(64)))
                for run in self.pipeline.runs(limits)
            ]
            yield from rows_from(drawn, len(batch), row_of, limits)

    def marginals(self, limits: Limits) -> "dict[Hashable, Fraction]":
        from sharp2sat._questions.marginals import EXACT_CONSTANTS, by_variable, exact_shares

        def shares(run: Run) -> "Callable[[int], Fraction]":
            return exact_shares(run.passes().best_totals(*self._own(run)))

        runs = self.pipeline.runs(limits)
        reduced = self.pipeline.reduced(limits)
        return reduced.by_name(by_variable(reduced, runs, shares, EXACT_CONSTANTS))

    def _own(self, run: Run) -> tuple[list[int], list[int]]:
        return run.own(self.scoring.weights), run.own(self.scoring.scores)

    def _models(self, run: Run, ranks: list[int], seed: int | None = None) -> bytes:
        with within(run.limits):
            return run.passes().best(*self._own(run), ranks, seed)[0]

    def _row_maker(self, limits: Limits) -> Callable[[bytes], bytes]:
        order = [v for piece in self.pipeline.pieces(limits, True) for v in piece.variables]
        return row_maker(self.pipeline.reduced(limits), order)


class Found(NamedTuple):
    row: bytes
    levels: "list[tuple[int | Fraction, int]]"  # The best values, each with its number of models.
    optimum: Optimum


def progress_shares(question: Question, top: int) -> tuple[Limits, Limits]:
    """Of the progress: for a best model, and for the levels below it."""
    first = 1 if top == 1 else 0.5
    return question.limits.share(0, first), question.limits.share(first, 1 - first)


def all_tied(pipeline: Pipeline, question: Question) -> Optimum:
    """Every model under the assumptions, which must have one."""
    limits, reduced = question.limits, pipeline.planned(question.limits)
    return optimum_of(
        pipeline, allowed_weights(reduced, question), [0] * (2 * len(reduced.shown)), limits
    )


def allowed_weights(reduced: Reduced, question: Question) -> list[int]:
    """The weights that the assumptions alone give."""
    return weigh(reduced, Question(question.limits, question.assumed)).by_literal


def integer_values(
    reduced: Reduced, given: "Mapping[int, Fraction] | None"
) -> tuple[list[int], int]:
    """By shown literal, over one denominator. If none are given, they measure the size."""
    if given is None:
        return [0, 1] * len(reduced.shown), 1
    common = math.lcm(*{value.denominator for value in given.values()})
    scaled = {x: value.numerator * (common // value.denominator) for x, value in given.items()}
    return [scaled.get(x, 0) for v in reduced.shown for x in (-v, v)], common


def optimum_of(
    pipeline: Pipeline, by_literal: Sequence[int], values: Sequence[int] | None, limits: Limits
) -> Optimum:
    """The values are added; if there are none, the weights are multiplied instead."""
    scoring = Scoring.of(pipeline.reduced(limits), by_literal, values, limits)
    firsts = [
        run.passes().best(run.own(scoring.weights), run.own(scoring.scores), [0])
        for run in pipeline.runs(limits)
    ]
    ties = product(tied for _, tied in firsts) if scoring.constant else 0
    return Optimum(pipeline, scoring, firsts, ties)
