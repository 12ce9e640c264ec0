"""The graphs of other libraries. They are known by their methods, so none is imported."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

from sharp2sat._formula.graphs.edges import places_among
from sharp2sat._formula.graphs.graph import Graph
from sharp2sat._formula.graphs.values import Deferred, gathered_values


def library_graph(graph: Any) -> Graph | None:
    if hasattr(graph, "get_edgelist") and hasattr(graph, "vcount"):  # igraph
        names = graph.vs["name"] if "name" in graph.vs.attributes() else ()
        found = _graph(range(graph.vcount()), names, graph.get_edgelist(), graph.is_directed())
        return _valued(found, _igraph_attributes(graph.vs), _igraph_attributes(graph.es))
    if hasattr(graph, "edge_list") and hasattr(graph, "node_indices"):  # rustworkx
        directed = hasattr(graph, "in_degree")
        found = _graph(list(graph.node_indices()), graph.nodes(), graph.edge_list(), directed)
        return _valued(found, graph.nodes(), graph.edges())
    if hasattr(graph, "GetAtoms") and hasattr(graph, "GetBonds"):  # RDKit
        return _molecule(graph)
    if hasattr(graph, "is_directed") and hasattr(graph, "nodes"):  # NetworkX
        found = _graph(list(graph.nodes), (), graph.edges(), graph.is_directed())
        if not hasattr(graph, "is_multigraph"):
            return found._replace(multiple=False)
        vertices = (data or None for _, data in graph.nodes(data=True))
        edges = (data or None for _, _, data in graph.edges(data=True))
        return _valued(found, vertices, edges)._replace(multiple=graph.is_multigraph())
    return None


def atom_labels(molecule: Any) -> dict[int, str]:
    """By index, for all atoms but hydrogen. RDKit's own sequences of atoms and bonds are slow."""
    atoms = enumerate(map(molecule.GetAtomWithIdx, range(molecule.GetNumAtoms())))
    return {i: f"{atom.GetSymbol()}{i + 1}" for i, atom in atoms if atom.GetAtomicNum() != 1}


def _molecule(molecule: Any) -> Graph:
    labels = atom_labels(molecule)
    bonds = map(molecule.GetBondWithIdx, range(molecule.GetNumBonds()))
    ends = ((bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()) for bond in bonds)
    edges = [(u, v) for u, v in ends if u in labels and v in labels]
    found = _graph(list(labels), list(labels.values()), edges, directed=False)
    atoms = map(molecule.GetAtomWithIdx, labels)
    return _valued(found, ({"mass": x.GetMass(), **x.GetPropsAsDict()} for x in atoms), ())


def _igraph_attributes(sequence: Any) -> Iterator[dict[str, Any]]:
    names = sequence.attributes()
    for values in zip(*(sequence[name] for name in names), strict=True):
        yield dict(zip(names, values, strict=True))


def _valued(graph: Graph, vertices: Iterable[Any], edges: Iterable[Any]) -> Graph:
    return graph._replace(
        vertex_values=gathered_values(vertices),
        edge_values=Deferred(lambda: gathered_values(edges)),
    )


def _graph(
    keys: Sequence[Hashable], names: Sequence[Any], edges: Iterable[Sequence[Any]], directed: bool
) -> Graph:
    """The names are the labels if they tell all vertices apart. If not, the keys are."""
    plain = all(issubclass(kind, str | int | tuple) for kind in set(map(type, names)))
    try:
        labels = names if plain and len(set(names)) == len(keys) else keys
    except TypeError:
        labels = keys
    return Graph(tuple(labels), places_among(keys, list(iter(edges))), directed, multiple=True)
