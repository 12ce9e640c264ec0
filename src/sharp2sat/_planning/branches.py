"""Branches on a few variables, and leaves each rest to a plan of its own.

Where implications run in chains, both values of a variable settle many others. A few such branches
leave formulas narrow enough for small tables, which the search alone would go on splitting.
"""

import heapq
import math

from sharp2sat._conditioning import Assignment, ints
from sharp2sat._kernels import Cnf, Schedule
from sharp2sat._limits import Limits
from sharp2sat._planning.orders import Orders
from sharp2sat._planning.probe import has_chains, is_deceptive, is_order

_MOST_VARIABLES = 20_000
_CANDIDATES = 100
_SECONDS_PER_VARIABLE, _SECONDS_PER_ROUGH_STATE = 5e-5, 8e-9
_SECONDS_TO_SPLIT = 4e-6  # For each variable and clause.
_SHARE, _LONGEST, _SHARE_OF_TIMEOUT = 0.15, 10.0, 0.2
_MOST_ROUGH_STATES = 1e30
_LATTICE_GAIN = 1000  # Of a sweep over a greedy order.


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
            states * _SECONDS_PER_ROUGH_STATE + variables * _SECONDS_PER_VARIABLE
            for states, variables, _ in self.leaves
        )

    def worth_splitting(self) -> bool:
        states, variables, _ = self.leaves[0]
        return -states * _SECONDS_PER_ROUGH_STATE > -2 * variables * _SECONDS_PER_VARIABLE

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
        states = min(Orders(cnf, self.limits).best.rough_states, _MOST_ROUGH_STATES)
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


def promising_cubes(cnf: Cnf, limits: Limits) -> Brancher | None:
    """None unless a few branches make the tables much smaller."""
    if not (is_deceptive(cnf) and cnf.variables <= _MOST_VARIABLES and has_chains(cnf)):
        return None
    orders = Orders(cnf, limits)
    greedy, sweep = orders.best, next(orders.proposals()).make()
    if _LATTICE_GAIN * sweep.rough_states < greedy.rough_states and is_order(cnf):
        return None  # A product of chains and its like, which the tables count whole.
    uncut = min(orders.best.rough_states, _MOST_ROUGH_STATES) * _SECONDS_PER_ROUGH_STATE
    seconds = min(_SHARE * uncut, _LONGEST, _SHARE_OF_TIMEOUT * limits.timeout)
    splits = int(seconds / (_SECONDS_TO_SPLIT * (cnf.variables + cnf.clauses)))
    if splits < 2:
        return None
    brancher = Brancher(cnf, limits)
    totals = [math.inf] * 3  # Each time that the cubes have doubled.
    for done in range(1, splits + 1):
        if not (brancher.worth_splitting() and brancher.split()):
            break
        if done.bit_count() == 1:
            totals.append(brancher.seconds())
            if totals[-1] > 0.7 * totals[-4]:
                break
    return brancher if len(brancher.leaves) > 1 and brancher.seconds() < uncut / 2 else None
