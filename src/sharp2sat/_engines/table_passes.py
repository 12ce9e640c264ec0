"""The way down through the tables, within a memory limit.

Three things trade time for memory: tables are computed again instead of kept, marginals are made
from residues, and a few variables are fixed.
"""

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._engines.lengths import weight_bits
from sharp2sat._engines.protocol import Passes, as_rounded
from sharp2sat._engines.reach import checked_limits, nothing_fits
from sharp2sat._engines.steps import MOST_STATES, NO_MIRROR, WIDTHS, holdings
from sharp2sat._engines.tables import FILL, Tables
from sharp2sat._kernels import TablePass
from sharp2sat._plans.nodes import Sum
from sharp2sat._simplify.assignment import ints

_SHARE_KEPT = 0.3  # Of the memory, where that is plenty.
_PLENTY = 16  # Tables, with which a few passes do.
_DERIVATIVES = 3  # The time of the way down with derivatives, in passes.
_WORTH_CUTTING = 4  # Times the seconds without a limit.
_SAMPLING_BITS = 31
_SECONDS_PER_STATE = 1e-8  # With entries of one word, at most.
# Bytes of an entry, and the time of a pass beside that of a count in residues.
_ROUNDED, _CEILING, _SCORE = (16, 2.5), (8, 1.5), (16, 3.0)


class _Way(NamedTuple):
    seconds: float
    kept_states: float = 0
    passes: float = 1
    width: int = 0  # Of the residues, if it uses any.


_NO_WAY = _Way(math.inf)


class _Descent:
    """What the way down through some tables takes."""

    def __init__(self, tables: Tables) -> None:
        self.tables, self.steps = tables, tables.whole_steps

    @functools.cached_property
    def _working_states(self) -> tuple[float, float]:
        """Those that exist at once: without derivatives, and with them."""
        layout, tops = self.tables.layout, self.steps.tops
        sizes = map(layout.states().__getitem__, tops)
        found = list(holdings(layout.firsts(), tops, sizes, NO_MIRROR))
        peak = max(held for held, _ in found)
        # A step's derivatives meet its children's tables, or wait while those are made again.
        return peak, max(held + max(children, peak - children) for held, children in found)

    def way(self, entry: tuple[float, float], memory: float, derivatives: bool = False) -> _Way:
        steps, (entry_bytes, slowness) = self.steps, entry
        room = (FILL * memory - self.tables.overhead(steps)) / entry_bytes
        kept, passes = steps.states, 1.0
        if steps.states > _SHARE_KEPT * room:
            free = room - self._working_states[derivatives]
            if free < 0:
                return _NO_WAY
            kept = min(free, max(_SHARE_KEPT * room, _PLENTY * steps.largest))
            passes = _passes(steps.states / steps.largest, int(kept / steps.largest))
        if steps.largest > MOST_STATES:
            return _NO_WAY
        # The steps' seconds are for exact numbers.
        seconds = slowness * min(steps.seconds, _SECONDS_PER_STATE * steps.states)
        return _Way(seconds * (passes + _DERIVATIVES * derivatives), kept, passes + derivatives)

    def by_residues(self, weights: Sequence[int], memory: float) -> _Way:
        bits = sum(self.tables.bits) + weight_bits(weights)
        ways = ((width, self.way((width, 1), memory, derivatives=True)) for width in WIDTHS)
        return min(
            way._replace(seconds=way.seconds * (1 + bits / (8 * width - 2)), width=width)
            for width, way in ways
        )


def _passes(tables: float, places: int) -> float:
    """Over so many tables with room for so many; see `next_stop` in `tables/run.hpp`."""
    places = min(places + 1, _PLENTY)
    most = next(r for r in itertools.count(1) if math.comb(places + r, r) >= tables)
    return max(1, most * places / (places + 1))


class TablePasses(NamedTuple):
    tables: Tables
    limits: Limits
    passes_over: Callable[[Sum, Limits], Passes]  # For tables that have to be divided.

    def _choose(self, find: Callable[[_Descent, float], _Way]) -> tuple[_Way, Passes | None]:
        """A way through the whole tables, or else passes over what some cubes leave."""
        tables, limits, passes_over = self
        whole = _Descent(tables)
        own = find(whole, limits.memory)
        if own.seconds <= _WORTH_CUTTING * find(whole, math.inf).seconds < math.inf:
            return own, None
        from sharp2sat._engines.table_parts import fixings, without_mirror

        least, chosen = own.seconds, None
        for cubes, largest in itertools.islice(fixings(tables, limits), 1, None):
            descent = _Descent(largest)
            seconds, floor = (
                len(cubes) * (find(descent, memory).seconds + largest.setup_seconds)
                for memory in (limits.memory, math.inf)
            )
            if seconds < least:
                least, chosen = seconds, cubes
            if least <= floor < math.inf:
                break
        if least == math.inf:
            raise nothing_fits(tables.cost, limits)
        if not chosen:
            return own, None
        terms = Sum.over(chosen, without_mirror(tables.leaf), least)
        return own, passes_over(terms, checked_limits(tables.cost, least, limits))

    def _kernel(self, way: _Way) -> TablePass:
        limits = checked_limits(self.tables.cost, way.seconds, self.limits)
        return self.tables.kernel(limits, self.tables.whole_steps, way.kept_states, way.passes)

    def exact_totals(self, weights: Sequence[int]) -> list[int]:
        way, divided = self._choose(lambda descent, memory: descent.by_residues(weights, memory))
        return divided.exact_totals(weights) if divided else self._totals_by_residues(weights, way)

    def _totals_by_residues(self, weights: Sequence[int], way: _Way) -> list[int]:
        tables, steps = self.tables, self.tables.whole_steps
        limits = checked_limits(tables.cost, way.seconds, self.limits)

        def residues(prime: int, share: Limits) -> list[int]:
            kernel = tables.kernel(share, steps, way.kept_states, way.passes)
            return kernel.totals_modulo(tables.residues(weights, prime), prime)

        # The way down uses one thread, so several primes run at once if all their tables fit.
        need = way.width * steps.states + tables.overhead(steps)
        side_by_side = max(1, int(limits.memory * _SHARE_KEPT / need) * (tables.seconds > 0.002))
        return tables.by_residues(weights, way.width, residues, side_by_side, limits)

    def rounded_totals(self, weights: Sequence[int]) -> "memoryview[float]":
        def find(descent: _Descent, memory: float) -> _Way:
            way = descent.way(_ROUNDED, memory, derivatives=True)
            tight = way.seconds > _WORTH_CUTTING * descent.way(_ROUNDED, math.inf, True).seconds
            return min(way, descent.by_residues(weights, memory)) if tight else way

        way, divided = self._choose(find)
        if divided or not way.width:
            return (divided or self._kernel(way)).rounded_totals(weights)
        return as_rounded(self._totals_by_residues(weights, way))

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
            return descent.way((8 * length, length), memory)

        way, divided = self._choose(find)
        if divided:
            return divided.sized(weights, limbs, sizes, ranks, seed)
        return self._kernel(way).sized(weights, limbs, ints(sizes), ranks, seed)

    def best(
        self, weights: Sequence[int], scores: Sequence[int], ranks: Sequence[int]
    ) -> tuple[bytes, int]:
        """Products of weights, and the ties among them, may outgrow their words."""
        entry = _SCORE if scores else (_SCORE[0] + 48 + weight_bits(weights) / 12, 4 * _SCORE[1])
        way, divided = self._choose(lambda descent, memory: descent.way(entry, memory))
        return (divided or self._kernel(way)).best(weights, scores, ranks)
