"""Counts pieces and parts on this machine, within its memory."""

from collections.abc import Sequence

from sharp2sat._arithmetic import product
from sharp2sat._conditioning import Assignment, ints
from sharp2sat._engines import Engine
from sharp2sat._engines.tables import Tables
from sharp2sat._kernels import Cnf, Exhausted
from sharp2sat._limits import Limits
from sharp2sat._parts.tasks import Task
from sharp2sat._planning.pieces import plan_pieces
from sharp2sat._reach import checked_limits, no_cut_fits


def count_engine(engine: Engine, weights: Sequence[int], limits: Limits, modulus: int = 0) -> int:
    """With a modulus, the result need only be congruent to the count."""
    if not isinstance(engine, Tables):
        return engine.count(weights, checked_limits(engine, engine.seconds, limits))
    memory: float = limits.memory
    steps = engine.residue_steps if modulus else engine.steps_for(weights)
    checked = checked_limits(engine, steps.seconds, limits)
    if engine.fits(steps, memory):
        try:
            return (
                engine.count_modulo(weights, modulus, checked)
                if modulus
                else engine.count(weights, checked)
            )
        except Exhausted:  # The length of the numbers is only estimated.
            memory = 0.8 * engine.bytes_for(steps)
    from sharp2sat._parts.cutting import Wish, cut_tables

    if not (task := cut_tables(engine, weights, Wish(memory, modulus=modulus), checked)):
        raise no_cut_fits(engine, limits)
    limits = checked_limits(engine, task.seconds, limits)
    values = {
        (cube, prime): count_part(
            task, task.cubes[cube], prime, limits.share(i / task.size(), 1 / task.size())
        )
        for i, (cube, prime) in enumerate(task.parts())
    }
    return task.combine(values, limits)


def count_cnf(cnf: Cnf, weights: Sequence[int], method: str, limits: Limits) -> int:
    pieces = plan_pieces(cnf, method, limits)
    return product(count_engine(piece.engine, piece.own(weights), limits) for piece in pieces)


def count_part(task: Task, cube: Sequence[int], prime: int, limits: Limits) -> int:
    state = Assignment(Cnf(task.variables, ints(task.literals)))
    if not all(state.assign(literal) for literal in cube):
        return 0
    cnf, numbers, weights, factor = state.rest(task.weights)
    if not factor or not cnf.variables:
        count = 1
    elif task.method == "tables":
        order = ints(numbers[v] for v in task.order if v in numbers)
        heights = ints(task.heights[v] for v in numbers if task.heights)
        count = count_engine(Tables.along(cnf, order, heights, limits), weights, limits, prime)
    else:
        count = count_cnf(cnf, weights, task.method, limits)
    limits.report(1)
    return factor * count % prime if prime else factor * count
