"""Totals under factors by size, on tables: at points, as many at a time as the memory holds."""

import functools
import operator
from collections.abc import Callable, Sequence
from typing import Protocol

from sharp2sat._base.limits import Limits
from sharp2sat._engines.lanes import LANE_BITS, LANE_BYTES, LaneInput, Lanes
from sharp2sat._engines.polynomials import digit_width, shifted, unpacked
from sharp2sat._engines.protocol import Passes
from sharp2sat._engines.reach import checked_limits
from sharp2sat._engines.size_points import Kernel, Points
from sharp2sat._engines.table_descent import Descent, Entry, Way, lanes_down
from sharp2sat._engines.table_rounding import bits_of_count
from sharp2sat._engines.tables import Tables
from sharp2sat._plans.nodes import Sum
from sharp2sat._plans.size_factors import SizeFactors, colours
from sharp2sat._plans.tasks import Task

_COPIES_OF_POLYNOMIALS = 4  # While they are put together from residues.
_SHARE_FOR_POLYNOMIALS = 0.25  # Of the memory.


class Descents(Passes, Protocol):
    """`TablePasses`, as far as this module needs them."""

    @property
    def tables(self) -> Tables: ...

    @property
    def limits(self) -> Limits: ...

    def for_a_run_of(self, seconds: float) -> "Descents": ...

    def choose(self, find: Callable[[Descent, float], Way]) -> tuple[Way, Passes | None]: ...

    def size_range(self, weights: Sequence[int], sizes: Sequence[int]) -> tuple[int, int]: ...


def totals_by_size(
    passes: Descents, weights: Sequence[int], by_size: SizeFactors, prime: int = 0
) -> list[int]:
    """With a prime of `division_by_size`, they need only be congruent."""
    tables, limits = passes.tables, passes.limits
    weights = weights or [1] * len(by_size.sizes)
    least, most = passes.size_range(weights, by_size.sizes)
    if not (points := Points.of(by_size, least, most)):
        return [0] * len(weights)
    if prime:
        return _at_points(passes, weights, points.for_prime(prime), [prime])
    bits = bits_of_count(tables, weights, limits)
    length, width = _length(tables, weights, points, limits), digit_width(1 << bits)
    # Long factors lengthen the totals at points, but not the piece's own polynomials.
    polynomial_bytes = width * (most + 1)
    are_shorter = 8 * polynomial_bytes < LANE_BITS * points.lanes(length)
    need = _COPIES_OF_POLYNOMIALS * len(weights) * polynomial_bytes
    if are_shorter and need <= _SHARE_FOR_POLYNOMIALS * limits.memory:
        return _in_polynomials(passes, weights, points.by_size, width)
    return _at_points(passes, weights, points, points.primes(length, limits))


def division_by_size(
    passes: Descents, weights: Sequence[int], by_size: SizeFactors, memory: float
) -> Task | None:
    """Each part has the totals modulo one prime. None if lanes do not fit this memory."""
    tables, limits = passes.tables, passes.limits
    weights = weights or [1] * len(by_size.sizes)
    if not (points := Points.of(by_size, *passes.size_range(weights, by_size.sizes))):
        return None
    primes = points.primes(_length(tables, weights, points, limits), limits)

    def planned(own: Tables) -> Task | None:
        if not (
            found := lanes_down(own, colours(weights, by_size.sizes), points.number, memory, 1)
        ):
            return None
        lanes, _ = found
        whole = Sum.over([()], own.leaf, len(primes) * lanes.seconds)
        return Task.of(own.cnf, weights, whole)._replace(primes=primes, memory=lanes.memory)

    first = planned(tables)
    return first and (planned(passes.for_a_run_of(first.sum.seconds).tables) or first)


def _length(tables: Tables, weights: Sequence[int], points: Points, limits: Limits) -> int:
    return points.length(weights, functools.partial(bits_of_count, tables, limits=limits))


def _in_polynomials(
    passes: Descents, weights: Sequence[int], by_size: SizeFactors, width: int
) -> list[int]:
    sizes, factors = by_size
    rising = [factors.get(size, 0) for size in range(max(factors) + 1)]
    totals = []
    for polynomial in passes.exact_totals(shifted(weights, sizes, width)):
        passes.limits.poll()
        totals.append(sum(map(operator.mul, rising, unpacked(polynomial, width))))
    return totals


def _at_points(
    passes: Descents, weights: Sequence[int], points: Points, primes: Sequence[int]
) -> list[int]:
    limits, all_lanes = passes.limits, points.number * len(primes)
    alike = colours(weights, points.by_size.sizes)

    def planned(tables: Tables) -> tuple[Lanes, Way] | None:
        return lanes_down(tables, alike, all_lanes, limits.memory, limits.threads)

    tables = passes.tables
    if found := planned(tables):
        better = passes.for_a_run_of(found[0].seconds).tables
        if better is not tables and (on_better := planned(better)):
            tables, found = better, on_better
        lanes, way = found
        kernel = _in_lanes(tables, alike, way)
    else:

        def find(descent: Descent, memory: float) -> Way:
            one = descent.way(Entry(LANE_BYTES, 1), memory, derivatives=True)
            return one._replace(seconds=all_lanes * one.seconds)

        way, divided = passes.choose(find)
        if divided:
            return divided.exact_totals(weights, points.by_size)
        lanes = Lanes(per_pass=1, side_by_side=1, seconds=way.seconds, memory=limits.memory)
        kernel = _in_words(tables, way)
    limits = checked_limits(tables.cost, lanes.seconds, limits)
    return points.totals(weights, primes, kernel, lanes, limits)


def _in_lanes(tables: Tables, alike: Sequence[int], way: Way) -> Kernel:
    steps = tables.residue_steps(alike)

    def kernel(own: LaneInput, limits: Limits) -> list[list[int]]:
        by_basis = tables.kernel(limits, steps, way.kept_states, way.passes).in_lanes(own, True)
        for totals in by_basis:
            tables.complete_by_mirror(steps, totals)
        return by_basis

    return kernel


def _in_words(tables: Tables, way: Way) -> Kernel:
    """For a single lane, where the memory holds no vector for each state."""

    def kernel(own: LaneInput, limits: Limits) -> list[list[int]]:
        (prime,), ((number,),), (point,) = own.primes, own.bases, own.points
        pairs = zip(own.weights, own.sizes, strict=True)
        distinct = [weight * pow(point, size, prime) % prime for weight, size in pairs]
        one_pass = tables.kernel(limits, tables.whole_steps, way.kept_states, way.passes)
        totals = one_pass.totals_modulo([distinct[place] for place in own.places], prime)
        return [[number * total for total in totals]]

    return kernel
