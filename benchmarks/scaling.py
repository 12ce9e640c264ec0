"""Everything but the race. Name sections to run only those."""

import json
import shutil
import sys
import timeit
from collections.abc import Callable

import numpy as np
from measure import SCRATCH, formula, grid_kernel, once, ours, publish, table

import sharp2sat as s2


def yardstick() -> str:
    grid, kernel = formula("grid-30x30"), grid_kernel()
    results = {
        "hardsquares 30": once(kernel, 30),
        "grid-30x30": ours("count", grid, runs=1),
        "cubic-220": ours("count", formula("cubic-220"), runs=1),
    }
    if len({result.output for result in list(results.values())[:2]}) > 1:
        sys.exit("the counts of the 30 x 30 grid differ")
    base = results["hardsquares 30"].seconds
    rows = [
        [name, f"{r.seconds:.1f}", f"{r.megabytes:.0f}", f"{r.seconds / base:.2f}"]
        for name, r in results.items()
    ]
    return table("Run|Seconds|MiB|Time over the kernel's", rows)


def limits() -> str:
    """Each run stands beside the same one without its last two arguments."""
    folder, rows = SCRATCH / "checkpoint", []
    for question, name, option, value in (
        ("count", "signedgrid-33x33", "--checkpoint", folder),
        ("count", "grid-30x30", "--memory", "150M"),
        ("count", "grid-30x30", "--memory", "90M"),
        ("count", "grid-30x30", "--memory", "55M"),
        ("marginals", "grid-27x27", "--memory", "90M"),
        ("sample", "grid-27x27", "--memory", "90M"),
        ("best", "grid-27x27", "--memory", "90M"),
    ):
        shutil.rmtree(folder, ignore_errors=True)
        plain = ours(question, formula(name), runs=1)
        run = ours(question, formula(name), option, value, runs=1)
        if question in ("count", "marginals") and run.output != plain.output:
            sys.exit(f"the answers differ: {question} {name} {option}")
        words = f"`{question} {name} {option} {'DIR' if value is folder else value}`"
        figures = f"{run.seconds:.1f}", f"{run.seconds / plain.seconds:.2f}"
        rows.append([words, *figures, f"{run.megabytes:,.0f}", f"{plain.megabytes:,.0f}"])
    return table("Run|Seconds|Time over the plain run's|MiB|Plain MiB", rows)


def threads() -> str:
    rows = []
    for name in ("king-28x28", "gnp-110x10"):
        one, two = (ours("count", formula(name), "--threads", n).seconds for n in (1, 2))
        rows.append([name, f"{one:.2f}", f"{two:.2f}", f"{one / two:.2f}"])
    return table("Formula|1 thread (s)|2 threads (s)|Speed-up", rows)


def million() -> str:
    rows = []
    for family in ("path", "tree", "seriesparallel"):
        small, large = (ours("count", formula(f"{family}-{n}"), runs=1) for n in (10**5, 10**6))
        rows.append(
            [family, f"{small.seconds:.2f}", f"{large.seconds:.2f}", f"{large.megabytes:.0f}"]
        )
    return table("Family|100,000 variables (s)|1,000,000 (s)|MiB", rows)


def networks() -> str:
    import networkx as nx
    import pivoterpy

    def seconds(call: Callable[[], object]) -> float:
        return min(timeit.repeat(call, number=1, repeat=3))

    graphs = {
        "Clustered, 50,000 vertices": nx.powerlaw_cluster_graph(50_000, 8, 0.6, seed=1),
        "Teams of 25, 10,000 vertices": nx.relaxed_caveman_graph(400, 25, 0.1, seed=1),
        "Routers, 10,000 vertices": nx.random_internet_as_graph(10_000, seed=1),
    }
    rows = []
    for name, graph in graphs.items():
        edges = [(u, v) for u, v in graph.edges if u != v]

        def own(edges: list[tuple[int, int]] = edges) -> list[int]:
            return s2.count_by_size(s2.cliques(edges))

        def peer(edges: list[tuple[int, int]] = edges) -> list[int]:
            return list(pivoterpy.pivoter(pivoterpy.from_edge_list(edges)).global_counts)

        if sum(own()[2:]) != sum(peer()[2:]):
            sys.exit(f"the counts of cliques differ: {name}")
        times = seconds(own), seconds(peer)
        rows.append([name, *(f"{time:.3f}" for time in times), f"{times[1] / times[0]:.1f}"])
    star = [(0, leaf) for leaf in range(1, 100_000)]
    matchings = seconds(lambda: s2.count(s2.matchings(star)))
    sets = seconds(lambda: s2.count(s2.independent_sets(star)))
    hub = f"A star of 100,000 vertices: matchings {matchings:.3f} s, independent sets {sets:.3f} s."
    return table("Graph|sharp2sat (s)|pivoterpy (s)|Ratio", rows) + "\n\n" + hub


def answers() -> str:
    questions = ["count --rounded", "marginals", "sample -n 100", "best", "sizes --top 2", "sizes"]
    rows = []
    for name in (
        "grid-24x24",
        "king-24x24",
        "cylinder-12x100",
        "cubic-170",
        "gnp-100x20",
        "tree-2000",
    ):
        count = ours("count", formula(name)).seconds
        _, *marginals = ours("marginals", formula(name), runs=1).output.splitlines()
        mean_size = round(sum(float(row.split(",")[1]) for row in marginals))
        asked = [*questions, f"marginals --size {mean_size}"]
        times = (ours(*words.split(), formula(name), runs=1).seconds for words in asked)
        rows.append([name, f"{count:.2f}", *(f"{seconds / count:.1f}" for seconds in times)])
    grid = formula("grid-33x33")
    exact, rounded, marginals = (
        ours(*words.split(), grid, runs=1) for words in ("count", *questions[:2])
    )
    plan = s2.plan(s2.generate("grid", 10))
    weights = np.random.default_rng(0).random((1000, 100))
    one, batch = (
        min(timeit.repeat(lambda w=w: plan.evaluate(w), number=1, repeat=9))
        for w in (weights[0], weights)
    )
    text = (
        f"The count of grid-33x33 takes {exact.seconds:.1f} s and {exact.megabytes:,.0f} MiB; "
        f"rounded, {rounded.seconds:.1f} s and {rounded.megabytes:,.0f} MiB. "
        f"Its rounded marginals take {marginals.seconds:.0f} s.\n"
        f"On a 10 x 10 grid `evaluate` takes {1000 * one:.2f} ms for one case, "
        f"and {batch:.3f} ms for each of 1,000."
    )
    header = "|".join(["Formula", "count", *questions, "marginals --size K"])
    return table(header, rows) + "\n\n" + text


def predictions() -> str:
    rows = []
    for name in (
        "torus-16x16",
        "cubic-210",
        "quintic-104",
        "king-32x32",
        "grid-30x30",
        "grid-34x34",
        "grid-39x39",
    ):
        plan = json.loads(ours("plan", formula(name), "--output", "json", runs=1).output)
        rows.append(
            [name, f"{plan['seconds']:,.1f}", f"{plan['memory_bytes'] / 2**20:,.0f}", "not run", ""]
        )
        if plan["seconds"] < 300:
            run = ours("count", formula(name), runs=1)
            rows[-1][3:] = f"{run.seconds:.1f}", f"{run.megabytes:,.0f}"
    return table(
        "Formula|Predicted (s)|Predicted MiB|Measured, with planning (s)|Measured MiB", rows
    )


if __name__ == "__main__":
    # A child's peak memory is at least its parent's, so sections that grow this process come last.
    for section in (yardstick, limits, threads, million, predictions, answers, networks):
        if section.__name__ in sys.argv or len(sys.argv) == 1:
            publish(section.__name__, section())
