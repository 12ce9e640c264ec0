"""Search: branching on sets of free variables, with components and a bounded cache."""

from collections.abc import Generator, Sequence
from typing import NamedTuple

from sharp2sat import _kernels
from sharp2sat._base import rates
from sharp2sat._base.display import quantity
from sharp2sat._base.limits import Limits
from sharp2sat._base.threads import popped
from sharp2sat._engines.lengths import added_limbs, lengthened
from sharp2sat._engines.protocol import Cost, Forecast
from sharp2sat._engines.reach import wall_seconds
from sharp2sat._kernels import Cnf
from sharp2sat._plans.tasks import MOST_CUBES
from sharp2sat._simplify.assignment import ints

UNGUIDED = ints()
NANOSECOND = 1e-9  # The unit in which kernels count their work.

_WIDTHS = (2, 4, 8, 16, 64, 256)  # The words of the bitsets that are compiled.
_ALWAYS_BITSETS, _GUIDED_BITSETS = 16, 64  # Words. Wider ones pay only in a dense formula.
_BITSETS_PER_VARIABLE = 8  # Worked out before the search begins.
_LARGEST_CACHE = 1 << 32
# A plain search mostly meets recent subproblems again, so a large cache would not repay its page
# faults. A guided one needs them all.
_NODES_PER_BUCKET, _NODES_PER_GUIDED_BUCKET = 64, 2
_OVERRUN = 3  # Times the estimate, after which other engines get a new chance.
_GAIN_OF_QUICK_LEAVES = 10  # Typically. It ranges from 1 to 50.
_WORTH_A_RACE = 0.01  # Seconds.
_PARALLEL_FROM = 50  # Variables.
NO_LIMIT = 2**64 - 1


class Settings(NamedTuple):
    """As `_kernels.Search` takes them."""

    order: memoryview
    words: int
    memory: int
    nodes_per_bucket: int
    node_work: int
    variable_work: int
    shared: bool

    def node_seconds(self, variables: float) -> float:
        return NANOSECOND * (self.node_work + self.variable_work * variables)


def effort_of(seconds: float) -> int:
    return round(seconds / NANOSECOND)


def settings_for(cnf: Cnf, order: memoryview, memory: int, shared: bool = False) -> Settings:
    """Chooses between bitsets and lists, and says what a node then costs."""
    words = next((width for width in _WIDTHS if 64 * width >= cnf.variables), 0)
    degree = 2 * cnf.clauses // max(cnf.variables, 1)
    fixed = _BITSETS_PER_VARIABLE * 8 * words * cnf.variables
    shorter = words <= degree  # Than a list of neighbours.
    usual = _GUIDED_BITSETS if order else _ALWAYS_BITSETS
    if words > _ALWAYS_BITSETS and (2 * fixed > memory or not (words <= usual or shorter)):
        words = fixed = 0
    if words:
        work = rates.work_in_bitsets(rates.GUIDED_NODE if order else rates.PLAIN_NODE, words)
    else:
        node, variable, neighbour = rates.GUIDED_LIST_NODE if order else rates.PLAIN_LIST_NODE
        work = effort_of(node), effort_of(variable + neighbour * degree)
    growth = _NODES_PER_GUIDED_BUCKET if order else _NODES_PER_BUCKET
    return Settings(
        order, words, max(0, min(memory - fixed, _LARGEST_CACHE)), growth, *work, shared
    )


def _share_done(done: float, expected: float) -> float:
    return 0.9 * done / expected if done < expected else 1 - 0.1 * expected / done


class Start(NamedTuple):
    """The part of a plain count that planning has already made."""

    kernel: _kernels.Search
    memory: int  # The limit that it was made under.


class Ended(NamedTuple):
    """What a whole search took. A count by size comes after one, and is foreseen from it."""

    seconds: float
    subproblems: Sequence[float]  # By size.
    weighted: bool

    @classmethod
    def of(cls, kernel: _kernels.Search, weighted: bool) -> "Ended":
        return cls(kernel.work * NANOSECOND, kernel.subproblems(), weighted)


class Search:
    def __init__(self, cnf: Cnf, seconds: float, order: memoryview = UNGUIDED) -> None:
        """`seconds` is an estimate. With an elimination `order` it branches as the tables would."""
        self.cnf, self.seconds, self.order = cnf, seconds, order
        self.cost = Cost(cnf.variables, seconds)
        self.starts: list[Start] = []  # At most one. The first plain count takes it.
        self.known: int | None = None  # The plain count, if planning has come upon it.
        self.ended: Ended | None = None
        self.has_quick_leaves = not order  # Whether `seconds` counts on them. They take no weights.

    @property
    def nodes(self) -> float:
        typical = min(self.cnf.variables / 2, 40)  # Most subproblems are small.
        settings = settings_for(self.cnf, self.order, _LARGEST_CACHE)
        return max(1, self.seconds / settings.node_seconds(typical))

    @property
    def memory(self) -> float:
        settings, nodes = settings_for(self.cnf, self.order, _LARGEST_CACHE), self.nodes
        buckets = min(nodes / 2, 2e5 + nodes / settings.nodes_per_bucket)
        return min(buckets * (64 + 16 * (settings.words or 64)), _LARGEST_CACHE)

    def forecast(self, weights: Sequence[int], limits: Limits) -> Forecast:
        degree = 2 * self.cnf.clauses / max(self.cnf.variables, 1)
        guided = ", guided by an order" if self.order else ""
        facts = [
            ("structure", f"{degree:.1f} clauses a variable{guided}"),
            ("states", f"about {quantity(self.nodes)} subproblems"),
        ]
        seconds = wall_seconds(self.seconds_under(weights), limits.threads)
        return Forecast(facts, seconds, min(self.memory, limits.memory))

    def cubes(self, parts: int, limits: Limits) -> list[list[int]]:
        from sharp2sat._engines.cubes import even_cubes

        # Parts share no cache and are very unequal, so there are more of them than wished for.
        return even_cubes(self.cnf, self.order, min(4 * parts, MOST_CUBES), limits)

    def count(self, weights: Sequence[int], limits: Limits) -> int:
        """However long it takes."""
        return next(x for x in self.stretches(weights, limits) if isinstance(x, int))

    def stretches(
        self, weights: Sequence[int], limits: Limits, rounded: bool = False
    ) -> Generator[float | int | tuple[int, int], None, None]:
        """Each time that it has far overrun its estimate, the seconds that it may yet need. Then
        the count, which if it is `rounded` may be a mantissa and a binary exponent."""
        if not weights and self.known is not None:
            yield self.known
            return
        threads = limits.threads if self.cnf.variables >= _PARALLEL_FROM else 1
        start = None if weights else popped(self.starts)
        if start and start.memory <= limits.memory:
            kernel = start.kernel
        else:
            settings = settings_for(self.cnf, self.order, limits.memory, threads > 1)
            kernel = _kernels.Search(self.cnf, weights, settings, limits.poll, rounded=rounded)
        expected = (self.weighted_seconds() if weights else self.seconds) / NANOSECOND
        poll = limits.tracking(lambda _: _share_done(kernel.work, expected))
        while True:
            patience = int(min(_OVERRUN * max(expected, kernel.work), NO_LIMIT))
            if (count := kernel.advance(patience, threads, poll)) is not None:
                self.ended = Ended.of(kernel, weighted=bool(weights))
                yield count
                return
            yield 2 * kernel.work * NANOSECOND

    def seconds_under(self, weights: Sequence[int]) -> float:
        if not weights:
            return self.seconds
        limbs = added_limbs(self.cnf.literals(), weights)
        if not (ended := self.ended):
            return lengthened(self.weighted_seconds(), limbs)
        had_quick_leaves = self.has_quick_leaves and not ended.weighted
        seconds = ended.seconds * (_GAIN_OF_QUICK_LEAVES if had_quick_leaves else 1)
        return lengthened(seconds, limbs, ended.subproblems)

    def weighted_seconds(self) -> float:
        return _GAIN_OF_QUICK_LEAVES * self.seconds if self.has_quick_leaves else self.seconds

    @property
    def is_much_slower_with_weights(self) -> bool:
        return self.weighted_seconds() - self.seconds > _WORTH_A_RACE

    def recordings(
        self, limits: Limits, patient: bool
    ) -> Generator[float | _kernels.Circuit, None, None]:
        """As `stretches`, but it ends with a circuit. Unless it is `patient` it starts afresh after
        each overrun, so that the outcome, and each sample, repeats exactly."""
        self.starts.clear()  # Its cache takes memory that the record may need.
        work = expected = self.weighted_seconds() / NANOSECOND
        poll = limits.tracking(lambda done: _share_done(done, expected))
        settings = settings_for(self.cnf, self.order, limits.memory // 4)
        while True:
            work = NO_LIMIT if patient else _OVERRUN * max(work, 1e8)
            until = int(min(work, NO_LIMIT))
            if circuit := _kernels.record_search(self.cnf, settings, until, limits.memory, poll):
                yield circuit
                return
            yield 2 * work * NANOSECOND
