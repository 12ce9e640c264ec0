"""A count or marginals with a checkpoint, or on a cluster."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from sharp2sat._base.arithmetic import product
from sharp2sat._base.room import require_memory
from sharp2sat._engines.polynomials import unpacked
from sharp2sat._plans.tasks import Scale, Work
from sharp2sat._questions.pipeline import Pipeline, Reduced
from sharp2sat._questions.polynomials import Sized, shifted_by_size
from sharp2sat._questions.question import Question
from sharp2sat._questions.size_factors import factors_by_piece, for_the_totals
from sharp2sat._questions.weighting import lowered, satisfiable, scaled, weigh, with_unused
from sharp2sat._runs.checkpoint import Checkpoint, stated
from sharp2sat._runs.pieces import Run
from sharp2sat._runs.runner import Factor
from sharp2sat._runs.sharing import (
    cluster_at,
    complete,
    count_piece,
    divide,
    divide_totals,
    results_of,
)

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
    checkpoint = _checkpoint(pipeline, question, {"by_size": True} if by_size else {})
    with cluster_at(question.scheduler, question.limits) as cluster:
        work, scale = _work(checkpoint, lambda: divided(pipeline, question, cluster, 0, by_size))
        return complete(work, checkpoint, cluster, question.limits.share(0, 1)), scale


def totals_in_parts(
    pipeline: Pipeline, question: Question, size: int | None
) -> tuple[int, list[list[int]], Scale]:
    """The weight of the fixed variables, and by piece each literal's total. There is a model.

    With a size, the totals are among the models of that size, and the weight may be 0 if there are
    none.
    """
    kind = {"marginals": True} if size is None else {"marginals": True, "size": size}
    checkpoint = _checkpoint(pipeline, question, kind)
    with cluster_at(question.scheduler, question.limits) as cluster:

        def fresh() -> tuple[Work, Scale]:
            if size is None:
                return _divided_totals(pipeline, question, cluster)
            return _divided_totals_of_size(pipeline, question, size, checkpoint, cluster)

        work, scale = _work(checkpoint, fresh)
        limits = (
            question.limits if size is None else for_the_totals(len(work.tasks), question.limits)
        )
        totals = results_of(work, checkpoint, cluster, limits.share(0, 1))
    return work.factor, totals, scale


def _checkpoint(
    pipeline: Pipeline, question: Question, kind: Mapping[str, object]
) -> Checkpoint | None:
    """The `kind` tells the question apart from a count."""
    if question.checkpoint is None:
        return None
    formula = pipeline.formula
    size = _BYTES_PER_STORED_LITERAL * 2 * formula._clause_count
    require_memory(size, "a checkpoint of this formula", "try a higher one", question.limits)
    whole = stated(formula._assuming(question.assumed), question.weights, question.fugacity)
    if formula._helpers:
        whole["helpers"] = formula._helpers
    return Checkpoint(question.checkpoint, whole | dict(kind))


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


def _divided_totals(
    pipeline: Pipeline, question: Question, cluster: "Cluster | None"
) -> tuple[Work, Scale]:
    limits = question.limits
    reduced = pipeline.planned(limits)
    weighting = weigh(reduced, question)
    weights, constant = lowered(reduced, weighting.by_literal, limits)
    runs = list(pipeline.runs(limits.share(0, 0)))
    tasks = [divide_totals(run, weights, None, cluster) for run in runs]
    return Work(constant, tasks), Scale(weighting.denominator, images=_images(reduced, runs))


def _divided_totals_of_size(
    pipeline: Pipeline,
    question: Question,
    size: int,
    checkpoint: Checkpoint | None,
    cluster: "Cluster | None",
) -> tuple[Work, Scale]:
    limits = question.limits
    reduced = pipeline.planned(limits)
    weighting = weigh(reduced, question)
    sized = Sized.of(pipeline, weighting.by_literal, limits)

    def count(run: Run, factor: Factor) -> int:
        return count_piece(run.piece.cnf, factor, checkpoint, cluster)

    if (factors := factors_by_piece(sized, size, limits, count)) is None:
        return Work(0, []), Scale()
    runs = sized.runs(limits.share(0, 0))
    tasks = [divide_totals(run, sized.weights, factors[id(run.piece)], cluster) for run in runs]
    return Work(sized.constant, tasks), Scale(weighting.denominator, images=_images(reduced, runs))


def _images(reduced: Reduced, runs: Sequence[Run]) -> list[int]:
    """As `Scale` has them, if there is a task for each run."""
    places: dict[int, int] = {}
    first = 0
    for run in runs:
        for piece in (run.piece, *run.copies):
            places |= {literal: first + own for own, literal in enumerate(piece.literals())}
        first += 2 * run.piece.cnf.variables
    return [places.get(image, image) for image in reduced.images]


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
    factor, tasks = divide((run.factor(weights) for run in runs), cluster, modulus)
    return Work(constant * factor, tasks), scale
