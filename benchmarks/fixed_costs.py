"""Fixed costs: start-up, small graphs in bulk, and graphs from Python's objects."""

import functools
import random
import sys
import time
from collections.abc import Callable

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import rustworkx
from measure import COMMAND, SCRATCH, formula, once, publish, table

import sharp2sat as s2

_READ_GRAPH6 = "import sys, networkx; networkx.read_graph6(sys.argv[1])"
_PARSE_SMILES = """
import sys
from rdkit import Chem
for line in open(sys.argv[1]):
    Chem.MolFromSmiles(line.split()[0])
"""
_FRAGMENTS = ("C", "CC(C)", "C(=O)N", "c1ccc(cc1)", "C1CCN(CC1)", "O", "c1cc2ccccc2c(c1)", "S")


def least(action: Callable[[], object], runs: int) -> float:
    seconds = []
    for _ in range(runs):
        start = time.perf_counter()
        action()
        seconds.append(time.perf_counter() - start)
    return min(seconds)


def process(*command: object, runs: int) -> float:
    results = [once(*command) for _ in range(runs)]
    if any(result.output is None for result in results):
        sys.exit(f"failed: {command}")
    return sorted(result.seconds for result in results)[runs // 2]


def start() -> str:
    bare, small = process(sys.executable, "-c", "pass", runs=21), formula("grid-3x3")
    rows: list[list[object]] = [["`python -c pass`", f"{1000 * bare:.0f}", "1.0"]]
    for name, arguments in (
        ("`count`, a 3 x 3 grid", ["count", small]),
        ("The same with any option", ["count", small, "--threads", 2]),
        ("`count`, a 12 x 12 grid, which is planned", ["count", formula("grid-12x12")]),
    ):
        seconds = process(COMMAND, *arguments, runs=21)
        rows.append([name, f"{1000 * seconds:.0f}", f"{seconds / bare:.1f}"])
    return table("Command|Milliseconds|Over a bare Python", rows)


def by_recursion(size: int, edges: list[tuple[int, int]]) -> int:
    """What a user would write instead."""
    near = [1 << v for v in range(size)]
    for u, v in edges:
        near[u] |= 1 << v
        near[v] |= 1 << u

    @functools.cache
    def count(free: int) -> int:
        if not free:
            return 1
        v = free.bit_length() - 1
        return count(free ^ 1 << v) + count(free & ~near[v])

    return count((1 << size) - 1)


def bulk() -> str:
    dice, rows = random.Random(0), []
    bodies = ([dice.randrange(64) for _ in range(7)] for _ in range(10**6))
    lines = [bytes(63 + x for x in (10, *body, 8 * dice.randrange(8))) + b"\n" for body in bodies]
    graphs, few, molecules = (SCRATCH / name for name in ("all.g6", "few.g6", "molecules.smi"))
    graphs.write_bytes(b"".join(lines))
    few.write_bytes(b"".join(lines[:50_000]))
    molecules.write_text(
        "".join(f"{''.join(dice.choices(_FRAGMENTS, k=7))} m{i}\n" for i in range(10_000))
    )
    for what, file, peer_name, peer in (
        ("A million graphs of 10 vertices", graphs, "NetworkX reads 50,000", (_READ_GRAPH6, few)),
        ("10,000 SMILES", molecules, "RDKit parses them", (_PARSE_SMILES, molecules)),
    ):
        theirs = process(sys.executable, "-c", *peer, runs=1)
        for words in ("count", "count --problem matchings", "sizes", "best"):
            seconds = process(COMMAND, *words.split(), file, runs=1)
            rows.append([f"{what}: `{words}`", f"{seconds:.2f} s", peer_name, f"{theirs:.2f} s"])

    small = [list(nx.gnm_random_graph(25, 28, seed=seed).edges) for seed in range(200)]
    ours = least(lambda: [s2.count(s2.independent_sets(own, vertices=25)) for own in small], 5)
    theirs = least(lambda: [by_recursion(25, own) for own in small], 5)
    each = [f"{1e6 * seconds / len(small):.0f} µs" for seconds in (ours, theirs)]
    rows.append(["A call on 25 vertices and 28 edges", each[0], "A recursion in Python", each[1]])
    return table("Job|sharp2sat|Beside|Its time", rows)


def objects() -> str:
    graph = nx.powerlaw_cluster_graph(20_000, 5, 0.8, seed=0)
    edges, size = list(graph.edges), len(graph)
    array, words = np.array(edges), [(f"v{u}", f"v{v}") for u, v in edges]
    of_words = pd.DataFrame(words, columns=["source", "target"])
    by_igraph, by_rustworkx = igraph.Graph(edges), rustworkx.PyGraph()
    by_rustworkx.extend_from_edge_list(edges)
    cases: dict[str, tuple[object, object, Callable[[], object] | None]] = {
        "A list of pairs": (edges, None, None),
        "The same with `vertices=range(n)`": (edges, range(size), None),
        "A set of pairs": (set(edges), None, None),
        "Pairs of strings": (words, None, None),
        "A NumPy array": (array, None, None),
        "The array with `vertices=range(n)`": (array, range(size), None),
        "A dict of lists": (nx.to_dict_of_lists(graph), None, None),
        "A SciPy matrix": (nx.to_scipy_sparse_array(graph), None, None),
        "A pandas table": (pd.DataFrame(edges, columns=["source", "target"]), None, None),
        "A pandas table of strings": (
            of_words,
            None,
            lambda: [of_words[x].tolist() for x in of_words],
        ),
        "NetworkX": (graph, None, lambda: list(iter(graph.edges()))),
        "igraph": (by_igraph, None, by_igraph.get_edgelist),
        "rustworkx": (by_rustworkx, None, lambda: list(by_rustworkx.edge_list())),
    }

    def cliques(given: object, vertices: object) -> object:
        return s2.count_by_size(s2.cliques(given, vertices=vertices))

    rows, expected = [], cliques(edges, None)
    for name, (given, vertices, handing_over) in cases.items():
        if cliques(given, vertices) != expected:
            sys.exit(f"the counts differ: {name}")
        seconds = least(functools.partial(cliques, given, vertices), 7)
        own = f"{1000 * least(handing_over, 7):.0f}" if handing_over else ""
        rows.append([name, f"{1000 * seconds:.0f}", own])
    return table("The graph as|Milliseconds|Of these, for its library to list the edges", rows)


if __name__ == "__main__":
    SCRATCH.mkdir(parents=True, exist_ok=True)
    for section in (start, bulk, objects):
        if section.__name__ in sys.argv or len(sys.argv) == 1:
            publish(section.__name__, section())
