"""Reads GEXF, through NetworkX."""

import io
from typing import Any

from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._files.choices import Choices
from sharp2sat._files.documents import attach, from_networkx, root_name, safe_tree
from sharp2sat._files.libraries import failing_as, library
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.text import Text
from sharp2sat._formula.graphs.graph import Graph

_NAMESPACE = "http://www.gexf.net/1.2draft"


def claim(sample: Sample) -> Claim:
    return Claim.STATED if root_name(sample) == "gexf" else Claim.NONE


def read(text: Text, choices: Choices, limits: Limits) -> Graph:
    """NetworkX knows only some versions and refuses mixed graphs, so it is given a plain one."""
    from xml.etree.ElementTree import Element, SubElement, tostring

    networkx = library("networkx", "GEXF", "graphs")
    with failing_as("GEXF"):
        if len(graphs := safe_tree(text, "GEXF", limits).findall("graph")) != 1:
            raise InputError("GEXF must hold exactly one graph")
        (given,) = graphs
        if given.get("mode") == "dynamic":
            text.warn(None, "the graph changes with time; all its vertices and edges count")
        usual = given.get("defaultedgetype")
        directed = all(edge.get("type", usual) == "directed" for edge in given.iter("edge"))
        root = Element("gexf", xmlns=_NAMESPACE)
        plain = SubElement(root, "graph", defaultedgetype="directed" if directed else "undirected")
        nodes, edges = SubElement(plain, "nodes"), SubElement(plain, "edges")
        for node in given.iter("node"):
            SubElement(nodes, "node", id=node.attrib["id"], label=node.get("label", ""))
        for number, edge in enumerate(given.iter("edge")):
            ends = {end: edge.attrib[end] for end in ("source", "target")}
            SubElement(edges, "edge", ends, id=str(number))
        graph = networkx.read_gexf(io.BytesIO(tostring(root)))
        by_node = {x.attrib["id"]: _data(x, given) for x in given.iter("node")}
        attach(graph, by_node, [_data(x, given) for x in given.iter("edge")])
        return from_networkx(graph, "label")


def _data(element: Any, graph: Any) -> dict[str, str]:
    given = {own.get("for"): own.get("value") for own in element.findall("attvalues/attvalue")}
    declared = graph.findall(f"attributes[@class='{element.tag}']/attribute")
    found = {x.get("title"): given.get(x.get("id"), x.findtext("default")) for x in declared}
    found.setdefault("weight", element.get("weight"))
    return {name: value for name, value in found.items() if name and value}
