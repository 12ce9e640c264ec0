"""The cost model of the table engine, and the grouping of tree nodes into steps that it favours."""

import bisect
import functools
import heapq
import itertools
import math
from array import array
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from sharp2sat._base import rates
from sharp2sat._kernels import Cnf, Graph, Layout, StripLayout

LIMB_BITS = 64
_CACHED_NODES, _UNCACHED = 15_000, 10  # Larger diagrams miss the cache, and are this much slower.
_UNROLLED_LIMBS = 11  # Longer products take a general loop, and miss the cache.

_ALL_MISSED = _CACHED_NODES * (_UNCACHED - 1)
# A step's lengths, each with its usual number of terms.
_TERMS = [(length, 2 * 1.7 ** (length - 1)) for length in range(1, 7)]
_FUSED_FROM_STATES, _STEPS_WEIGHED = 300, 40
_BYTES_PER_LINK, _BYTES_PER_ROUTED_NODE, _BYTES_PER_VISIT = 12, 900, 2500
MOST_STATES = 2**32 - 1  # Ranks are 32-bit.
NO_MIRROR = -1, -1
WIDTHS = 8, 4, 2  # The bytes that a residue may have.
_SPARE_BITS = 9  # For the sum of a step's terms.
_NOT_UNROLLED = 1.8  # Times the cost of an unrolled product.
_OVERSIZED = 8  # Times the cost of storing, for a table that would have to be divided.


class Steps(NamedTuple):
    """A step sums out a chain of nodes in one pass, and stores only the table of the top one."""

    tops: memoryview
    seconds: float
    states: float  # In all stored tables.
    largest: float
    memory: float  # Bytes of the tables that exist at once.
    route_bytes: float
    states_after: list[float]  # Running totals, step by step.
    seconds_after: list[float]
    links: float  # The pairs of a state and a term, in all steps.
    route_seconds: float  # The part of the time that does not grow with the numbers.
    mirrored: tuple[int, int]  # The second node's table is the first's.

    def in_words_of(self, width: float) -> "Steps":
        """For steps that were chosen for entries of 8 bytes."""
        return self._replace(memory=self.memory * width / 8)

    def share_done(self, states: float) -> float:
        """Of the time, once so many states have been filled."""
        step = bisect.bisect_right(self.states_after, states)
        return self.seconds_after[step - 1] / self.seconds_after[-1] if step else 0


def choose_steps(
    layout: Layout | StripLayout,
    bits: Sequence[float],
    mirrored: tuple[int, int] = NO_MIRROR,
    vectors: int = 0,
) -> Steps:
    """The cheapest steps. `bits` says how much each variable lengthens the numbers. If the
    entries are so many `vectors` of lanes instead, storing a table costs more beside reading it."""
    firsts, visits = layout.firsts().tolist(), layout.visits().tolist()
    states, pairs = list(layout.states()), list(layout.pairs())
    sums = [0.0, *itertools.accumulate(bits[v] if v >= 0 else 0 for v in layout.variables())]
    limbs = [
        (sums[node + 1] - sums[first] + _SPARE_BITS) // LIMB_BITS + 1
        for node, first in enumerate(firsts)
    ]

    # For each node as the bottom of a step: its children, and the time to read them once.
    children, read = [], []
    for node, first in enumerate(firsts):
        if first == node or firsts[node - 1] == first:
            children.append(0 if first == node else 1)
            read.append(rates.SUM + rates.SUM_LIMB * limbs[node])
        else:
            children.append(2)
            product = (
                rates.PRODUCT + rates.PRODUCT_LIMB * limbs[node - 1] * limbs[firsts[node - 1] - 1]
            )
            read.append(
                product
                if limbs[node] <= _UNROLLED_LIMBS
                else rates.LONG_PRODUCT + _NOT_UNROLLED * product
            )

    stores = [rates.STATE + rates.STATE_LIMB * length for length in limbs]
    if vectors:
        read = [vectors * rates.LANE_LINK * max(1, count) for count in children]
        stores = [vectors * rates.LANE_STATE] * len(limbs)
    per_node = [rates.JOINED_ROUTED_NODE if count == 2 else rates.ROUTED_NODE for count in children]
    cheapest, bottoms = [0.0], []
    work: list[tuple[float, float]] = []  # By top: the links of its step, and its routes' seconds.
    copy = mirrored[1]
    for top, size in enumerate(states):
        if top <= copy and firsts[copy] <= top:
            cheapest.append(cheapest[-1])
            bottoms.append(firsts[copy])
            work.append((0, 0))
            continue
        storing = size * stores[top] * (1 if size <= MOST_STATES else _OVERSIZED)
        bottom, links, visited, least, chosen = top, pairs[top], 0, math.inf, top
        chosen_work = 0.0, 0.0
        for length, terms in _TERMS:
            visited += visits[bottom]
            mean = visited / length
            routes = terms * mean * (1 + mean / _CACHED_NODES if mean < _ALL_MISSED else _UNCACHED)
            cost = cheapest[bottom] + links * read[bottom] + routes * per_node[bottom]
            if cost <= least:
                least, chosen, chosen_work = cost, bottom, (links, routes * per_node[bottom])
            if (
                children[bottom] != 1
                or states[bottom - 1] < _FUSED_FROM_STATES
                or bottom - 1 in mirrored
            ):
                break
            bottom -= 1
            links *= pairs[bottom] / states[bottom]
        cheapest.append(least + rates.STEP + storing)
        bottoms.append(chosen)
        work.append(chosen_work)

    tops = array("i")
    top = len(states) - 1
    while top >= 0:
        tops.append(top)
        top = bottoms[top] - 1
    tops.reverse()

    sizes = (8 * states[top] * limbs[top] for top in tops)
    peak = max((held for held, _ in holdings(firsts, tops, sizes, mirrored)), default=0)
    chains = [range(bottoms[top], top) for top in tops if top != copy]
    route_bytes = _route_bytes(chains, states, pairs, visits)
    stored = [0 if top == copy else states[top] for top in tops]
    totals = list(itertools.accumulate(stored)), [cheapest[top + 1] for top in tops]
    return Steps(
        memoryview(tops),
        cheapest[-1],
        sum(stored),
        max(stored, default=0),
        peak,
        route_bytes,
        *totals,
        sum(work[top][0] for top in tops),
        sum(work[top][1] + rates.STEP for top in tops),
        mirrored,
    )


def holdings(
    firsts: Sequence[int], tops: Sequence[int], sizes: Iterable[float], mirrored: tuple[int, int]
) -> Iterator[tuple[float, float]]:
    """For each step, the size of all the tables that exist, and that of its children's."""
    source, copy = mirrored
    waiting: list[tuple[int, float]] = []
    held = 0.0
    for top, size in zip(tops, sizes, strict=True):
        if top != copy:
            held += size
        children = 0.0
        while waiting and waiting[-1][0] >= firsts[top]:
            children += waiting.pop()[1]
        yield held, children
        held -= children
        waiting.append((top, 0 if top == source else size))


def heaviest(
    chains: Sequence[range], pairs: Sequence[float], visits: Sequence[int], most: int
) -> set[range]:
    """The steps with the largest routes have a large table or a large diagram at one end.

    Each chain holds a step's nodes, and stops at its top.
    """
    return {
        *heapq.nlargest(most, chains, lambda c: pairs[c.stop] + pairs[c.start]),
        *heapq.nlargest(most, chains, lambda c: (visits[c.stop] + visits[c.start]) << len(c)),
    }


def _route_bytes(
    every: Sequence[range], states: Sequence[float], pairs: Sequence[float], visits: Sequence[int]
) -> float:
    """A fit to measurements, which errs on the high side."""
    chains = heaviest(every, pairs, visits, _STEPS_WEIGHED)
    links = (pairs[c.stop] * math.prod(pairs[node] / states[node] for node in c) for c in chains)
    means = ((sum(visits[c.start : c.stop + 1]) / (len(c) + 1), len(c) + 1) for c in chains)
    nodes = max((mean * 1.7**length for mean, length in means), default=0)
    shared = _BYTES_PER_ROUTED_NODE * nodes + _BYTES_PER_VISIT * max(visits, default=0)
    # Routes keep their buffers from step to step, so the largest few add up.
    return min(shared, _BYTES_PER_LINK * sum(heapq.nlargest(4, links)))


def variable_bits(cnf: Cnf) -> list[float]:
    return list(map(bits_of_degree, Graph(cnf).degrees()))


@functools.cache
def bits_of_degree(degree: int) -> float:
    """What a vertex adds to the logarithm of a count of independent sets.

    Among regular graphs cliques give the least, and complete bipartite graphs the most.
    """
    least = math.log2(degree + 2) / (degree + 1)
    most = (degree + 1 + math.log2(1 - 0.5 ** (degree + 1))) / (2 * degree) if degree else 1
    return (least + most) / 2
