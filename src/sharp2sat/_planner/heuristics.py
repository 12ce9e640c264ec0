"""The ways to find an elimination order, and the one measure by which all of them are judged."""

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sharp2sat._base import rates
from sharp2sat._base.limits import Limits
from sharp2sat._engines.search import effort_of
from sharp2sat._engines.steps import LIMB_BITS, bits_of_degree
from sharp2sat._kernels import Cnf, Graph
from sharp2sat._planner.policy import FEW, NEAR
from sharp2sat._simplify.assignment import ints

_RATED_CUTS = 400  # A rating samples the states of about so many, at most.
_STORED = 0.3  # Of the states. Steps pass over the others, unless their variable is free.
_TEMPERATURES = 0.14, 0.03  # Of annealing, at its start and its end.
_ANNEALED_DIAGRAMS = 1.2  # By this an annealed order must beat others, whose diagrams are smaller.
_DIFFUSION = 0.02  # Seconds, at most, for straightening a first middle cut.
_STRIDE = 1_000_003  # A prime, which scatters the seeds over the variables.
_LAYERED_SWEEPS = 4  # One in so many goes layer by layer.
_SMOOTHING_ROUNDS = 30  # For finding the longest axis.
_RATINGS_PER_GROWTH, _MOVES_PER_GROWTH_STEP = 8, 6

Found = tuple[memoryview, float]  # An order, which may be empty, and the seconds spent on it.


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
    seconds: float  # Expected, for the first seeds.
    find: Callable[[int, float, Limits], Found]  # From a seed, and the seconds expected.
    growth: int = 0  # The power of the seed's length by which later seeds get more time.
    promise: float = 1  # How often it gives the best order, beside the others.
    handicap: float = 1


class Shape:
    """One formula, as the heuristics see it."""

    def __init__(self, cnf: Cnf, symmetric: bool = False) -> None:
        """If it is known to be `symmetric`, a mirror may well halve a sweep from a middle cut."""
        self.cnf, self.size = cnf, cnf.variables + cnf.clauses
        self.limbs_per_variable = (
            bits_of_degree(2 * cnf.clauses // max(cnf.variables, 1)) / LIMB_BITS
        )
        cuts = min(cnf.variables, _RATED_CUTS)
        self.rating_seconds = rates.RATING * self.size + rates.RATED_CUT * cuts
        ordering = rates.ORDERING * self.size
        self.greedy = Heuristic("a greedy elimination tree", ordering / 2, self._greedy, 1, FEW)
        self._middle = Heuristic(
            "a sweep from a middle cut to both ends", ordering, self._sweep, 1, NEAR
        )
        if symmetric:
            self._middle = self._middle._replace(handicap=1 / 2)

    def heuristics(self) -> list[Heuristic]:
        growth = _RATINGS_PER_GROWTH * self.rating_seconds
        by_states, by_twins = functools.partial(self._grown, FEW), functools.partial(self._grown, 0)
        found = [
            self.greedy,
            self._middle,
            Heuristic("a breadth-first sweep", 0, self._lexicographic),
            Heuristic("a sweep along the longest axis", 0, self._spectral),
            Heuristic("a sweep that keeps the classes of twins few", growth, by_twins, 2),
            Heuristic("a sweep that keeps the states few", growth, by_states, 2),
        ]
        if self.graph.has_chains:
            found.insert(0, Heuristic("a sweep along chains of implications", 0, self._extension))
        return found

    @functools.cached_property
    def graph(self) -> Graph:
        return Graph(self.cnf)

    def rated(
        self, heuristic: Heuristic, seed: int, most: float, limits: Limits
    ) -> tuple[Rated, float]:
        """Its order, which is infinitely dear above `most` states; and the seconds spent."""
        limits.poll()  # A short kernel never does, and every loop of the planner comes by here.
        order, finding = heuristic.find(seed, heuristic.seconds, limits)
        if len(order) < self.cnf.variables:
            return Rated(math.inf, heuristic.origin, order), finding
        *sizes, variables, products, boundaries, loads, rating = self.graph.rate(
            order, most, limits.poll
        )
        states, free, largest = sizes
        limbs = 1 + variables * self.limbs_per_variable
        sums = (_STORED * states + free) * (rates.RATED_STATE + rates.RATED_LIMB * limbs)
        joins = rates.PRODUCT_LIMB * products * self.limbs_per_variable**2
        seconds = heuristic.handicap * (sums + joins + rates.TREE_NODE * self.cnf.variables)
        rated = Rated(
            seconds, heuristic.origin, order, states, free, largest, limbs, boundaries, loads
        )
        return rated, finding + rating

    def annealing(self, start: memoryview, seconds: float, dense: bool = False) -> Heuristic:
        """The entries of `dense` tables all have one length."""

        def find(seed: int, seconds: float, limits: Limits) -> Found:
            settings = (
                effort_of(seconds),
                _TEMPERATURES,
                0 if dense else self.limbs_per_variable / 2,
            )
            return self.graph.anneal(start, seed, *settings, dense, limits.poll)

        return Heuristic("an annealed elimination tree", seconds, find, handicap=_ANNEALED_DIAGRAMS)

    def _greedy(self, seed: int, seconds: float, limits: Limits) -> Found:
        """Most graphs need far less than the effort that it is allowed."""
        return self.graph.min_fill(seed, effort_of(NEAR * (seconds + rates.THREAD)), limits.poll)

    def _extension(self, seed: int, seconds: float, limits: Limits) -> Found:
        return self.graph.linear_extension(seed, limits.poll)

    def _lexicographic(self, seed: int, seconds: float, limits: Limits) -> Found:
        """Each pass starts where the last one ended, which finds the ends of a long graph."""
        variables, spent = self.cnf.variables, 0.0
        start = _STRIDE * seed % variables
        order = ints(itertools.chain(range(start, variables), range(start)))
        for _ in range(FEW - seed % FEW):
            visited, seconds = self.graph.lexicographic(order, limits.poll)
            order, spent = ints(visited[::-1]), spent + seconds
        return order, spent

    def _spectral(self, seed: int, seconds: float, limits: Limits) -> Found:
        return self.graph.spectral(seed, _SMOOTHING_ROUNDS, limits.poll)

    def _sweep(self, seed: int, seconds: float, limits: Limits) -> Found:
        layered = (seed + 1) % _LAYERED_SWEEPS == 0
        effort = effort_of(_DIFFUSION * max(1, seed.bit_length()) ** 2)
        return self.graph.sweep(seed, layered, effort, limits.poll)

    def _grown(self, samples: int, seed: int, seconds: float, limits: Limits) -> Found:
        return self.graph.grow(
            seed, effort_of(seconds), _MOVES_PER_GROWTH_STEP, samples, limits.poll
        )


def given(origin: str, order: Sequence[int]) -> Heuristic:
    return Heuristic(origin, 0, lambda *_: (ints(order), 0))
