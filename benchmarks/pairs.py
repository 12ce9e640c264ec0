"""Log Z with marginals, beside the tree decomposition sampler of dwave-samplers.

Give files of UAI as arguments to add them. Both sides start from a model in memory and find their
own order. The page is rewritten only if there are such files.
"""

import itertools
import math
import random
import sys
import time
from collections.abc import Callable
from pathlib import Path

import dimod
import networkx as nx
from dwave.samplers import TreeDecompositionSampler
from measure import publish, table

import sharp2sat as s2

_SECONDS_OF_REPEATS = 1.0


def spin_glass(side: int) -> dimod.BinaryQuadraticModel:
    grid, dice = (
        nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)),
        random.Random(side),
    )
    fields, couplings = ({x: dice.gauss(0, 1) for x in own} for own in (grid.nodes, grid.edges))
    return dimod.BinaryQuadraticModel(fields, couplings, 0, "SPIN")


def as_energies(network: s2.Formula) -> dimod.BinaryQuadraticModel:
    """Every weight must be above 0."""
    model = dimod.BinaryQuadraticModel(network.variables, "BINARY")
    singles = (((x,), weight) for x, weight in network.weights.items())
    for literals, weight in itertools.chain(singles, network.pair_weights.items()):
        bits = (dimod.Binary(x - 1) if x > 0 else 1 - dimod.Binary(-x - 1) for x in literals)
        model.update(math.prod(bits, start=-math.log(weight)))
    return model


def quickest(run: Callable[[], tuple[float, dict]]) -> tuple[float, float, dict]:
    """The least seconds, log Z and the marginals."""
    times = []
    while sum(times) < _SECONDS_OF_REPEATS:
        start = time.perf_counter()
        answers = run()
        times.append(time.perf_counter() - start)
    return min(times), *answers


def row(name: str, formula: Callable[[], s2.Formula], model: dimod.BinaryQuadraticModel) -> list:
    def ours() -> tuple[float, dict]:
        plan = s2.plan(formula())
        return plan.log_count(), plan.marginals(exact=False)

    def theirs() -> tuple[float, dict]:
        info = TreeDecompositionSampler().sample(model, beta=1, marginals=True).info
        return info["log_partition_function"], info["variable_marginals"]

    seconds, log_count, marginals = quickest(ours)
    try:
        their_seconds, their_log_count, their_marginals = quickest(theirs)
    except ValueError:  # Its order is too wide.
        return [name, f"{1000 * seconds:,.1f}", "refused", ""]
    errors = (abs(float(p) - their_marginals[v]) for v, p in marginals.items())
    if abs(log_count - their_log_count) > 1e-8 or max(errors) > 1e-8:
        sys.exit(f"the answers differ: {name}")
    figures = (f"{1000 * x:,.1f}" for x in (seconds, their_seconds))
    return [name, *figures, f"{their_seconds / seconds:.1f}"]


if __name__ == "__main__":
    rows = []
    for side in range(10, 19, 2):
        model = spin_glass(side)
        rows.append(row(f"{side} x {side} spin glass", lambda model=model: s2.ising(model), model))
    for path in map(Path, sys.argv[1:]):
        network = s2.read(path)
        rows.append(row(path.stem, lambda network=network: network, as_energies(network)))
    text = table("Model|sharp2sat (ms)|dwave-samplers (ms)|Times as fast", rows)
    if sys.argv[1:]:
        publish("pairs", text)
    else:
        print(text)
