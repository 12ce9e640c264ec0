"""What the engines have in common: their costs, their passes and how they print."""

import itertools
import math
from array import array
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from sharp2sat._base.limits import Limits
from sharp2sat._plans.size_factors import SizeFactors

_FEW_PARTS = 8


class Cost(NamedTuple):
    """Predicted, for a plain count on one thread."""

    variables: int
    seconds: float
    # Bytes, if the predictions rest on exact sizes. Other engines make do with any memory, and are
    # tried before they are refused.
    exact_memory: float | None = None


class Wish(NamedTuple):
    """What a division into parts should achieve."""

    memory: float
    parts: int = 1
    modulus: int = 0  # If set, only this residue is wanted.
    snapshots: bool = False  # If so, tables can be saved between two steps, and need no more parts.
    totals: bool = False  # If so, each literal's total is wanted in place of the count.
    by_size: SizeFactors | None = None  # For those totals.

    def penalty(self, parts: int) -> float:
        """Doubling a fair number of parts is not worth twice the time, but doubling a few is."""
        return math.sqrt(max(1, self.parts / parts)) * max(1, min(self.parts, _FEW_PARTS) / parts)


class Forecast(NamedTuple):
    """What a printed plan says of one engine, under given limits."""

    facts: list[tuple[str, str]]
    seconds: float  # By the clock.
    memory: float
    tables: Sequence[float] = ()  # The states of each, along the run.


class Passes(Protocol):
    """The questions that need a way back from the count. `_kernels.Circuit` says what they mean."""

    def exact_totals(self, weights: Sequence[int], by_size: SizeFactors | None = None) -> list[int]:
        """With `by_size`, each model's weight is multiplied by the factor of its size."""

    def rounded_totals(self, weights: Sequence[int]) -> "memoryview[float]": ...

    def sample(self, weights: Sequence[int], models: int, seed: int) -> tuple[bytes, bool]: ...

    def sized(
        self,
        weights: Sequence[int],
        limbs: int,
        sizes: Sequence[int],
        ranks: Sequence[int],
        seed: int,
    ) -> bytes: ...

    def best(
        self,
        weights: Sequence[int],
        scores: Sequence[int],
        ranks: Sequence[int],
        seed: int | None = None,
    ) -> tuple[bytes, int]: ...

    def best_totals(self, weights: Sequence[int], scores: Sequence[int]) -> list[int]: ...

    def levels(
        self, weights: Sequence[int], scores: Sequence[int], most: int
    ) -> list[tuple[int, int]]: ...


def as_rounded(totals: Sequence[int]) -> "memoryview[float]":
    pairs = ((x / (1 << x.bit_length()), x.bit_length()) for x in totals)
    return memoryview(array("d", itertools.chain.from_iterable(pairs)))


class Engine(Protocol):
    """One that always takes its whole formula in one go.

    `weights` has an integer for each literal, or is empty for all ones.
    """

    @property
    def name(self) -> str: ...

    @property
    def cost(self) -> Cost: ...

    def forecast(self, weights: Sequence[int], limits: Limits) -> Forecast: ...

    def count(self, weights: Sequence[int], limits: Limits) -> int: ...

    def rounded(self, weights: Sequence[int], limits: Limits) -> int | tuple[int, int]:
        """The count, or a mantissa and a binary exponent. No weight may be negative."""

    def passes(self, limits: Limits) -> Passes: ...
