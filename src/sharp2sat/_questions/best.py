"""A best model, and the levels below it."""

from typing import TYPE_CHECKING

from sharp2sat._base.arithmetic import product, ratio
from sharp2sat._questions.optimum import (
    Found,
    all_tied,
    allowed_weights,
    integer_values,
    optimum_of,
    progress_shares,
)
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._questions.weighting import refuse_negative, require_model, weigh

if TYPE_CHECKING:
    from fractions import Fraction


def find_best(pipeline: Pipeline, question: Question, fewest: bool, top: int = 1) -> Found:
    """With `fewest` or with values, weights play no part."""
    by_values = fewest or question.values is not None or not question.weighted
    if question.pairs and not by_values:
        from sharp2sat._questions.pair_best import greatest_weights, lowest_energies

        require_model(pipeline.reduced(question.limits), question, "is no best one")
        find = lowest_energies if question.pairs.are_energies else greatest_weights
        return find(pipeline, question, top)
    require_model(pipeline.planned(question.limits), question, "is no best one")
    if by_values:
        return _by_values(pipeline, question, fewest, top)
    return _by_weights(pipeline, question, top)


def _by_values(pipeline: Pipeline, question: Question, fewest: bool, top: int) -> Found:
    limits, for_levels = progress_shares(question, top)
    reduced, sign = pipeline.reduced(limits), -1 if fewest else 1
    values, denominator = integer_values(reduced, question.values)
    optimum = optimum_of(
        pipeline, allowed_weights(reduced, question), [sign * x for x in values], limits
    )
    row = next(optimum.rows(limits))
    levels = [(sum(values[2 * i + value] for i, value in enumerate(row)), optimum.ties)]
    if top > 1:
        levels = [(sign * x, ties) for x, ties in optimum.scoring.levels(pipeline, top, for_levels)]

    def exact(total: int) -> "int | Fraction":
        return ratio(total, denominator) if total % denominator else total // denominator

    return Found(row, [(exact(total), ties) for total, ties in levels], optimum)


def _by_weights(pipeline: Pipeline, question: Question, top: int) -> Found:
    limits, for_levels = progress_shares(question, top)
    reduced = pipeline.reduced(limits)
    weighting = weigh(reduced, question)
    refuse_negative(weighting, "a best model has")
    optimum = optimum_of(pipeline, weighting.by_literal, None, limits)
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
