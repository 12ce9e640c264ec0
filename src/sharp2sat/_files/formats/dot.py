"""Reads Graphviz's DOT, through pydot."""

import re
from collections.abc import Mapping
from typing import Any

from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._files.choices import Choices
from sharp2sat._files.documents import check_nesting, relabelled
from sharp2sat._files.formats import Collection
from sharp2sat._files.libraries import failing_as, library
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.text import Text
from sharp2sat._formula.capacity import excess
from sharp2sat._formula.graphs.graph import Graph, Numbering
from sharp2sat._formula.graphs.values import gathered_values

_START = re.compile(
    r'(?is)(?:\s++|//[^\n]*+|/\*.*?\*/)*+(?:strict\s++)?(?:di)?graph\b\s*+(?:"[^"]*+"|[\w.]*+)\s*+\{'
)
_NAME = re.compile(r'(?s)"((?:[^"\\]|\\.)*+)"|<.*>|[^:]*')  # A port may follow.
_MOST_NESTING = 8  # pydot's time doubles with each level.


def claim(sample: Sample) -> Claim:
    return Claim.STATED if _START.match(sample.start) else Claim.NONE


def read(text: Text, choices: Choices, limits: Limits) -> Collection:
    check_nesting(text, b"{}", _MOST_NESTING)
    with failing_as("DOT"):
        parser = library("pydot.dot_parser", "DOT", "graphs").GraphParser.parser
        documents = parser.parse_string(text.data.decode(), parse_all=True)
        graphs = [_graph(document) for document in documents]
    return ((None, graph) for graph in graphs)


def _name(word: str) -> str:
    match = _NAME.match(word)
    assert match  # The pattern also matches nothing.
    return match[0] if match[1] is None else match[1].replace('\\"', '"').replace("\\\n", "")


def _attributes(part: Mapping[str, Any]) -> dict[str, str]:
    return {_name(key): str(value).strip('"') for key, value in part["attributes"].items()}


def _graph(document: Any) -> Graph:
    """NetworkX's conversion would drop the subgraphs, and take a port for a vertex."""
    number: Numbering[str] = Numbering()
    ends: list[int] = []
    subgraphs: dict[str, dict[int, None]] = {}  # A name stands for all that it has been given.

    by_vertex: dict[int, dict[str, str]] = {}
    by_edge: list[dict[str, str]] = []
    defaulted: set[str] = set()  # pydot does not say where a default holds, so these are left out.

    def vertices(part: str | Mapping[str, Any]) -> list[int]:
        if not isinstance(part, Mapping):
            return [number[_name(str(part))]]
        inside = subgraphs.setdefault(_name(part["name"]), {}) if part["name"] else {}
        names = dict.fromkeys(
            x for x in part["nodes"] if x.lower() not in ("node", "edge", "graph")
        )
        inner = [each for alike in part["subgraphs"].values() for each in alike]
        for each in (*names, *inner):
            inside |= dict.fromkeys(vertices(each))
        for name, alike in part["nodes"].items():
            for own in map(_attributes, alike):
                if name in names:
                    by_vertex.setdefault(number[_name(name)], {}).update(own)
                else:
                    defaulted.update(own)
        for edge in (each for alike in part["edges"].values() for each in alike):
            tails, heads = map(vertices, edge["points"])
            if cause := excess(0, len(ends) // 2 + len(tails) * len(heads), ("vertices", "edges")):
                raise InputError(cause)
            ends.extend(end for u in tails for v in heads for end in (u, v))
            by_edge.extend([_attributes(edge)] * (len(tails) * len(heads)))
            inside |= dict.fromkeys(tails + heads)
        return list(inside)

    vertices(document.obj_dict)
    directed, multiple = document.get_type() == "digraph", not document.get_strict()
    name = _name(document.get_name() or "")
    found = gathered_values(map(by_vertex.get, number.values())), gathered_values(by_edge)
    values = ({key: own for key, own in each.items() if key not in defaulted} for each in found)
    return relabelled(Graph(tuple(number), ends, directed, multiple, name, (), *values))
