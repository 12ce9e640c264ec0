"""The way back through classes. Only marginals can use them, as means over orbits."""

import itertools
import math
from array import array
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._base.threads import run_each
from sharp2sat._engines.protocol import Passes
from sharp2sat._plans.nodes import Term, Unplanned
from sharp2sat._plans.size_factors import SizeFactors, colours
from sharp2sat._runs.sum_passes import Planner
from sharp2sat._symmetry.quotient import Node, Quotient

_GUARD_BITS = 96  # Of rounded totals, below the point.


def _own(leaf: Node, weights: Sequence[int]) -> list[int]:
    return [weights[x] for x in leaf.literals] if weights else []


def _fixed_point(mantissa: float, exponent: float) -> int:
    """Of a number that is 0, or about 1 or more."""
    fraction, shift = math.frexp(mantissa)
    return int(math.ldexp(fraction, _GUARD_BITS)) << max(0, shift + int(exponent))


class ClassPasses(NamedTuple):
    quotient: Quotient
    node: Unplanned  # For each class's residual formula.
    planned: Planner
    # Other passes, for weights that tell apart what has been merged; None if they do not.
    for_weights: Callable[[Sequence[int]], Passes | None]
    without_classes: Callable[[], Passes]  # Samples and best models tell a class's members apart.
    limits: Limits

    def exact_totals(self, weights: Sequence[int], by_size: SizeFactors | None = None) -> list[int]:
        if other := self.for_weights(colours(weights, by_size.sizes) if by_size else weights):
            return other.exact_totals(weights, by_size)
        return self._totals(weights, by_size, lambda passes, *own: passes.exact_totals(*own), 1)

    def rounded_totals(self, weights: Sequence[int]) -> "memoryview[float]":
        if other := self.for_weights(weights):
            return other.rounded_totals(weights)

        def fixed_point(passes: Passes, own: Sequence[int], _: SizeFactors | None) -> list[int]:
            parts = passes.rounded_totals(own)
            return list(map(_fixed_point, parts[::2], parts[1::2]))

        totals = self._totals(weights, None, fixed_point, 1 << _GUARD_BITS)
        pairs = ((x / (1 << x.bit_length()), x.bit_length() - _GUARD_BITS) for x in totals)
        return memoryview(array("d", itertools.chain(*pairs)))

    def _totals(
        self,
        weights: Sequence[int],
        by_size: SizeFactors | None,
        ask: Callable[[Passes, Sequence[int], SizeFactors | None], list[int]],
        one: int,
    ) -> list[int]:
        quotient, limits = self.quotient, self.limits.for_parts()
        sizes = by_size.sizes if by_size else ()
        settled_sizes = quotient.settled_sizes(sizes)

        def of_leaf(leaf: Node, limits: Limits) -> dict[int, list[int]]:
            """By the size that is settled above it: its totals, and then its count."""
            if not leaf.literals:
                factors = by_size.factors if by_size else {0: one}
                return {settled: [factors.get(settled, 0)] for settled in settled_sizes[leaf]}
            node = Term(leaf.cube, self.node).within(x >> 1 for x in leaf.literals[::2])
            passes, found = self.planned(leaf.form.cnf, node, limits).passes(limits), {}
            for settled in settled_sizes[leaf]:
                own_sizes = by_size and by_size.after(settled, _own(leaf, sizes))
                totals = ask(passes, _own(leaf, weights), own_sizes)
                found[settled] = [*totals, totals[0] + totals[1]]
            return found

        # A leaf whose factors cancel in the count still adds to the totals.
        leaves = list(quotient.factors([abs(weight) for weight in weights]))
        found = dict(zip(leaves, run_each(of_leaf, leaves, limits.threads, limits), strict=True))

        def known(leaf: Node, settled: int) -> list[int]:
            return found[leaf][settled] if leaf in found else [0] * (len(leaf.literals) + 1)

        return quotient.totals(weights, sizes, known, limits)

    def sample(self, weights: Sequence[int], models: int, seed: int) -> tuple[bytes, bool]:
        return self.without_classes().sample(weights, models, seed)

    def sized(
        self,
        weights: Sequence[int],
        limbs: int,
        sizes: Sequence[int],
        ranks: Sequence[int],
        seed: int,
    ) -> bytes:
        return self.without_classes().sized(weights, limbs, sizes, ranks, seed)

    def best(
        self,
        weights: Sequence[int],
        scores: Sequence[int],
        ranks: Sequence[int],
        seed: int | None = None,
    ) -> tuple[bytes, int]:
        return self.without_classes().best(weights, scores, ranks, seed)

    def best_totals(self, weights: Sequence[int], scores: Sequence[int]) -> list[int]:
        return self.without_classes().best_totals(weights, scores)

    def levels(
        self, weights: Sequence[int], scores: Sequence[int], most: int
    ) -> list[tuple[int, int]]:
        return self.without_classes().levels(weights, scores, most)
