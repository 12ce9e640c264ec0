"""The assignments that satisfy one column of a lattice, and which of two columns' agree.

An assignment is an integer whose bit i is the value of the column's i-th variable.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from sharp2sat._base.limits import Limits
from sharp2sat.methods._graph import ANY, Graph, allows
from sharp2sat.methods._layouts import Column
from sharp2sat.methods._trees import across, times

if TYPE_CHECKING:
    from numpy.typing import NDArray

Array: TypeAlias = "NDArray[Any]"


def size(graph: Graph, column: Column, cyclic: bool) -> int:
    """How many assignments satisfy the column, found without listing them."""
    closing = graph.table(column[-1], column[0]) if cyclic else ANY
    total = 0
    for first in (0, 1):
        charge = times((1 - first, first), graph.values(column[0]))
        for u, v in itertools.pairwise(column):
            charge = times(graph.values(v), across(graph.table(u, v), charge))
        total += across(closing, charge)[first]
    return total


def members(graph: Graph, column: Column, cyclic: bool, limits: Limits) -> list[int]:
    """The satisfying set, by the path recurrence on the sets that end in false and in true."""
    closing = graph.table(column[-1], column[0]) if cyclic else ANY
    tables = [graph.table(u, v) for u, v in itertools.pairwise(column)]
    result: list[int] = []
    for first in (0, 1):
        # Only values that lead on to a member are taken, so no set outgrows the last one.
        viable = [
            times(graph.values(column[-1]), (allows(closing, 0, first), allows(closing, 1, first)))
        ]
        for i in reversed(range(len(tables))):
            false, true = across(graph.table(column[i + 1], column[i]), viable[-1])
            viable.append(times(graph.values(column[i]), (min(false, 1), min(true, 1))))
        viable.reverse()
        ending: list[list[int]] = [[b] if b == first and viable[0][b] else [] for b in (0, 1)]
        for i, table in enumerate(tables, 1):
            limits.poll()
            ending = [
                [
                    m | b << i
                    for a in (0, 1)
                    if viable[i][b] * allows(table, a, b)
                    for m in ending[a]
                ]
                for b in (0, 1)
            ]
        result += ending[0] + ending[1]
    return result


def bits(member: int, height: int) -> tuple[int, ...]:
    return tuple(member >> i & 1 for i in range(height))


def compatible(
    graph: Graph,
    earlier: Column,
    earlier_members: Sequence[int],
    later: Column,
    later_members: Sequence[int],
    limits: Limits,
) -> Iterator[Array]:
    """For each later member, which earlier ones satisfy with it all clauses between the columns."""
    import numpy as np

    row_of = {v: i for i, v in enumerate(earlier)}
    # Each clause: the later row and the value that falsifies it; what it then needs of the earlier.
    demands = [
        (i, b, 1 - a, 1 << row_of[u])
        for i, v in enumerate(later)
        for u, table in graph.edges.get(v, {}).items()
        if u in row_of
        for b in (0, 1)
        for a in (0, 1)
        if not allows(table, b, a)
    ]
    candidates = np.array(earlier_members, dtype=np.int64 if len(earlier) < 64 else object)
    for member in later_members:
        limits.poll()
        needed = [0, 0]
        for i, value, earlier_value, bit in demands:
            if member >> i & 1 == value:
                needed[earlier_value] |= bit
        if needed[0] & needed[1]:
            yield np.zeros(len(candidates), dtype=bool)
        else:
            yield candidates & (needed[0] | needed[1]) == needed[1]


def count_bits(sizes: Sequence[int]) -> int:
    """A bound on the bits of any count in a sweep over columns with this many members."""
    return sum(size.bit_length() for size in sizes)
