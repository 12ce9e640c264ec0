"""The bliss library, by Junttila and Kaski. Nothing that it returns is trusted."""

import collections
import contextlib
import functools
import importlib
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sharp2sat import _kernels
from sharp2sat._base.apart import stoppable
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits, in_force

_MOST_GENERATORS = 256  # More come from twins and leaves, which the engines merge anyway.
_SECONDS_PER_PAIR = 3e-8  # On a regular graph without symmetry, it refines from every vertex.


class ColouredGraph(NamedTuple):
    colours: Sequence[int]
    tails: Sequence[int]
    heads: Sequence[int]


class Labelling(NamedTuple):
    places: Sequence[int]  # By vertex, in the canonical order.
    generators: list[Sequence[int]]
    order: float  # Of the group. 0 if unknown.


class _TooMany(Exception):
    pass


def require() -> None:
    if not _binding():
        raise InputError(
            "the method symmetry needs bliss-bind or igraph, and neither can be imported",
            advice="use the method auto, which counts without them, or try: pip install igraph",
        )


def label(graph: ColouredGraph, limits: Limits) -> Labelling:
    """Without a library it finds no automorphism, and leaves the vertices in their order."""
    vertices = len(graph.colours)
    if not _binding():
        return Labelling(range(vertices), [], 0)
    seconds = _SECONDS_PER_PAIR * vertices * (vertices + len(graph.tails))
    return stoppable(seconds, _labelled, ColouredGraph(*map(list, graph)), limits=limits)


def _labelled(graph: ColouredGraph) -> Labelling:
    binding = _binding()
    assert binding
    return binding(graph, in_force.get() or Limits())


@functools.cache
def _binding() -> Callable[[ColouredGraph, Limits], Labelling] | None:
    """Installing brings one of the two, where it has a wheel."""
    for module, binding in (("bliss_bind", by_bliss_bind), ("igraph", by_igraph)):
        with contextlib.suppress(ImportError):
            importlib.import_module(module)
            return binding
    return None


def by_bliss_bind(graph: ColouredGraph, limits: Limits) -> Labelling:
    from bliss_bind import Graph

    own = Graph()
    own.set_splitting_heuristic(Graph.SplittingHeuristic.shs_fsm)
    collections.deque(map(own.add_vertex, graph.colours), 0)
    collections.deque(map(own.add_edge, graph.tails, graph.heads), 0)
    generators: list[Sequence[int]] = []

    def found(generator: Sequence[int]) -> None:
        limits.poll()
        generators.append(generator)
        if len(generators) > _MOST_GENERATORS:
            raise _TooMany

    try:
        places, statistics = own.canonical_form(functools.partial(_kernels.call, found))
    except _TooMany:
        return Labelling(range(len(graph.colours)), generators, 0)
    return Labelling(places, generators, statistics.get_group_size_approx())


def by_igraph(graph: ColouredGraph, limits: Limits) -> Labelling:
    import igraph

    size, options = len(graph.colours), {"sh": "fsm", "color": list(graph.colours)}
    own = igraph.Graph(size, list(zip(graph.tails, graph.heads, strict=True)))
    # Its releases differ in the direction of a permutation, but each can apply its own.
    own.vs["old"] = range(size)
    vertices = own.permute_vertices(own.canonical_permutation(**options)).vs["old"]
    limits.poll()
    places = sorted(range(size), key=vertices.__getitem__)
    generators = own.automorphism_group(**options)
    if len(generators) > _MOST_GENERATORS:
        return Labelling(places, generators[:_MOST_GENERATORS], 0)
    try:
        order = float(own.count_automorphisms(**options))
    except (OverflowError, ValueError):  # Too long for a float, or for igraph's way through `str`.
        order = math.inf
    return Labelling(places, generators, order)
