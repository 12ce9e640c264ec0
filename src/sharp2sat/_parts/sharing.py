"""Works through the parts of a count, here or on a cluster, and keeps a checkpoint of them."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from sharp2sat._arithmetic import product
from sharp2sat._engines.branches import Branches
from sharp2sat._engines.search import Search
from sharp2sat._engines.tables import Tables
from sharp2sat._limits import Limits
from sharp2sat._parts.checkpoint import Checkpoint
from sharp2sat._parts.cutting import Wish, cut_search, cut_tables
from sharp2sat._parts.running import count_part, count_piece
from sharp2sat._parts.tasks import Part, Work, branching_task
from sharp2sat._planning.pieces import Piece
from sharp2sat._reach import no_cut_fits, refuse_hopeless

if TYPE_CHECKING:
    from sharp2sat._parts.cluster import Cluster

_SHORTEST_PART, _LONGEST_PART = 0.02, 300.0  # Seconds on one thread.
_USUAL_PARTS, _PARTS_PER_SLOT = 24, 4


def divide(
    pieces: Sequence[Piece],
    weights: Sequence[int],
    cluster: "Cluster | None",
    modulus: int,
    limits: Limits,
) -> Work:
    """Pieces too quick to be worth a part are counted now, and form the factor."""
    counts, tasks = [], []
    slots, memory = (cluster.slots, cluster.memory) if cluster else (limits.threads, limits.memory)
    for piece in pieces:
        engine, own = piece.engine, piece.own(weights)
        if not isinstance(engine, Tables | Search | Branches) or engine.seconds < _SHORTEST_PART:
            counts.append(count_piece(piece, weights, limits.share(0, 0), modulus))
            continue
        refuse_hopeless(engine, engine.seconds, slots)
        if isinstance(engine, Branches):
            tasks.append(branching_task(engine, engine.cubes, own, "auto"))
            continue
        usual = max(
            _USUAL_PARTS, _PARTS_PER_SLOT * slots if cluster else 0, engine.seconds / _LONGEST_PART
        )
        parts = int(min(usual, engine.seconds / _SHORTEST_PART))
        if isinstance(engine, Search):
            tasks.append(cut_search(engine, own, parts, limits))
        elif task := cut_tables(engine, own, Wish(memory, parts, modulus), limits):
            tasks.append(task)
        else:
            raise no_cut_fits(engine, limits)
    return Work(product(counts), tasks)


def complete(
    work: Work, checkpoint: Checkpoint | None, cluster: "Cluster | None", limits: Limits
) -> int:
    values = checkpoint.finished() if checkpoint else {}
    parts = [Part(t, *part) for t, task in enumerate(work.tasks) for part in task.parts()]
    whole = sum(task.seconds for task in work.tasks)
    shares = [task.seconds / whole / task.size() for task in work.tasks]
    missing = [part for part in parts if part not in values]
    done = 1 - sum(shares[part.task] for part in missing)

    def here() -> Iterator[tuple[Part, int]]:
        for part in missing:
            task, own = work.tasks[part.task], limits.share(done, shares[part.task])
            yield part, count_part(task, task.cubes[part.cube], part.prime, own)

    def note() -> None:
        if checkpoint:
            kept = f"{len(values):,} of {len(parts):,} parts are kept in {checkpoint.name}"
            limits.outlook = f"{kept}, and the same command goes on from them"

    note()
    limits.report(done)
    limits.in_parts = True
    for part, value in cluster.results(work, missing, limits) if cluster else here():
        if checkpoint:
            checkpoint.save(part, value)
        values[part] = value
        done += shares[part.task]
        note()
        limits.report(done)
    counts = (
        task.combine({part: values[Part(t, *part)] for part in task.parts()}, limits)
        for t, task in enumerate(work.tasks)
    )
    return product([work.factor, *counts])
