"""What the way down through the tables takes, if they are computed again instead of kept."""

import functools
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

from sharp2sat._engines.lanes import LANE_BYTES, Lanes
from sharp2sat._engines.lengths import weight_bits
from sharp2sat._engines.steps import MOST_STATES, NO_MIRROR, WIDTHS, Steps, holdings
from sharp2sat._engines.table_lanes import lanes_for
from sharp2sat._engines.tables import FILL, Tables

SHARE_KEPT = 0.3  # Of the memory, where that is plenty.
_PLENTY = 16  # Tables, with which a few passes do.
_SMALL_MEMORY = 1 << 26
_FEW = 4  # Tables, with which lanes are still quicker than single words.
_DERIVATIVES = 3  # The time of the way down with derivatives, in passes.
_SECONDS_PER_STATE = 1e-8  # With entries of one word, at most.
_COPIES_OF_TOTALS = 3  # In lanes, as the kernel's integers, and as Python's.


class Entry(NamedTuple):
    size: float  # In bytes.
    slowness: float  # The time of a pass beside that of a count in residues.


class Way(NamedTuple):
    seconds: float
    kept_states: float = 0
    passes: float = 1
    width: int = 0  # Of the residues, if it uses any.


NO_WAY = Way(math.inf)


class Descent:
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

    def way(self, entry: Entry, memory: float, derivatives: bool = False) -> Way:
        steps, (entry_bytes, slowness) = self.steps, entry
        room = (FILL * memory - self.tables.overhead(steps)) / entry_bytes
        kept, passes = steps.states, 1.0
        if steps.states > SHARE_KEPT * room:
            without, with_derivatives = self._working_states
            free = room - (with_derivatives if derivatives else without)
            if free < 0:
                return NO_WAY
            kept = min(free, max(SHARE_KEPT * room, _PLENTY * steps.largest))
            passes = _passes(steps.states / steps.largest, int(kept / steps.largest))
        if steps.largest > MOST_STATES:
            return NO_WAY
        # The steps' seconds are for exact numbers.
        seconds = slowness * min(steps.seconds, _SECONDS_PER_STATE * steps.states)
        if derivatives:
            return Way(seconds * (passes + _DERIVATIVES), kept, passes + 1)
        return Way(seconds * passes, kept, passes)

    def frugal_memory(self, entry: Entry) -> float:
        """Tables are computed again sooner than the system supplies more fresh memory for them."""
        kept = 2 * _PLENTY * entry.size * self.steps.largest
        return self.tables.overhead(self.steps) + kept + _SMALL_MEMORY

    def forward(self, entry: Entry, memory: float, colours: Sequence[int]) -> Way:
        """For a pass that never comes down. It takes a mirror that keeps the literals' colours."""
        steps = self.tables.residue_steps(colours)
        if not self.tables.fits(steps.in_words_of(entry.size), memory):
            return NO_WAY
        return Way(entry.slowness * steps.seconds)

    def by_residues(self, weights: Sequence[int], memory: float) -> Way:
        bits = sum(self.tables.bits) + weight_bits(weights)
        ways = ((width, self.way(Entry(width, 1), memory, derivatives=True)) for width in WIDTHS)
        return min(
            way._replace(seconds=way.seconds * (1 + bits / (8 * width - 2)), width=width)
            for width, way in ways
        )


def _passes(tables: float, places: int) -> float:
    """Over so many tables with room for so many; see `next_stop` in `tables/traversal.cpp`."""
    places = min(places + 1, _PLENTY)
    most = next(r for r in itertools.count(1) if math.comb(places + r, r) >= tables)
    return max(1, most * places / (places + 1))


def lanes_down(
    tables: Tables, weights: Sequence[int], primes: int, memory: float, threads: int
) -> tuple[Lanes, Way] | None:
    """Lanes with the seconds of the totals. None if they leave too little room for kept tables."""
    steps = tables.residue_steps(weights)
    totals = _COPIES_OF_TOTALS * 2 * tables.cnf.variables
    for kept in (_PLENTY, _FEW):
        held = min(steps.states, kept * steps.largest) + _DERIVATIVES * steps.memory / 8
        if lanes := lanes_for(tables, steps, weights, primes, memory, threads, held + totals):
            break
    else:
        return None
    entry = Entry(LANE_BYTES * lanes.per_pass, 1)
    room = memory / lanes.side_by_side - entry.size * (totals + len(set(weights)))
    descent = Descent(tables, steps)
    way = descent.way(entry, min(room, descent.frugal_memory(entry)), derivatives=True)
    if way is NO_WAY:  # Many tables wait at once.
        way = descent.way(entry, room, derivatives=True)
    if way is NO_WAY:
        return None
    return lanes._replace(seconds=lanes.seconds * (way.passes + _DERIVATIVES)), way
