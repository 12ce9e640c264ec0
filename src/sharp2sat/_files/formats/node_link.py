"""Reads node-link JSON, as NetworkX, D3, Cytoscape and Gephi write it."""

import re
from collections.abc import Hashable
from typing import Any

from sharp2sat._base.display import plural, quoted
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import require_memory, require_time
from sharp2sat._files.choices import Choices
from sharp2sat._files.documents import relabelled
from sharp2sat._files.libraries import MOST_NESTING, failing_as, too_deep
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.text import Text
from sharp2sat._formula.graphs.graph import Graph
from sharp2sat._formula.graphs.values import gathered_values

_ENDS = (("source", "target"), ("from", "to"))
_BYTES_PER_BYTE, _SECONDS_PER_BYTE = 4, 1e-8  # At least. It is parsed in one go.


def claim(sample: Sample) -> Claim:
    return Claim.STATED if re.match(r'\{\s*["}]|\[\s*[\[{]', sample.start) else Claim.NONE


def read(text: Text, choices: Choices, limits: Limits) -> Graph:
    import json
    from decimal import Decimal

    _check_nesting(text)
    require_memory(_BYTES_PER_BYTE * len(text.data), "this JSON", limits=limits)
    require_time(_SECONDS_PER_BYTE * len(text.data))
    with failing_as("JSON"):
        document = json.loads(text.data, parse_float=Decimal)
        nodes, edges = _lists(document)
        names = _vertex_names(nodes)
        ends = [_name(end, None) for edge in limits.polled(edges) for end in _ends(edge)]
        if not set(names).issuperset(ends):
            ends = _resolved(ends, names)
        if boxes := _boxes(nodes).intersection(names).difference(ends):
            text.warn(None, f"left out {plural(len(boxes), 'compound node')} on no edge")
            nodes = [node for node, name in zip(nodes, names, strict=True) if name not in boxes]
            names = [name for name in names if name not in boxes]
        number = {name: v for v, name in enumerate(names, 1)}
        if strays := [end for end in ends if end not in number]:
            raise InputError(
                f"an edge names {quoted(str(strays[0]))}, which is not among the nodes"
            )
        directed = _is_directed(document, edges)
        graph = Graph(tuple(names), [number[end] for end in ends], directed, multiple=True)
        by_node, by_edge = (gathered_values(map(_data, own)) for own in (nodes, edges))
        return relabelled(graph._replace(vertex_values=by_node, edge_values=by_edge))


def _check_nesting(text: Text) -> None:
    """Brackets in strings do not count."""
    depth = 0
    for bracket in re.findall(rb'(?s)"(?:[^"\\]++|\\.)*+"?|([\[\]{}])', text.data):
        if bracket and (depth := depth + (1 if bracket in b"[{" else -1)) > MOST_NESTING:
            raise too_deep()


def _vertex_names(nodes: list[Any]) -> list[Hashable]:
    """In D3's older files a name is no id, and may repeat. The edges then go by places."""
    names = [_name(node, place) for place, node in enumerate(nodes)]
    if len(set(names)) == len(names):
        return names
    if all(isinstance(node, dict) and {"id", "key", "data"}.isdisjoint(node) for node in nodes):
        return list(range(len(nodes)))
    raise InputError("two nodes have the same id")


def _boxes(nodes: list[Any]) -> set[Hashable]:
    """Cytoscape's compound nodes, which others name as their parent."""
    inner = (node.get("data") for node in nodes if isinstance(node, dict))
    parents = (data.get("parent") for data in inner if isinstance(data, dict))
    return {parent for parent in parents if isinstance(parent, str | int)}


def _is_directed(document: Any, edges: list[Any]) -> bool:
    """NetworkX says so with `directed`; Graphology in its options, or on each edge."""
    if any(isinstance(edge, dict) and edge.get("undirected") is True for edge in edges):
        return False
    if not isinstance(document, dict):
        return True
    options = document.get("options")
    if isinstance(options, dict) and options.get("type") == "undirected":
        return False
    return document.get("directed") is not False


def _data(element: Any) -> dict[str, Any] | None:
    if not isinstance(element, dict):
        return None
    inner = (element.get(key) for key in ("data", "attributes"))
    return element | next((own for own in inner if isinstance(own, dict)), {})


def _resolved(ends: list[Any], names: list[Hashable]) -> list[Any]:
    """An end may be a number where the id is a numeral, or the node's place, as in D3's files."""
    spelled = {str(name): name for name in names}
    if len(spelled) == len(names) and all(str(end) in spelled for end in ends):
        return [spelled[str(end)] for end in ends]
    if all(type(end) is int and 0 <= end < len(names) for end in ends):
        return [names[end] for end in ends]
    return ends


def _lists(document: Any) -> tuple[list[Any], list[Any]]:
    inner = document.get("elements", document) if isinstance(document, dict) else document
    if isinstance(inner, dict):
        keys = [key for key in ("links", "edges") if key in inner]
        if len(keys) == 1 and {type(inner.get("nodes")), type(inner[keys[0]])} == {list}:
            return inner["nodes"], inner[keys[0]]
    elif isinstance(inner, list) and inner and all(map(_is_element, inner)):
        edges = [element for element in inner if {"source", "target"} <= element["data"].keys()]
        nodes = [element for element in inner if not {"source", "target"} <= element["data"].keys()]
        return nodes, edges
    raise InputError(
        "this JSON is not in node-link form",
        advice="it needs a list 'nodes', and one list 'links' or 'edges'",
    )


def _is_element(element: Any) -> bool:
    """Of Cytoscape's one list, which holds both nodes and edges."""
    data = element.get("data") if isinstance(element, dict) else None
    return isinstance(data, dict) and ("id" in data or "source" in data)


def _name(node: Any, place: int | None) -> Hashable:
    if isinstance(node, dict):
        own = node["data"] if "id" not in node and isinstance(node.get("data"), dict) else node
        node = next((own[key] for key in ("id", "key", "name") if key in own), place)
    return tuple(_name(part, None) for part in node) if isinstance(node, list) else node


def _ends(edge: Any) -> tuple[Any, Any]:
    for own in (edge, edge.get("data")) if isinstance(edge, dict) else ():
        for tail, head in _ENDS:
            if isinstance(own, dict) and tail in own and head in own:
                return own[tail], own[head]
    raise InputError(f"the edge {quoted(str(edge))} has no 'source' and 'target'")
