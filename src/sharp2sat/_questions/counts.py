"""The count: by the engines, in parts or by a paper's method, and verified if that is asked."""

from typing import TYPE_CHECKING

from sharp2sat._base.digits import number_text
from sharp2sat._base.errors import InputError, LimitError
from sharp2sat._questions.papers import PAPER_METHODS, count_by_paper
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._questions.routes import for_exact_answers
from sharp2sat._questions.small import small_count
from sharp2sat._questions.total import total
from sharp2sat._questions.weighting import satisfiable, scaled, weigh

if TYPE_CHECKING:
    from fractions import Fraction


def count(
    pipeline: Pipeline, question: Question, size: int | None = None
) -> "tuple[int | Fraction, int | None]":
    """The count, and the prime that verified it."""
    pipeline, question = for_exact_answers(pipeline, question)
    if size is not None:
        from sharp2sat._questions.sizes import count_of_size

        return count_of_size(pipeline, question, size), None
    pipeline = pipeline.for_counting(question)
    if not question.verify:
        return _count(pipeline, question), None
    from sharp2sat._questions.verification import verify

    value = _count(pipeline, question.share(0, 0.6))
    try:
        return value, verify(value, pipeline.formula, question.share(0.6, 0.4))
    except LimitError as error:
        raise LimitError(
            f"the count is {number_text(value)}, but is not verified, since the second count gave "
            f"up: {error.cause}",
            advice="allow more, or leave out --verify",
        ) from None


def _count(pipeline: Pipeline, question: Question) -> "int | Fraction":
    if pipeline.method in PAPER_METHODS:
        if question.in_parts:
            raise InputError(f"the method {pipeline.method} takes no checkpoint and no scheduler")
        return count_by_paper(pipeline.formula, question, pipeline.method)
    if question.in_parts:
        from sharp2sat._questions.in_parts import count_in_parts

        return count_in_parts(pipeline, question)
    is_plain = not question.weighted and not question.assumed
    if is_plain and pipeline.is_left_to_the_planner and (found := small_count(pipeline.formula)):
        return found
    reduced = pipeline.planned(question.limits)
    if not satisfiable(reduced, question):
        return scaled(0, 1, pipeline.formula, question)
    weighting = weigh(reduced, question)
    value = total(pipeline, weighting.by_literal, question.limits)
    return scaled(value, weighting.denominator, pipeline.formula, question)
