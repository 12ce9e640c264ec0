"""Counts pieces and parts on this machine, within its memory."""

from collections.abc import Sequence

from sharp2sat._arithmetic import product
from sharp2sat._conditioning import Assignment, ints
from sharp2sat._engines.branches import Branches
from sharp2sat._engines.tables import Tables
from sharp2sat._kernels import Cnf, Exhausted
from sharp2sat._limits import Limits
from sharp2sat._parts.tasks import Task, branching_task
from sharp2sat._planning.pieces import Piece, plan_pieces
from sharp2sat._reach import checked_limits, no_cut_fits


def count_piece(piece: Piece, weights: Sequence[int], limits: Limits, modulus: int = 0) -> int:
    """`weights` are the whole formula's. With a modulus, the result need only be congruent."""
    engine, own = piece.engine, piece.own(weights)
    if isinstance(engine, Branches):
        limits = checked_limits(engine, engine.seconds, limits)
        return _count_task(
            branching_task(engine, engine.cubes, own, "auto"), limits.threads, limits
        )
    if isinstance(engine, Tables):
        return _count_tables(engine, own, modulus, limits)
    return engine.count(own, checked_limits(engine, engine.seconds, limits))


def _count_tables(tables: Tables, weights: Sequence[int], modulus: int, limits: Limits) -> int:
    memory: float = limits.memory
    steps = tables.residue_steps if modulus else tables.steps_for(weights)
    checked = checked_limits(tables, steps.seconds, limits)
    if tables.fits(steps, memory):
        try:
            if modulus:
                return tables.count_modulo(weights, modulus, checked)
            return tables.count(weights, checked)
        except Exhausted:  # The length of the numbers is only estimated.
            memory = 0.8 * tables.bytes_for(steps)
    from sharp2sat._parts.cutting import Wish, cut_tables

    if not (task := cut_tables(tables, weights, Wish(memory, modulus=modulus), checked)):
        raise no_cut_fits(tables, limits)
    return _count_task(task, 1, checked_limits(tables, task.seconds, limits))


def _count_task(task: Task, side_by_side: int, limits: Limits) -> int:
    limits, parts = limits.share(0, 1), list(task.parts())
    limits.in_parts = True
    values = limits.map(
        lambda part, share: count_part(task, task.cubes[part[0]], part[1], share),
        parts,
        side_by_side,
    )
    return task.combine(dict(zip(parts, values, strict=True)), limits)


def count_cnf(cnf: Cnf, weights: Sequence[int], method: str, limits: Limits) -> int:
    pieces = plan_pieces(cnf, method, limits)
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
        count = _count_tables(Tables.along(cnf, order, heights, limits), weights, prime, limits)
    else:
        count = count_cnf(cnf, weights, task.method, limits)
    limits.report(1)
    return factor * count % prime if prime else factor * count
