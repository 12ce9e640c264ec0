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


class DenseOrders:
    """The `graph` has a clause for each clause and each table."""

    def __init__(self, graph: Cnf) -> None:
        self._graph, self._shape = graph, Shape(graph)
        self.layout: DenseLayout | None = None  # Of the best order, unless all are far too wide.
        self.origin, self.seconds = "", math.inf
        self._order = memoryview(b"")
        self._spent = 0.0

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
        if len(order) < self._graph.variables:
            return
        try:
            layout = DenseLayout(self._graph, order, limits.poll)
        except Exhausted:
            return
        if (seconds := seconds_of(Sizes.of(layout), self._graph.variables)) < self.seconds:
            self.layout, self.origin, self.seconds = layout, heuristic.origin, seconds
            self._order = order
