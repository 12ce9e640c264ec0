"""Measures what a run of tables will take, where the cost model could be off by two.

The model guesses how long the numbers are, and one bit too many doubles a table of single words. It
also guesses the size of the routes, which at a large join can exceed that of the tables.
"""

import heapq
import itertools
import math
from collections.abc import Sequence
from typing import Protocol

from sharp2sat import _kernels
from sharp2sat._base.limits import Limits
from sharp2sat._engines.steps import Steps, heaviest, holdings
from sharp2sat._simplify.assignment import clauses_of, ints, literals_of

_TABLES_MEASURED, _ROUTES_MEASURED = 8, 4
_TOLERANCE, _RUNS = 0.1, 3  # Of the sampler that estimates a subtree's count.
_BITS_FOR_TERMS = 3  # Of a usual step.
_GROWING = 1.4  # A buffer that doubles is copied, and leaves its old pages to the allocator.
_NEGLIGIBLE = 0.08  # Of the whole.
_LEAST_WEIGHT = 1e-30  # Beside the other literal's.


class Sized(Protocol):
    """Tables, as far as this module needs them."""

    cnf: _kernels.Cnf
    layout: _kernels.Layout
    bits: list[float]


def measured(tables: Sized, steps: Steps, weights: Sequence[int], limits: Limits) -> Steps:
    """The same steps of an exact count, with better figures for their memory."""
    tops = list(steps.tops)
    chains = {top: range(below + 1, top) for below, top in itertools.pairwise([-1, *tops])}
    limbs = _limbs(tables, chains, weights, limits)
    source, copy = steps.mirrored
    limbs[copy] = limbs.get(source, 0)
    states, firsts = tables.layout.states(), tables.layout.firsts()
    sizes = (8 * states[top] * limbs[top] for top in tops)
    memory = max(held for held, _ in holdings(firsts, tops, sizes, steps.mirrored))
    routes = steps.route_bytes
    if _NEGLIGIBLE * memory < routes < 4 * limits.memory:
        filled = [chain for top, chain in chains.items() if top != copy]
        routes = _route_bytes(tables.layout, filled, limbs, limits)
    return steps._replace(memory=memory, route_bytes=routes)


def _limbs(
    tables: Sized, chains: dict[int, range], weights: Sequence[int], limits: Limits
) -> dict[int, int]:
    """By top. As in the kernel, there is room for the children's largest entries and the terms."""
    layout = tables.layout
    firsts, variables, states = layout.firsts(), layout.variables(), layout.states()
    scales = [
        math.log2(max(abs(weights[2 * v]), abs(weights[2 * v + 1]), 1)) if weights and v >= 0 else 0
        for v in variables
    ]
    guessed = [0.0, *itertools.accumulate(tables.bits[v] if v >= 0 else 0 for v in variables)]
    scaled = [0.0, *itertools.accumulate(scales)]

    def children(top: int) -> list[int]:
        found, child = [], chains[top].start - 1
        while child >= firsts[top]:
            found.append(child)
            child = firsts[child] - 1
        return found

    def guess(node: int) -> float:
        return max(1, guessed[node + 1] - guessed[firsts[node]])

    largest = heapq.nlargest(_TABLES_MEASURED, chains, lambda top: states[top] * (64 + guess(top)))
    ratios = {
        child: _log2_count(tables, variables[firsts[child] : child + 1], weights, limits)
        / guess(child)
        for top in largest
        for child in children(top)
    }

    def bits(node: int) -> float:
        nearest = min(ratios, key=lambda x: (abs(guess(x) - guess(node)), x != node), default=-1)
        return math.floor(guess(node) * ratios.get(nearest, 1)) + 1

    limbs = {}
    for top, chain in limits.polled(chains.items()):
        terms = layout.terms(chain.start, top).bit_length() if top in largest else _BITS_FOR_TERMS
        length = sum(map(bits, children(top))) + terms + scaled[top + 1] - scaled[firsts[top]]
        limbs[top] = max(0, int(length)) // 64 + 1
    return limbs


def _log2_count(
    tables: Sized, variables: Sequence[int], weights: Sequence[int], limits: Limits
) -> float:
    """An estimate for the formula on these variables, the larger of each two weights being 1."""
    numbers = {v: i for i, v in enumerate(v for v in variables if v >= 0)}
    inside = (c for c in clauses_of(tables.cnf, limits) if {c[0] >> 1, c[1] >> 1} <= numbers.keys())
    cnf = _kernels.Cnf(len(numbers), ints(2 * numbers[x >> 1] + x % 2 for c in inside for x in c))
    relative = [
        max(abs(weights[x]) / max(abs(weights[x]), abs(weights[x ^ 1]), 1), _LEAST_WEIGHT)
        if weights
        else 1.0
        for x in literals_of(numbers)
    ]
    sampler = _kernels.GuidedSampler(_kernels.Field(cnf, relative, limits.poll))
    logarithms, _ = sampler.draw(_RUNS, 0, _TOLERANCE, 1, 1, limits.poll)
    return max(0, sorted(logarithms)[_RUNS // 2]) / math.log(2)


def _route_bytes(
    layout: _kernels.Layout, chains: list[range], limbs: dict[int, int], limits: Limits
) -> float:
    """A term's route keeps its buffers from step to step, and each thread its memo."""
    found = [
        layout.measure_routes(chain.start, chain.stop, limbs[chain.stop], limits.poll)
        for chain in heaviest(chains, layout.pairs(), layout.visits(), _ROUTES_MEASURED)
    ]
    by_term = itertools.zip_longest(*(routes for routes, _ in found), fillvalue=0)
    memos = max(memo * min(limits.threads, len(routes)) for routes, memo in found)
    return _GROWING * (sum(map(max, by_term)) + memos)
