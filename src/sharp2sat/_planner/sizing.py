"""The tables, as a contender. Their price is a hope until their diagrams have been built."""

import contextlib
import math
from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._engines.protocol import Engine
from sharp2sat._engines.reach import HOPELESS_SECONDS
from sharp2sat._engines.search import NANOSECOND
from sharp2sat._engines.steps import MOST_STATES
from sharp2sat._engines.tables import BYTES_PER_OPERATION, Tables
from sharp2sat._kernels import Exhausted
from sharp2sat._planner.heuristics import Rated
from sharp2sat._planner.orders import Orders
from sharp2sat._planner.race import Job, Terms
from sharp2sat._simplify.assignment import ints

_SECONDS_PER_OPERATION = 1.5e-7  # Of building a diagram.
_WITH_ROUTES = 3  # The run then spends twice as much again on routes through the diagrams.
_LEAST_OPERATIONS = 5
# A first attempt may take as long as the tables, and so many times the least diagrams; a further
# one so many times the last. None is made once failures have taken this fraction of the saving.
_FIRST_ATTEMPT, _NEXT_ATTEMPT, _RISK = 4, 4, 12
_DOUBT = 1.25  # The usual error of a rating, by which it must beat tables that are sized.
_DIAGRAM_EXPONENT = 0.8  # Diagrams grow about as this power of the states.
_HOPE_FOR_ANOTHER_KIND = (
    0.3  # Another heuristic's diagrams may be this small, for each that failed.
)
_SHARE_FOR_LEVELS, _WARMTH = 0.06, 0.5  # Of an attempt.
_SHORT_TRY = 3  # Times the seconds of arranging, for levels that are not arranged.
_LEAST_ARRANGING, _MOST_ARRANGING = 3, 150  # Times the seconds of a rating, and times that least.
_SECONDS_PER_BYTE = 4e-10  # For the system to supply it.
_TABLES_AT_ONCE = 2.5


def _with_memory(seconds: float, memory: float, largest: float, limit: int) -> float:
    """Cutting tables to fit the memory costs time, and more the deeper the cut."""
    excess = max(memory / limit, largest / MOST_STATES)
    return (seconds + _SECONDS_PER_BYTE * memory) * (1 if excess < 0.9 else 2 * excess**0.5 + 1)


def _least_seconds(rated: Rated) -> float:
    """Even the smallest diagrams have a few nodes for each variable of a boundary."""
    return _SECONDS_PER_OPERATION * _LEAST_OPERATIONS * (rated.boundaries + len(rated.order))


def _seconds_to_size(tables: Tables) -> float:
    return tables.layout.operations * _SECONDS_PER_OPERATION


class _Seen(NamedTuple):
    """An attempt at building diagrams."""

    seconds: float
    states: float
    failed: bool  # If so, it is taken to have been half done.

    def expected(self, rated: Rated) -> float:
        scale: float = (rated.states / self.states) ** _DIAGRAM_EXPONENT
        return _WITH_ROUTES * self.seconds * (1 + self.failed) * scale


class Sizing:
    def __init__(self, orders: Orders, limits: Limits) -> None:
        self.orders, self.shape, self.memory = orders, orders.shape, limits.memory
        self.tables: Tables | None = None
        self._settled: list[Rated] = []  # Those that were sized, or given up for good.
        self._seen: dict[str, _Seen] = {}  # By the origin of the order.
        self._wasted = 0.0

    def hoped(self, rated: Rated) -> float:
        """For any order of this formula, or of a part of it."""
        if rated.states == math.inf:
            return math.inf
        if own := self._seen.get(rated.origin):
            diagrams = own.expected(rated)
        else:
            diagrams = min((seen.expected(rated) for seen in self._seen.values()), default=0)
            diagrams *= 1 if self.tables else min(1, _HOPE_FOR_ANOTHER_KIND * len(self._seen))
        memory = _TABLES_AT_ONCE * 8 * rated.limbs * rated.largest
        diagrams = max(diagrams, _least_seconds(rated))
        return diagrams + _with_memory(rated.seconds, memory, rated.largest, self.memory)

    def _sized_price(self, tables: Tables | None) -> float:
        if not tables:
            return math.inf
        return _with_memory(tables.seconds, tables.memory, tables.steps.largest, self.memory)

    def _candidate(self) -> tuple[float, Rated | None]:
        """The most promising order that is yet to be sized, with its price."""
        open_ = (x for x in self.orders.shortlist if not any(x is y for y in self._settled))
        doubt = _DOUBT if self.tables else 1
        priced = ((doubt * self.hoped(rated), rated) for rated in open_)
        return min(priced, key=lambda pair: pair[0], default=(math.inf, None))

    @property
    def price(self) -> float:
        return min(self.firm_price, self._candidate()[0])

    @property
    def firm_price(self) -> float:
        return self._sized_price(self.tables)

    def jobs(self, seconds: float, best: float) -> list[Job]:
        return []

    def confirm(self, terms: Terms, limits: Limits) -> tuple[Engine | None, float]:
        sized, (hoped, rated) = self.firm_price, self._candidate()
        if not rated or sized <= hoped:
            return self.tables, 0
        seen = self._seen.get(rated.origin)
        failed = seen.seconds if seen and seen.failed else 0
        first = rated.seconds + _FIRST_ATTEMPT * _least_seconds(rated)
        wanted = _NEXT_ATTEMPT * failed or first
        most = min(self.memory / 2 / BYTES_PER_OPERATION, 2**31) * _SECONDS_PER_OPERATION
        if (rival := min(terms.rival, sized)) < math.inf:
            # Beyond this the tables would gain too little for the risk of a failure.
            most = min(most, terms.allowed, (rival - rated.seconds) / (2 * _WITH_ROUTES))
            most *= self._wasted < (rival - rated.seconds) / _RISK
        elif rated.seconds > HOPELESS_SECONDS:
            most = min(most, terms.allowed)
        if (seconds := min(wanted, most)) <= failed:
            self._settled.append(rated)
            return None, 0
        tables, spent = self._size(rated, seconds, limits)
        if not tables:
            self._seen[rated.origin] = _Seen(seconds, rated.states, failed=True)
            self._wasted += spent
            return None, spent
        self._seen[rated.origin] = _Seen(_seconds_to_size(tables), rated.states, failed=False)
        self._settled.append(rated)
        self.tables = min(self.tables, tables, key=self._sized_price)
        return None, spent

    def _size(self, rated: Rated, seconds: float, limits: Limits) -> tuple[Tables | None, float]:
        """The tables unless they take more than `seconds`, and the seconds spent.

        The size of a diagram hangs on the order of its levels. They get a short try in the order in
        which they are first forced. Then two arrangements race: from that, and from across the cut.
        """
        cnf, graph = self.shape.cnf, self.shape.graph
        built: dict[int, Tables] = {}
        operations: dict[int, int] = {}  # Both by lane.

        def build(lane: int, heights: memoryview, seconds: float, limits: Limits) -> None:
            def poll(done: int) -> None:
                operations[lane] = done
                limits.poll()
                if (other := built.get(1 - lane)) and done > other.layout.operations:
                    raise Exhausted

            effort = int(seconds / _SECONDS_PER_OPERATION) + 1
            with contextlib.suppress(Exhausted):
                built[lane] = Tables(
                    cnf, rated.order, heights, rated.origin, effort, poll, rated.states
                )

        def arrange(lane: int, limits: Limits) -> None:
            start = graph.places_across(rated.order, limits.poll) if lane else ints()
            effort = int(arranging / NANOSECOND)
            heights, _ = graph.arrange(rated.order, start, lane, effort, _WARMTH, limits.poll)
            build(lane, heights, seconds, limits)

        least = _LEAST_ARRANGING * self.shape.rating_seconds
        arranging = min(max(_SHARE_FOR_LEVELS * seconds, least), _MOST_ARRANGING * least)
        short = max(_SHORT_TRY * arranging, _FIRST_ATTEMPT * _least_seconds(rated))
        short, spent = min(short, seconds), 0.0
        build(0, ints(), short, limits)
        if not built and short < seconds:
            spent = arranging + operations[0] * _SECONDS_PER_OPERATION
            limits.map(arrange, (0, 1), 2)
        if not built:
            return None, spent + max(operations.values()) * _SECONDS_PER_OPERATION
        tables = built[min(sorted(built), key=lambda lane: built[lane].layout.operations)]
        return tables, spent + _seconds_to_size(tables)
