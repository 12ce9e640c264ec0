"""Formulas and graphs that repeat in the plane. A strip is one without links upwards."""

import itertools
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from sharp2sat._formula.formula import Formula
from sharp2sat._strips.cells import Cell, packed

Offset: TypeAlias = tuple[int, int]  # So many cells to the right, and up.
Site: TypeAlias = tuple[int, int]  # A variable of the cell, and a row.


class Link(NamedTuple):
    """A clause of two literals, or an edge of two vertices. The second may lie in another cell."""

    first: int
    second: int
    right: int = 0
    up: int = 0

    def backwards(self) -> "Link":
        return Link(self.second, self.first, -self.right, -self.up)


def signed_like(literal: int, variable: int) -> int:
    return variable if literal > 0 else -variable


class Tiling(NamedTuple):
    """A periodic formula."""

    formula: Formula  # Of one cell. Its own clauses are among the links too.
    links: frozenset[Link]  # Each in both directions.
    vertices: int  # Of one cell. A constant is given for each of them.
    incoming: int = 0  # As in a `Cell`.

    @classmethod
    def of(
        cls, formula: Formula, links: Iterable[Link], vertices: int, incoming: int = 0
    ) -> "Tiling":
        every = [*links, *(Link(clause[0], clause[-1]) for clause in formula.clauses if clause)]
        if () in formula.clauses and formula.variables:
            every += Link(1, 1), Link(-1, -1)
        return cls(formula, frozenset([*every, *map(Link.backwards, every)]), vertices, incoming)

    @property
    def columns(self) -> int:
        """So many make a cell of a strip, whose links then reach only the next."""
        return max((link.right for link in self.links), default=0) or 1

    def cell(self) -> Cell:
        """Of a strip, with the formula's own variables."""
        links = sorted((a, b) for a, b, right, _ in self.links if right > 0)
        return Cell(self.formula, links, self.incoming)

    def rows(self, rows: int) -> list[Site]:
        return [(v, row) for row in range(rows) for v in range(1, self.formula.variables + 1)]

    def strip(
        self,
        sites: Sequence[Site],
        rows: int,
        wrap: bool = False,
        fixed: Iterable[tuple[int, int]] = (),
    ) -> Cell:
        """Of these sites in each column. They stand for so many rows, of which with `wrap` the last
        meets the first. The `fixed` literals, each with its row, hold in every column."""
        columns = range(self.columns)
        numbers = {place: v for v, place in enumerate(itertools.product(columns, sites), 1)}

        def literal_at(literal: int, column: int, row: int) -> int:
            site = abs(literal), row % rows if wrap else row
            return signed_like(literal, numbers.get((column % len(columns), site), 0))

        clauses = {(x := literal_at(a, column, row), x) for a, row in fixed for column in columns}
        links, from_variable = set(), self.links_by_variable()
        for column, (v, row) in numbers:
            for a, b, right, up in from_variable[v]:
                pair = literal_at(a, column, row), literal_at(b, column + right, row + up)
                if pair[1] and column + right >= len(columns):
                    links.add(pair)
                elif pair[1] and column + right >= 0:
                    clauses.add((min(pair), max(pair)))
        formula = self._weighted(
            packed(sorted(clauses)), [v for _, (v, _) in numbers], rows * len(columns)
        )
        return Cell(formula, sorted(links))

    def links_by_variable(self) -> Mapping[int, list[Link]]:
        by_variable = defaultdict(list)
        for link in sorted(self.links):
            by_variable[abs(link.first)].append(link)
        return by_variable

    def _weighted(self, clauses: bytes, originals: Sequence[int], cells: int) -> Formula:
        """Each of its variables is a copy of an original. It stands for so many cells."""
        given, weights = self.formula._weights, dict[int, Fraction]()
        for v, original in enumerate(originals, 1):
            if given and original in given:
                weights[v], weights[-v] = given[original], given[-original]
        return Formula._trusted(
            clauses,
            len(originals),
            multiplier=self.formula._multiplier**cells,
            weights=None if given is None else weights,
        )

    def with_axes(self, right: Offset, up: Offset) -> "Tiling":
        """The same formula, cut into cells that repeat by these offsets."""
        area, size = right[0] * up[1] - right[1] * up[0], self.formula.variables

        def located(x: int, y: int) -> tuple[Offset, Offset]:
            """The new cell of an old one, and the old one's place within it."""
            along, across = (x * up[1] - y * up[0]) // area, (y * right[0] - x * right[1]) // area
            inside = x - along * right[0] - across * up[0], y - along * right[1] - across * up[1]
            return (along, across), inside

        places = sorted(
            {located(x, y)[1] for x, y in itertools.product(range(abs(area)), repeat=2)}
        )
        links = []
        for (number, (x, y)), link in itertools.product(enumerate(places), self.links):
            offset, inside = located(x + link.right, y + link.up)
            first = signed_like(link.first, abs(link.first) + size * number)
            second = signed_like(link.second, abs(link.second) + size * places.index(inside))
            links.append(Link(first, second, *offset))
        formula = self._weighted(b"", [*range(1, size + 1)] * len(places), len(places))
        return Tiling.of(formula, links, self.vertices * len(places))


class PeriodicGraph(NamedTuple):
    labels: Sequence[Hashable]  # Of one cell's vertices, which count from 1.
    edges: Sequence[Link]  # None reaches further than a neighbouring cell.
    problem: str

    def cell(self) -> Cell:
        return self.tiling().cell()

    def rolled(self, rows: int, wrap: bool) -> "PeriodicGraph":
        """The strip of so many rows. With `wrap` the last meets the first."""
        size, edges = len(self.labels), []
        for row, (u, v, right, up) in itertools.product(range(rows), self.edges):
            if wrap or 0 <= row + up < rows:
                edges.append(Link(u + size * row, v + size * ((row + up) % rows), right))
        labels: list[Hashable] = [(label, row) for row in range(rows) for label in self.labels]
        return PeriodicGraph(range(rows) if size == 1 else labels, edges, self.problem)

    def tiling(self) -> Tiling:
        """Loops are dropped, and repeated edges merge."""
        edges = [edge for edge in self.edges if edge != edge.backwards()]
        labels, incoming = self.labels, 0
        if self.problem == "matchings":
            edges = _distinct(edges)
            clauses = list(_touching(edges))
            labels = [self._name(edge) for edge in edges]
            incoming = sum(1 for edge in edges if edge.right)
        else:
            signs = {"independent-sets": (-1, -1), "vertex-covers": (1, 1), "down-sets": (1, -1)}
            first, second = signs[self.problem]
            clauses = [Link(first * u, second * v, *offset) for u, v, *offset in edges]
        own = dict.fromkeys(link[:2] for link in clauses if not link.right and not link.up)
        formula = Formula._trusted(packed(own), len(labels), labels=tuple(labels))
        return Tiling.of(formula, clauses, len(self.labels), incoming)

    def _name(self, edge: Link) -> Hashable:
        ends = self.labels[edge.first - 1], self.labels[edge.second - 1]
        return (*ends, "link") if edge.right else ends


def _distinct(edges: Iterable[Link]) -> list[Link]:
    """Without a direction. None leads to the left, and those that lead to the right come last."""
    found: dict[frozenset[Link], Link] = {}
    for edge in edges:
        forwards = edge.backwards() if edge.right < 0 else edge
        found.setdefault(frozenset([edge, edge.backwards()]), forwards)
    return sorted(found.values(), key=lambda edge: edge.right)


def _touching(edges: Sequence[Link]) -> Iterator[Link]:
    """The clauses of the matchings. An edge's variable lies in the cell of its second end."""
    incident = defaultdict(list)  # By vertex: its edges, and the vertex's offset from each.
    for number, (u, v, right, up) in enumerate(edges, 1):
        incident[u].append((number, -right, -up))
        incident[v].append((number, 0, 0))
    for meeting in incident.values():
        for (one, x, y), (other, other_x, other_y) in itertools.combinations(meeting, 2):
            yield Link(-one, -other, x - other_x, y - other_y)
