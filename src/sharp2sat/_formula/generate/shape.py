"""What a family promises before any of it is built."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

Edges: TypeAlias = Iterable[tuple[int, int]]


class Shape(NamedTuple):
    vertices: int  # Numbered from 0.
    size: int  # The number of edges; where that is random, its mean or a bound.
    edges: Edges  # Lazy, so that a size past the limits is refused at no cost.
