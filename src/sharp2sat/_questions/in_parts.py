"""A count with a checkpoint, or on a cluster."""

from fractions import Fraction
from typing import TYPE_CHECKING

from sharp2sat._base.arithmetic import product
from sharp2sat._base.room import require_memory
from sharp2sat._engines.picking import unpacked
from sharp2sat._plans.tasks import Scale, Work
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._questions.shifting import shifted_by_size
from sharp2sat._questions.weighting import satisfiable, scaled, weigh, with_unused
from sharp2sat._runs.checkpoint import Checkpoint, stated
from sharp2sat._runs.sharing import cluster_at, complete, divide

if TYPE_CHECKING:
    from sharp2sat._runs.cluster import Cluster

_BYTES_PER_STORED_LITERAL = 150  # As Python integers and as JSON, when written and when read.


def count_in_parts(pipeline: Pipeline, question: Question) -> int | Fraction:
    value, scale = _in_parts(pipeline, question, by_size=False)
    return scaled(value, scale.denominator, pipeline.formula, question)


def sizes_in_parts(pipeline: Pipeline, question: Question) -> tuple[list[int], int]:
    """The counts by size, and their denominator."""
    value, scale = _in_parts(pipeline, question, by_size=True)
    return unpacked(value, scale.width or 1), scale.denominator


def _in_parts(pipeline: Pipeline, question: Question, by_size: bool) -> tuple[int, Scale]:
    """A checkpoint holds all its tasks, so going on from it needs no planning."""
    formula, limits, checkpoint = pipeline.formula, question.limits, None
    if question.checkpoint is not None:
        size = _BYTES_PER_STORED_LITERAL * 2 * formula._clause_count
        require_memory(size, "a checkpoint of this formula", "try a higher one", limits)
        whole = stated(formula._assuming(question.assumed), question.weights, question.fugacity)
        checkpoint = Checkpoint(
            question.checkpoint, whole | {"by_size": True} if by_size else whole
        )
    with cluster_at(question.scheduler, limits) as cluster:
        if not (stored := checkpoint.stored() if checkpoint else None):
            stored = divided(pipeline, question, cluster, 0, by_size)
            if checkpoint:
                checkpoint.begin(*stored)
        work, scale = stored
        return complete(work, checkpoint, cluster, limits.share(0, 1)), scale


def divided(
    pipeline: Pipeline,
    question: Question,
    cluster: "Cluster | None",
    modulus: int,
    by_size: bool = False,
) -> tuple[Work, Scale]:
    limits = question.limits
    reduced = pipeline.planned(limits)
    if not satisfiable(reduced, question):
        return Work(0, []), Scale()
    weighting = weigh(reduced, question)
    by_literal, width = weighting.by_literal, 0
    if by_size:
        by_literal, width = shifted_by_size(pipeline, by_literal, limits)
    scale = Scale(weighting.denominator, width)
    weights, constant = with_unused(reduced, by_literal, limits)
    runs = pipeline.runs(
        limits if modulus and not cluster else limits.share(0, 0), bool(weights), weights
    )
    if modulus and not cluster:
        return Work(product([constant, *(run.count(weights, modulus) for run in runs)]), []), scale
    factor, tasks = divide(runs, weights, cluster, modulus)
    return Work(constant * factor, tasks), scale
