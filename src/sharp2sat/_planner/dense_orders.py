"""Finds an order for dense tables. Their sizes follow from the order at once, so it is no race."""

import itertools
import math
from collections.abc import Iterator

from sharp2sat._base import rates
from sharp2sat._base.limits import Limits
from sharp2sat._engines.dense import Sizes, seconds_of
from sharp2sat._engines.reach import HOPELESS_SECONDS
from sharp2sat._kernels import Cnf, DenseLayout, Exhausted
from sharp2sat._planner.heuristics import Heuristic, Shape
from sharp2sat._planner.policy import LONGEST, NEAR, SHARE
from sharp2sat._plans.nodes import Hint, Leaf, Piece, Product


class DenseOrders:
    """The `graph` has a clause for each clause and each table."""

    def __init__(self, graph: Cnf) -> None:
        self._graph, self._shape = graph, Shape(graph)
        self.layout: DenseLayout | None = None  # Of the best order, unless all are far too wide.
        self.origin, self.seconds = "", math.inf
        self._order = memoryview(b"")
        self._spent = 0.0

    def as_plan(self) -> Product:
        """The best order, in the form that is saved: as that of the graph's tables."""
        leaf = Leaf("tables", self.seconds, Hint(tuple(self._order)), self.origin)
        return Product((Piece(self._graph, range(self._graph.variables), leaf),))

    def search(self, slowness: float, rival: float, limits: Limits) -> None:
        """For a run of so many times a count, which another plan makes in `rival` seconds."""
        longest = min(LONGEST, SHARE * limits.timeout)
        for heuristic, seed in self._proposals():
            self._try(heuristic, seed, limits)
            hopeless = self.seconds > HOPELESS_SECONDS
            worth = SHARE * min(slowness * self.seconds, rival)
            if self._spent >= min(worth, longest / NEAR if hopeless else longest):
                return

    def _proposals(self) -> Iterator[tuple[Heuristic, int]]:
        """Those that grow an order by its states would count them wrongly here."""
        plain = [heuristic for heuristic in self._shape.heuristics() if heuristic.growth < 2]
        plain.sort(key=lambda heuristic: heuristic.seconds)
        for seed in itertools.count():
            yield from ((heuristic, seed) for heuristic in plain)
            if self.layout:
                yield self._shape.annealing(self._order, self._spent, dense=True), seed

    def _try(self, heuristic: Heuristic, seed: int, limits: Limits) -> None:
        limits.poll()
        order, seconds = heuristic.find(seed, heuristic.seconds, limits)
        self._spent += seconds + rates.DENSE_SIZING * self._shape.size
        if len(order) == self._graph.variables:
            self.offer(order, heuristic.origin, limits)

    def offer(self, order: memoryview, origin: str, limits: Limits) -> None:
        """Keeps an order of all variables if it is the best so far."""
        try:
            layout = DenseLayout(self._graph, order, limits.poll)
        except Exhausted:
            return
        if (seconds := seconds_of(Sizes.of(layout), self._graph.variables)) < self.seconds:
            self.layout, self.origin, self.seconds = layout, origin, seconds
            self._order = order
