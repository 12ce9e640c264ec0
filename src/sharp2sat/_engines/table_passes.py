"""The way down through the tables, within a memory limit.

Three things trade time for memory: tables are computed again instead of kept, marginals are made
from residues, and a few variables are fixed.
"""

import itertools
import math
from array import array
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sharp2sat._base import rates
from sharp2sat._base.limits import Limits
from sharp2sat._engines.lanes import LANE_BITS, LANE_BYTES
from sharp2sat._engines.lengths import weight_bits
from sharp2sat._engines.protocol import Passes, Wish, as_rounded
from sharp2sat._engines.reach import checked_limits, nothing_fits
from sharp2sat._engines.steps import Steps
from sharp2sat._engines.table_descent import (
    NO_WAY,
    SHARE_KEPT,
    Descent,
    Entry,
    Way,
    lanes_down,
)
from sharp2sat._engines.table_lanes import by_primes, in_lanes, seconds_if_chosen
from sharp2sat._engines.table_rounding import ROUNDINGS, WIDE_BYTES, WIDE_SLOWDOWN, bits_of_count
from sharp2sat._engines.tables import Tables
from sharp2sat._kernels import TablePass
from sharp2sat._plans.nodes import Sum
from sharp2sat._plans.size_factors import SizeFactors, colours
from sharp2sat._plans.tasks import Task
from sharp2sat._simplify.assignment import ints

_WORTH_CUTTING = 4  # Times the seconds without a limit.
_WORTH_LANES = 180  # Bits of the count.
_SAMPLING_BITS = 31
_SHORT_SCORE_BITS = 62
# A long score or number of ties: its place on the heap, and its mean share of the weights' bits.
_HEAP_BYTES, _WEIGHT_BITS_PER_BYTE, _LONG_SLOWNESS = 56, 12, 4


_WIDE, _CEILING, _SCORE = Entry(WIDE_BYTES, WIDE_SLOWDOWN), Entry(8, 1.5), Entry(16, 3.0)
_DOUBLE = Entry(12, 0.5)  # A derivative keeps what its sum has lost, for a while.


def _length_for_lanes(tables: Tables, weights: Sequence[int], memory: float, limits: Limits) -> int:
    """A bound on the bits of the totals. It is 0 if they are short, or if no lanes fit."""
    guess = int(sum(tables.bits)) + weight_bits(weights)
    if guess < _WORTH_LANES or not lanes_down(tables, weights, 1, memory, 1):
        return 0
    return bits_of_count(tables, weights, limits)


def division_of_totals(tables: Tables, weights: Sequence[int], wish: Wish, limits: Limits) -> Task:
    """Each part has the totals modulo some primes. Where lanes do not suit, there is one part."""
    if length := _length_for_lanes(tables, weights, wish.memory, limits):
        found = lanes_down(tables, weights, length // LANE_BITS + 1, wish.memory, 1)
        if found and (task := by_primes(tables, weights, length, found[0], wish, limits)):
            return task
    return Task.of(tables.cnf, weights, Sum.over([()], tables.leaf, tables.seconds))


class TablePasses(NamedTuple):
    tables: Tables
    limits: Limits
    passes_over: Callable[[Sum, Limits], Passes]  # For tables that have to be divided.
    # These tables or better ones, for a run that takes so many seconds on these.
    tables_for: Callable[[float, Limits], Tables]

    def choose(self, find: Callable[[Descent, float], Way]) -> tuple[Way, Passes | None]:
        """A way through the whole tables, or else passes over what some cubes leave."""
        tables, limits = self.tables, self.limits
        whole = Descent(tables)
        own = find(whole, limits.memory)
        if own.seconds < math.inf and own.seconds <= _WORTH_CUTTING * find(whole, math.inf).seconds:
            return own, None
        from sharp2sat._engines.table_parts import fixings, without_mirror

        least, chosen = own.seconds, None
        for cubes, largest in itertools.islice(fixings(tables, limits), 1, None):
            descent = Descent(largest)
            seconds = len(cubes) * (find(descent, limits.memory).seconds + largest.setup_seconds)
            floor = len(cubes) * (find(descent, math.inf).seconds + largest.setup_seconds)
            if seconds < least:
                least, chosen = seconds, cubes
            if least <= floor < math.inf:
                break
        if least == math.inf:
            raise nothing_fits(tables.cost, limits)
        if not chosen:
            return own, None
        terms = Sum.over(chosen, without_mirror(tables.leaf), least)
        return own, self.passes_over(terms, checked_limits(tables.cost, least, limits))

    def _kernel(self, way: Way, steps: Steps | None = None) -> TablePass:
        limits = checked_limits(self.tables.cost, way.seconds, self.limits)
        return self.tables.kernel(
            limits, steps or self.tables.whole_steps, way.kept_states, way.passes
        )

    def for_a_run_of(self, seconds: float) -> "TablePasses":
        return self._replace(tables=self.tables_for(seconds, self.limits))

    def exact_totals(self, weights: Sequence[int], by_size: SizeFactors | None = None) -> list[int]:
        if by_size:
            from sharp2sat._engines.table_sizes import totals_by_size

            return totals_by_size(self, weights, by_size)
        if length := _length_for_lanes(self.tables, weights, self.limits.memory, self.limits):
            from sharp2sat._base.residues import primes_for

            primes = primes_for(length, LANE_BYTES, self.limits)
            better = self.for_a_run_of(seconds_if_chosen(self.tables, weights, self.limits))
            if primes and (totals := better._totals_in_lanes(weights, primes)):
                return totals
        way, divided = self.choose(lambda descent, memory: descent.by_residues(weights, memory))
        return divided.exact_totals(weights) if divided else self._totals_by_residues(weights, way)

    def totals_modulo(
        self, weights: Sequence[int], modulus: int, by_size: SizeFactors | None
    ) -> list[int]:
        """For a part of `division_of_totals` or `division_by_size`. They need only be congruent."""
        if by_size:
            from sharp2sat._engines.table_sizes import totals_by_size

            return totals_by_size(self, weights, by_size, modulus)
        from sharp2sat._base.residues import primes_of

        return self._totals_in_lanes(weights, primes_of(modulus)) or self.exact_totals(weights)

    def _totals_in_lanes(self, weights: Sequence[int], primes: Sequence[int]) -> list[int] | None:
        tables, limits, steps = self.tables, self.limits, self.tables.residue_steps(weights)
        if not (found := lanes_down(tables, weights, len(primes), limits.memory, limits.threads)):
            return None
        lanes, way = found
        limits = checked_limits(tables.cost, lanes.seconds, limits)
        way_down = way.kept_states, way.passes
        return in_lanes(tables, steps, weights, primes, lanes, limits, way_down)

    def _totals_by_residues(self, weights: Sequence[int], way: Way) -> list[int]:
        tables, steps = self.tables, self.tables.whole_steps
        limits = checked_limits(tables.cost, way.seconds, self.limits)

        def residues(prime: int, share: Limits) -> list[int]:
            kernel = tables.kernel(share, steps, way.kept_states, way.passes)
            return kernel.totals_modulo(tables.residues(weights, prime), prime)

        # The way down uses one thread, so several primes run at once if all their tables fit.
        need = way.width * steps.states + tables.overhead(steps)
        worth_threads = tables.seconds > 2 * rates.THREAD
        side_by_side = max(1, int(limits.memory * SHARE_KEPT / need)) if worth_threads else 1
        return tables.by_residues(weights, way.width, residues, side_by_side, limits)

    def rounded_totals(self, weights: Sequence[int]) -> "memoryview[float]":
        steps = self.tables.residue_steps(weights)
        descent = Descent(self.tables, steps)
        memory = min(descent.frugal_memory(_DOUBLE), self.limits.memory)
        way = descent.way(_DOUBLE, memory, derivatives=True)
        roomy = way is not NO_WAY and way.passes <= _WORTH_CUTTING
        if roomy and (found := self._kernel(way, steps).in_doubles(weights, ROUNDINGS, True)):
            totals = array("d", found)
            self.tables.complete_by_mirror(steps, totals, 2)
            return memoryview(totals)

        def find(descent: Descent, memory: float) -> Way:
            way = descent.way(_WIDE, memory, derivatives=True)
            tight = way.seconds > _WORTH_CUTTING * descent.way(_WIDE, math.inf, True).seconds
            return min(way, descent.by_residues(weights, memory)) if tight else way

        way, divided = self.choose(find)
        if divided:
            return divided.rounded_totals(weights)
        if way.width:
            return as_rounded(self._totals_by_residues(weights, way))
        return self._kernel(way).in_wide_numbers(weights, True)

    def sample(self, weights: Sequence[int], models: int, seed: int) -> tuple[bytes, bool]:
        way, divided = self.choose(lambda descent, memory: descent.way(_CEILING, memory))
        if divided:
            return divided.sample(weights, models, seed)
        return self._kernel(way).sample(weights, models, seed, _SAMPLING_BITS)

    def sized(
        self,
        weights: Sequence[int],
        limbs: int,
        sizes: Sequence[int],
        ranks: Sequence[int],
        seed: int,
    ) -> bytes:
        def find(descent: Descent, memory: float) -> Way:
            # The entries' length varies from table to table, so their mean at the peak is taken.
            steps = descent.tables.steps_for(weights)
            length = steps.memory / descent.tables.residue_steps(weights).memory
            return descent.way(Entry(8 * length, length), memory)

        way, divided = self.choose(find)
        if divided:
            return divided.sized(weights, limbs, sizes, ranks, seed)
        return self._kernel(way).sized(weights, limbs, ints(sizes), ranks, seed)

    def best(
        self,
        weights: Sequence[int],
        scores: Sequence[int],
        ranks: Sequence[int],
        seed: int | None = None,
    ) -> tuple[bytes, int]:
        entry = _scored_entry(weights, scores)
        way, divided = self.choose(lambda descent, memory: descent.way(entry, memory))
        return (divided or self._kernel(way)).best(weights, scores, ranks, seed)

    def best_totals(self, weights: Sequence[int], scores: Sequence[int]) -> list[int]:
        entry = _scored_entry(weights, scores)
        way, divided = self.choose(lambda descent, memory: descent.way(entry, memory, True))
        return (divided or self._kernel(way)).best_totals(weights, scores)

    def levels(
        self, weights: Sequence[int], scores: Sequence[int], most: int
    ) -> list[tuple[int, int]]:
        size, slowness = _scored_entry(weights, scores)
        entry = Entry(most * (size + 8), most * slowness)  # Its ties begin as two words.
        alike = colours(weights, scores) if scores else weights
        way, divided = self.choose(lambda descent, memory: descent.forward(entry, memory, alike))
        whole = divided or self._kernel(way, self.tables.residue_steps(alike))
        return whole.levels(weights, scores, most)

    def size_range(self, weights: Sequence[int], sizes: Sequence[int]) -> tuple[int, int]:
        """Of the models whose weight is not 0. If there are none, the least is above the most."""
        quiet = self._replace(limits=self.limits.share(0, 0))
        allowed = [1 if weight else 0 for weight in weights]
        if not (largest := quiet.levels(allowed, sizes, 1)):
            return 1, 0
        # With each variable's two sizes exchanged, the smallest model has the best score.
        smallest = quiet.levels(allowed, [sizes[x ^ 1] for x in range(len(sizes))], 1)
        return sum(sizes) - smallest[0][0], largest[0][0]


def _scored_entry(weights: Sequence[int], scores: Sequence[int]) -> Entry:
    """Long sums outgrow their words, as do products of weights, whether as scores or as ties."""
    sum_bits = sum(scores).bit_length()
    if scores and max(weights) == 1 and sum_bits <= _SHORT_SCORE_BITS:
        return _SCORE
    digits = weight_bits(weights) / _WEIGHT_BITS_PER_BYTE + sum_bits / 8
    return Entry(_SCORE.size + _HEAP_BYTES + digits, _LONG_SLOWNESS * _SCORE.slowness)
