"""What the formats with a structure of their own share: safe XML, and the way to a graph."""

import io
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.libraries import MOST_NESTING, library, too_deep
from sharp2sat._files.sample import Sample
from sharp2sat._files.text import Text
from sharp2sat._formula.graphs.graph import Graph, labelled
from sharp2sat._formula.graphs.objects import as_graph

_PROLOGUE = lazy_pattern(
    rb"(?s)(?:\s++|<\?.*?\?>|<!--.*?-->)*+<(?:!DOCTYPE\s+)?(?:\w+:)?([a-zA-Z]+)"
)
_INTEGER = lazy_pattern(r"0|-?[1-9][0-9]{0,99}")
_LONGEST_PROLOGUE = 1 << 16


def root_name(sample: Sample) -> str:
    """Of an XML document, in lower case. Empty for other text."""
    match = _PROLOGUE.match(sample.text.data[:_LONGEST_PROLOGUE])
    return match[1].decode().lower() if match else ""


def safe_tree(text: Text, kind: str, limits: Limits) -> Any:
    """The root element, without namespaces in its tags. Nothing is fetched or expanded."""
    defused = library("defusedxml", kind, "graphs")
    parse = library("defusedxml.ElementTree", kind, "graphs").iterparse
    # The text is UTF-8 by now, whatever it declares.
    data, depth = re.sub(rb"\A(\s*)<\?xml\s[^>]*>", rb"\1", text.data), 0
    try:
        for event, element in limits.polled(events := parse(io.BytesIO(data), ("start", "end"))):
            if (depth := depth + (1 if event == "start" else -1)) > MOST_NESTING:
                raise too_deep()
            element.tag = element.tag.rpartition("}")[2]
    except defused.DefusedXmlException:
        raise InputError("the XML declares entities, and those are never expanded") from None
    return events.root


def attach(
    graph: Any, vertices: Mapping[str, Mapping[str, str]], edges: Sequence[Mapping[str, str]]
) -> None:
    """Gives a NetworkX graph attributes as the file spells them. An edge's id is its place."""
    for vertex, own in vertices.items():
        graph.nodes[vertex].update(own)
    keyed = graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
    for *_, key, data in keyed:
        data.update(edges[int(data.pop("id", key))])


def from_networkx(graph: Any, named_by: str = "") -> Graph:
    """The attribute gives the labels if it tells all vertices apart."""
    found = as_graph(graph, None)
    names = [data.get(named_by) for _, data in graph.nodes(data=True)]
    return relabelled(found, names)


def relabelled(graph: Graph, names: Sequence[object] = ()) -> Graph:
    """With these names if they are fit to be labels, and with numerals as integers."""
    fit = all(type(name) in (str, int) and name != "" for name in names)
    labels: Iterable[Hashable] = graph.labels
    if fit and len({*map(str, names)}) == len(graph.labels):
        labels = names
    texts = [str(label) for label in labels]
    if len(set(texts)) == len(texts) and all(map(_INTEGER.fullmatch, texts)):
        labels = map(int, texts)
    renumbered = labelled(labels := list(labels), graph.ends)
    place = {label: i for i, label in enumerate(renumbered.labels)}
    values = {
        name: {place[labels[i]]: value for i, value in own.items()}
        for name, own in graph.vertex_values.items()
    }
    return graph._replace(labels=renumbered.labels, ends=renumbered.ends, vertex_values=values)
