"""Finds the rows and columns of a lattice from its graph, or checks those that a caller gives."""

import itertools
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple, TypeAlias

from sharp2sat._base.display import plural
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._formula.formula import Formula
from sharp2sat.methods import _text
from sharp2sat.methods._entry import TRY_AUTO, variable_of
from sharp2sat.methods._graph import Graph

Rows: TypeAlias = Iterable[Iterable[int]]
Layout: TypeAlias = Rows | None
Column: TypeAlias = tuple[int, ...]
_Neighbours: TypeAlias = Mapping[int, Mapping[int, int]]
_Cell: TypeAlias = tuple[int, int]

# Placements tried in search of a grid with diagonals. A true one takes about one a variable.
_EFFORT, _EFFORT_PER_VARIABLE = 20_000, 50


class Lattice(NamedTuple):
    columns: tuple[Column, ...]
    cyclic: bool = False  # Each column's last variable is next to its first.
    closed: bool = False  # The last column is next to the first.

    @property
    def rows(self) -> tuple[Column, ...]:
        return tuple(zip(*self.columns, strict=True))

    @property
    def size(self) -> int:
        return len(self.columns) * len(self.columns[0])

    def transposed(self) -> "Lattice":
        return Lattice(self.rows, self.closed, self.cyclic)

    def lengthwise(self) -> "Lattice":
        """With the short side as a column.

        A sweep that closes costs the cube of the states and an open one the square, so a cylinder
        keeps its cycles as columns until they are half as long again as its axis.
        """
        turned = self.transposed()
        return min(self, turned, key=lambda x: len(x.columns[0]) * (3 if x.closed else 2))

    def describe(self) -> Iterator[str]:
        kind = ("grid", "cylinder", "torus")[self.cyclic + self.closed]
        yield f"A {len(self.columns[0])} x {len(self.columns)} {kind}, swept from left to right:"
        yield from _text.matrix(self.rows)


def lattices(
    formula: Formula, graph: Graph, layout: Layout, diagonals: bool, limits: Limits
) -> list[Lattice]:
    """A lattice for each component; or the one laid out, then each variable with only units.

    With `diagonals` a lattice may have those and cannot wrap round; without, the reverse.
    """
    if layout is None:
        return [_recognise(graph.edges, part, diagonals, limits) for part in graph.components()]
    columns = _columns_of(formula, layout)
    placed = {v for column in columns for v in column}
    others = [v for v in graph.edges if v not in placed]
    if missing := [v for v in others if graph.edges[v]]:
        raise InputError(f"variable {min(missing)} shares a clause, but is not in the layout")
    lattice = _fitted(graph.edges, columns, diagonals)
    if isinstance(lattice, str):
        raise InputError(lattice)
    return [lattice, *(Lattice(((v,),)) for v in others)]


def only_lattice(
    formula: Formula, layout: Layout, diagonals: bool, limits: Limits
) -> tuple[Graph, Lattice]:
    graph = Graph.of(formula, limits)
    found = lattices(formula, graph, layout, diagonals, limits)
    if len(found) != 1 or graph.has_empty_clause:
        raise InputError(
            f"the clauses must form one {'grid' if diagonals else 'lattice'}",
            advice="`count` takes any number of them",
        )
    return graph, found[0].lengthwise() if layout is None else found[0]


def _columns_of(formula: Formula, layout: Rows) -> list[Column]:
    try:
        rows = [[variable_of(formula, v, "an entry of the layout") for v in row] for row in layout]
    except TypeError:
        raise InputError("a layout is a list of rows, each a list of variables") from None
    if len({*map(len, rows)}) != 1 or not rows[0]:
        raise InputError("a layout needs rows of one length, and at least one variable")
    if len({v for row in rows for v in row}) != len(rows) * len(rows[0]):
        raise InputError("a variable appears twice in the layout")
    return list(zip(*rows, strict=True))


def _fitted(edges: _Neighbours, columns: list[Column], diagonals: bool) -> Lattice | str:
    """The lattice, or the reason why a clause does not fit it."""
    cells = {v: (r, c) for c, column in enumerate(columns) for r, v in enumerate(column)}
    cyclic = closed = False
    for u, (r, c) in cells.items():
        for v in edges.get(u, ()):
            step = abs(cells[v][0] - r), abs(cells[v][1] - c)
            if sum(step) == 1 or (diagonals and step == (1, 1)):
                continue
            if not diagonals and step == (len(columns[0]) - 1, 0):
                cyclic = True
            elif not diagonals and step == (0, len(columns) - 1):
                closed = True
            else:
                return f"variables {u} and {v} share a clause, but are no neighbours in the layout"
    return Lattice(tuple(columns), cyclic, closed)


def _recognise(
    edges: _Neighbours, component: Collection[int], diagonals: bool, limits: Limits
) -> Lattice:
    size, busiest = len(component), max(component, key=lambda v: len(edges[v]))
    if size == 1:
        return Lattice(((busiest,),))
    if len(edges[busiest]) > (8 if diagonals else 4):
        reason = f"variable {busiest} has {len(edges[busiest])} neighbours"
    else:
        candidates = _products(edges, min(component, key=lambda v: (len(edges[v]), v)), limits)
        if diagonals:
            candidates = itertools.chain(candidates, _with_diagonals(edges, component, limits))
        for columns in candidates:
            if sum(map(len, columns)) == size:
                lattice = _fitted(edges, columns, diagonals)
                if isinstance(lattice, Lattice):
                    return lattice
        reason = f"none was found for the {plural(size, 'variable')} joined to {min(component)}"
    wanted = "a grid, with or without diagonals" if diagonals else "a grid, a cylinder or a torus"
    raise InputError(
        f"this method needs {wanted}, but {reason}",
        advice=f"{TRY_AUTO}, or in Python give the layout of a lattice with missing clauses",
    )


def _products(edges: _Neighbours, origin: int, limits: Limits) -> Iterator[list[Column]]:
    """Layouts of a product of two paths or cycles, from a vertex of the least degree."""
    for first in _first_columns(edges, origin):
        yield [first]
        for beside in sorted(edges[origin].keys() - first):
            columns, placed = [first], set(first)
            column = [beside]
            for v in first[1:]:  # Each completes a square with the two before it.
                column += sorted((edges[v].keys() & edges[column[-1]].keys()) - placed)[:1]
            while len(column) == len(first) == len(set(column)):
                limits.poll()
                columns.append(tuple(column))
                placed.update(column)
                onward = [[v for v in edges[u] if v not in placed] for u in column]
                column = [choices[0] for choices in onward if len(choices) == 1]
            yield columns


def _first_columns(edges: _Neighbours, origin: int) -> Iterator[Column]:
    for second in sorted(edges[origin]):
        line = dict.fromkeys((origin, second))
        u, v = origin, second
        # A line goes straight on where it turns no square's corner.
        while ahead := [
            w for w in edges[v] if w not in line and edges[w].keys() & edges[u].keys() == {v}
        ]:
            u, v = v, ahead[0]
            line[v] = None
        yield tuple(line)
    # A cycle of four is itself a square, so it is never found as a straight line.
    for second, last in itertools.combinations(sorted(edges[origin]), 2):
        for third in sorted((edges[second].keys() & edges[last].keys()) - {origin}):
            yield origin, second, third, last


def _with_diagonals(
    edges: _Neighbours, component: Collection[int], limits: Limits
) -> Iterator[list[Column]]:
    """Grows a rectangle from each possible corner, a line at a time, and backtracks.

    Only the first cell of a line is a real choice: every other completes a square. Lines are added
    to the two sides in turn, so a wrong choice meets its contradiction soon.
    """
    effort = _EFFORT + _EFFORT_PER_VARIABLE * len(component)
    for corner in sorted(v for v in component if len(edges[v]) <= 3):
        at: dict[_Cell, int] = {}
        cells: dict[int, _Cell] = {}
        # Each entry: cells placed before it, its cell and vertex, the height and width with it.
        stack = [(0, (0, 0), corner, 1, 1)]
        while stack and effort:
            effort -= 1
            if effort % 1024 == 0:
                limits.poll()
            depth, (r, c), v, height, width = stack.pop()
            while len(at) > depth:
                del cells[at.popitem()[1]]
            around = (cells[u] for u in edges[v] if u in cells)
            if any(abs(r - r2) > 1 or abs(c - c2) > 1 for r2, c2 in around):
                continue
            at[r, c], cells[v] = v, (r, c)
            enclosed = at.get((r - 1, c - 1))
            if enclosed and any(u not in cells for u in edges[enclosed]):
                continue
            if len(at) < height * width:
                cell = (r + 1, c) if r + 1 < height else (r, c + 1)
            else:
                wider, taller = (
                    any(u not in cells for u in edges[at[end]])
                    for end in ((0, width - 1), (height - 1, 0))
                )
                if taller and (height <= width or not wider):
                    cell, height = (height, 0), height + 1
                elif wider:
                    cell, width = (0, width), width + 1
                else:
                    yield [tuple(at[i, j] for i in range(height)) for j in range(width)]
                    continue
            before = [at[x] for x in ((cell[0] - 1, cell[1]), (cell[0], cell[1] - 1)) if x in at]
            for u in sorted(edges[before[0]], reverse=True):
                if u not in cells and u in edges[before[-1]]:
                    stack.append((len(at), cell, u, height, width))
