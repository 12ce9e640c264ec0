"""The one form that every graph takes on its way to a formula."""

from array import array
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias, TypeVar

_Label = TypeVar("_Label", bound=Hashable)
Values: TypeAlias = Mapping[str, Mapping[int, object]]  # Attributes, by their names.
_NONE: Values = {}


class Graph(NamedTuple):
    labels: Sequence[Hashable]  # A tuple or a range. Vertex v, from 1, has `labels[v - 1]`.
    ends: Sequence[int]  # Two vertices an edge, as given: with loops and repeats.
    directed: bool = True  # False if the order of an edge's ends means nothing.
    multiple: bool = False  # Whether a repeated edge is meant as a second one.
    name: str = ""
    columns: Sequence[str] = ()  # Those of a table that held the ends.
    vertex_values: Values = _NONE  # By the place among the labels.
    edge_values: Values = _NONE  # By the place among the edges.
    relations: Sequence[str] = ()  # Of an ontology: those that its edges stand for.
    upward: bool = False  # Whether an edge runs from a child to its parent, which lies below it.
    stray_relation: str = ""  # One beside `is_a` that may not lead to a parent, as orders need.
    loops_exclude: bool = False  # Whether a vertex with a loop is in no independent set.


class Numbering(dict[_Label, int]):
    """Numbers labels from 1, in the order in which they are first looked up."""

    def __missing__(self, label: _Label) -> int:
        self[label] = number = len(self) + 1
        return number


def pairs(ends: Iterable[int]) -> Iterator[tuple[int, int]]:
    stream = iter(ends)
    return zip(stream, stream, strict=True)


def labelled(labels: Sequence[Any], ends: Sequence[int], directed: bool = True) -> Graph:
    """A graph in which equal labels are one vertex. Labels that are all integers get sorted."""
    distinct = list(dict.fromkeys(labels))
    if all(hasattr(label, "__index__") for label in distinct):
        distinct.sort()
    if distinct != labels:
        number = {label: v for v, label in enumerate(distinct, 1)}
        renamed = [0, *map(number.__getitem__, labels)]
        ends = array("i", map(renamed.__getitem__, ends))
    return Graph(tuple(distinct), ends, directed)
