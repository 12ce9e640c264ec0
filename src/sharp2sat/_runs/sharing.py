"""Works through the parts of a count, here or on a cluster, and keeps a checkpoint of them."""

import contextlib
import functools
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from sharp2sat._base.arithmetic import power, product
from sharp2sat._base.errors import InputError, warn
from sharp2sat._base.limits import Limits
from sharp2sat._base.threads import run_each
from sharp2sat._engines.protocol import Wish
from sharp2sat._engines.reach import refuse_hopeless
from sharp2sat._kernels import Cnf
from sharp2sat._plans.nodes import Sum, Unplanned
from sharp2sat._plans.size_factors import SizeFactors
from sharp2sat._plans.tasks import Part, Scale, Task, Work
from sharp2sat._runs.checkpoint import Checkpoint
from sharp2sat._runs.executor import count_part, side_by_side
from sharp2sat._runs.pieces import Run
from sharp2sat._runs.runner import Factor, Keeper, count_factors

if TYPE_CHECKING:
    from sharp2sat._runs.cluster import Cluster

_SHORTEST_PART, _LONGEST_PART = 0.02, 300.0  # Seconds on one thread.
_USUAL_PARTS, _PARTS_PER_SLOT = 24, 4


def cluster_at(
    scheduler: Any, limits: Limits
) -> "contextlib.AbstractContextManager[Cluster | None]":
    if scheduler is None:
        return contextlib.nullcontext()
    try:
        import distributed  # noqa: F401
    except ImportError:
        raise InputError("a cluster needs Dask: pip install 'sharp2sat[cluster]'") from None
    from sharp2sat._runs.cluster import connected

    return connected(scheduler, limits)


def divide(factors: Iterable[Factor], cluster: "Cluster | None", modulus: int) -> Work:
    """Factors too quick to be worth a part are counted now."""
    counts, tasks = [], []
    for factor in factors:
        if task := _task_of(factor, cluster, modulus):
            tasks.append(task._replace(power=factor.copies))
        else:
            counts.append(factor.count(modulus))
    return Work(product(counts), tasks)


def divide_totals(
    run: Run, weights: Sequence[int], by_size: SizeFactors | None, cluster: "Cluster | None"
) -> Task:
    """A piece that is not divided is a task of one part."""
    if not (task := _task_of(run.factor(weights), cluster, totals=True, by_size=by_size)):
        whole = Sum.over([()], Unplanned(), run.runner.cost.seconds)
        task = Task.of(run.piece.cnf, run.own(weights), whole)
    return task._replace(totals=True, by_size=by_size)


def _task_of(
    factor: Factor,
    cluster: "Cluster | None",
    modulus: int = 0,
    totals: bool = False,
    by_size: SizeFactors | None = None,
) -> Task | None:
    cost, limits = factor.runner.cost, factor.limits
    seconds = factor.seconds
    if by_size:  # There is a pass for about each size that a model may have.
        seconds *= cost.variables
    if seconds < _SHORTEST_PART:
        return None
    slots, memory = cluster.capacity() if cluster else (limits.threads, limits.memory)
    refuse_hopeless(cost, cost.seconds, slots)
    busy = _PARTS_PER_SLOT * slots if cluster else 0
    usual = max(_USUAL_PARTS, busy, seconds / _LONGEST_PART)
    parts = int(min(usual, seconds / _SHORTEST_PART))
    wish = Wish(memory, parts, modulus, snapshots=not cluster, totals=totals, by_size=by_size)
    return factor.runner.divide(factor.weights, wish, limits)


def complete(
    work: Work, checkpoint: Checkpoint | None, cluster: "Cluster | None", limits: Limits
) -> int:
    results = zip(work.tasks, results_of(work, checkpoint, cluster, limits), strict=True)
    return product([work.factor, *(power(count, task.power) for task, (count,) in results)])


def count_piece(
    cnf: Cnf, factor: Factor, outer: Checkpoint | None, cluster: "Cluster | None"
) -> int:
    """If it is long, it gets a checkpoint of its own within the `outer` one."""
    inner = outer and outer.of_piece(cnf.literals(), factor.weights)
    if inner and (stored := inner.stored()):
        work, _ = stored
    else:
        work = divide([factor], cluster, 0)
        if not work.tasks:
            return work.factor
        if outer and inner:
            outer.reserve()
            inner.begin(work, Scale())
    return complete(work, inner, cluster, factor.limits.share(0, 1))


def results_of(
    work: Work, checkpoint: Checkpoint | None, cluster: "Cluster | None", limits: Limits
) -> list[list[int]]:
    """By task, its count alone or each literal's total."""
    values = checkpoint.finished() if checkpoint else {}
    parts = [Part(t, *part) for t, task in enumerate(work.tasks) for part in task.parts()]
    whole = sum(task.sum.seconds for task in work.tasks)
    shares = [task.sum.seconds / whole / task.size() for task in work.tasks]
    missing = [part for part in parts if part not in values]
    done = 1 - sum(shares[part.task] for part in missing)

    def finish(part: Part, value: int) -> None:
        if checkpoint:
            checkpoint.save(part, value)
        values[part] = value

    def run(part: Part, limits: Limits) -> None:
        assert checkpoint
        with contextlib.closing(checkpoint.snapshots(part)) as snapshots:
            keeper = Keeper(
                snapshots,
                functools.partial(_complete_within, checkpoint, part),
                functools.partial(_count_within, checkpoint, part),
            )
            value = count_part(work.tasks[part.task], part.term, part.prime, limits, keeper)
        finish(part, value)

    if checkpoint:
        checkpoint.remove_unfinished_tables()
    if checkpoint and not limits.in_parts:
        kept = f"what is finished is kept in {checkpoint.name}"
        limits.advice = f"{kept}, and the same command goes on from there"
    limits.report(done)
    limits.in_parts = True
    if cluster:
        for part, value in cluster.results(work, missing, limits):
            finish(part, value)
            limits.report(done := done + shares[part.task])
    else:
        for number, task in enumerate(work.tasks):
            own = [part for part in missing if part.task == number]
            width = shares[number] * len(own)
            run_each(run, own, side_by_side(task, limits), limits.share(done, width))
            done += width
    return [
        task.combine({part: values[Part(t, *part)] for part in task.parts()}, limits)
        for t, task in enumerate(work.tasks)
    ]


def _complete_within(outer: Checkpoint, part: Part, task: Task, limits: Limits) -> int:
    """For a part that no longer fits, as when a run goes on with less memory."""
    if outer.snapshots(part).path.exists():
        warn(f"the tables in {outer.name} need more memory, so smaller parts are counted instead")
    inner = outer.within(part)
    if stored := inner.stored():
        work, _ = stored
    else:
        work = Work(1, [task])
        inner.begin(work, Scale())
    return complete(work, inner, None, limits.share(0, 1))


def _count_within(outer: Checkpoint, part: Part, factors: Iterable[Factor], limits: Limits) -> int:
    """A term is planned only when its turn comes. If it then proves long, it gets parts too."""
    inner = outer.within(part)
    if stored := inner.stored():
        work, _ = stored
    else:
        planned = list(factors)
        if sum(factor.seconds for factor in planned) <= _LONGEST_PART:
            return count_factors(planned)
        work = divide(planned, None, 0)
        inner.begin(work, Scale())
    return complete(work, inner, None, limits.share(0, 1))
