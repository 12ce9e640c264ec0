"""All that the other stages know of an engine: its cost, its cuts, its passes and how it prints."""

import itertools
from array import array
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from sharp2sat._base.limits import Limits
from sharp2sat._engines.tasks import Task, Wish
from sharp2sat._kernels import Cnf


class Forecast(NamedTuple):
    """What a printed plan says of one engine, under given limits."""

    facts: list[tuple[str, str]]
    seconds: float  # By the clock.
    memory: float
    tables: Sequence[float] = ()  # The states of each, along the run.


class Passes(Protocol):
    """The questions that need a way back from the count. `_kernels.Circuit` says what they mean."""

    def exact_totals(self, weights: Sequence[int]) -> list[int]: ...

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
        self, weights: Sequence[int], scores: Sequence[int], ranks: Sequence[int]
    ) -> tuple[bytes, int]: ...


def as_rounded(totals: Sequence[int]) -> "memoryview[float]":
    pairs = ((x / (1 << x.bit_length()), x.bit_length()) for x in totals)
    return memoryview(array("d", itertools.chain.from_iterable(pairs)))


class Engine(Protocol):
    """A plan for one piece of a formula, which can be run many times.

    `weights` has an integer for each literal, or is empty for all ones.
    """

    @property
    def cnf(self) -> Cnf: ...

    @property
    def name(self) -> str: ...

    @property
    def seconds(self) -> float:
        """Predicted, for one thread."""

    @property
    def memory(self) -> float:
        """Predicted bytes."""

    @property
    def sized(self) -> bool:
        """Whether the predictions rest on exact sizes. If not, the engine makes do with any memory,
        and is tried before it is refused."""

    def forecast(self, weights: Sequence[int], limits: Limits) -> Forecast: ...

    def count(self, weights: Sequence[int], limits: Limits) -> int:
        """In one go, whatever the predictions say."""

    def start(self, weights: Sequence[int], modulus: int, limits: Limits) -> int | Task:
        """The count, or the parts in which it is better made. Refuses one that is out of reach.

        With a modulus, the count need only be congruent.
        """

    def cut(self, weights: Sequence[int], wish: Wish, limits: Limits) -> Task | None:
        """Parts for a checkpoint or a cluster. None if the engine is never worth cutting."""

    def passes(self, limits: Limits) -> Passes: ...
