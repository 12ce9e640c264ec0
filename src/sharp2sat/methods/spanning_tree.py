"""The minimum spanning tree: an upper bound on the models, from a tree of the formula's clauses.

Dropping clauses loses no model, so every spanning tree's count is an upper bound. A tree is grown
greedily, improved by exchanging edges, and on small components replaced by the exact minimum.
An edge keeps all its parallel clauses, and unit clauses always stay.

>>> bound([(1, 2), (2, 3), (-3, 1)]).upper
4
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from sharp2sat._base.display import plural
from sharp2sat._base.limits import Limits
from sharp2sat._formula.formula import Formula, FormulaLike
from sharp2sat.methods import _better_trees, _text, _trees
from sharp2sat.methods._entry import Seconds, accept
from sharp2sat.methods._graph import Graph
from sharp2sat.methods._greedy import Growth
from sharp2sat.methods._trees import Tree

__all__ = ["SpanningTree", "bound"]

_EXACT_UP_TO = 20  # Edges of a component.
_COMPONENTS_SHOWN = 4


class SpanningTree(NamedTuple):
    """A spanning tree of each component.

    `clauses` are the formula's own, in their order and without repeats. `upper` is their number of
    models over all the formula's variables. `proven_minimum` says that no spanning tree has fewer.

    >>> bound([(1, 2), (2, 3), (-3, 1)])
    SpanningTree(clauses=((2, 3), (-3, 1)), upper=4, proven_minimum=True)
    """

    clauses: tuple[tuple[int, ...], ...]
    upper: int
    proven_minimum: bool


def bound(
    formula: FormulaLike,
    *,
    exchanges: bool = True,
    exact: bool | None = None,
    timeout: Seconds = None,
) -> SpanningTree:
    """A spanning tree with few models.

    The exact search takes exponential time. By default it runs on components of up to 20 edges;
    `exact` makes it run on all or on none. Without it and `exchanges`, the tree is the greedy one.

    >>> bound([(1, 2), (2, 3), (-3, 1)], exchanges=False, exact=False)[1:]
    (4, False)
    """
    return _bound(accept(formula), Limits(timeout=timeout), exchanges, exact)


class _Stages:
    """How the tree of one component was found."""

    def __init__(
        self, graph: Graph, component: Tree, limits: Limits, exchanges: bool, exact: bool | None
    ) -> None:
        self.tree, self.edges = component, len(graph.edges_among(component))
        self.growth: Growth | None = None
        self.exchanges: list[_better_trees.Exchange] = []
        self.proven = self.edges < len(component)  # A tree is its own only spanning tree.
        if self.proven:
            return
        self.growth = Growth(graph, component, limits)
        self.tree = self.growth.tree
        if exchanges:
            self.tree, self.exchanges = _better_trees.exchanged(graph, self.tree, limits)
        if self.edges <= _EXACT_UP_TO if exact is None else exact:
            self.tree, self.proven = _better_trees.minimum(graph, self.tree, limits), True


def _bound(
    formula: Formula, limits: Limits, exchanges: bool = True, exact: bool | None = None
) -> SpanningTree:
    graph = Graph.of(formula, limits)
    stages = [_Stages(graph, part, limits, exchanges, exact) for part in graph.components()]
    return _result(formula, graph, stages, limits)


def _result(formula: Formula, graph: Graph, stages: list[_Stages], limits: Limits) -> SpanningTree:
    edges = {edge for stage in stages for edge in _better_trees.edges_of(stage.tree)}
    kept: dict[frozenset[int], tuple[int, ...]] = {}
    for clause in formula.clauses:
        if len(clause) < 2 or tuple(sorted(map(abs, clause))) in edges:
            kept.setdefault(frozenset(clause), clause)
    upper = _trees.all_models(graph, [stage.tree for stage in stages], limits)
    proven = not upper or all(stage.proven for stage in stages)
    return SpanningTree(tuple(kept.values()), math.ceil(upper * formula._multiplier), proven)


def _explain(formula: Formula, limits: Limits) -> Iterator[str]:
    graph = Graph.of(formula, limits)
    stages = [_Stages(graph, part, limits, True, None) for part in graph.components()]
    for stage in stages[:_COMPONENTS_SHOWN]:
        yield from _explain_stages(graph, stage, limits)
    yield from _text.omitted(len(stages) - _COMPONENTS_SHOWN, "component")
    yield from _text.outside(graph)
    result = _result(formula, graph, stages, limits)
    yield f"The tree: {_text.listing(map(_text.clause, result.clauses), len(result.clauses))}"
    verdict = "proven minimum" if result.proven_minimum else "not proven minimum"
    yield f"It gives the upper bound {_text.number(result.upper)}, and is {verdict}."


def _explain_stages(graph: Graph, stage: _Stages, limits: Limits) -> Iterator[str]:
    models = _text.number(_trees.models(graph, stage.tree, limits))
    yield f"A component of {plural(len(stage.tree), 'variable')} and {plural(stage.edges, 'edge')}."
    if not stage.growth:
        yield f"It is a tree already, and its count is {models}."
        return
    pendant, choices = stage.growth.pendant, stage.growth.choices
    edges = (_text.edge(graph, *edge) for edge in pendant)
    yield f"Pendant edges, which join with their variables: {_text.listing(edges, len(pendant))}"
    yield f"The greedy choices, from variable {stage.growth.start}:"
    lines = (
        f"  {_text.edge(graph, *choice.edge)}{', a change of sign' * choice.changes_sign}: "
        f"increment {_text.number(choice.increment)}, count {_text.number(choice.models)}"
        for choice in choices
    )
    yield from _text.shortened(lines, len(choices), "edge")
    yield "The exchanges:" if stage.exchanges else "No exchange of one edge lowers the count."
    lines = (
        f"  {_text.edge(graph, *exchange.added)} replaces {_text.edge(graph, *exchange.dropped)}: "
        f"count {_text.number(exchange.models)}"
        for exchange in stage.exchanges
    )
    yield from _text.shortened(lines, len(stage.exchanges), "exchange")
    if stage.proven:
        yield f"The exact search shows that the least count of a spanning tree is {models}."
    else:
        yield f"The count is {models}. Beyond {_EXACT_UP_TO} edges there is no exact search."
