"""The greedy procedure: grows a spanning tree by edges whose weights come from its charges."""

from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat.methods import _trees
from sharp2sat.methods._graph import Edge, Graph, Pair
from sharp2sat.methods._trees import Tree


class Choice(NamedTuple):
    edge: Edge  # From the tree to the new variable.
    changes_sign: bool
    increment: int
    models: int  # Of the tree with this edge, over its own variables.


class Growth:
    """Grows the tree of one component.

    Every spanning tree holds the pendant edges, so each variable joins with its own.
    """

    def __init__(self, graph: Graph, component: Tree, limits: Limits) -> None:
        self._graph, self._limits = graph, limits
        self._leaves = {
            u: [v for v in graph.edges[u] if len(graph.edges[v]) == 1] for u in component
        }
        self.pendant = sorted({(min(u, v), max(u, v)) for u in component for v in self._leaves[u]})
        self.start = min(component, key=lambda v: (not self._leaves[v], v))
        self.tree: Tree = {}
        self.choices: list[Choice] = []
        self._literals: set[int] = set()  # Those in the clauses of the chosen and pendant edges.
        self._degrees = dict.fromkeys(component, 0)
        for edge in self.pendant:
            self._record(*edge)
        self._stars = {v: self._star(v) for v in component}
        # Fractions with denominators below 2^k differ by over 2^-2k, so this keeps their order.
        self._precision = 2 * max(sum(star).bit_length() for star in self._stars.values())
        self._frontier: set[Edge] = set()
        self._join(0, self.start)
        while self._frontier:
            self._step()

    def _star(self, v: int) -> Pair:
        star = {v: 0} | dict.fromkeys(self._leaves[v], v)
        return dict(_trees.initial(self._graph, star, self._limits))[v]

    def _record(self, u: int, v: int) -> None:
        self._literals.update(x for clause in self._graph.clauses_between(u, v) for x in clause)
        self._degrees[u] += 1
        self._degrees[v] += 1

    def _join(self, parent: int, v: int) -> None:
        self.tree[v] = parent
        self.tree.update(dict.fromkeys(self._leaves[v], v))
        for u in self._graph.edges[v]:
            self._frontier.discard((u, v))
            if u not in self.tree:
                self._frontier.add((v, u))

    def _step(self) -> None:
        graph, limits = self._graph, self._limits
        finals = _trees.final(
            graph, self.tree, dict(_trees.initial(graph, self.tree, limits)), limits
        )
        changing = [edge for edge in self._frontier if self._changes_sign(*edge)]
        counts, weights = {}, {}
        for u, v in changing or self._frontier:
            star = self._stars[v]
            counts[u, v] = sum(_trees.times(star, _trees.across(graph.edges[u][v], finals[u])))
            # Pendant edges come whichever edge is chosen, so their own models are divided out.
            weights[u, v] = (counts[u, v] << self._precision) // (sum(star) or 1)
        least = min(weights.values())
        u, v = min(
            (edge for edge, weight in weights.items() if weight == least),
            key=lambda edge: (not self._prepares_change(*edge), self._degrees[edge[0]] > 1, edge),
        )
        increment = counts[u, v] - sum(finals[u])
        self.choices.append(Choice((u, v), bool(changing), increment, counts[u, v]))
        self._record(u, v)
        self._join(u, v)

    def _changes_sign(self, u: int, v: int) -> bool:
        return any(-x in self._literals for c in self._graph.clauses_between(u, v) for x in c)

    def _prepares_change(self, u: int, v: int) -> bool:
        """Whether an edge onward from v has the sign opposite to this edge's at v."""
        graph = self._graph
        arriving = {clause[1] for clause in graph.clauses_between(u, v)}
        onward = (w for w in graph.edges[v] if w not in self.tree)
        return any(-c[0] in arriving for w in onward for c in graph.clauses_between(v, w))
