"""The attributes of vertices and edges, which `best` may take as values."""

import functools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from numbers import Number
from typing import Any

from sharp2sat._formula.graphs.graph import Graph, Values, pairs


class Conflict(tuple[object, object]):
    """Two values of one edge."""


class Deferred(Mapping[str, Mapping[int, object]]):
    """Values that are gathered when they are first read. Most problems never read an edge's."""

    def __init__(self, gather: Callable[[], Values]) -> None:
        self._gather = gather

    @functools.cached_property
    def _values(self) -> Values:
        return self._gather()

    def __getitem__(self, name: str) -> Mapping[int, object]:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)


def gathered_values(attributes: Iterable[Any]) -> Values:
    """From a mapping for each vertex or edge. A bare number is a weight."""
    values: dict[str, dict[int, object]] = {}
    for place, own in enumerate(attributes):
        if own is not None and isinstance(own, Mapping | Number):
            named = own if isinstance(own, Mapping) else {"weight": own}
            for name, value in named.items():
                if isinstance(value, Number | str):
                    values.setdefault(str(name), {})[place] = value
    return values


def by_vertex(graph: Graph) -> Values:
    return {
        name: {place + 1: value for place, value in own.items()}
        for name, own in graph.vertex_values.items()
    }


def by_edge(graph: Graph, simple: Sequence[int]) -> Values:
    """By the variables of the `simple` edges, in which loops are dropped and repeats merged."""
    if not graph.edge_values:
        return {}
    variables = {(min(edge), max(edge)): v for v, edge in enumerate(pairs(simple), 1)}
    places = [variables.get((min(edge), max(edge))) for edge in pairs(graph.ends)]
    values: dict[str, dict[int, object]] = {name: {} for name in graph.edge_values}
    for name, own in graph.edge_values.items():
        for place, value in own.items():
            if (v := places[place]) and (first := values[name].setdefault(v, value)) != value:
                values[name][v] = first if isinstance(first, Conflict) else Conflict((first, value))
    return values
