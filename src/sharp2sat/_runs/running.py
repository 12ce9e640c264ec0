"""Counts pieces and parts on this machine, within its memory."""

from collections.abc import Sequence

from sharp2sat._base.arithmetic import product
from sharp2sat._base.limits import Limits
from sharp2sat._engines.protocol import Engine
from sharp2sat._engines.reach import checked_limits
from sharp2sat._engines.tables import Tables
from sharp2sat._engines.tasks import Task
from sharp2sat._kernels import Cnf
from sharp2sat._planner.pieces import Piece, plan_pieces
from sharp2sat._simplify.assignment import Assignment, ints


def count_piece(piece: Piece, weights: Sequence[int], limits: Limits, modulus: int = 0) -> int:
    """`weights` are the whole formula's. With a modulus, the result need only be congruent."""
    return _count(piece.engine, piece.own(weights), modulus, limits)


def _count(engine: Engine, weights: Sequence[int], modulus: int, limits: Limits) -> int:
    task = engine.start(weights, modulus, limits)
    if isinstance(task, int):
        return task
    # Parts along an order were cut to fill the memory; the others are small, and run side by side.
    side_by_side = 1 if task.order else limits.threads
    limits = checked_limits(engine, task.seconds, limits)
    limits, parts = limits.share(0, 1), list(task.parts())
    limits.in_parts = True
    values = limits.map(
        lambda part, share: count_part(task, task.cubes[part[0]], part[1], share),
        parts,
        side_by_side,
    )
    return task.combine(dict(zip(parts, values, strict=True)), limits)


def count_cnf(
    cnf: Cnf, weights: Sequence[int], method: str, limits: Limits, hint: Sequence[int] = ()
) -> int:
    pieces = plan_pieces(cnf, method, limits, hint)
    return product(count_piece(piece, weights, limits) for piece in pieces)


def count_part(task: Task, cube: Sequence[int], prime: int, limits: Limits) -> int:
    state = Assignment(Cnf(task.variables, ints(task.literals)), limits)
    if not state.restart(cube):
        return 0
    cnf, numbers, weights, factor = state.rest(task.weights)
    if not factor or not cnf.variables:
        count = 1
    elif task.method == "tables":
        order = ints(numbers[v] for v in task.order if v in numbers)
        heights = ints(task.heights[v] for v in numbers if task.heights)
        count = _count(Tables.along(cnf, order, heights, limits), weights, prime, limits)
    else:
        hint = [numbers[v] for v in task.hints.get(tuple(cube), ())]
        count = count_cnf(cnf, weights, task.method, limits, hint)
    limits.report(1)
    return factor * count % prime if prime else factor * count
