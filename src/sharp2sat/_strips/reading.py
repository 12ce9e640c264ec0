"""Strips and lattices as users give them."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sized
from typing import Any

from sharp2sat._base.display import excerpt
from sharp2sat._base.errors import InputError, warn
from sharp2sat._files.choices import one_of
from sharp2sat._formula.formula import Formula, as_formula, as_literal
from sharp2sat._formula.graphs import Vertices
from sharp2sat._formula.graphs.graph import pairs
from sharp2sat._formula.graphs.objects import as_graph
from sharp2sat._formula.graphs.problems import simple_ends
from sharp2sat._questions.naming import naming
from sharp2sat._strips import LATTICES, PERIODIC_PROBLEMS
from sharp2sat._strips.periodic import Link, Offset, PeriodicGraph, Tiling

_SQUARE = [Link(1, 1, 1, 0), Link(1, 1, 0, 1)]
_TRIANGLES = [Link(1, 2), Link(1, 3), Link(2, 3), Link(2, 1, 1, 0), Link(3, 1, 0, 1)]
# The labels of a cell's vertices, and the edges.
_NAMED = {
    "grid": ("a", _SQUARE),
    "king": ("a", [*_SQUARE, Link(1, 1, 1, 1), Link(1, 1, -1, 1)]),
    "triangular": ("a", [*_SQUARE, Link(1, 1, 1, 1)]),
    "honeycomb": ("ab", [Link(1, 2), Link(2, 1, 1, 0), Link(2, 1, 0, 1)]),
    "kagome": ("abc", [*_TRIANGLES, Link(3, 2, -1, 1)]),
}


def named_lattice(
    name: str, links: Mapping[Offset, Any], problem: str | None, vertices: Vertices
) -> PeriodicGraph:
    labels, edges = _NAMED[str(one_of(name, LATTICES, "a lattice's name"))]
    has_links = any(not isinstance(own, Sized) or len(own) for own in links.values())
    if has_links or vertices is not None:
        raise InputError(
            "a lattice that is named has its own vertices and links",
            advice="a problem is a keyword",
        )
    return PeriodicGraph(labels, edges, read_problem(problem or PERIODIC_PROBLEMS[0]))


def read_problem(given: str) -> str:
    return str(one_of(given, PERIODIC_PROBLEMS, "the problem of a strip or a lattice"))


def read_periodic(
    cell: Any, links: Mapping[Offset, Any], problem: str | None, vertices: Vertices
) -> Tiling | PeriodicGraph:
    if problem is not None:
        return _graph(cell, links, read_problem(problem), vertices)
    if vertices is not None or hasattr(cell, "is_directed"):
        raise InputError("a cell that is a graph needs a problem, as in problem='matchings'")
    formula = as_formula(cell)
    if formula.show is not None:
        raise InputError("a cell cannot be projected")
    if formula._pairs and formula._pairs.are_energies:
        raise InputError("a cell cannot be an Ising model, whose weights are irrational")
    if formula.labels is not None:
        pair_weights = ", pair_weights=f.pair_weights" if formula._pairs else ""
        raise InputError(
            "the cell is a formula with labels, so a link could be an edge or a clause",
            advice="for edges give the graph, with `problem`; for clauses give "
            f"Formula(f.clauses, f.variables, weights=f.weights{pair_weights}), "
            "and literals by number",
        )
    if formula is not cell:  # Bare clauses do not say how many variables there are.
        links = {offset: list(_pairs_in(own)) for offset, own in links.items()}
        named = [
            abs(as_literal(x, "a link")) for own in links.values() for pair in own for x in pair
        ]
        formula = Formula(formula.clauses, max([formula.variables, *named]))
    return Tiling.of(formula, _links(links, naming(formula, "a link")), formula.variables)


def _graph(
    cell: Any, links: Mapping[Offset, Any], problem: str, vertices: Vertices
) -> PeriodicGraph:
    graph = as_graph(cell, vertices)
    edges = [Link(u, v) for u, v in pairs(simple_ends(graph, problem, warn))]
    numbers = {label: v for v, label in enumerate(graph.labels, 1)}

    def vertex(label: Any) -> int:
        if not isinstance(label, Hashable) or label not in numbers:
            cause = f"a link names {excerpt(label)}, which is not in the cell"
            raise InputError(cause, advice="`vertices` adds those that are on no edge of it")
        return numbers[label]

    return PeriodicGraph(graph.labels, [*edges, *_links(links, vertex)], problem)


def _links(links: Mapping[Offset, Any], number: Callable[[Any], int]) -> Iterator[Link]:
    for offset, own in links.items():
        yield from (Link(number(a), number(b), *offset) for a, b in _pairs_in(own))


def _pairs_in(links: Any) -> Iterator[tuple[Any, Any]]:
    if isinstance(links, str | bytes) or not isinstance(links, Iterable):
        raise InputError(f"links must be a list of pairs, not {excerpt(links)}")
    for link in links:
        ordered = isinstance(link, tuple | list) or getattr(link, "ndim", 0) == 1
        if not ordered or len(link) != 2:
            raise InputError(
                f"a link must be a pair, from one cell to another, not {excerpt(link)}"
            )
        yield link[0], link[1]
