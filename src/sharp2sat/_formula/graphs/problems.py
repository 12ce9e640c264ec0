"""States each graph problem as clauses."""

import operator
import re
from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, combinations, compress, islice, repeat

from sharp2sat import _kernels
from sharp2sat._base.display import plural
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import in_force
from sharp2sat._base.room import require_memory, require_time
from sharp2sat._formula.capacity import excess
from sharp2sat._formula.formula import Formula, Origin
from sharp2sat._formula.graphs import ORDER_PROBLEMS
from sharp2sat._formula.graphs.graph import Graph, pairs
from sharp2sat._formula.graphs.orders import require_acyclic, sets_above
from sharp2sat._formula.graphs.values import by_edge, by_vertex

_LITERALS_A_POLL = 1 << 18
_BYTES_PER_VERTEX, _BYTES_PER_END, _BYTES_PER_CLAUSE = 8, 12, 16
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
    directed = problem in ORDER_PROBLEMS
    if directed and not graph.directed:
        raise InputError(f"{problem} need a directed graph, and these edges have no direction")
    need = _BYTES_PER_VERTEX * size + _BYTES_PER_END * len(graph.ends)
    require_memory(need, "the graph")
    require_time(_SECONDS_PER_VERTEX * size)
    given = memoryview(graph.ends if isinstance(graph.ends, array) else array("i", graph.ends))
    if directed and graph.upward:
        given = _reversed(given)
    ends, loops = _kernels.simple_edges(size, given, directed)
    excluded: set[int] = set()
    if graph.loops_exclude and problem == "independent-sets":
        problem, excluded = "conflict-free sets", {u for u, v in pairs(given) if u == v}
    elif loops:
        warn(f"dropped {plural(loops, 'loop')}")
    edges = clauses = len(ends) // 2
    if problem == "matchings" and graph.multiple:
        distinct = len(_kernels.simple_edges(size, given, graph.directed)[0]) // 2
        if repeats := len(given) // 2 - loops - distinct:
            warn(f"merged {plural(repeats, 'parallel edge')}, which changes the matchings")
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


def packed_clauses(origin: Origin, ends: Sequence[int]) -> bytes:
    problem = origin.problem
    if problem == "antichains":
        origin = origin._replace(clauses=_comparable_pairs(origin.vertices, ends))
    if cause := excess(origin.edges if problem == "matchings" else origin.vertices, origin.clauses):
        raise InputError(f"the graph is too large for the clauses of {problem}: {cause}")
    require_memory(_BYTES_PER_CLAUSE * origin.clauses, f"the clauses of {problem}")
    literals: Iterable[int]
    if problem in ("independent-sets", "conflict-free sets"):
        literals = map(operator.neg, ends)
    elif problem == "vertex-covers":
        literals = ends
    elif problem == "down-sets":
        literals = chain.from_iterable((u, -v) for u, v in pairs(ends))
    elif problem == "cliques":
        literals = chain.from_iterable(_non_edges(origin.vertices, ends))
    elif problem == "antichains":
        literals = chain.from_iterable(_comparabilities(origin.vertices, ends))
    else:
        literals = _touching_edges(ends)
    packed, stream = array("i"), iter(literals)
    while chunk := array("i", islice(stream, _LITERALS_A_POLL)):
        if limits := in_force.get():
            limits.poll()
        packed += chunk
    return packed.tobytes()


def _non_edges(size: int, ends: Iterable[int]) -> Iterator[Iterable[int]]:
    """For each vertex, the literals of its clauses with later ones."""
    later = defaultdict(list)
    for u, v in pairs(ends):
        later[min(u, v)].append(abs(u - v) - 1)
    for u in range(1, size):
        apart = bytearray(b"\1") * (size - u)
        for offset in later.pop(u, ()):
            apart[offset] = 0
        others = compress(range(-u - 1, -size - 1, -1), apart)
        yield chain.from_iterable(zip(repeat(-u), others))


def _comparable_pairs(size: int, ends: Sequence[int]) -> int:
    """Their number, or as soon as that is too large, a number that is too large too."""
    total = 0
    for _, above in sets_above(size, ends):
        total += above.bit_count()
        if excess(0, total):
            break
    return total


def _comparabilities(size: int, ends: Sequence[int]) -> Iterator[Iterable[int]]:
    """For each vertex, the literals of its clauses with those above it."""
    for u, above in sets_above(size, ends):
        bits = f"{above:b}"[::-1]
        yield chain.from_iterable((-u, -bit.start()) for bit in re.finditer("1", bits))


def _touching_edges(ends: Iterable[int]) -> Iterable[int]:
    incident = defaultdict(list)
    for place, vertex in enumerate(ends):
        incident[vertex].append(-(place // 2 + 1))
    clauses = chain.from_iterable(combinations(edges, 2) for edges in incident.values())
    return chain.from_iterable(clauses)
