"""A count with a checkpoint, or on a cluster."""

from fractions import Fraction
from typing import TYPE_CHECKING

from sharp2sat._base.arithmetic import product
from sharp2sat._base.room import require_memory
from sharp2sat._plans.tasks import Work
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._questions.weighting import satisfiable, scaled, weigh, with_unused
from sharp2sat._runs.checkpoint import Checkpoint, stated
from sharp2sat._runs.sharing import cluster_at, complete, divide

if TYPE_CHECKING:
    from sharp2sat._runs.cluster import Cluster

_BYTES_PER_STORED_LITERAL = 150  # As Python integers and as JSON, when written and when read.


def count_in_parts(pipeline: Pipeline, question: Question) -> int | Fraction:
    """A checkpoint holds all its tasks, so going on from it needs no planning."""
    formula, limits, checkpoint = pipeline.formula, question.limits, None
    if question.checkpoint is not None:
        size = _BYTES_PER_STORED_LITERAL * 2 * formula._clause_count
        require_memory(size, "a checkpoint of this formula", "try a higher one", limits)
        whole = stated(formula._assuming(question.assumed), question.weights, question.fugacity)
        checkpoint = Checkpoint(question.checkpoint, whole)
    with cluster_at(question.scheduler, limits) as cluster:
        if not (stored := checkpoint.stored() if checkpoint else None):
            stored = divided(pipeline, question, cluster, 0)
            if checkpoint:
                checkpoint.begin(*stored)
        work, denominator = stored
        value = complete(work, checkpoint, cluster, limits.share(0, 1))
    return scaled(value, denominator, formula, question)


def divided(
    pipeline: Pipeline, question: Question, cluster: "Cluster | None", modulus: int
) -> tuple[Work, int]:
    """The work, and the denominator of its weights."""
    limits = question.limits
    reduced = pipeline.planned(limits)
    if not satisfiable(reduced, question):
        return Work(0, []), 1
    by_literal, denominator = weigh(reduced, question)
    weights, constant = with_unused(reduced, by_literal, limits)
    runs = pipeline.runs(
        limits if modulus and not cluster else limits.share(0, 0), bool(weights), weights
    )
    if modulus and not cluster:
        return Work(
            product([constant, *(run.count(weights, modulus) for run in runs)]), []
        ), denominator
    factor, tasks = divide(runs, weights, cluster, modulus)
    return Work(constant * factor, tasks), denominator
