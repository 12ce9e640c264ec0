"""Counts falsifying assignments: by recurrences on trees, and by reduction where cycles close."""

from collections.abc import Iterator, Sequence

from sharp2sat._base.arithmetic import product
from sharp2sat._base.limits import Limits
from sharp2sat.methods._graph import Clause, Graph, Pair, allows, search
from sharp2sat.methods._reduction import Reducer
from sharp2sat.methods._trees import Tree, is_tree


def pairs(graph: Graph, tree: Tree, limits: Limits) -> Iterator[tuple[int, Pair]]:
    """The assignments that falsify each vertex's subtree, by its value. The root comes last."""
    waiting: dict[int, tuple[Pair, int]] = {}  # With the number of variables below the vertex.

    def take(v: int) -> tuple[Pair, int]:
        false, true = graph.values(v)
        return waiting.pop(v, ((1 - false, 1 - true), 0))

    for v, parent in reversed(tree.items()):
        limits.poll()
        pair, below = take(v)
        yield v, pair
        if parent:
            table, (so_far, beside) = graph.edges[v][parent], take(parent)
            merged = []
            for value, old in enumerate(so_far):
                # The path recurrence: where the edge's clause fails, every assignment below does.
                new = sum(pair[b] if allows(table, b, value) else 1 << below for b in (0, 1))
                # The tree recurrence: one branch or the other is falsified.
                merged.append((old << below + 1) + (new << beside) - old * new)
            waiting[parent] = (merged[0], merged[1]), beside + below + 1


def of_tree(graph: Graph, tree: Tree, limits: Limits) -> int:
    return next(sum(pair) for v, pair in pairs(graph, tree, limits) if not tree[v])


def removed(clause: Clause, earlier: Sequence[Clause], variables: int, limits: Limits) -> int:
    """The assignments that falsify `clause` and no earlier one. None may be a tautology."""
    rest = [
        tuple(x for x in other if x not in clause)
        for other in earlier
        if not any(-x in clause for x in other)
    ]
    graph = Graph(rest, variables - len(clause), limits)
    if graph.has_empty_clause:
        return 0
    components = list(graph.components())
    counts = [graph.outside(len(graph.edges))]
    for component in components:
        size = len(component)
        if is_tree(graph, component):
            counts.append((1 << size) - of_tree(graph, component, limits))
        else:
            reducer, clauses = Reducer(limits), _outwards(graph, component)
            reducer.estimate((), clauses)
            pieces = reducer.pieces((), clauses)
            counts.append(sum(1 << size - piece.bit_count() for piece in pieces))
    return product(counts)


def _outwards(graph: Graph, component: Tree) -> list[Clause]:
    """Units first, then clauses as a search meets them, so that dead pieces are dropped early."""
    clauses = [unit for v in component for unit in graph.units(v)]
    done = set()
    for u in component:
        done.add(u)
        clauses += [c for v in graph.edges[u] if v not in done for c in graph.clauses_between(u, v)]
    return clauses


def _split(graph: Graph, component: Tree) -> tuple[list[Clause], list[Clause]]:
    """The clauses of the component's search tree, with the units; and those that close cycles."""
    in_tree = [unit for v in component for unit in graph.units(v)]
    closing: list[Clause] = []
    for u, v in graph.edges_among(component):
        side = in_tree if component[u] == v or component[v] == u else closing
        side += graph.clauses_between(u, v)
    return in_tree, closing


def additions(graph: Graph, component: Tree, limits: Limits) -> list[tuple[Clause, int]]:
    """Each clause that closes a cycle, with the falsifying assignments that it adds."""
    in_tree, closing = _split(graph, component)
    clauses = in_tree + closing
    # The last has the most cycles before it, so what is out of reach is refused at the start.
    backwards = [
        (clauses[i], removed(clauses[i], clauses[:i], len(component), limits))
        for i in reversed(range(len(in_tree), len(clauses)))
    ]
    return backwards[::-1]


def hung_components(graph: Graph) -> list[Tree]:
    """A search tree of each, from its highest variable, so that a path is read forwards."""
    return [search(graph.edges, max(component)) for component in graph.components()]


def models(graph: Graph, limits: Limits) -> int:
    counts = []
    for component in sorted(hung_components(graph), key=len, reverse=True):
        added = 0
        if not is_tree(graph, component):
            added = sum(n for _, n in additions(graph, component, limits))
        counts.append((1 << len(component)) - of_tree(graph, component, limits) - added)
    return product(counts) * graph.outside(len(graph.edges))
