"""The order that a directed graph spans: u lies below v if a path leads from u to v."""

from collections.abc import Hashable, Iterator, Sequence

from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import in_force
from sharp2sat._base.room import require_memory
from sharp2sat._formula.graphs.graph import pairs


def _heads_by_tail(size: int, ends: Sequence[int]) -> list[list[int]]:
    heads: list[list[int]] = [[] for _ in range(size + 1)]
    for u, v in pairs(ends):
        heads[u].append(v)
    return heads


def _lowest_first(heads: list[list[int]]) -> list[int]:
    """A topological order. It lacks the vertices on and above a cycle."""
    waiting = [0] * len(heads)
    for own in heads:
        for v in own:
            waiting[v] += 1
    order = [v for v in range(1, len(heads)) if not waiting[v]]
    for u in order:  # The list grows meanwhile.
        for v in heads[u]:
            waiting[v] -= 1
            if not waiting[v]:
                order.append(v)
    return order


def require_acyclic(labels: Sequence[Hashable], ends: Sequence[int]) -> None:
    ordered = set(_lowest_first(_heads_by_tail(len(labels), ends)))
    if len(ordered) == len(labels):
        return
    # Each vertex that is left has another below it, so a walk downwards comes to a cycle.
    below = {v: u for u, v in pairs(ends) if u not in ordered}
    vertex, seen = next(iter(below)), set[int]()
    while vertex not in seen:
        seen.add(vertex)
        vertex = below[vertex]
    raise InputError(
        f"antichains need an order, and {quoted(str(labels[vertex - 1]))} is on a cycle",
        advice="down-sets take the vertices of a cycle together",
    )


def sets_above(size: int, ends: Sequence[int]) -> Iterator[tuple[int, int]]:
    """The transitive closure: each vertex, with a bit set for each one above it."""
    heads = _heads_by_tail(size, ends)
    readers = [0] * (size + 1)  # A set is kept only until the last vertex below has taken it in.
    for v in ends[1::2]:
        readers[v] += 1
    kept: dict[int, int] = {}
    for u in reversed(_lowest_first(heads)):
        if limits := in_force.get():
            limits.poll()
        above = 0
        for v in heads[u]:
            readers[v] -= 1
            above |= 1 << v | (kept[v] if readers[v] else kept.pop(v))
        if readers[u]:
            require_memory(size // 8, "the transitive closure")
            kept[u] = above
        yield u, above
