"""Rooted trees of a constraint graph, and the two passes that give their charges."""

import itertools
from collections.abc import Iterator, Mapping
from typing import TypeAlias

from sharp2sat._base.arithmetic import product
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._formula.formula import Formula
from sharp2sat.methods import _text
from sharp2sat.methods._entry import TRY_AUTO, integer_bytes, require_memory, variable_of
from sharp2sat.methods._graph import Graph, Pair, allows, search

Tree: TypeAlias = dict[int, int]  # Each vertex's parent, parents first. The root's is 0.


def is_tree(graph: Graph, component: Tree) -> bool:
    return sum(len(graph.edges[v]) for v in component) == 2 * len(component) - 2


def forest(graph: Graph, root: int | None = None) -> list[Tree]:
    """Every component, hung from `root` if it holds it, and otherwise from its highest variable."""
    trees = []
    for component in graph.components():
        if not is_tree(graph, component):
            u, v = next(
                (u, v)
                for u, v in graph.edges_among(component)
                if component[u] != v and component[v] != u
            )
            cycle = [*itertools.chain(*paths_to_meeting(component, u, v))]
            raise InputError(
                "this method needs paths and trees, but these variables form a cycle: "
                f"{_text.listing(cycle, len(cycle))}",
                advice=TRY_AUTO,
            )
        trees.append(search(graph.edges, root if root and root in component else max(component)))
    return trees


def whole_forest(formula: Formula, root: int | None, limits: Limits) -> tuple[Graph, list[Tree]]:
    """As `forest`, with a tree of its own for each variable that is in no clause."""
    require_memory(500 * formula.variables, "a pair for each variable", limits)
    graph = Graph.of(formula, limits)
    trees = forest(graph, None if root is None else variable_of(formula, root, "the root"))
    return graph, trees + [{v: 0} for v in range(1, graph.variables + 1) if v not in graph.edges]


def paths_to_meeting(tree: Tree, u: int, v: int) -> tuple[list[int], list[int]]:
    """The path from u up to its lowest common ancestor with v, and the rest of the way down."""
    up, down = [u], [v]
    while tree[up[-1]]:
        up.append(tree[up[-1]])
    height = {x: i for i, x in enumerate(up)}
    while down[-1] not in height:
        down.append(tree[down[-1]])
    return up[: height[down.pop()] + 1], down[::-1]


def across(table: int, charge: Pair) -> Pair:
    """The path recurrence: the charge that an edge's first end passes to its second.

    A sum of one term is that term itself, so that the charges of a long path share their integers.
    """
    false, true = charge
    sums = (0, false, true, false + true)
    return sums[table & 1 | table >> 1 & 2], sums[table >> 1 & 1 | table >> 2 & 2]


def times(x: Pair, y: Pair) -> Pair:
    return y if x == (1, 1) else (x[0] * y[0], x[1] * y[1])


def initial(graph: Graph, tree: Tree, limits: Limits) -> Iterator[tuple[int, Pair]]:
    """The models of each vertex's subtree, by the vertex's value. The root comes last."""
    waiting: dict[int, Pair] = {}
    for index, (v, parent) in enumerate(reversed(tree.items())):
        if index % 256 == 0:
            limits.poll()
        charge = waiting.pop(v, None) or graph.values(v)
        yield v, charge
        if parent:
            so_far = waiting.get(parent) or graph.values(parent)
            waiting[parent] = times(so_far, across(graph.edges[v][parent], charge))


def models(graph: Graph, tree: Tree, limits: Limits) -> int:
    return next(sum(charge) for v, charge in initial(graph, tree, limits) if not tree[v])


def balance(table: int, charge: Pair, parent_final: Pair) -> Pair:
    """A vertex's final charge, from its initial one and its parent's final one.

    Where the parent's value leaves the vertex free, those models divide in the ratio of the
    initial charge. The division is exact, because the charge's sum is a factor of their number.
    """
    true = 0
    for value, share in enumerate(parent_final):
        if share and allows(table, 1, value):
            true += share // sum(charge) * charge[1] if allows(table, 0, value) else share
    return sum(parent_final) - true, true


def final(
    graph: Graph, tree: Tree, charges: Mapping[int, Pair], limits: Limits, factor: int = 1
) -> dict[int, Pair]:
    """The balance pass. `factor` is the number of models of everything outside the tree."""
    finals: dict[int, Pair] = {}
    for index, (v, parent) in enumerate(tree.items()):
        if index % 64 == 0:
            limits.poll()
        if parent:
            finals[v] = balance(graph.edges[v][parent], charges[v], finals[parent])
        else:
            finals[v] = times((factor, factor), charges[v])
    return finals


def all_models(graph: Graph, trees: list[Tree], limits: Limits) -> int:
    counts = [models(graph, tree, limits) for tree in trees]
    return product(counts) * graph.outside(sum(map(len, trees)))


def collected(pairs: Iterator[tuple[int, Pair]], limits: Limits) -> dict[int, Pair]:
    """The pairs, within the memory limit: on a path their bits are quadratic in its length."""
    result, size = {}, 0
    for v, pair in pairs:
        result[v] = pair
        size += 2 * integer_bytes(max(pair).bit_length())
        require_memory(size, "a pair for each variable", limits, growing=True)
    return result
