"""Reads GraphML, through NetworkX."""

from typing import Any

from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._files.choices import Choices
from sharp2sat._files.documents import from_networkx, root_name, safe_tree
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
        graphs = [_graph(networkx, element, text) for element in root.findall("graph")]
    return ((None, graph) for graph in graphs)


def _graph(networkx: Any, element: Any, text: Text) -> Graph:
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
    for tag, names in (("node", ("id",)), ("edge", ("source", "target"))):
        for own in (each for graph in inner for each in graph.findall(tag)):
            SubElement(flat, tag, {name: own.attrib[name] for name in names})
    graph = networkx.parse_graphml(tostring(root), force_multigraph=True)
    return from_networkx(graph)._replace(name=element.get("id", ""))
