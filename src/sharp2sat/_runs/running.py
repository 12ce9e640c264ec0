"""Counts pieces and parts on this machine, within its memory."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sharp2sat._base.arithmetic import power, product
from sharp2sat._base.limits import Limits
from sharp2sat._engines.protocol import Engine
from sharp2sat._engines.reach import checked_limits
from sharp2sat._engines.tables import Shelf, Tables
from sharp2sat._engines.tasks import NO_HINT, Hint, Task
from sharp2sat._kernels import Cnf
from sharp2sat._planner.pieces import Piece, distinct, plan_pieces
from sharp2sat._simplify.assignment import ints, rest_of


class Keeper(NamedTuple):
    """What a checkpoint does for one part."""

    shelf: Shelf
    complete: Callable[[Task, Limits], int]  # For tables that have to be cut again.


def count_piece(piece: Piece, weights: Sequence[int], limits: Limits, modulus: int = 0) -> int:
    """`weights` are the whole formula's. With a modulus, the result need only be congruent."""
    engine = piece.engine
    return _finished(engine, engine.start(piece.own(weights), modulus, limits), limits)


def side_by_side(task: Task, limits: Limits) -> int:
    """Parts of tables were cut to fill the memory; the others are small."""
    return 1 if task.method == "tables" else limits.threads


def _finished(engine: Engine, task: int | Task, limits: Limits) -> int:
    if isinstance(task, int):
        return task
    limits = checked_limits(engine, task.seconds, limits)
    limits, parts = limits.share(0, 1), list(task.parts())
    limits.in_parts = True
    values = limits.map(
        lambda part, share: count_part(task, *part, share), parts, side_by_side(task, limits)
    )
    return task.combine(dict(zip(parts, values, strict=True)), limits)


def count_cnf(
    cnf: Cnf, weights: Sequence[int], method: str, limits: Limits, hint: Hint = NO_HINT
) -> int:
    groups = distinct(plan_pieces(cnf, method, limits, hint), weights)
    return product(power(count_piece(alike[0], weights, limits), len(alike)) for alike in groups)


def count_part(
    task: Task, number: int, prime: int, limits: Limits, keeper: Keeper | None = None
) -> int:
    """For the cube of this number."""
    cube = task.cubes[number]
    if not (rest := rest_of(Cnf(task.variables, ints(task.literals)), cube, task.weights)):
        return 0
    cnf, numbers, weights, factor = rest
    factor = task.factors[number] if task.factors else factor
    hint = task.hint(number).within(numbers)
    if not factor or not cnf.variables:
        count = 1
    elif task.method == "tables":
        tables = Tables.along(cnf, hint, limits)
        started = tables.start(weights, prime, limits, keeper and keeper.shelf)
        if keeper and isinstance(started, Task):
            started = keeper.complete(started, limits)
        count = _finished(tables, started, limits)
    else:
        count = count_cnf(cnf, weights, task.method, limits, hint)
    limits.report(1)
    return factor * count % prime if prime else factor * count
