"""States each graph problem as clauses."""

import operator
from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, combinations, compress, islice, repeat

from sharp2sat._base.display import plural
from sharp2sat._base.errors import InputError
from sharp2sat._formula.capacity import excess
from sharp2sat._formula.formula import Formula, Origin
from sharp2sat._formula.graphs.graph import Graph, pairs

_LITERALS_A_POLL = 1 << 18


def encode(
    graph: Graph,
    problem: str,
    warn: Callable[[str], None],
    poll: Callable[[], None] = lambda: None,
    format: str = "",
) -> Formula:
    size, labels = len(graph.labels), graph.labels
    directed = problem == "down-sets"
    if directed and not graph.directed:
        raise InputError("down-sets need a directed graph, and these edges have no direction")
    if loops := sum(map(operator.eq, graph.ends[::2], graph.ends[1::2])):
        warn(f"dropped {plural(loops, 'loop')}")
    ends = _simple(graph, directed)
    matter = problem == "matchings" and graph.multiple
    if matter and (repeats := (len(graph.ends) - len(_simple(graph, graph.directed))) // 2 - loops):
        warn(f"merged {plural(repeats, 'parallel edge')}, which changes the matchings")
    origin = Origin(problem, format, size, len(ends) // 2, graph.columns)
    literals: Iterable[int]
    if problem == "independent-sets":
        literals = map(operator.neg, ends)
    elif problem == "vertex-covers":
        literals = ends
    elif problem == "down-sets":
        literals = chain.from_iterable((u, -v) for u, v in pairs(ends))
    elif problem == "cliques":
        _check(problem, size, size * (size - 1) // 2 - len(ends) // 2)
        literals = chain.from_iterable(_non_edges(size, ends))
    else:
        size = len(ends) // 2
        _check(problem, size, sum(d * (d - 1) // 2 for d in Counter(ends).values()))
        literals = _touching_edges(ends)
        labels = tuple((labels[u - 1], labels[v - 1]) for u, v in pairs(ends))
    packed, stream = array("i"), iter(literals)
    while chunk := array("i", islice(stream, _LITERALS_A_POLL)):
        poll()
        packed += chunk
    _check(problem, size, len(packed) // 2)
    return Formula._trusted(packed.tobytes(), size, labels=labels, origin=origin)


def _check(problem: str, variables: int, clauses: int) -> None:
    if cause := excess(variables, clauses):
        raise InputError(f"the graph is too large for {problem}: {cause}")


def _simple(graph: Graph, directed: bool) -> "array[int]":
    """The ends without loops and repeats. An edge keeps its first place and direction."""
    ends, seen, base = array("i"), set(), len(graph.labels) + 1
    for u, v in pairs(graph.ends):
        key = u * base + v if directed or u < v else v * base + u
        if u != v and key not in seen:
            seen.add(key)
            ends.append(u)
            ends.append(v)
    return ends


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


def _touching_edges(ends: Iterable[int]) -> Iterable[int]:
    incident = defaultdict(list)
    for place, vertex in enumerate(ends):
        incident[vertex].append(-(place // 2 + 1))
    clauses = chain.from_iterable(combinations(edges, 2) for edges in incident.values())
    return chain.from_iterable(clauses)
