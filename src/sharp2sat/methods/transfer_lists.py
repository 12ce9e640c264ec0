"""Transfer lists: counting on grids with any diagonal clauses, and with no stored matrix.

A column's list has a count for each member of its satisfying set: the models of the grid up to
that column which end in the member. It is the sum of the counts of the compatible members of the
column before. A layout, where one is given, is a list of rows of variables.

>>> count([(1, 2), (3, -4), (-1, -3), (-2, 4)])
2
"""

import itertools
from collections.abc import Iterator

from sharp2sat._base.arithmetic import product
from sharp2sat._base.display import plural
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._formula.formula import Formula, FormulaLike
from sharp2sat.methods import _columns, _text
from sharp2sat.methods._entry import (
    Seconds,
    Size,
    accept,
    integer_bytes,
    require_memory,
    require_reach,
)
from sharp2sat.methods._graph import Graph
from sharp2sat.methods._layouts import Column, Lattice, Layout, lattices, only_lattice

__all__ = ["count", "lists", "recognise", "satisfying_set"]

_COLUMNS_SHOWN, _GRIDS_SHOWN = 6, 3


def count(
    formula: FormulaLike, layout: Layout = None, *, memory: Size = None, timeout: Seconds = None
) -> int:
    """The number of models. Each component is swept along its long side.

    >>> count([(1, 2), (3, 4), (1, 3), (2, 4), (1, 4), (2, 3)])  # the 2 x 2 king's graph
    5
    """
    return _count(accept(formula), Limits(None, memory, timeout), layout)


def recognise(formula: FormulaLike) -> tuple[tuple[int, ...], ...]:
    """The rows of a connected grid, with or without diagonals, in any numbering.

    >>> recognise([(1, 2), (3, -4), (-1, -3), (-2, 4)])
    ((1, 3), (2, 4))
    """
    return only_lattice(accept(formula), None, True, Limits())[1].rows


def satisfying_set(
    formula: FormulaLike, *, memory: Size = None, timeout: Seconds = None
) -> list[str]:
    """The models of a path, sorted. Each is a string of values, from the path's lower end.

    >>> satisfying_set([(1, 2), (2, 3)])
    ['010', '011', '101', '110', '111']
    """
    limits = Limits(None, memory, timeout)
    graph, grid = only_lattice(accept(formula), None, True, limits)
    if len(grid.rows) > 1:
        raise InputError(
            "a satisfying set is that of a path", advice="for a grid's columns use `lists`"
        )
    path = grid.rows[0]
    size = _columns.size(graph, path, False) * (150 + 2 * len(path))
    require_memory(size, "the satisfying set", limits)
    return sorted(_string(m, path) for m in _columns.members(graph, path, False, limits))


def lists(
    formula: FormulaLike, layout: Layout = None, *, memory: Size = None, timeout: Seconds = None
) -> Iterator[dict[str, int]]:
    """Each column's list in turn, for one grid: `layout` as it stands, or that of `recognise`.

    A member is a string of the column's values, from the top. The last list's sum is the number
    of models over the grid's variables.

    >>> for column in lists([(1, 2), (3, -4), (-1, -3), (-2, 4)]):
    ...     print(column)
    {'01': 1, '10': 1, '11': 1}
    {'00': 1, '10': 0, '11': 1}
    """
    limits = Limits(None, memory, timeout)
    graph, grid = only_lattice(accept(formula), layout, True, limits)
    _check(graph, grid, limits)
    return (_by_string(*step) for step in _sweep(graph, grid, limits))


def _string(member: int, column: Column) -> str:
    return f"{member:0{len(column)}b}"[::-1]


def _by_string(column: Column, members: list[int], counts: list[int]) -> dict[str, int]:
    return dict(sorted(zip((_string(m, column) for m in members), counts, strict=True)))


def _check(graph: Graph, grid: Lattice, limits: Limits) -> int:
    """Refuses a grid that is out of reach. Returns the number of pairs that will be compared."""
    sizes = [_columns.size(graph, column, False) for column in grid.columns]
    height = len(grid.columns[0])
    what = f"the lists of columns of {plural(height, 'variable')}"
    each = integer_bytes(_columns.count_bits(sizes)) + 2 * integer_bytes(height)
    require_memory(2 * max(sizes) * each, what, limits)
    pairs = sum(a * b for a, b in itertools.pairwise(sizes))
    require_reach(pairs, what)
    return pairs


def _sweep(
    graph: Graph, grid: Lattice, limits: Limits
) -> Iterator[tuple[Column, list[int], list[int]]]:
    import numpy as np

    members = _columns.members(graph, grid.columns[0], False, limits)
    counts = [1] * len(members)
    yield grid.columns[0], members, counts
    for earlier, later in itertools.pairwise(grid.columns):
        last_members, last_counts = members, np.array(counts, dtype=object)
        members = _columns.members(graph, later, False, limits)
        matches = _columns.compatible(graph, earlier, last_members, later, members, limits)
        counts = [sum(last_counts[match].tolist()) for match in matches]
        yield later, members, counts


def _grids(formula: Formula, layout: Layout, limits: Limits) -> tuple[Graph, list[Lattice], int]:
    graph = Graph.of(formula, limits)
    grids = [grid.lengthwise() for grid in lattices(formula, graph, layout, True, limits)]
    return graph, grids, sum(_check(graph, grid, limits) for grid in grids)


def _count(formula: Formula, limits: Limits, layout: Layout = None) -> int:
    graph, grids, _ = _grids(formula, layout, limits)
    totals = (
        sum(counts)
        for grid in grids
        for column, _, counts in _sweep(graph, grid, limits)
        if column is grid.columns[-1]
    )
    return product(totals) * graph.outside(sum(grid.size for grid in grids))


def _explain(formula: Formula, limits: Limits) -> Iterator[str]:
    graph, grids, pairs = _grids(formula, None, limits)
    yield "A list gives each member of a column's satisfying set the models so far that end in it."
    for grid in grids[:_GRIDS_SHOWN]:
        yield from grid.describe()
        last = len(grid.columns) - 1
        for k, (column, members, counts) in enumerate(_sweep(graph, grid, limits)):
            if k == last:
                yield from _text.omitted(last - _COLUMNS_SHOWN, "column")
            if k < _COLUMNS_SHOWN or k == last:
                yield f"List {k + 1}, of variables {_text.listing(column, len(column))}:"
                entries = _by_string(column, members, counts).items()
                lines = (f"  {member}: {_text.number(n)}" for member, n in entries)
                yield from _text.shortened(lines, len(members), "member", _text.MOST_ITEMS)
                yield f"  sum: {_text.number(sum(counts))}"
    yield from _text.omitted(len(grids) - _GRIDS_SHOWN, "grid")
    if len(grids) > 1:
        yield "The grids share no variable, so their counts multiply."
    yield f"Pairs of members compared: {pairs:,}."
    yield from _text.outside(graph)
