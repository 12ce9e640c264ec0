"""Takes a question on a formula with pairs to one that the engines answer.

A route gives a pipeline and a question without pairs, and leaves any other question as it is.
"""

from typing import TYPE_CHECKING, cast

from sharp2sat._base.errors import InputError
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question

if TYPE_CHECKING:
    from sharp2sat._questions.pair_pipelines import OnDense, PairPipelines


def pair_pipelines(pipeline: Pipeline) -> "PairPipelines":
    from sharp2sat._questions.pair_pipelines import PairPipelines

    pipeline.for_pairs = pipeline.for_pairs or PairPipelines(pipeline)
    return cast(PairPipelines, pipeline.for_pairs)


def with_helpers(pipeline: Pipeline, question: Question) -> tuple[Pipeline, Question]:
    """It serves every sum. Energies become weights that are off by far less than a rounding."""
    return pair_pipelines(pipeline).for_sums(question) if question.pairs else (pipeline, question)


def for_exact_answers(pipeline: Pipeline, question: Question) -> tuple[Pipeline, Question]:
    if question.pairs and question.pairs.are_energies:
        raise InputError(
            "the weights of an Ising model are irrational, so this answer cannot be exact",
            advice="ask for a rounded one: exact=False or log_count, and on the command --rounded, "
            "or for marginals no --exact",
        )
    return with_helpers(pipeline, question)


def for_rounded_answers(
    pipeline: Pipeline, question: Question, totals: bool = False
) -> tuple[Pipeline, Question]:
    """For a count, or with `totals` for what comes down through the tables."""
    if not question.pairs:
        return pipeline, question
    from sharp2sat._engines.dense import COUNT, TOTALS

    if dense := pair_pipelines(pipeline).dense_if_quicker(question, TOTALS if totals else COUNT):
        return dense.pipeline, question.without_pairs()
    return with_helpers(pipeline, question)


def dense_for_sizes(pipeline: Pipeline, question: Question) -> "OnDense | None":
    """For rounded counts by size."""
    if not question.pairs:
        return None
    from sharp2sat._engines.dense import for_sizes

    effort = for_sizes(pipeline.formula.variables)
    return pair_pipelines(pipeline).dense_if_quicker(question, effort)


def for_planning(pipeline: Pipeline, question: Question) -> tuple[Pipeline, Question]:
    """The plan that is shown and saved. With pairs it is that of a rounded count."""
    return for_rounded_answers(pipeline.for_counting(question), question)
