"""Numbers, lists and matrices in explanations, shortened with a note where they are long."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence

from sharp2sat._base.display import plural, scientific
from sharp2sat.methods._graph import Clause, Graph

MOST_LINES = 40
MOST_ITEMS = 16

_LONGEST_NUMBER = 10**30


def number(value: int) -> str:
    if abs(value) < _LONGEST_NUMBER:
        return str(value)
    return f"about {'-' * (value < 0)}{scientific(math.log10(abs(value)))}"


def numbers(values: Iterable[int]) -> str:
    return f"({', '.join(map(number, values))})"


def listing(items: Iterable[object], total: int, separator: str = " ") -> str:
    shown = separator.join(map(str, itertools.islice(items, MOST_ITEMS))) or "none"
    return shown if total <= MOST_ITEMS else f"{shown} ... ({total - MOST_ITEMS:,} more not shown)"


def clause(literals: Clause) -> str:
    return f"({' '.join(map(str, literals))})"


def edge(graph: Graph, u: int, v: int) -> str:
    return " ".join(map(clause, graph.clauses_between(u, v)))


def omitted(count: int, noun: str) -> Iterator[str]:
    if count > 0:
        yield f"  ... ({plural(count, 'more ' + noun)} not shown)"


def shortened(lines: Iterable[str], total: int, noun: str, most: int = MOST_LINES) -> Iterator[str]:
    """Reads no more of `lines` than it shows."""
    yield from itertools.islice(lines, most)
    yield from omitted(total - most, noun)


def matrix(rows: Sequence[Sequence[int]]) -> Iterator[str]:
    cells = [[number(int(x)) for x in row[:MOST_ITEMS]] for row in rows[:MOST_ITEMS]]
    width = max((len(cell) for row in cells for cell in row), default=0)
    lines = (
        "    " + listing((cell.rjust(width) for cell in shown), len(row))
        for shown, row in zip(cells, rows, strict=False)
    )
    yield from shortened(lines, len(rows), "row", MOST_ITEMS)


def outside(graph: Graph) -> Iterator[str]:
    """What the count owes to things that are not in the graph."""
    if unused := graph.variables - len(graph.edges):
        yield f"In no clause: {plural(unused, 'variable')}. Each doubles the count."
    if graph.has_empty_clause:
        yield "The formula holds the empty clause, so it has no model."
