"""Random graphs as other programs save them: the same count or a refusal, never another count."""

import io
import json
import random
import re
import warnings

import networkx as nx
import numpy as np
import pytest

import sharp2sat as s2

WORDS = [
    "ash",
    "birch",
    "cedar",
    "elm",
    "fir",
    "oak",
    "pine",
    "rowan",
    "teak",
    "willow",
    "yew",
    "alder",
    "beech",
    "larch",
]
LABELLINGS = {
    "from 0": lambda n: list(range(n)),
    "from 1": lambda n: list(range(1, n + 1)),
    "gaps": lambda n: [7 * v * v + 30 for v in range(n)],
    "words": lambda n: WORDS[:n],
    "stems": lambda n: [f"n{v}" for v in range(n)],
    "places": lambda n: [f"St. {word}, Zürich" for word in WORDS[:n]],
}
HEADERS = [("source", "target"), ("From", "To"), ("V1", "V2"), ("gene_a", "gene_b"), ("u", "v")]


def random_graph(rng, spaces):
    n = rng.randint(5, 14)
    plain = nx.gnm_random_graph(n, rng.randint(4, 2 * n), seed=rng.randrange(10**9))
    labels = LABELLINGS[rng.choice(list(LABELLINGS)[: None if spaces else -1])](n)
    graph = nx.relabel_nodes(plain, dict(enumerate(labels)))
    weight = rng.choice(
        [lambda: 1, lambda: rng.randint(1, 9), lambda: rng.randint(1, 99) / 8 + 0.01]
    )
    nx.set_edge_attributes(graph, {edge: weight() for edge in graph.edges}, "weight")
    return graph


def without_loners(graph):
    return graph.edge_subgraph(graph.edges)


def by_networkx(rng):
    writers = [nx.write_graphml, nx.write_gexf, nx.write_gml, nx.write_pajek, nx.write_adjlist]
    write = rng.choice(writers)
    graph, file = random_graph(rng, write is not nx.write_adjlist), io.BytesIO()
    write(graph, file)
    return graph, file.getvalue()


def as_json(rng):
    graph = random_graph(rng, True)
    data = rng.choice([nx.cytoscape_data, lambda g: nx.node_link_data(g, edges="links")])(graph)
    return graph, json.dumps(data, indent=rng.choice([None, 1])).encode()


def as_lines(rng):
    graph, gap = random_graph(rng, False), rng.choice(" \t,;")
    match rng.randrange(6):
        case 0:
            return graph, "\n".join(nx.generate_adjlist(graph, gap)).encode()
        case 1:
            lines = (gap.join(map(str, [v, *graph[v]])) for v in graph)
        case 2:
            lines = [f"{u}{gap}pp{gap}{v}" for u, v in graph.edges] + [
                *map(str, nx.isolates(graph))
            ]
        case 3:
            graph = nx.convert_node_labels_to_integers(graph, rng.randrange(2))
            sizes = [len(graph)] * rng.randint(1, 2) + [len(graph.edges)]
            lines = (gap.join(map(str, row)) for row in [sizes, *graph.edges])
        case _:
            graph, data = without_loners(graph), rng.choice([False, True, ["weight"]])
            lines = list(nx.generate_edgelist(graph, " " if data is True else gap, data))
            rng.shuffle(lines)
    return graph, "\n".join(lines).encode()


def by_pandas(rng):
    gap, header, index = rng.choice(",,;\t "), rng.random() < 0.7, rng.random() < 0.5
    graph = random_graph(rng, True)
    if rng.random() < 0.4:
        table = nx.to_pandas_adjacency(graph, weight=rng.choice(["weight", None]))
        table = table.astype(rng.choice([float, bool])).mul(1)
        table = table.iloc[:, ::-1] if header and index and rng.random() < 0.3 else table
    else:
        graph = without_loners(graph)
        table = nx.to_pandas_edgelist(graph, *rng.choice(HEADERS))
        table = table.iloc[:, rng.choice([[0, 1], [0, 1, 2], *[[2, 0, 1]] * header])]
        table.index += rng.randrange(2)
    options = {"quoting": rng.choice([0, 0, 1, 2]), "index_label": rng.choice([None, None, False])}
    return graph, table.to_csv(sep=gap, header=header, index=index, **options).encode()


def by_numpy(rng):
    graph, file = nx.convert_node_labels_to_integers(random_graph(rng, False)), io.BytesIO()
    if rng.random() < 0.5:
        rows = nx.to_numpy_array(graph, weight=None)
        rows = np.triu(rows) if rng.random() < 0.3 else rows
    else:
        rows = np.array((graph := without_loners(graph)).edges)
    np.savetxt(file, rows, rng.choice(["%.18e", "%d", "%g"]), rng.choice(" ,\t;"))
    return graph, file.getvalue()


def outcome(data, **options):
    with warnings.catch_warnings(action="ignore"):
        return s2.count(s2.read(io.BytesIO(data), **options))


def advised(data, depth=3, **options):
    """The counts to which the advice of the refusals leads."""
    try:
        return {outcome(data, **options)}
    except s2.InputError as error:
        offers = re.findall(r"--(format|columns|header) ([a-z]+|\d,\d)", error.advice) * bool(depth)
        return {
            n for key, value in offers for n in advised(data, depth - 1, **options | {key: value})
        }


@pytest.mark.parametrize("write", [by_networkx, as_json, as_lines, by_pandas, by_numpy])
def test_the_same_count_or_a_refusal_whose_advice_leads_to_it(write):
    refused, seeds = 0, range(150)
    for seed in seeds:
        rng = random.Random(seed)
        graph, data = write(rng)
        data = rng.choice([data, data.replace(b"\n", b"\r\n"), data.decode().encode("utf-16")])
        expected = s2.count(s2.independent_sets(graph))
        try:
            assert outcome(data) == expected, seed
        except s2.InputError:
            refused += 1
            assert expected in advised(data), seed
    assert refused <= len(seeds) * (0 if write in (by_networkx, as_json, by_numpy) else 0.25)
