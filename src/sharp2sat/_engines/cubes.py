"""Splits a formula into cubes: assignments of a few variables that share out its models."""

import heapq
import math

from sharp2sat._base.limits import Limits
from sharp2sat._kernels import Cnf, Graph, Schedule
from sharp2sat._simplify.assignment import Assignment, ints

_CANDIDATES = 100
_SECONDS_PER_VARIABLE, SECONDS_PER_ROUGH_STATE = 5e-5, 8e-9
MOST_ROUGH_STATES = 1e30
_MIN_DEGREE_EFFORT = 3_000_000


def greedy_order(cnf: Cnf, graph: Graph, limits: Limits) -> memoryview:
    return graph.min_degree(_MIN_DEGREE_EFFORT + 4 * (cnf.variables + cnf.clauses), limits.poll)


class Brancher:
    """Always splits the cube whose rest looks dearest for the tables."""

    def __init__(self, cnf: Cnf, limits: Limits) -> None:
        self.state, self.limits = Assignment(cnf, limits), limits
        self.leaves: list[tuple[float, int, list[int]]] = []  # Minus the states and the variables.
        self._add([])

    def cubes(self) -> list[list[int]]:
        return [cube for *_, cube in sorted(self.leaves)]

    def seconds(self) -> float:
        return -sum(
            states * SECONDS_PER_ROUGH_STATE + variables * _SECONDS_PER_VARIABLE
            for states, variables, _ in self.leaves
        )

    def worth_splitting(self) -> bool:
        states, variables, _ = self.leaves[0]
        return -states * SECONDS_PER_ROUGH_STATE > -2 * variables * _SECONDS_PER_VARIABLE

    def split(self) -> bool:
        """False if no variable is left."""
        if not self.leaves[0][1]:
            return False
        *_, cube = heapq.heappop(self.leaves)
        self.state.restart(cube)
        for half in self.state.halves(cube, self._pivot()):
            self._add(half)
        return True

    def _add(self, cube: list[int]) -> None:
        self.state.restart(cube)
        cnf = self.state.rest(()).cnf
        graph = Graph(cnf)
        order = greedy_order(cnf, graph, self.limits)
        states = min(graph.rough_states(order, self.limits.poll), MOST_ROUGH_STATES)
        heapq.heappush(self.leaves, (-states, -cnf.variables, cube))

    def _pivot(self) -> int:
        """Both of its values should settle many of the variables that contraction cannot remove."""
        cnf, numbers, *_ = self.state.rest(())
        free, state = list(numbers), self.state
        remaining = Schedule(cnf, ints(), self.limits.poll).remaining() or range(cnf.variables)
        uses = [1] * (2 * cnf.variables)
        for literal in cnf.literals():
            uses[literal] += 1
        busiest = heapq.nlargest(_CANDIDATES, remaining, lambda v: uses[2 * v] * uses[2 * v + 1])
        knots = {free[v] for v in remaining}

        def gain(v: int) -> int:
            self.limits.poll()
            settled = (state.settles(literal) for literal in (2 * v, 2 * v + 1))
            return math.prod(len(knots if s is None else knots.intersection(s)) for s in settled)

        return max((free[v] for v in busiest), key=gain)
