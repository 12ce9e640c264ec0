"""Numbers the labels in lists of edges. The `known` labels come first; integers get sorted."""

from array import array
from collections.abc import Hashable, Iterable, Sequence, Set
from itertools import count
from typing import Any

from sharp2sat import _kernels
from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError
from sharp2sat._formula.graphs.graph import Graph, labelled

_INTEGERS = range(-(2**31), 2**31)  # Those that the kernels take.


def from_edges(edges: list[Any], known: Sequence[Hashable]) -> Graph:
    if (ends := _kernels.integer_ends(edges)) is not None and (graph := _ranked(ends, known)):
        return graph
    numbers, directed = dict(zip(dict.fromkeys(known), count(1))), True
    try:
        if (ends := _kernels.numbered_ends(edges, numbers)) is None:
            edges, directed = _as_pairs(edges)
            ends = _kernels.numbered_ends(edges, numbers)
    except TypeError:
        raise _fault_in(edges) from None
    if ends is None:
        raise _fault_in(edges)
    if None in numbers or any(isinstance(label, float) and label != label for label in numbers):
        raise InputError("None and NaN mark missing values, and cannot be vertices")
    return labelled(list(numbers), array("i", ends.tobytes()), directed)


def from_rows(rows: Any, known: Sequence[Hashable]) -> Graph:
    """Of a NumPy array with an edge a row."""
    if rows.size and rows.dtype.kind in "iu":
        fits = int(rows.min()) in _INTEGERS and int(rows.max()) in _INTEGERS
        if fits and (graph := _ranked(_view(rows.astype("intc").tobytes()), known)):
            return graph
    return from_edges(rows.tolist(), known)


def from_columns(tails: Any, heads: Any, known: Sequence[Hashable]) -> Graph:
    """Of two lists, or two NumPy arrays of integers."""
    if not isinstance(tails, list):
        import numpy

        return from_rows(numpy.column_stack((tails, heads)), known)
    if (first := _as_integers(tails)) is not None and (second := _as_integers(heads)) is not None:
        ends = first + second
        ends[::2], ends[1::2] = first, second
        if graph := _ranked(memoryview(ends), known):
            return graph
    return from_edges(list(zip(tails, heads, strict=True)), known)


def _view(packed: bytes) -> memoryview:
    return memoryview(packed).cast("i")


def _as_integers(labels: Sequence[Any]) -> "array[int] | None":
    if not isinstance(labels, range) and not {*map(type, labels)} <= {int}:
        return None
    try:
        return array("i", labels)
    except OverflowError:
        return None


def _ranked(ends: memoryview, known: Sequence[Hashable]) -> Graph | None:
    if (further := _as_integers(known)) is None:
        return None
    labels, places = _kernels.ranked_ends(ends, memoryview(further))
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
