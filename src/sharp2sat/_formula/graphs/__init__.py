"""Counting problems on graphs, as formulas."""

from collections.abc import Hashable, Iterable
from typing import TypeAlias

PROBLEMS = (
    "independent-sets",
    "vertex-covers",
    "cliques",
    "matchings",
    "down-sets",
    "antichains",
    "ising",
)
ORDER_PROBLEMS = ("down-sets", "antichains")  # Only these keep an edge's direction.

Vertices: TypeAlias = Iterable[Hashable] | int | None
