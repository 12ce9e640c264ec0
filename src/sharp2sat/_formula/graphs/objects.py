"""Takes graphs as Python holds them. Other libraries' types are known by their methods."""

from array import array
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain, repeat
from typing import Any

from sharp2sat._base.display import plural, quoted
from sharp2sat._base.errors import InputError
from sharp2sat._formula.capacity import excess
from sharp2sat._formula.formula import as_integer
from sharp2sat._formula.graphs import Vertices
from sharp2sat._formula.graphs.edges import from_columns, from_edges, from_rows
from sharp2sat._formula.graphs.graph import Graph
from sharp2sat._formula.graphs.libraries import library_graph
from sharp2sat._formula.graphs.values import Deferred

_KINDS = "a library's graph, a list of edges, a dict of lists, a table or an adjacency matrix"


def as_graph(graph: Any, vertices: Vertices) -> Graph:
    known = None if vertices is None else _labels(vertices)
    if type(graph) is list:
        return _within_range(from_edges(graph, known or ()), vertices, known)
    if isinstance(graph, str | bytes) or hasattr(graph, "__fspath__"):
        raise InputError(
            f"expected {_KINDS}, not text", advice="for a file use read(path, problem=...)"
        )
    if found := library_graph(graph):
        if not known:
            return found
        return found._replace(labels=tuple(dict.fromkeys(chain(found.labels, known))))
    if hasattr(graph, "columns") and hasattr(graph, "iloc"):
        from sharp2sat._formula.graphs.frames import Matrix, content_of

        if isinstance(content := content_of(graph), Matrix):
            return _from_matrix(content.rows, content.rows, known or tuple(content.labels))
        further = known or ()
        if content.vertices and not isinstance(vertices, int):
            further = (*content.vertices, *further)
        found = _within_range(from_columns(*content.ends, further), vertices, known)
        return found._replace(
            edge_values=content.values, upward=content.upward, stray_relation=content.stray_relation
        )
    if hasattr(graph, "tocoo"):
        _check_square(graph.shape)
        matrix = graph.tocsr(copy=True)
        matrix.sum_duplicates()
        return _from_matrix(matrix, matrix.data, known)
    if hasattr(graph, "__array__"):
        rows = graph.__array__()
        if not _lists_edges(rows):
            _check_square(rows.shape)
            return _from_matrix(rows, rows, known)
        found = from_rows(rows, known or ())
    elif isinstance(graph, Mapping):
        return _from_lists(graph, known or ())
    elif isinstance(graph, Iterable):
        found = from_edges(list(graph), known or ())
    else:
        raise InputError(f"expected {_KINDS}, not {quoted(type(graph).__name__)}")
    return _within_range(found, vertices, known)


def _within_range(graph: Graph, vertices: Vertices, known: Sequence[Hashable] | None) -> Graph:
    """A number of vertices allows no other labels."""
    if known is not None and not isinstance(vertices, Iterable) and len(graph.labels) > len(known):
        stray = quoted(repr(next(label for label in graph.labels if label not in known)))
        raise InputError(
            f"vertex {stray} is not in range({len(known)})", advice="list `vertices` by label"
        )
    return graph


def _from_lists(lists: Mapping[Hashable, Any], known: Sequence[Hashable]) -> Graph:
    for vertex, neighbours in lists.items():
        if type(neighbours) in (list, set, tuple, dict):
            continue
        if isinstance(neighbours, str | bytes) or not isinstance(neighbours, Iterable):
            raise InputError(
                f"a dict must list each vertex's neighbours, but {quoted(repr(vertex))} has "
                f"{quoted(repr(neighbours))}"
            )
    rows = list(map(list, lists.values()))
    tails = list(chain.from_iterable(map(repeat, lists, map(len, rows))))
    heads = list(chain.from_iterable(rows))
    graph = from_columns(tails, heads, (*lists, *known))
    if len(heads) > 1 and not any(head in lists for head in heads):
        from sharp2sat._formula.graphs.columns import header_columns

        if header_columns([key for key in lists if isinstance(key, str)]):
            cause = "this dict may hold columns of edges, or lists of neighbours"
            raise InputError(cause, advice="pass a list of pairs")
    return graph


def _labels(vertices: Any) -> Sequence[Hashable]:
    if isinstance(vertices, Iterable) and not isinstance(vertices, range):
        labels = tuple(vertices.tolist() if hasattr(vertices, "tolist") else vertices)
        try:
            hash(labels)
        except TypeError:
            raise InputError("the labels in `vertices` must be hashable") from None
        return labels
    if not isinstance(vertices, range):
        if as_integer(vertices, "`vertices`, unless it lists labels,") < 0:
            raise InputError("the number of vertices cannot be negative")
        vertices = range(vertices)
    _check_size((vertices.stop - vertices.start) // vertices.step)
    return range(vertices.start, vertices.stop, vertices.step)


def _check_size(vertices: int) -> None:
    if cause := excess(vertices, 0, ("vertices", "edges")):
        raise InputError(cause)


def _lists_edges(rows: Any) -> bool:
    if rows.shape != (2, 2) or rows.dtype.kind not in "biuf":
        return bool(rows.shape == (0,) or rows.shape[1:] == (2,))
    if not ((rows == 0) | (rows == 1)).all():
        raise InputError(
            "a 2 x 2 array may be two edges or an adjacency matrix",
            advice="pass `array.tolist()` for edges, or `array != 0` for a matrix",
        )
    return False


def _check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(
            f"an array of shape {shape} is neither a square matrix nor two columns of edges"
        )
    _check_size(shape[0])


def _from_matrix(matrix: Any, values: Any, labels: Sequence[Hashable] | None) -> Graph:
    size = matrix.shape[0]
    if values.dtype.kind not in "biufc" or (values != values).any():
        raise InputError("an adjacency matrix must hold numbers, and no NaN")
    if labels is not None and not len(labels) == len(set(labels)) == size:
        raise InputError(f"`vertices` must give distinct labels to the {plural(size, 'row')}")
    tails, heads = (array("i", (axis + 1).astype("intc").tobytes()) for axis in matrix.nonzero())
    ends = tails + heads
    ends[::2], ends[1::2] = tails, heads
    entries = values[values != 0]
    weights = Deferred(
        lambda: {"weight": dict(enumerate(entries.tolist()))} if (entries != 1).any() else {}
    )
    return Graph(range(size) if labels is None else labels, ends, edge_values=weights)
