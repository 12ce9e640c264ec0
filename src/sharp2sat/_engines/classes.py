"""Symmetry: the rests under a few variables fall into classes, and one of each is counted."""

import itertools
import math
from array import array
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sharp2sat._base.display import quantity
from sharp2sat._base.limits import Limits
from sharp2sat._engines.lengths import lengthened
from sharp2sat._engines.protocol import Engine, Forecast, Passes
from sharp2sat._engines.reach import checked_passes, wall_seconds
from sharp2sat._engines.tasks import Hint, Task, Wish, branching_task
from sharp2sat._kernels import Cnf
from sharp2sat._symmetry.quotient import Node, Quotient

_GUARD_BITS = 96  # Of rounded totals, below the point.
_EXACT_ORDERS = 2**53


class Planners(NamedTuple):
    rest: Callable[[Cnf, Hint, Limits], Engine]
    weighted: Callable[[Sequence[int], Limits], Engine]  # The whole, by what the weights leave.
    plain: Callable[[Limits], Engine]  # The whole, without classes.


class Summary(NamedTuple):
    order: float  # Of the group. 0 if unknown.
    cut: str
    seconds: float


class Classes:
    name, sized = "symmetry", False
    memory = 60e6

    def __init__(
        self, quotient: Quotient, hint: Hint, summary: Summary, planners: Planners
    ) -> None:
        """Each rest is planned when its turn comes."""
        self.quotient, self.hint, self.summary, self.planners = quotient, hint, summary, planners
        self.cnf, self.seconds = quotient.root.form.cnf, summary.seconds
        self._weighted: tuple[list[int], Engine] | None = None
        self._plain: Engine | None = None

    def forecast(self, weights: Sequence[int], limits: Limits) -> Forecast:
        order, classes = self.summary.order, len(self.quotient.leaves())
        group = f"{order:,.0f}" if order < _EXACT_ORDERS else f"about {quantity(min(order, 1e308))}"
        facts = [
            ("structure", f"a group of order {group}" if 0 < order < math.inf else "a large group"),
            ("states", f"{self.summary.cut}, in {classes:,} class{'es' * (classes != 1)}"),
        ]
        seconds = wall_seconds(lengthened(self.seconds, weights), limits.threads)
        return Forecast(facts, seconds, min(self.memory, limits.memory))

    def other(self, weights: Sequence[int], limits: Limits) -> Engine | None:
        """The engine for weights that tell apart what has been merged."""
        if (known := self._weighted) and known[0] == weights:
            return known[1]
        if self.quotient.respects(weights, limits):
            return None
        self._weighted = known = list(weights), self.planners.weighted(weights, limits)
        return known[1]

    def start(self, weights: Sequence[int], modulus: int, limits: Limits) -> int | Task:
        if other := self.other(weights, limits):
            return other.start(weights, modulus, limits)
        return self._task(weights)

    def cut(self, weights: Sequence[int], wish: Wish, limits: Limits) -> Task | None:
        if other := self.other(weights, limits):
            return other.cut(weights, wish, limits)
        return self._task(weights)

    def _task(self, weights: Sequence[int]) -> Task:
        factors = self.quotient.factors(weights) or {self.quotient.leaves()[-1]: 0}
        cubes = [list(leaf.cube) for leaf in factors]
        task = branching_task(self.cnf, weights, cubes, (self.seconds, self.memory))
        order, heights, mirror = map(list, self.hint)
        return task._replace(
            factors=list(factors.values()), order=order, heights=heights, mirror=mirror
        )

    def planned(self, leaf: Node, limits: Limits) -> Engine:
        hint = self.hint.within(x >> 1 for x in leaf.literals[::2])
        return self.planners.rest(leaf.form.cnf, hint, limits)

    def count(self, weights: Sequence[int], limits: Limits) -> int:
        if other := self.other(weights, limits):
            return other.count(weights, limits)

        def count(leaf: Node, limits: Limits) -> int:
            own = _own(leaf, weights)
            return self.planned(leaf, limits).count(own, limits) if leaf.literals else 1

        factors = self.quotient.factors(weights)
        counts = limits.map(count, list(factors), limits.threads)
        return sum(factor * n for factor, n in zip(factors.values(), counts, strict=True))

    def passes(self, limits: Limits) -> "_ClassPasses":
        return _ClassPasses(self, limits)

    def plain_passes(self, limits: Limits) -> Passes:
        self._plain = self._plain or self.planners.plain(limits)
        return checked_passes(self._plain, limits)


def _own(leaf: Node, weights: Sequence[int]) -> list[int]:
    return [weights[x] for x in leaf.literals] if weights else []


def _fixed_point(mantissa: float, exponent: float) -> int:
    """Of a number that is 0, or about 1 or more."""
    fraction, shift = math.frexp(mantissa)
    return int(math.ldexp(fraction, _GUARD_BITS)) << max(0, shift + int(exponent))


class _ClassPasses(NamedTuple):
    """Samples and best models tell the members of a class apart, so they have their own plan."""

    classes: Classes
    limits: Limits

    def exact_totals(self, weights: Sequence[int]) -> list[int]:
        if other := self.classes.other(weights, self.limits):
            return checked_passes(other, self.limits).exact_totals(weights)
        return self._totals(weights, lambda passes, own: passes.exact_totals(own), 1)

    def rounded_totals(self, weights: Sequence[int]) -> "memoryview[float]":
        if other := self.classes.other(weights, self.limits):
            return checked_passes(other, self.limits).rounded_totals(weights)

        def fixed_point(passes: Passes, own: Sequence[int]) -> list[int]:
            parts = passes.rounded_totals(own)
            return list(map(_fixed_point, parts[::2], parts[1::2]))

        totals = self._totals(weights, fixed_point, 1 << _GUARD_BITS)
        pairs = ((x / (1 << x.bit_length()), x.bit_length() - _GUARD_BITS) for x in totals)
        return memoryview(array("d", itertools.chain(*pairs)))

    def _totals(
        self, weights: Sequence[int], ask: Callable[[Passes, Sequence[int]], list[int]], one: int
    ) -> list[int]:
        classes, limits = self

        def of_leaf(leaf: Node, limits: Limits) -> list[int]:
            if not leaf.literals:
                return [one]
            totals = ask(classes.planned(leaf, limits).passes(limits), _own(leaf, weights))
            return [*totals, totals[0] + totals[1]]

        # A leaf whose factors cancel in the count still adds to the totals.
        leaves = list(classes.quotient.factors([abs(weight) for weight in weights]))
        found = dict(zip(leaves, limits.map(of_leaf, leaves, limits.threads), strict=True))
        return classes.quotient.totals(
            weights, lambda leaf: found.get(leaf) or [0] * (len(leaf.literals) + 1), limits
        )

    def sample(self, weights: Sequence[int], models: int, seed: int) -> tuple[bytes, bool]:
        return self.classes.plain_passes(self.limits).sample(weights, models, seed)

    def sized(
        self,
        weights: Sequence[int],
        limbs: int,
        sizes: Sequence[int],
        ranks: Sequence[int],
        seed: int,
    ) -> bytes:
        return self.classes.plain_passes(self.limits).sized(weights, limbs, sizes, ranks, seed)

    def best(
        self, weights: Sequence[int], scores: Sequence[int], ranks: Sequence[int]
    ) -> tuple[bytes, int]:
        return self.classes.plain_passes(self.limits).best(weights, scores, ranks)
