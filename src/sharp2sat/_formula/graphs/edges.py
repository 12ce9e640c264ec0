"""Numbers the labels in lists of edges. The `known` labels come first; integers get sorted."""

import contextlib
from array import array
from collections.abc import Hashable, Iterable, Sequence, Set
from itertools import count
from typing import Any, cast

from sharp2sat import _kernels
from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError
from sharp2sat._formula.graphs.graph import Graph, labelled

_INTEGERS = range(-(2**31), 2**31)  # Those that the kernels take.


def from_edges(edges: list[Any], known: Sequence[Hashable]) -> Graph:
    try:
        if graph := _numbered(edges, known, flat=False):
            return graph
        edges, directed = _as_pairs(edges)
        if graph := _numbered(edges, known, flat=False):
            return graph._replace(directed=directed)
    except TypeError:
        pass
    raise _fault_in(edges)


def from_rows(rows: Any, known: Sequence[Hashable]) -> Graph:
    """Of a NumPy array with an edge a row."""
    if rows.size and rows.dtype.kind in "iu":
        fits = int(rows.min()) in _INTEGERS and int(rows.max()) in _INTEGERS
        ends = memoryview(rows.astype("intc").tobytes()).cast("i") if fits else None
        if graph := _ranked(ends, known):
            return graph
    return from_edges(rows.tolist(), known)


def from_columns(tails: Any, heads: Any, known: Sequence[Hashable]) -> Graph:
    """Of two lists, or two NumPy arrays of integers."""
    if not isinstance(tails, list):
        import numpy

        return from_rows(numpy.column_stack((tails, heads)), known)
    ends = tails + heads
    ends[::2], ends[1::2] = tails, heads
    with contextlib.suppress(TypeError):
        if graph := _numbered(ends, known, flat=True):
            return graph
    raise _fault_in(zip(tails, heads, strict=True))


def places_among(keys: Sequence[Hashable], edges: list[Any]) -> "array[int]":
    """The ends of a library's edges, by their places from 1."""
    graph = _ranked(_kernels.integer_ends(edges, False), keys)
    if graph and graph.labels == tuple(keys):
        return cast("array[int]", graph.ends)
    ends = _kernels.numbered_ends(edges, False, dict(zip(keys, count(1))))
    assert ends is not None
    return array("i", ends.tobytes())


def _numbered(edges: list[Any], known: Sequence[Hashable], flat: bool) -> Graph | None:
    if graph := _ranked(_kernels.integer_ends(edges, flat), known):
        return graph
    numbers = dict(zip(dict.fromkeys(known), count(1)))
    if (ends := _kernels.numbered_ends(edges, flat, numbers)) is None:
        return None
    kinds = set(map(type, numbers))
    has_floats = any(issubclass(kind, float) for kind in kinds)
    if None in numbers or (has_floats and any(label != label for label in numbers)):
        raise InputError("None and NaN mark missing values, and cannot be vertices")
    if all(hasattr(kind, "__index__") for kind in kinds):
        return labelled(list(numbers), array("i", ends.tobytes()))
    return Graph(tuple(numbers), array("i", ends.tobytes()))


def _ranked(ends: memoryview | None, known: Sequence[Hashable]) -> Graph | None:
    """None unless all labels are integers that the kernels take."""
    if ends is None or (further := _kernels.integer_ends(list(known), True)) is None:
        return None
    labels, places = _kernels.ranked_ends(ends, further)
    return Graph(tuple(labels), array("i", places.tobytes()))


def _as_pairs(edges: list[Any]) -> tuple[list[Any], bool]:
    """And whether every edge is an ordered pair."""
    kinds = set(map(type, edges))
    if any(issubclass(kind, str | bytes) for kind in kinds):
        raise TypeError
    return list(map(tuple, edges)), not any(issubclass(kind, Set) for kind in kinds)


def _fault_in(edges: Iterable[Any]) -> InputError:
    place, edge = next((place, edge) for place, edge in enumerate(edges, 1) if not _is_pair(edge))
    return InputError(
        f"edge {place} must be a pair of hashable labels, not {quoted(repr(edge))}; "
        "an adjacency matrix must be a NumPy or SciPy array"
    )


def _is_pair(edge: Any) -> bool:
    try:
        u, v = edge
        hash((u, v))
    except (TypeError, ValueError):
        return False
    return not isinstance(edge, str | bytes)
