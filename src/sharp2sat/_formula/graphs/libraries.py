"""The graphs of other libraries. They are known by their methods, so none is imported."""

from array import array
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from sharp2sat._formula.graphs.graph import Graph
from sharp2sat._formula.graphs.values import gathered_values


def library_graph(graph: Any) -> Graph | None:
    if hasattr(graph, "get_edgelist") and hasattr(graph, "vcount"):  # igraph
        names = graph.vs["name"] if "name" in graph.vs.attributes() else ()
        found = _graph(range(graph.vcount()), names, graph.get_edgelist(), graph.is_directed())
        return _valued(
            found, (v.attributes() for v in graph.vs), (e.attributes() for e in graph.es)
        )
    if hasattr(graph, "edge_list") and hasattr(graph, "node_indices"):  # rustworkx
        directed = hasattr(graph, "in_degree")
        found = _graph(list(graph.node_indices()), graph.nodes(), graph.edge_list(), directed)
        return _valued(found, graph.nodes(), graph.edges())
    if hasattr(graph, "GetAtoms") and hasattr(graph, "GetBonds"):  # RDKit
        atoms = [atom for atom in graph.GetAtoms() if atom.GetAtomicNum() != 1]
        heavy = dict.fromkeys(atom.GetIdx() for atom in atoms)
        names = [f"{atom.GetSymbol()}{atom.GetIdx() + 1}" for atom in atoms]
        ends = ((bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()) for bond in graph.GetBonds())
        found = _graph(list(heavy), names, (e for e in ends if heavy.keys() >= {*e}), False)
        return _valued(found, ({"mass": x.GetMass(), **x.GetPropsAsDict()} for x in atoms), ())
    if hasattr(graph, "is_directed") and hasattr(graph, "nodes"):  # NetworkX
        found = _graph(list(graph.nodes), (), graph.edges(), graph.is_directed())
        if not hasattr(graph, "is_multigraph"):
            return found._replace(multiple=False)
        vertices = (data or None for _, data in graph.nodes(data=True))
        edges = (data or None for _, _, data in graph.edges(data=True))
        return _valued(found, vertices, edges)._replace(multiple=graph.is_multigraph())
    return None


def _valued(graph: Graph, vertices: Iterable[Any], edges: Iterable[Any]) -> Graph:
    return graph._replace(
        vertex_values=gathered_values(vertices), edge_values=gathered_values(edges)
    )


def _graph(
    keys: Sequence[Hashable], names: Sequence[Any], edges: Iterable[Sequence[Any]], directed: bool
) -> Graph:
    """The names are the labels if they tell all vertices apart. If not, the keys are."""
    number = {key: v for v, key in enumerate(keys, 1)}
    plain = all(isinstance(name, str | int | tuple) for name in names)
    try:
        labels = names if plain and len(set(names)) == len(keys) else keys
    except TypeError:
        labels = keys
    ends = array("i", (number[end] for edge in edges for end in edge))
    return Graph(tuple(labels), ends, directed, multiple=True)
