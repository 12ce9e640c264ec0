"""Proposes elimination orders, from the cheapest heuristic to the dearest."""

import functools
import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._engines.cubes import greedy_order
from sharp2sat._engines.steps import variable_bits
from sharp2sat._kernels import Cnf, Graph
from sharp2sat._planner.decompositions import decomposition_order

_SWEEP, _GREEDY = "a sweep from a middle cut to both ends", "a greedy elimination tree"
_NESTED, _ANNEALED = "a tree of separators", "an annealed elimination tree"

_DIFFUSION_EFFORT = 20_000_000
_OPERATIONS_PER_VARIABLE = 900  # Enough for the diagrams of a boundary that is one row deep.
_TEMPERATURES = (0.14, 0.03)
_SECONDS_PER_MOVE = 1e-7
_MOST_MOVES = 400_000_000


class Candidate(NamedTuple):
    rough_states: float  # Guessed from the boundaries alone. Infinite if hopeless.
    origin: str
    order: memoryview
    swept: bool  # A sweep, or annealed from one.


class Proposal(NamedTuple):
    seconds: float  # What making it is predicted to cost.
    make: Callable[[], Candidate]


class Orders:
    def __init__(self, cnf: Cnf, limits: Limits) -> None:
        self.cnf, self.limits = cnf, limits
        self.graph = Graph(cnf)
        self.size = cnf.variables + cnf.clauses
        greedy = greedy_order(cnf, self.graph, limits)
        self.best = self._rated(_GREEDY, greedy)

    def proposals(self) -> Iterator[Proposal]:
        """Each one is to be made before the next is asked for."""
        yield self._sweep(0)
        yield self._min_fill(0)
        yield self._sweep(1)
        moves = 2000 * min(self.cnf.variables, 500)
        for round_ in itertools.count(1):
            # A sweep that has withstood two annealings is a lattice's, and will not be beaten.
            if moves > _MOST_MOVES or (round_ > 2 and self.best.origin == _SWEEP):
                return
            for seed in range(2**round_, 2 ** (round_ + 1)):
                yield self._sweep(seed) if seed % 4 < 3 else self._min_fill(seed)
            yield Proposal(
                moves * _SECONDS_PER_MOVE, functools.partial(self._anneal, round_, moves)
            )
            # FlowCutter is slow where separators are large, and finds nothing there.
            if (
                round_ == 1
                and self.best.rough_states < 1e16
                and self.cnf.clauses < 6 * self.cnf.variables
            ):
                yield self._decomposition(_NESTED, 3e-5, order="flowcutter", steps=20)
            moves *= 3

    def sweeps(self) -> list[Proposal]:
        return [self._sweep(seed) for seed in (0, 1, 2, 6, 4, 5, 8, 14)]

    def arrangements(self, candidate: Candidate, effort: int) -> Iterator[tuple[memoryview, int]]:
        """Heights for the diagram's levels, each with the operations that its trial may take.

        Which arrangement keeps a sweep's diagram small cannot be foreseen, so they take turns. So
        they do after annealing, unless the graph is too sparse to have a deep boundary.
        """
        by_time = candidate.order[:0]
        cap = _OPERATIONS_PER_VARIABLE * self.cnf.variables
        dense = self.cnf.clauses >= 3 * self.cnf.variables
        if not (candidate.origin == _SWEEP or (candidate.swept and dense)) or effort <= cap:
            yield by_time, effort
            return
        yield by_time, cap
        across = self.graph.places_across(candidate.order, self.limits.poll)
        while cap < effort:
            cap = 5 * cap if 10 * cap < effort else effort
            yield across, cap
            yield by_time, cap // 4 if dense else cap

    def _rated(self, origin: str, order: memoryview) -> Candidate:
        whole = len(order) == self.cnf.variables
        rough = self.graph.rough_states(order, self.limits.poll) if whole else math.inf
        swept = origin == _SWEEP or (origin == _ANNEALED and self.best.swept)
        return Candidate(rough, origin, order, swept)

    def _kept(self, origin: str, order: memoryview) -> Candidate:
        candidate = self._rated(origin, order)
        if candidate.rough_states < self.best.rough_states:
            self.best = candidate
        return candidate

    def _sweep(self, seed: int) -> Proposal:
        depth = max(1, seed.bit_length())

        def make() -> Candidate:
            layered = seed % 8 == 6
            return self._kept(
                _SWEEP,
                self.graph.sweep(seed, layered, _DIFFUSION_EFFORT * depth**2, self.limits.poll),
            )

        return Proposal(5e-6 * self.size * depth, make)

    def _min_fill(self, seed: int) -> Proposal:
        ties = {"ties": "sample", "seed": seed} if seed else {}
        return self._decomposition(_GREEDY, 4e-6, order="minfill", **ties)

    def _decomposition(self, origin: str, seconds_per_item: float, **settings: object) -> Proposal:
        def make() -> Candidate:
            return self._kept(origin, decomposition_order(self.cnf, self.limits, **settings))

        return Proposal(0.01 + seconds_per_item * self.size, make)

    def _anneal(self, seed: int, moves: int) -> Candidate:
        cost_per_vertex = sum(variable_bits(self.cnf)) / self.cnf.variables / 128
        order = self.graph.anneal(
            self.best.order, seed, moves, _TEMPERATURES, cost_per_vertex, 512, self.limits.poll
        )
        return self._kept(_ANNEALED, order)
