"""Engines for graph problems whose clauses would be far more than the graph's edges."""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

from sharp2sat._base.arithmetic import power, product
from sharp2sat._base.limits import Limits
from sharp2sat._engines.circuits import CircuitPasses
from sharp2sat._engines.lengths import long_seconds
from sharp2sat._engines.protocol import Cost, Forecast, Passes, as_rounded
from sharp2sat._engines.reach import wall_seconds
from sharp2sat._kernels import Circuit, Cnf, Forest, Network
from sharp2sat._plans.size_factors import SizeFactors
from sharp2sat._simplify.assignment import ints

_SECONDS_PER_EDGE, _BYTES_PER_EDGE = 1e-6, 100


class _Whole:
    """Its `cnf` has only the variables."""

    def __init__(self, kernel: Network | Forest, variables: int, edges: int) -> None:
        self.kernel, self.cnf = kernel, Cnf(variables, ints())
        self.seconds, self.memory = _SECONDS_PER_EDGE * (edges + 1), _BYTES_PER_EDGE * edges
        self.cost = Cost(variables, self.seconds)
        self._circuit: Circuit | None = None

    def count(self, weights: Sequence[int], limits: Limits) -> int:
        return self.kernel.count(weights, limits.poll)

    def rounded(self, weights: Sequence[int], limits: Limits) -> int:
        return self.count(weights, limits)

    def passes(self, limits: Limits) -> Passes:
        self._circuit = self._circuit or self.kernel.record(limits.memory, limits.poll)
        return CircuitPasses(self._circuit, limits)


class Matchings(_Whole):
    name = "matchings"

    def forecast(self, weights: Sequence[int], limits: Limits) -> Forecast:
        facts = [("structure", "a forest with hubs"), ("states", "2 a vertex")]
        return Forecast(facts, wall_seconds(self.seconds + long_seconds(weights), 1), self.memory)


class _Ratios(NamedTuple):
    """Weights as the kernel takes them: every vertex that is left out weighs the same."""

    forced: list[int]  # Vertices that may not be left out. The kernel does not see them.
    by_vertex: list[int]
    absent: int
    factor: int

    def weights(self) -> list[int]:
        return [x for weight in (*self.by_vertex, self.absent) for x in (1, weight)]

    def rows(self, drawn: bytes) -> bytes:
        rows, n = bytearray(drawn), len(self.by_vertex)
        del rows[n :: n + 1]
        for v in self.forced:
            rows[v::n] = b"\1" * (len(rows) // n)
        return bytes(rows)


class Cliques(_Whole):
    name = "cliques"

    def __init__(self, network: Network, variables: int, edges: int) -> None:
        super().__init__(network, variables, edges)
        self.network = network
        self._by_size: list[int] = []

    def forecast(self, weights: Sequence[int], limits: Limits) -> Forecast:
        facts = [
            ("structure", "each vertex with its later neighbours, in a degeneracy order"),
            ("states", f"at most {self.network.bound - 1:,} such neighbours"),
        ]
        return Forecast(facts, wall_seconds(self.seconds, limits.threads), self.memory)

    def by_size(self, limits: Limits, allowed: Sequence[int] = ()) -> list[int]:
        poll = limits.tracking(lambda done: done / self.cnf.variables)
        if not all(allowed):
            return self.network.by_size(ints(map(bool, allowed)), limits.threads, poll)
        self._by_size = self._by_size or self.network.by_size(ints(), limits.threads, poll)
        return self._by_size

    def ratios(self, weights: Sequence[int]) -> _Ratios:
        weights = weights or [1] * (2 * self.cnf.variables)
        false, true = weights[::2], weights[1::2]
        forced = [v for v, weight in enumerate(false) if not weight]
        fitting = self.network.common_neighbours(ints(forced))
        absent = math.lcm(*set(false) - {0})
        by_vertex = [
            (t if f == absent else t * (absent // f)) if f and fits else 0
            for f, t, fits in zip(false, true, fitting, strict=True)
        ]
        factors = [true[v] if fitting[v] else 0 for v in forced]
        factors += (f for f in false if f not in (0, 1))
        return _Ratios(forced, by_vertex, absent, product(factors))

    def count(self, weights: Sequence[int], limits: Limits) -> int:
        if not weights:
            return sum(self.by_size(limits))
        ratios = self.ratios(weights)
        return (
            ratios.factor * self.padded(ratios, limits) // power(ratios.absent, self.network.bound)
        )

    def padded(self, ratios: _Ratios, limits: Limits) -> int:
        """The kernel's count. Where all vertices weigh the same, it follows from the sizes."""
        weight = next(filter(None, ratios.by_vertex), 0)
        if any(own and own != weight for own in ratios.by_vertex):
            return self.network.count(ratios.weights(), limits.poll)
        counts, total = self.by_size(limits, ratios.by_vertex), 0
        for size in reversed(range(len(counts))):
            total = total * weight + counts[size] * ratios.absent ** (self.network.bound - size)
        return total

    def passes(self, limits: Limits) -> Passes:
        return _CliquePasses(self, super().passes(limits), limits)


class _CliquePasses(NamedTuple):
    cliques: Cliques
    inner: Passes
    limits: Limits

    def exact_totals(self, weights: Sequence[int], by_size: SizeFactors | None = None) -> list[int]:
        """Without their common factor, which only lengthens them."""
        ratios = self.cliques.ratios(weights)
        if not ratios.factor:
            return [0] * (2 * len(ratios.by_vertex))
        if by_size:
            by_size = by_size.after(len(ratios.forced), [*by_size.sizes, 0, 0])
        totals = self.inner.exact_totals(ratios.weights(), by_size)
        # The last variable fills each clique up to the bound.
        whole, held = sum(totals[1::2]) // self.cliques.network.bound, _of_true_vertices(totals)
        for v in ratios.forced:
            held[v] = whole
        return [x for total in held for x in (whole - total, total)]

    def rounded_totals(self, weights: Sequence[int]) -> "memoryview[float]":
        return as_rounded(self.exact_totals(weights))

    def sample(self, weights: Sequence[int], models: int, seed: int) -> tuple[bytes, bool]:
        ratios = self.cliques.ratios(weights)
        drawn, found = self.inner.sample(ratios.weights(), models, seed)
        return ratios.rows(drawn), found and bool(ratios.factor)

    def sized(
        self,
        weights: Sequence[int],
        limbs: int,
        sizes: Sequence[int],
        ranks: Sequence[int],
        seed: int,
    ) -> bytes:
        """The kernel's counts have another length, so the weights are shifted anew."""
        unshifted = list(weights)
        unshifted[1::2] = [weight >> 64 * limbs for weight in weights[1::2]]
        plain = self.cliques.ratios(unshifted)
        limbs = self.cliques.padded(plain, self.limits).bit_length() // 64 + 1
        shifted = functools.cache(lambda weight: weight << 64 * limbs)
        ratios = plain._replace(by_vertex=list(map(shifted, plain.by_vertex)))
        own = [size - len(ratios.forced) for size in sizes]
        return ratios.rows(self.inner.sized(ratios.weights(), limbs, own, ranks, seed))

    def best(
        self,
        weights: Sequence[int],
        scores: Sequence[int],
        ranks: Sequence[int],
        seed: int | None = None,
    ) -> tuple[bytes, int]:
        ratios = self.cliques.ratios(weights)
        drawn, ties = self.inner.best(ratios.weights(), _gains(scores)[0], ranks, seed)
        return ratios.rows(drawn), ties if ratios.factor else 0

    def best_totals(self, weights: Sequence[int], scores: Sequence[int]) -> list[int]:
        ratios, (_, ties) = self.cliques.ratios(weights), self.best(weights, scores, [0])
        held = _of_true_vertices(self.inner.best_totals(ratios.weights(), _gains(scores)[0]))
        for v in ratios.forced:
            held[v] = ties
        return [x for total in held for x in (ties - total, total)]

    def levels(
        self, weights: Sequence[int], scores: Sequence[int], most: int
    ) -> list[tuple[int, int]]:
        ratios, bound = self.cliques.ratios(weights), self.cliques.network.bound
        if not ratios.factor:
            return []
        own, least = _gains(scores)
        found, padding = self.inner.levels(ratios.weights(), own, most), power(ratios.absent, bound)
        if not scores:
            return [(ratios.factor * weight // padding, ties) for weight, ties in found]
        offset = sum(scores[::2]) + bound * least
        offset += sum(scores[2 * v + 1] - scores[2 * v] for v in ratios.forced)
        return [(offset + score, ratios.factor * ties // padding) for score, ties in found]


def _of_true_vertices(by_literal: list[int]) -> list[int]:
    """The kernel's last variable is no vertex."""
    return by_literal[1:-2:2]


def _gains(scores: Sequence[int]) -> tuple[list[int], int]:
    """The kernel's scores, and the shift that leaves none negative. Each clique takes that shift as
    often, since the last variable fills it up to the bound."""
    if not scores:
        return [], 0
    gains = [true - false for false, true in zip(scores[::2], scores[1::2], strict=True)]
    least = min([0, *gains])
    return [x for gain in (*gains, 0) for x in (0, gain - least)], least
