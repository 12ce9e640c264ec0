"""Reads GraphML, through NetworkX."""

from typing import Any

from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._files.choices import Choices
from sharp2sat._files.documents import attach, from_networkx, root_name, safe_tree
from sharp2sat._files.formats import Collection
from sharp2sat._files.libraries import failing_as, library
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.text import Text
from sharp2sat._formula.graphs.graph import Graph


def claim(sample: Sample) -> Claim:
    return Claim.STATED if root_name(sample) == "graphml" else Claim.NONE


def read(text: Text, choices: Choices, limits: Limits) -> Collection:
    networkx = library("networkx", "GraphML", "graphs")
    with failing_as("GraphML"):
        root = safe_tree(text, "GraphML", limits)
        graphs = [
            _graph(networkx, element, root.findall("key"), text)
            for element in root.findall("graph")
        ]
    return ((None, graph) for graph in graphs)


def _graph(networkx: Any, element: Any, keys: list[Any], text: Text) -> Graph:
    """NetworkX would drop nested graphs and refuse mixed ones, so it is given a flat, plain one."""
    from xml.etree.ElementTree import Element, SubElement, tostring

    if element.find(".//hyperedge") is not None:
        raise InputError("the graph has hyperedges")
    inner = list(element.iter("graph"))
    directed = all(
        edge.get("directed", str(graph.get("edgedefault") == "directed")).lower() in ("true", "1")
        for graph in inner
        for edge in graph.findall("edge")
    )
    if len(inner) > 1:
        text.warn(None, "a node that holds a graph counts as a vertex, beside those in it")
    root = Element("graphml", xmlns=networkx.GraphMLReader.NS_GRAPHML)
    flat = SubElement(root, "graph", edgedefault="directed" if directed else "undirected")
    nodes, edges = ([x for graph in inner for x in graph.findall(tag)] for tag in ("node", "edge"))
    for node in nodes:
        SubElement(flat, "node", id=node.attrib["id"])
    for number, edge in enumerate(edges):
        SubElement(
            flat, "edge", {end: edge.attrib[end] for end in ("source", "target")}, id=str(number)
        )
    graph = networkx.parse_graphml(tostring(root), force_multigraph=True)
    attach(graph, {x.attrib["id"]: _data(x, keys) for x in nodes}, [_data(x, keys) for x in edges])
    return from_networkx(graph)._replace(name=element.get("id", ""))


def _data(element: Any, keys: list[Any]) -> dict[str, str]:
    given = {data.get("key"): data.text for data in element.findall("data")}
    own = (key for key in keys if key.get("for", "all") in (element.tag, "all"))
    found = {key.get("attr.name"): given.get(key.get("id"), key.findtext("default")) for key in own}
    return {name: value for name, value in found.items() if name and value}
