"""The clauses of each graph problem."""

import operator
import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations, compress, islice, repeat

from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import in_force
from sharp2sat._base.room import require_memory
from sharp2sat._formula.capacity import excess
from sharp2sat._formula.graphs.graph import pairs
from sharp2sat._formula.graphs.orders import sets_above
from sharp2sat._formula.origin import Origin

_LITERALS_A_POLL = 1 << 18
_BYTES_PER_CLAUSE = 16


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
