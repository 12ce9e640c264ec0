"""Makes the formula of a graph problem. Where its clauses would be many, they wait until needed."""

from array import array
from collections import Counter
from collections.abc import Callable

from sharp2sat import _kernels
from sharp2sat._base.display import plural, quoted
from sharp2sat._base.errors import InputError
from sharp2sat._base.room import require_memory, require_time
from sharp2sat._formula.formula import Formula
from sharp2sat._formula.graphs import ORDER_PROBLEMS
from sharp2sat._formula.graphs.clauses import packed_clauses
from sharp2sat._formula.graphs.graph import Graph, pairs
from sharp2sat._formula.graphs.orders import require_acyclic
from sharp2sat._formula.graphs.values import by_edge, by_vertex
from sharp2sat._formula.origin import Origin

_BYTES_PER_VERTEX, _BYTES_PER_END = 8, 12
_SECONDS_PER_VERTEX = 2e-8
# Past so many clauses, cliques and the matchings of a forest are counted on the graph itself.
_FEW_CLAUSES, _CLAUSES_PER_EDGE = 5000, 6


def encode(
    graph: Graph,
    problem: str,
    warn: Callable[[str], None],
    format: str = "",
) -> Formula:
    size, labels = len(graph.labels), graph.labels
    ends = simple_ends(graph, problem, warn)
    excluded: set[int] = set()
    if _loops_exclude(graph, problem):
        problem, excluded = "conflict-free sets", {u for u, v in pairs(graph.ends) if u == v}
    edges = clauses = len(ends) // 2
    implicit = False
    if problem == "cliques":
        clauses = size * (size - 1) // 2 - edges
        implicit = clauses > _FEW_CLAUSES + _CLAUSES_PER_EDGE * edges
    if problem == "matchings":
        clauses = sum(d * (d - 1) // 2 for d in Counter(ends).values())
        many = clauses > _FEW_CLAUSES + _CLAUSES_PER_EDGE * edges
        implicit = many and _kernels.forest(size, ends) is not None
        labels = tuple((labels[u - 1], labels[v - 1]) for u, v in pairs(ends))
    if problem == "antichains":
        require_acyclic(labels, ends)
        implicit = True
    values = by_edge(graph, ends) if problem == "matchings" else by_vertex(graph)
    origin = Origin(problem, format, size, edges, graph.columns, graph.relations, values, clauses)
    if implicit:
        origin = origin._replace(ends=ends.tobytes())
    packed = None if implicit else packed_clauses(origin, ends)
    formula = Formula._trusted(packed, len(labels), labels=labels, origin=origin)
    return formula._assuming([-v for v in excluded]) if excluded else formula


def _loops_exclude(graph: Graph, problem: str) -> bool:
    return graph.loops_exclude and problem == "independent-sets"


def simple_ends(graph: Graph, problem: str, warn: Callable[[str], None]) -> memoryview:
    """Of the edges without loops and repeats, and in an order from the parents to the children."""
    size = len(graph.labels)
    directed = problem in ORDER_PROBLEMS
    if directed and not graph.directed:
        raise InputError(f"{problem} need a directed graph, and these edges have no direction")
    need = _BYTES_PER_VERTEX * size + _BYTES_PER_END * len(graph.ends)
    require_memory(need, "the graph")
    require_time(_SECONDS_PER_VERTEX * size)
    given = memoryview(graph.ends if isinstance(graph.ends, array) else array("i", graph.ends))
    if directed and graph.stray_relation:
        cause = (
            f"the relation {quoted(graph.stray_relation)} may not lead to a parent, as is_a does"
        )
        raise InputError(cause, advice="keep only the rows that count")
    if directed and graph.upward:
        given = _reversed(given)
    ends, loops = _kernels.simple_edges(size, given, directed)
    if loops and not _loops_exclude(graph, problem):
        warn(f"dropped {plural(loops, 'loop')}")
    if problem == "matchings" and graph.multiple:
        distinct = len(_kernels.simple_edges(size, given, graph.directed)[0]) // 2
        if repeats := len(given) // 2 - loops - distinct:
            warn(f"merged {plural(repeats, 'parallel edge')}, which changes the matchings")
    return ends


def _reversed(ends: memoryview) -> memoryview:
    swapped = array("i", ends)
    swapped[::2], swapped[1::2] = swapped[1::2], swapped[::2]
    return memoryview(swapped)


def down_sets_for(antichains: Formula) -> Formula:
    """Of the same order. Its origin still names the problem that was posed."""
    origin = antichains._origin
    assert origin
    assert origin.ends is not None
    edges = memoryview(origin.ends).cast("i")
    packed = packed_clauses(origin._replace(problem="down-sets"), edges)
    origin = origin._replace(ends=None)
    return Formula._trusted(packed, origin.vertices, labels=antichains._labels, origin=origin)
