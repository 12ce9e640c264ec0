"""The way down through the tables, within a memory limit.

Three things trade time for memory: tables are computed again instead of kept, marginals are made
from residues, and a few variables are fixed.
"""

import functools
import itertools
import math
from array import array
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sharp2sat._base import rates
from sharp2sat._base.limits import Limits
from sharp2sat._engines.lengths import weight_bits
from sharp2sat._engines.protocol import Passes, Wish, as_rounded
from sharp2sat._engines.reach import checked_limits, nothing_fits
from sharp2sat._engines.steps import MOST_STATES, NO_MIRROR, WIDTHS, Steps, holdings
from sharp2sat._engines.table_lanes import (
    LANE_BITS,
    LANE_BYTES,
    Lanes,
    by_primes,
    in_lanes,
    lanes_for,
)
from sharp2sat._engines.table_rounding import ROUNDINGS, WIDE_BYTES, WIDE_SLOWDOWN, bits_of_count
from sharp2sat._engines.tables import FILL, Tables
from sharp2sat._kernels import TablePass
from sharp2sat._plans.nodes import Sum
from sharp2sat._plans.tasks import Task
from sharp2sat._simplify.assignment import ints

_SHARE_KEPT = 0.3  # Of the memory, where that is plenty.
_PLENTY = 16  # Tables, with which a few passes do.
_DERIVATIVES = 3  # The time of the way down with derivatives, in passes.
_WORTH_CUTTING = 4  # Times the seconds without a limit.
_SMALL_MEMORY = 1 << 26
_WORTH_LANES = 180  # Bits of the count.
_SAMPLING_BITS = 31
_SECONDS_PER_STATE = 1e-8  # With entries of one word, at most.
_COPIES_OF_TOTALS = 3  # In lanes, as the kernel's integers, and as Python's.
_SHORT_SCORE_BITS = 62
# A long score or number of ties: its place on the heap, and its mean share of the weights' bits.
_HEAP_BYTES, _WEIGHT_BITS_PER_BYTE, _LONG_SLOWNESS = 56, 12, 4


class _Entry(NamedTuple):
    size: float  # In bytes.
    slowness: float  # The time of a pass beside that of a count in residues.


_WIDE, _CEILING, _SCORE = _Entry(WIDE_BYTES, WIDE_SLOWDOWN), _Entry(8, 1.5), _Entry(16, 3.0)
_DOUBLE = _Entry(12, 0.5)  # A derivative keeps what its sum has lost, for a while.


class _Way(NamedTuple):
    seconds: float
    kept_states: float = 0
    passes: float = 1
    width: int = 0  # Of the residues, if it uses any.


_NO_WAY = _Way(math.inf)


class _Descent:
    """What the way down through some tables takes."""

    def __init__(self, tables: Tables, steps: Steps | None = None) -> None:
        self.tables, self.steps = tables, steps or tables.whole_steps

    @functools.cached_property
    def _working_states(self) -> tuple[float, float]:
        """Those that exist at once: without derivatives, and with them."""
        layout, tops = self.tables.layout, self.steps.tops
        sizes = map(layout.states().__getitem__, tops)
        found = list(holdings(layout.firsts(), tops, sizes, NO_MIRROR))
        peak = max(held for held, _ in found)
        source, _ = self.steps.mirrored
        pinned = layout.states()[source] if source >= 0 else 0
        # A step's derivatives meet its children's tables, or wait while those are made again.
        return peak, pinned + max(held + max(children, peak - children) for held, children in found)

    def way(self, entry: _Entry, memory: float, derivatives: bool = False) -> _Way:
        steps, (entry_bytes, slowness) = self.steps, entry
        room = (FILL * memory - self.tables.overhead(steps)) / entry_bytes
        kept, passes = steps.states, 1.0
        if steps.states > _SHARE_KEPT * room:
            without, with_derivatives = self._working_states
            free = room - (with_derivatives if derivatives else without)
            if free < 0:
                return _NO_WAY
            kept = min(free, max(_SHARE_KEPT * room, _PLENTY * steps.largest))
            passes = _passes(steps.states / steps.largest, int(kept / steps.largest))
        if steps.largest > MOST_STATES:
            return _NO_WAY
        # The steps' seconds are for exact numbers.
        seconds = slowness * min(steps.seconds, _SECONDS_PER_STATE * steps.states)
        if derivatives:
            return _Way(seconds * (passes + _DERIVATIVES), kept, passes + 1)
        return _Way(seconds * passes, kept, passes)

    def forward(self, entry: _Entry, memory: float) -> _Way:
        """For a pass that never comes down."""
        steps = self.tables.residue_steps(None)
        if not self.tables.fits(steps.in_words_of(entry.size), memory):
            return _NO_WAY
        return _Way(entry.slowness * steps.seconds)

    def by_residues(self, weights: Sequence[int], memory: float) -> _Way:
        bits = sum(self.tables.bits) + weight_bits(weights)
        ways = ((width, self.way(_Entry(width, 1), memory, derivatives=True)) for width in WIDTHS)
        return min(
            way._replace(seconds=way.seconds * (1 + bits / (8 * width - 2)), width=width)
            for width, way in ways
        )


def _passes(tables: float, places: int) -> float:
    """Over so many tables with room for so many; see `next_stop` in `tables/traversal.cpp`."""
    places = min(places + 1, _PLENTY)
    most = next(r for r in itertools.count(1) if math.comb(places + r, r) >= tables)
    return max(1, most * places / (places + 1))


def _lanes_down(
    tables: Tables, weights: Sequence[int], primes: int, memory: float, threads: int
) -> tuple[Lanes, _Way] | None:
    """Lanes with the seconds of the totals. None if they leave too little room for kept tables."""
    steps = tables.residue_steps(weights)
    held = min(steps.states, _PLENTY * steps.largest) + _DERIVATIVES * steps.memory / 8
    totals = _COPIES_OF_TOTALS * 2 * tables.cnf.variables
    if not (lanes := lanes_for(tables, steps, weights, primes, memory, threads, held + totals)):
        return None
    entry = _Entry(LANE_BYTES * lanes.per_pass, 1)
    room = memory / lanes.side_by_side - entry.size * (totals + len(set(weights)))
    way = _Descent(tables, steps).way(entry, room, derivatives=True)
    if way is _NO_WAY:
        return None
    return lanes._replace(seconds=lanes.seconds * (way.passes + _DERIVATIVES)), way


def _length_for_lanes(tables: Tables, weights: Sequence[int], memory: float, limits: Limits) -> int:
    """A bound on the bits of the totals. It is 0 if they are short, or if no lanes fit."""
    guess = int(sum(tables.bits)) + weight_bits(weights)
    if guess < _WORTH_LANES or not _lanes_down(tables, weights, 1, memory, 1):
        return 0
    return bits_of_count(tables, weights, limits)


def division_of_totals(tables: Tables, weights: Sequence[int], wish: Wish, limits: Limits) -> Task:
    """Each part has the totals modulo some primes. Where lanes do not suit, there is one part."""
    if length := _length_for_lanes(tables, weights, wish.memory, limits):
        found = _lanes_down(tables, weights, length // LANE_BITS + 1, wish.memory, 1)
        if found and (task := by_primes(tables, weights, length, found[0], wish, limits)):
            return task
    return Task.of(tables.cnf, weights, Sum.over([()], tables.leaf, tables.seconds))


class TablePasses(NamedTuple):
    tables: Tables
    limits: Limits
    passes_over: Callable[[Sum, Limits], Passes]  # For tables that have to be divided.
    # These tables or better ones, for weights that make a pass long.
    tables_for: Callable[[Sequence[int], Limits], Tables]

    def _choose(self, find: Callable[[_Descent, float], _Way]) -> tuple[_Way, Passes | None]:
        """A way through the whole tables, or else passes over what some cubes leave."""
        tables, limits = self.tables, self.limits
        whole = _Descent(tables)
        own = find(whole, limits.memory)
        if own.seconds < math.inf and own.seconds <= _WORTH_CUTTING * find(whole, math.inf).seconds:
            return own, None
        from sharp2sat._engines.table_parts import fixings, without_mirror

        least, chosen = own.seconds, None
        for cubes, largest in itertools.islice(fixings(tables, limits), 1, None):
            descent = _Descent(largest)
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

    def _kernel(self, way: _Way, steps: Steps | None = None) -> TablePass:
        limits = checked_limits(self.tables.cost, way.seconds, self.limits)
        return self.tables.kernel(
            limits, steps or self.tables.whole_steps, way.kept_states, way.passes
        )

    def exact_totals(self, weights: Sequence[int]) -> list[int]:
        if length := _length_for_lanes(self.tables, weights, self.limits.memory, self.limits):
            from sharp2sat._base.residues import primes_for

            primes = primes_for(length, LANE_BYTES, self.limits)
            better = self._replace(tables=self.tables_for(weights, self.limits))
            if primes and (totals := better._totals_in_lanes(weights, primes)):
                return totals
        way, divided = self._choose(lambda descent, memory: descent.by_residues(weights, memory))
        return divided.exact_totals(weights) if divided else self._totals_by_residues(weights, way)

    def totals_modulo(self, weights: Sequence[int], modulus: int) -> list[int]:
        """For a part of `division_of_totals`. They need only be congruent."""
        from sharp2sat._base.residues import primes_of

        return self._totals_in_lanes(weights, primes_of(modulus)) or self.exact_totals(weights)

    def _totals_in_lanes(self, weights: Sequence[int], primes: Sequence[int]) -> list[int] | None:
        tables, limits, steps = self.tables, self.limits, self.tables.residue_steps(weights)
        if not (found := _lanes_down(tables, weights, len(primes), limits.memory, limits.threads)):
            return None
        lanes, way = found
        limits = checked_limits(tables.cost, lanes.seconds, limits)
        way_down = way.kept_states, way.passes
        return in_lanes(tables, steps, weights, primes, lanes, limits, way_down)

    def _totals_by_residues(self, weights: Sequence[int], way: _Way) -> list[int]:
        tables, steps = self.tables, self.tables.whole_steps
        limits = checked_limits(tables.cost, way.seconds, self.limits)

        def residues(prime: int, share: Limits) -> list[int]:
            kernel = tables.kernel(share, steps, way.kept_states, way.passes)
            return kernel.totals_modulo(tables.residues(weights, prime), prime)

        # The way down uses one thread, so several primes run at once if all their tables fit.
        need = way.width * steps.states + tables.overhead(steps)
        worth_threads = tables.seconds > 2 * rates.THREAD
        side_by_side = max(1, int(limits.memory * _SHARE_KEPT / need)) if worth_threads else 1
        return tables.by_residues(weights, way.width, residues, side_by_side, limits)

    def rounded_totals(self, weights: Sequence[int]) -> "memoryview[float]":
        steps = self.tables.residue_steps(weights)
        # Doubles are computed again sooner than the system supplies fresh memory for them.
        frugal = (
            self.tables.overhead(steps) + 2 * _PLENTY * _DOUBLE.size * steps.largest + _SMALL_MEMORY
        )
        way = _Descent(self.tables, steps).way(
            _DOUBLE, min(frugal, self.limits.memory), derivatives=True
        )
        roomy = way is not _NO_WAY and way.passes <= _WORTH_CUTTING
        if roomy and (found := self._kernel(way, steps).in_doubles(weights, ROUNDINGS, True)):
            totals = array("d", found)
            self.tables.complete_by_mirror(steps, totals, 2)
            return memoryview(totals)

        def find(descent: _Descent, memory: float) -> _Way:
            way = descent.way(_WIDE, memory, derivatives=True)
            tight = way.seconds > _WORTH_CUTTING * descent.way(_WIDE, math.inf, True).seconds
            return min(way, descent.by_residues(weights, memory)) if tight else way

        way, divided = self._choose(find)
        if divided:
            return divided.rounded_totals(weights)
        if way.width:
            return as_rounded(self._totals_by_residues(weights, way))
        return self._kernel(way).in_wide_numbers(weights, True)

    def sample(self, weights: Sequence[int], models: int, seed: int) -> tuple[bytes, bool]:
        way, divided = self._choose(lambda descent, memory: descent.way(_CEILING, memory))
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
        def find(descent: _Descent, memory: float) -> _Way:
            # The entries' length varies from table to table, so their mean at the peak is taken.
            steps = descent.tables.steps_for(weights)
            length = steps.memory / descent.tables.residue_steps(weights).memory
            return descent.way(_Entry(8 * length, length), memory)

        way, divided = self._choose(find)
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
        way, divided = self._choose(lambda descent, memory: descent.way(entry, memory))
        return (divided or self._kernel(way)).best(weights, scores, ranks, seed)

    def best_totals(self, weights: Sequence[int], scores: Sequence[int]) -> list[int]:
        entry = _scored_entry(weights, scores)
        way, divided = self._choose(lambda descent, memory: descent.way(entry, memory, True))
        return (divided or self._kernel(way)).best_totals(weights, scores)

    def levels(
        self, weights: Sequence[int], scores: Sequence[int], most: int
    ) -> list[tuple[int, int]]:
        size, slowness = _scored_entry(weights, scores)
        entry = _Entry(most * (size + 8), most * slowness)  # Its ties begin as two words.
        way, divided = self._choose(lambda descent, memory: descent.forward(entry, memory))
        return (divided or self._kernel(way, self.tables.residue_steps(None))).levels(
            weights, scores, most
        )


def _scored_entry(weights: Sequence[int], scores: Sequence[int]) -> _Entry:
    """Long sums outgrow their words, as do products of weights, whether as scores or as ties."""
    sum_bits = sum(scores).bit_length()
    if scores and max(weights) == 1 and sum_bits <= _SHORT_SCORE_BITS:
        return _SCORE
    digits = weight_bits(weights) / _WEIGHT_BITS_PER_BYTE + sum_bits / 8
    return _Entry(_SCORE.size + _HEAP_BYTES + digits, _LONG_SLOWNESS * _SCORE.slowness)
