"""The three engines, each as a plan for one piece of a formula that can be run many times."""

from collections.abc import Sequence
from typing import Protocol

from sharp2sat._kernels import Cnf
from sharp2sat._limits import Limits


class Passes(Protocol):
    """The questions that need a way back from the count. `_kernels.Circuit` says what they mean."""

    def exact_totals(self, weights: Sequence[int]) -> list[int]: ...

    def rounded_totals(self, weights: Sequence[int]) -> "memoryview[float]": ...

    def sample(self, weights: Sequence[int], models: int, seed: int) -> tuple[bytes, int]: ...

    def best(self, weights: Sequence[int], scores: memoryview) -> tuple[bytes, int]: ...


class Engine(Protocol):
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

    def details(self) -> list[tuple[str, str]]:
        """Labelled facts for a printed plan."""

    def count(self, weights: Sequence[int], limits: Limits) -> int:
        """`weights` has an integer for each literal, or is empty for all ones."""

    def passes(self, limits: Limits) -> Passes: ...
