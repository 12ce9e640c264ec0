"""Divides a search into cubes: assignments of a few variables that share out its models."""

import heapq

from sharp2sat._base.limits import Limits
from sharp2sat._kernels import Cnf, pivot
from sharp2sat._simplify.assignment import Assignment


def even_cubes(cnf: Cnf, order: memoryview, wanted: int, limits: Limits) -> list[list[int]]:
    """Always splits the cube that leaves most variables, at the end of `order` if there is one."""
    state = Assignment(cnf, limits)
    leaves: list[tuple[int, list[int]]] = [(0, [])]  # With the number of variables settled.
    while 0 < len(leaves) < wanted and leaves[0][0] < cnf.variables:
        _, cube = heapq.heappop(leaves)
        state.restart(cube)
        residual, numbers, *_ = state.residual(())
        if order:
            variable = next(v for v in reversed(order) if v in numbers)
        else:
            variable = list(numbers)[pivot(residual, [1.0] * residual.variables)]
        for half in state.halves(cube, variable):
            state.restart(half)
            heapq.heappush(leaves, (len(state.trail), half))
    return [cube for _, cube in sorted(leaves)]
