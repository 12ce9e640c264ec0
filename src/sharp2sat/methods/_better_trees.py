"""Spanning trees with fewer models: by edge exchanges, and by an exact search."""

import functools
import itertools
import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

from sharp2sat._base.limits import Limits
from sharp2sat.methods import _trees
from sharp2sat.methods._graph import Edge, Graph, Pair, search
from sharp2sat.methods._trees import Tree, across, times

_Matrix: TypeAlias = tuple[Pair, Pair]

_TRUTH_TABLES_UP_TO = 20  # Variables: 128 KiB a table.


class Exchange(NamedTuple):
    added: Edge
    dropped: Edge
    models: int


def edges_of(tree: Tree) -> list[Edge]:
    return sorted((min(v, parent), max(v, parent)) for v, parent in tree.items() if parent)


def _hung(edges: Iterable[Edge], root: int) -> Tree:
    neighbours = defaultdict(list)
    for u, v in edges:
        neighbours[u].append(v)
        neighbours[v].append(u)
    return search(neighbours, root)


def exchanged(graph: Graph, tree: Tree, limits: Limits) -> tuple[Tree, list[Exchange]]:
    """A tree that no exchange of one edge improves, and the exchanges that led to it."""
    root, edges = next(iter(tree)), graph.edges_among(tree)
    current, exchanges, unchanged = _Charged(graph, tree, limits), [], 0
    for u, v in itertools.cycle(edges):
        if unchanged == len(edges):
            break
        limits.poll()
        unchanged += 1
        if tree[u] != v and tree[v] != u:
            models, dropped = current.best_exchange(u, v)
            if models < current.models:
                exchanges.append(Exchange((u, v), dropped, models))
                tree = _hung([(u, v), *(e for e in edges_of(tree) if e != dropped)], root)
                current, unchanged = _Charged(graph, tree, limits), 0
    return tree, exchanges


class _Charged:
    """A tree with the charge that crosses each edge, upwards and (once asked for) downwards."""

    def __init__(self, graph: Graph, tree: Tree, limits: Limits) -> None:
        self._graph, self._tree = graph, tree
        self._arriving: dict[int, dict[int, Pair]] = {v: {} for v in tree}
        for v, charge in _trees.initial(graph, tree, limits):
            if tree[v]:
                self._arriving[tree[v]][v] = across(graph.edges[v][tree[v]], charge)
            else:
                self.models = sum(charge)

    def _charge(self, v: int, without: Sequence[int]) -> Pair:
        sides = (pair for u, pair in self._arriving[v].items() if u not in without)
        return functools.reduce(times, sides, self._graph.values(v))

    def _send_down_to(self, v: int) -> None:
        path = []
        while self._tree[v] and self._tree[v] not in self._arriving[v]:
            path.append(v)
            v = self._tree[v]
        for child in reversed(path):
            parent = self._tree[child]
            table = self._graph.edges[parent][child]
            self._arriving[child][parent] = across(table, self._charge(parent, (child,)))

    def best_exchange(self, u: int, v: int) -> tuple[int, Edge]:
        """The fewest models with (u, v) in place of an edge of its cycle, and that edge.

        The cycle's count is the trace of a product of 2 x 2 matrices. Products of prefixes and
        suffixes give it without each edge in turn, in time linear in the cycle.
        """
        up, down = _trees.paths_to_meeting(self._tree, u, v)
        self._send_down_to(up[-1])
        cycle = up + down
        steps = [
            (x, y, self._charge(x, (before, y)))
            for before, x, y in zip(cycle[-1:] + cycle, cycle, cycle[1:] + cycle[:1], strict=False)
        ]
        suffixes: list[_Matrix] = [((1, 0), (0, 1))]  # By columns, from the end of the cycle.
        for x, y, charge in reversed(steps):
            table, (first, second) = self._graph.edges[y][x], suffixes[-1]
            suffixes.append(
                (times(charge, across(table, first)), times(charge, across(table, second)))
            )
        suffixes.pop()
        rows: list[Pair] = [(1, 0), (0, 1)]
        options = []
        for x, y, charge in steps:
            rows = [times(charge, row) for row in rows]
            ends = zip(rows, suffixes.pop(), strict=True)
            options.append((sum(sum(a) * sum(b) for a, b in ends), (min(x, y), max(x, y))))
            rows = [across(self._graph.edges[x][y], row) for row in rows]
        return min(options)


def minimum(graph: Graph, tree: Tree, limits: Limits) -> Tree:
    """A spanning tree with the fewest models, by branch and bound from the given one."""
    root, edges = next(iter(tree)), graph.edges_among(tree)
    fewest = _trees.models(graph, tree, limits)
    models_of = _truth_tables(graph, tree) if len(tree) <= _TRUTH_TABLES_UP_TO else None
    # Each entry: the next edge to decide, those chosen, and each variable's part under them.
    stack: list[tuple[int, list[Edge], dict[int, int]]] = [(0, [], {v: v for v in tree})]
    while stack and fewest:
        limits.poll()
        start, chosen, part = stack.pop()
        open_edges = [
            (i, e) for i, e in enumerate(edges[start:], start) if part[e[0]] != part[e[1]]
        ]
        possible = chosen + [edge for _, edge in open_edges]
        # A tree among these edges has at least the models of all of them together.
        if models_of and models_of(possible) >= fewest:
            continue
        spanning = _hung(possible, root)
        if len(spanning) < len(tree):
            continue
        if len(possible) == len(tree) - 1:
            if (models := _trees.models(graph, spanning, limits)) < fewest:
                tree, fewest = spanning, models
            continue
        i, (u, v) = open_edges[0]
        merged = {x: part[u] if p == part[v] else p for x, p in part.items()}
        stack += [(i + 1, chosen, part), (i + 1, [*chosen, (u, v)], merged)]
    return tree


def _truth_tables(graph: Graph, component: Tree) -> Callable[[Iterable[Edge]], int]:
    """A function that counts the models of some edges, with a bit for each assignment."""
    true: dict[int, int] = {}
    size = 1
    for v in component:
        true = {u: bits | bits << size for u, bits in true.items()}
        true[v], size = (1 << size) - 1 << size, 2 * size
    everything = (1 << size) - 1

    def satisfying(clauses: Iterable[Sequence[int]]) -> int:
        result = everything
        for clause in clauses:
            sides = (true[x] if x > 0 else everything ^ true[-x] for x in clause)
            result &= functools.reduce(operator.or_, sides)
        return result

    units = satisfying(unit for v in component for unit in graph.units(v))
    tables = {e: satisfying(graph.clauses_between(*e)) for e in graph.edges_among(component)}
    return lambda edges: functools.reduce(
        operator.and_, (tables[e] for e in edges), units
    ).bit_count()
