"""The three engines, each as a plan for one piece of a formula that can be run many times."""

from collections.abc import Sequence
from typing import Protocol

from sharp2sat._limits import Limits


class Engine(Protocol):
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
