"""Search: branching on bitsets, with components and a bounded cache."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from sharp2sat import _kernels
from sharp2sat._base.display import quantity
from sharp2sat._base.limits import Limits
from sharp2sat._engines.circuits import CircuitPasses
from sharp2sat._engines.protocol import Engine, Forecast, Passes
from sharp2sat._engines.reach import checked_limits, wall_seconds
from sharp2sat._engines.tasks import MOST_CUBES, Task, Wish, branching_task
from sharp2sat._simplify.assignment import ints

_BYTES_PER_BUCKET = 128
_LARGEST_CACHE = 1 << 32
_OVERRUN = 4
_PARALLEL_FROM = 50  # Variables.
_NO_LIMIT = 2**64 - 1
UNGUIDED = ints()


def seconds_per_node(cnf: _kernels.Cnf) -> float:
    if not _kernels.searches_bitsets(cnf):
        return 1.5e-8 * (cnf.variables + cnf.clauses / 4)
    n = min(cnf.variables, 1200)  # In a larger dense formula nearly all subproblems are small.
    return 4e-7 + 3e-9 * n + 2e-11 * n**2


def _share_done(nodes: int, expected: float) -> float:
    return 0.9 * nodes / expected if nodes < expected else 1 - 0.1 * expected / nodes


# Given that a search is likely to need so many more nodes, a faster engine if there is one.
Rival: TypeAlias = Callable[[float, Limits], Engine | None]


class _OvertakenError(Exception):
    def __init__(self, engine: Engine) -> None:
        self.engine = engine


class Search:
    name, sized = "search", False

    def __init__(
        self,
        cnf: _kernels.Cnf,
        nodes: float,
        rival: Rival | None = None,
        order: memoryview = UNGUIDED,
    ) -> None:
        """`nodes` is an estimate. Whenever it proves far too low, the `rival` gets a new chance.

        With an elimination `order` the search branches as the tables would.
        """
        self.cnf, self.nodes, self.rival, self.order = cnf, nodes, rival, order
        self._recorded: _kernels.Circuit | Engine | None = None
        self.seconds = nodes * seconds_per_node(cnf)
        self.memory = min(_BYTES_PER_BUCKET * min(nodes / 2, 2e5 + nodes / 64), _LARGEST_CACHE)

    def forecast(self, limits: Limits) -> Forecast:
        degree = 2 * self.cnf.clauses / max(self.cnf.variables, 1)
        facts = [
            (
                "structure",
                f"{degree:.1f} clauses a variable" + ", guided by an order" * bool(self.order),
            ),
            ("states", f"about {quantity(self.nodes)} subproblems"),
        ]
        seconds = wall_seconds(self.seconds, limits.threads)
        return Forecast(facts, seconds, min(self.memory, limits.memory))

    def start(self, weights: Sequence[int], modulus: int, limits: Limits) -> int:
        return self.count(weights, checked_limits(self, self.seconds, limits))

    def cut(self, weights: Sequence[int], wish: Wish, limits: Limits) -> Task:
        from sharp2sat._engines.cubes import Brancher

        brancher = Brancher(self.cnf, limits)
        # Parts share no cache and are very unequal, so there are more of them than wished for.
        while len(brancher.leaves) < min(4 * wish.parts, MOST_CUBES) and brancher.split():
            pass
        method, cost = "auto" if self.rival else "search", (self.seconds, self.memory)
        return branching_task(self.cnf, weights, brancher.cubes(), method, cost)

    def count(self, weights: Sequence[int], limits: Limits) -> int:
        expected = self._weighted_nodes() if weights else self.nodes
        patience = _OVERRUN * expected

        def poll(nodes: int) -> None:
            nonlocal patience
            limits.poll()
            limits.report(_share_done(nodes, expected))
            if self.rival and nodes > patience:
                patience = _OVERRUN * nodes
                if engine := self.rival(2 * nodes, limits):
                    raise _OvertakenError(engine)

        threads = limits.threads if self.cnf.variables >= _PARALLEL_FROM else 1
        memory = min(limits.memory, _LARGEST_CACHE)
        try:
            count, *_ = _kernels.search(
                self.cnf, self.order, weights, _NO_LIMIT, threads, memory, poll
            )
        except _OvertakenError as overtaken:
            faster = overtaken.engine
        else:
            assert count is not None
            return count
        return faster.count(weights, limits)

    def _weighted_nodes(self) -> float:
        """Only a plain count enumerates small subproblems, which saves most in a dense formula."""
        density = 2 * self.cnf.clauses / max(self.cnf.variables, 1) ** 2
        return self.nodes * min(10, 1 + 100 * density**2)

    def passes(self, limits: Limits) -> Passes:
        recorded = self._recorded = self._recorded or self._record(limits)
        if isinstance(recorded, _kernels.Circuit):
            return CircuitPasses(recorded, limits)
        return recorded.passes(limits)

    def _record(self, limits: Limits) -> _kernels.Circuit | Engine:
        """Starts afresh after an overrun, so that the outcome, and each sample, repeats exactly."""
        nodes = expected = self._weighted_nodes()
        poll = limits.tracking(lambda done: _share_done(done, expected))
        while True:
            nodes = _OVERRUN * max(nodes, 1e5) if self.rival else _NO_LIMIT
            budget = int(min(nodes, _NO_LIMIT))
            if circuit := _kernels.record_search(self.cnf, self.order, budget, limits.memory, poll):
                return circuit
            if self.rival and (engine := self.rival(2 * nodes, limits)):
                return engine
