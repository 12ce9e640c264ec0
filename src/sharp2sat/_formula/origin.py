"""What a formula knows of the graph that it was made from."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple


class Origin(NamedTuple):
    """The graph that a formula stands for."""

    problem: str
    format: str  # Of its file, in words, if it had one.
    vertices: int
    edges: int
    columns: Sequence[str]
    relations: Sequence[str]
    values: Mapping[str, Mapping[int, object]]  # Attributes, by name and variable.
    clauses: int  # For antichains, those of the down-sets.
    ends: bytes | None = None  # Of the edges, if the clauses are built only on demand.
