"""The ways to find an elimination order, and the one measure by which all of them are judged."""

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._engines.search import NANOSECOND
from sharp2sat._engines.steps import bits_of_degree
from sharp2sat._kernels import Cnf, Graph
from sharp2sat._simplify.assignment import ints

CORE = 512  # The variables nearest the root, which annealing moves.
_TEMPERATURES = {False: (0.14, 0.03), True: (0.1, 0.03)}  # By whether merging states are seen.
_LEXICOGRAPHIC_PASSES, _SPECTRAL_ROUNDS, _DIFFUSION_EFFORT = 3, 30, 20_000_000
_GROWTH_BREADTH, _GROWTH_SAMPLES = 6, 3
_STRIDE = 1_000_003  # A prime, which scatters the seeds over the variables.
_SECONDS_PER_STATE, _SECONDS_PER_LIMB, _SECONDS_PER_TABLE = 2e-9, 0.6e-9, 8e-6
_SECONDS_PER_LIMB_PRODUCT = 1.5e-9  # At a join, for each state and each pair of its factors' limbs.
_STORED = 0.3  # Of the states. Steps pass over the others, unless their variable is free.


class Rated(NamedTuple):
    """An order, with estimates of its tables. `Rating` in the kernels explains them."""

    seconds: float  # For filling the tables, without their diagrams.
    origin: str
    order: memoryview
    states: float = math.inf
    free: float = math.inf
    largest: float = math.inf
    limbs: float = 1
    boundaries: float = 0
    loads: Sequence[float] = ()


class Heuristic(NamedTuple):
    origin: str  # How a plan describes its orders.
    seconds: float  # Predicted, for the first seeds.
    growth: int  # The power of the seed's length by which later ones take longer.
    find: Callable[[int, float, Limits], memoryview]  # From a seed and seconds. May be empty.
    promise: float = 1  # How often it gives the best order, beside the others.
    # By this its orders must beat the others', since their diagrams are larger.
    handicap: float = 1


class Shape:
    """One formula, as the heuristics see it."""

    def __init__(self, cnf: Cnf) -> None:
        self.cnf, self.size = cnf, cnf.variables + cnf.clauses
        n, size, degree = cnf.variables, self.size, 2 * cnf.clauses // max(cnf.variables, 1)
        self.limbs_per_variable = bits_of_degree(degree) / 64
        self.rating_seconds = 4e-7 * size + 8e-6 * min(n, 400)
        self.greedy = Heuristic(
            "a greedy elimination tree", (6e-7 + 6e-9 * degree) * size, 1, self._greedy, 2.5
        )

    def heuristics(self) -> list[Heuristic]:
        size, n = self.size, self.cnf.variables
        lines = [
            Heuristic("a sweep along chains of implications", 1e-7 * size, 0, self._extension),
            Heuristic("a breadth-first sweep", 1e-7 * size + 5e-7 * n, 0, self._lexicographic),
            Heuristic("a sweep along the longest axis", 1e-7 * size, 0, self._spectral),
        ]
        if not self.graph.has_chains:
            del lines[0]
        dearer = [
            Heuristic("a sweep from a middle cut to both ends", 2e-6 * size, 1, self._sweep, 4),
            Heuristic(
                "a sweep that keeps the states few",
                10 * self.rating_seconds,
                2,
                functools.partial(self._grown, _GROWTH_SAMPLES),
            ),
            Heuristic(
                "a sweep that keeps the classes of twins few",
                6 * self.rating_seconds,
                2,
                functools.partial(self._grown, 0),
            ),
        ]
        return [self.greedy, *lines, *dearer]

    @functools.cached_property
    def graph(self) -> Graph:
        return Graph(self.cnf)

    def rated(
        self, origin: str, order: memoryview, limits: Limits, most: float = math.inf
    ) -> Rated:
        """Infinitely dear if the order is empty, or has over `most` states."""
        limits.poll()  # A short kernel never does, and every loop of the planner comes by here.
        if len(order) < self.cnf.variables:
            return Rated(math.inf, origin, order)
        states, free, largest, variables, products, boundaries, loads = self.graph.rate(
            order, most, limits.poll
        )
        limbs = 1 + variables * self.limbs_per_variable
        seconds = (_STORED * states + free) * (_SECONDS_PER_STATE + _SECONDS_PER_LIMB * limbs)
        seconds += _SECONDS_PER_LIMB_PRODUCT * products * self.limbs_per_variable**2
        seconds += _SECONDS_PER_TABLE * self.cnf.variables
        return Rated(seconds, origin, order, states, free, largest, limbs, boundaries, loads)

    def annealing(self, start: Rated, merging: bool, seconds: float) -> Heuristic:
        """With `merging` it sees twins and nested neighbourhoods, and makes far fewer moves."""

        def find(seed: int, seconds: float, limits: Limits) -> memoryview:
            effort, per_variable = int(seconds / NANOSECOND), self.limbs_per_variable / 2
            settings = effort, _TEMPERATURES[merging], per_variable, merging, CORE
            return self.graph.anneal(start.order, seed, *settings, limits.poll)

        origin = "an annealed elimination tree" + (", with twins merged" if merging else "")
        return Heuristic(origin, seconds, 0, find, handicap=1.2)

    def _greedy(self, seed: int, seconds: float, limits: Limits) -> memoryview:
        """Most graphs need far less than the effort that it is allowed."""
        return self.graph.min_fill(seed, int((5 * seconds + 2e-3) / NANOSECOND), limits.poll)

    def _extension(self, seed: int, seconds: float, limits: Limits) -> memoryview:
        return self.graph.linear_extension(seed, limits.poll)

    def _lexicographic(self, seed: int, seconds: float, limits: Limits) -> memoryview:
        """Each pass starts where the last one ended, which finds the ends of a long graph."""
        start, n = _STRIDE * seed % self.cnf.variables, self.cnf.variables
        order = ints(itertools.chain(range(start, n), range(start)))
        for _ in range(_LEXICOGRAPHIC_PASSES - seed % 3):
            order = ints(self.graph.lexicographic(order, limits.poll)[::-1])
        return order

    def _spectral(self, seed: int, seconds: float, limits: Limits) -> memoryview:
        return self.graph.spectral(seed, _SPECTRAL_ROUNDS, limits.poll)

    def _sweep(self, seed: int, seconds: float, limits: Limits) -> memoryview:
        effort = _DIFFUSION_EFFORT * max(1, seed.bit_length()) ** 2
        return self.graph.sweep(seed, seed % 4 == 3, effort, limits.poll)

    def _grown(self, samples: int, seed: int, seconds: float, limits: Limits) -> memoryview:
        settings = int(seconds / NANOSECOND), _GROWTH_BREADTH, samples
        return self.graph.grow(seed, *settings, limits.poll)
