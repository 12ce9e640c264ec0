"""A best model, the models that tie with it, and the levels below it."""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from sharp2sat._base.arithmetic import product, ratio
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import within
from sharp2sat._questions.pipeline import Pipeline, Reduced
from sharp2sat._questions.question import Question, read_number_of_samples, seeded
from sharp2sat._questions.rows import batches, row_maker, rows_from
from sharp2sat._questions.scoring import Scoring
from sharp2sat._questions.weighting import refuse_negative, require_model, weigh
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
        from sharp2sat._questions.marginals import EXACT_CONSTANTS, by_name, exact_shares

        def shares(run: Run) -> "Callable[[int], Fraction]":
            return exact_shares(run.passes().best_totals(*self._own(run)))

        runs = self.pipeline.runs(limits)
        return by_name(self.pipeline.reduced(limits), runs, shares, EXACT_CONSTANTS)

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


def find_best(pipeline: Pipeline, question: Question, fewest: bool, top: int = 1) -> Found:
    """With `fewest` or with values, weights play no part."""
    reduced = pipeline.planned(question.limits)
    require_model(reduced, question, "is no best one")
    if fewest or question.values is not None or not question.weighted:
        return _by_values(pipeline, question, fewest, top)
    return _by_weights(pipeline, question, top)


def _shares(question: Question, top: int) -> tuple[Limits, Limits]:
    """Of the progress: for a best model, and for the levels below it."""
    first = 1 if top == 1 else 0.5
    return question.limits.share(0, first), question.limits.share(first, 1 - first)


def _by_values(pipeline: Pipeline, question: Question, fewest: bool, top: int) -> Found:
    limits, for_levels = _shares(question, top)
    reduced, sign = pipeline.reduced(limits), -1 if fewest else 1
    values, denominator = _values(reduced, question)
    optimum = _optimum(pipeline, _allowed(reduced, question), [sign * x for x in values], limits)
    row = next(optimum.rows(limits))
    levels = [(sum(values[2 * i + value] for i, value in enumerate(row)), optimum.ties)]
    if top > 1:
        levels = [(sign * x, ties) for x, ties in optimum.scoring.levels(pipeline, top, for_levels)]

    def exact(total: int) -> "int | Fraction":
        return ratio(total, denominator) if total % denominator else total // denominator

    return Found(row, [(exact(total), ties) for total, ties in levels], optimum)


def _by_weights(pipeline: Pipeline, question: Question, top: int) -> Found:
    limits, for_levels = _shares(question, top)
    reduced = pipeline.reduced(limits)
    weighting = weigh(reduced, question)
    refuse_negative(weighting, "a best model has")
    optimum = _optimum(pipeline, weighting.by_literal, None, limits)
    if not optimum.ties:  # Every model has weight 0, so they all tie.
        optimum = all_tied(pipeline, question)
        return Found(next(optimum.rows(limits)), [(ratio(0, 1), optimum.ties)], optimum)
    row = next(optimum.rows(limits))
    chosen = (weighting.by_literal[2 * i + value] for i, value in enumerate(row))
    levels = [(product(chosen if weighting.by_literal else ()), optimum.ties)]
    if top > 1:
        levels = optimum.scoring.levels(pipeline, top, for_levels)
    if len(levels) < top and 0 in weighting.by_literal:
        weightless = all_tied(pipeline, question).ties - sum(ties for _, ties in levels)
        if weightless:
            levels.append((0, weightless))
    denominator = weighting.denominator
    return Found(row, [(ratio(weight, denominator), ties) for weight, ties in levels], optimum)


def all_tied(pipeline: Pipeline, question: Question) -> Optimum:
    """Every model under the assumptions, which must have one."""
    limits, reduced = question.limits, pipeline.planned(question.limits)
    return _optimum(pipeline, _allowed(reduced, question), [0] * (2 * len(reduced.shown)), limits)


def _allowed(reduced: Reduced, question: Question) -> list[int]:
    """The weights that the assumptions alone give."""
    return weigh(reduced, Question(question.limits, question.assumed)).by_literal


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
    scoring = Scoring.of(pipeline.reduced(limits), by_literal, values, limits)
    firsts = [
        run.passes().best(run.own(scoring.weights), run.own(scoring.scores), [0])
        for run in pipeline.runs(limits)
    ]
    ties = product(tied for _, tied in firsts) if scoring.constant else 0
    return Optimum(pipeline, scoring, firsts, ties)
