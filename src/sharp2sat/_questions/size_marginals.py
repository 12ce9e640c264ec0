"""Marginals among the models of one size. Here the pieces are no longer independent."""

from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction

from sharp2sat._questions.marginals import (
    EXACT_CONSTANTS,
    by_stored_image,
    by_variable,
    exact_shares,
    in_parts,
)
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.polynomials import Sized
from sharp2sat._questions.question import Question
from sharp2sat._questions.routes import for_exact_answers
from sharp2sat._questions.size_factors import factors_by_piece, for_the_totals
from sharp2sat._questions.weighting import no_model_of_size, require_model, weigh
from sharp2sat._runs.pieces import Run

_NONE = "are no marginals"


def marginals_of_size(
    pipeline: Pipeline, question: Question, size: int
) -> dict[Hashable, Fraction]:
    pipeline, question = for_exact_answers(pipeline, question)
    found = of_size_by_variable(pipeline, question, size)
    return pipeline.reduced(question.limits).by_name(found)


def of_size_by_variable(pipeline: Pipeline, question: Question, size: int) -> list[Fraction]:
    """For all shown variables. The question has no pairs."""
    limits, reduced = question.limits, pipeline.reduced(question.limits)
    plain = question._replace(fugacity=None)  # A fugacity weighs all models of one size alike.
    require_model(reduced, question, _NONE)
    refusal = no_model_of_size(size, question, _NONE)
    if size > reduced.visible or (size and question.fugacity == 0):
        raise refusal

    def shares(totals: Sequence[int]) -> Callable[[int], Fraction]:
        if not totals[0] + totals[1]:
            raise refusal
        return exact_shares(totals)

    if question.in_parts:
        constant, totals, scale = in_parts(pipeline, plain, size)
        if not constant:
            raise refusal
        return by_stored_image(scale.images, totals, shares)
    sized = Sized.of(pipeline, weigh(reduced, plain).by_literal, limits)
    if (factors := factors_by_piece(sized, size, limits)) is None:
        raise refusal

    def of_run(run: Run) -> Callable[[int], Fraction]:
        return shares(run.passes().exact_totals(run.own(sized.weights), factors[id(run.piece)]))

    runs = sized.runs(for_the_totals(len(factors), limits))
    return by_variable(reduced, runs, of_run, EXACT_CONSTANTS)
