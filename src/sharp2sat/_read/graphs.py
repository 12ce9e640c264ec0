"""Hands a graph file to its reader, and turns what comes back into formulas."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import TypeAlias

from sharp2sat._errors import InputError
from sharp2sat._formula import Formula
from sharp2sat._graphs.graph import Graph
from sharp2sat._graphs.problems import encode
from sharp2sat._limits import Limits
from sharp2sat._read import graph6
from sharp2sat._read.edge_list import read_edge_list
from sharp2sat._read.metis import read_metis
from sharp2sat._read.numbered import read_dimacs, read_matrix_market
from sharp2sat._read.text import Text

_Entry: TypeAlias = tuple[str, Formula | InputError]

_READERS = {
    "dimacs": read_dimacs,
    "pace": read_dimacs,
    "edges": read_edge_list,
    "csv": read_edge_list,
    "mtx": read_matrix_market,
    "metis": read_metis,
}


def read_graphs(
    text: Text, format: str, problem: str, lenient: bool, limits: Limits
) -> tuple[bool, Iterator[_Entry]]:
    """Whether the file is a collection, and its entries. A fault of the whole file is raised."""
    if format in _READERS:
        graph = _READERS[format](text, lenient, limits)
        return False, iter([(text.where(None), _encoded(text, None, graph, problem, limits))])
    lines = graph6.graph_lines(text)
    first = list(islice(lines, 2))
    if not first:
        raise text.error(None, "the file holds no graph")
    collection = len(first) > 1

    def entry(numbered: tuple[int, str]) -> _Entry:
        number, line = numbered
        name = text.where(number if collection else None)
        try:
            graph = graph6.decode(line)
        except InputError as error:
            return name, text.error(number, str(error))
        return name, _encoded(text, number, graph, problem, limits)

    return collection, map(entry, chain(first, lines))


def _encoded(
    text: Text, line: int | None, graph: Graph, problem: str, limits: Limits
) -> Formula | InputError:
    try:
        return encode(graph, problem, lambda cause: text.warn(line, cause), limits.poll)
    except InputError as error:
        return text.error(line, str(error))
