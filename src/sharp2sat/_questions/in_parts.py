"""A count or marginals with a checkpoint, or on a cluster."""

from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING

from sharp2sat._base.arithmetic import product
from sharp2sat._base.room import require_memory
from sharp2sat._engines.picking import unpacked
from sharp2sat._plans.tasks import Scale, Work
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._questions.shifting import shifted_by_size
from sharp2sat._questions.weighting import lowered, satisfiable, scaled, weigh, with_unused
from sharp2sat._runs.checkpoint import Checkpoint, stated
from sharp2sat._runs.sharing import cluster_at, complete, divide, divide_totals, results_of

if TYPE_CHECKING:
    from sharp2sat._runs.cluster import Cluster

_BYTES_PER_STORED_LITERAL = 150  # As Python integers and as JSON, when written and when read.


def count_in_parts(pipeline: Pipeline, question: Question) -> int | Fraction:
    value, scale = _count(pipeline, question, by_size=False)
    return scaled(value, scale.denominator, pipeline.formula, question)


def sizes_in_parts(pipeline: Pipeline, question: Question) -> tuple[list[int], int]:
    """The counts by size, and their denominator."""
    value, scale = _count(pipeline, question, by_size=True)
    return unpacked(value, scale.width or 1), scale.denominator


def _count(pipeline: Pipeline, question: Question, by_size: bool) -> tuple[int, Scale]:
    checkpoint = _checkpoint(pipeline, question, by_size=by_size)
    with cluster_at(question.scheduler, question.limits) as cluster:
        work, scale = _work(checkpoint, lambda: divided(pipeline, question, cluster, 0, by_size))
        return complete(work, checkpoint, cluster, question.limits.share(0, 1)), scale


def totals_in_parts(
    pipeline: Pipeline, question: Question, by_size: bool
) -> tuple[int, list[list[int]], Scale]:
    """The weight of the fixed variables, and by piece each literal's total. There is a model."""
    checkpoint = _checkpoint(pipeline, question, by_size=by_size, marginals=True)
    with cluster_at(question.scheduler, question.limits) as cluster:
        work, scale = _work(
            checkpoint, lambda: _divided_totals(pipeline, question, cluster, by_size)
        )
        totals = results_of(work, checkpoint, cluster, question.limits.share(0, 1))
    return work.factor, totals, scale


def _checkpoint(pipeline: Pipeline, question: Question, **kinds: bool) -> Checkpoint | None:
    if question.checkpoint is None:
        return None
    formula = pipeline.formula
    size = _BYTES_PER_STORED_LITERAL * 2 * formula._clause_count
    require_memory(size, "a checkpoint of this formula", "try a higher one", question.limits)
    whole = stated(formula._assuming(question.assumed), question.weights, question.fugacity)
    if formula._helpers:
        whole["helpers"] = formula._helpers
    return Checkpoint(question.checkpoint, whole | {kind: True for kind in kinds if kinds[kind]})


def _work(
    checkpoint: Checkpoint | None, divide: Callable[[], tuple[Work, Scale]]
) -> tuple[Work, Scale]:
    """A checkpoint holds all its tasks, so going on from it needs no planning."""
    if checkpoint and (stored := checkpoint.stored()):
        return stored
    fresh = divide()
    if checkpoint:
        checkpoint.begin(*fresh)
    return fresh


def _weights(pipeline: Pipeline, question: Question, by_size: bool) -> tuple[list[int], Scale]:
    weighting = weigh(pipeline.reduced(question.limits), question)
    by_literal, width = weighting.by_literal, 0
    if by_size:
        by_literal, width = shifted_by_size(pipeline, by_literal, question.limits)
    return by_literal, Scale(weighting.denominator, width)


def _divided_totals(
    pipeline: Pipeline, question: Question, cluster: "Cluster | None", by_size: bool
) -> tuple[Work, Scale]:
    limits = question.limits
    reduced = pipeline.planned(limits)
    by_literal, scale = _weights(pipeline, question, by_size)
    weights, constant = lowered(reduced, by_literal, limits)
    runs = list(pipeline.runs(limits.share(0, 0)))
    places = {x: i for i, x in enumerate(x for run in runs for x in run.piece.literals())}
    images = [places.get(image, image) for image in reduced.images]
    tasks = [divide_totals(run, weights, cluster) for run in runs]
    return Work(constant, tasks), scale._replace(images=images)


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
    by_literal, scale = _weights(pipeline, question, by_size)
    weights, constant = with_unused(reduced, by_literal, limits)
    runs = pipeline.runs(
        limits if modulus and not cluster else limits.share(0, 0), bool(weights), weights
    )
    if modulus and not cluster:
        return Work(product([constant, *(run.count(weights, modulus) for run in runs)]), []), scale
    factor, tasks = divide((run.factor(weights) for run in runs), cluster, modulus)
    return Work(constant * factor, tasks), scale
