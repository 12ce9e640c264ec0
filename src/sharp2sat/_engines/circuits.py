"""Reverse passes for contraction and the search, over the record of one run."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._base.room import require_memory
from sharp2sat._engines.levels import BYTES_PER_LEVEL
from sharp2sat._engines.protocol import Passes
from sharp2sat._kernels import Circuit
from sharp2sat._plans.size_factors import SizeFactors
from sharp2sat._simplify.assignment import ints


class CircuitPasses(NamedTuple):
    circuit: Circuit
    limits: Limits
    # Passes that need less memory, if there are any.
    smaller: Callable[[], Passes | None] = lambda: None

    def exact_totals(self, weights: Sequence[int], by_size: SizeFactors | None = None) -> list[int]:
        if by_size:
            from sharp2sat._engines.circuit_sizes import totals_by_size

            return totals_by_size(self.circuit, weights, by_size, self.smaller, self.limits)
        return self.circuit.exact_totals(weights, self.limits.poll)

    def rounded_totals(self, weights: Sequence[int]) -> "memoryview[float]":
        return self.circuit.rounded_totals(weights, self.limits.poll)

    def sample(self, weights: Sequence[int], models: int, seed: int) -> tuple[bytes, bool]:
        return self.circuit.sample(weights, models, seed, self.limits.poll)

    def sized(
        self,
        weights: Sequence[int],
        limbs: int,
        sizes: Sequence[int],
        ranks: Sequence[int],
        seed: int,
    ) -> bytes:
        return self.circuit.sized(weights, limbs, ints(sizes), ranks, seed, self.limits.poll)

    def best(
        self,
        weights: Sequence[int],
        scores: Sequence[int],
        ranks: Sequence[int],
        seed: int | None = None,
    ) -> tuple[bytes, int]:
        return self.circuit.best(weights, scores, ranks, seed, self.limits.poll)

    def best_totals(self, weights: Sequence[int], scores: Sequence[int]) -> list[int]:
        return self.circuit.best_totals(weights, scores, self.limits.poll)

    def levels(
        self, weights: Sequence[int], scores: Sequence[int], most: int
    ) -> list[tuple[int, int]]:
        require_memory(
            BYTES_PER_LEVEL * most * self.circuit.gates, "so many levels", limits=self.limits
        )
        return self.circuit.levels(weights, scores, most, self.limits.poll)
