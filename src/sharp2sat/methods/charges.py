"""Charges: counting on paths and trees, with each variable's true and false counts.

A charge is a pair (true, false) of model counts. Initial charges flow from the leaves to a root,
and count the models of each subtree. The balance pass flows back, and turns them into final
charges, which count the models of the whole formula. Unit and parallel clauses are allowed.

>>> count([(1, 2), (2, 3), (3, 4), (4, 5)])
13
"""

import itertools
from collections.abc import Iterator

from sharp2sat._base.display import plural
from sharp2sat._base.limits import Limits
from sharp2sat._formula.formula import Formula, FormulaLike
from sharp2sat.methods import _text, _trees
from sharp2sat.methods._entry import Seconds, Size, accept, integer_bytes, require_memory
from sharp2sat.methods._graph import Graph, Pair

__all__ = ["count", "final_charges", "initial_charges"]


def count(formula: FormulaLike, *, timeout: Seconds = None) -> int:
    """The number of models of a formula whose graph has no cycle.

    >>> count([(1, 2), (1, 3), (2, 4), (2, 5), (3, 6), (3, 7)])
    41
    """
    return _count(accept(formula), Limits(timeout=timeout))


def initial_charges(
    formula: FormulaLike, root: int | None = None, *, memory: Size = None, timeout: Seconds = None
) -> dict[int, tuple[int, int]]:
    """For each variable, the models of its subtree in which it is (true, false).

    A tree that does not hold `root` hangs from its highest variable.

    >>> initial_charges([(1, 2), (2, 3), (3, 4), (4, 5)])
    {1: (1, 1), 2: (2, 1), 3: (3, 2), 4: (5, 3), 5: (8, 5)}
    """
    limits = Limits(None, memory, timeout)
    graph, trees = _trees.whole_forest(accept(formula), root, limits)
    return _true_first(_initial(graph, trees, limits))


def final_charges(
    formula: FormulaLike, *, memory: Size = None, timeout: Seconds = None
) -> dict[int, tuple[int, int]]:
    """For each variable, the models of the whole formula in which it is (true, false).

    >>> final_charges([(1, 2), (2, 3), (3, 4), (4, 5)])
    {1: (8, 5), 2: (10, 3), 3: (9, 4), 4: (10, 3), 5: (8, 5)}
    """
    limits = Limits(None, memory, timeout)
    graph, trees = _trees.whole_forest(accept(formula), None, limits)
    total = _trees.all_models(graph, trees, limits)
    size = 4 * graph.variables * integer_bytes(total.bit_length())
    require_memory(size, "the final charges", limits)
    charges = _initial(graph, trees, limits)
    finals: dict[int, Pair] = {}
    for tree in trees:
        others = total and total // sum(charges[next(iter(tree))])
        finals |= _trees.final(graph, tree, charges, limits, others)
    return _true_first(finals)


def _initial(graph: Graph, trees: list[_trees.Tree], limits: Limits) -> dict[int, Pair]:
    pairs = (pair for tree in trees for pair in _trees.initial(graph, tree, limits))
    return _trees.collected(pairs, limits)


def _true_first(charges: dict[int, Pair]) -> dict[int, tuple[int, int]]:
    return {v: (true, false) for v, (false, true) in sorted(charges.items())}


def _count(formula: Formula, limits: Limits) -> int:
    graph = Graph.of(formula, limits)
    return _trees.all_models(graph, _trees.forest(graph), limits)


def _explain(formula: Formula, limits: Limits) -> Iterator[str]:
    graph = Graph.of(formula, limits)
    trees = _trees.forest(graph)
    yield "A charge is (models with the variable true, models with it false)."
    for tree in trees[:4]:
        yield from _explain_tree(graph, tree, limits)
    yield from _text.omitted(len(trees) - 4, "tree")
    if len(trees) > 1:
        yield "The trees share no variable, so their counts multiply."
    yield from _text.outside(graph)


def _explain_tree(graph: Graph, tree: _trees.Tree, limits: Limits) -> Iterator[str]:
    top = dict(itertools.islice(tree.items(), _text.MOST_LINES))
    root = next(iter(tree))
    yield f"A tree of {plural(len(tree), 'variable')}, with root {root}."
    yield "Initial charges, from the leaves:"
    charges = {}
    for index, (v, charge) in enumerate(_trees.initial(graph, tree, limits)):
        if v in top:
            charges[v] = charge
        if index < _text.MOST_LINES and tree[v]:
            passed = _trees.across(graph.edges[v][tree[v]], charge)
            yield (
                f"  {v}: {_text.numbers(charge[::-1])}, which passes {_text.numbers(passed[::-1])} "
                f"to {tree[v]} through {_text.edge(graph, v, tree[v])}"
            )
    yield from _text.omitted(len(tree) - 1 - _text.MOST_LINES, "variable")
    total = _text.number(sum(charges[root]))
    yield f"  {root}: {_text.numbers(charges[root][::-1])}, whose sum is {total}"
    yield "Final charges within this tree, by the balance pass from the root:"
    finals = _trees.final(graph, top, charges, limits)
    lines = (f"  {v}: {_text.numbers(charge[::-1])}" for v, charge in finals.items())
    yield from _text.shortened(lines, len(tree), "variable")
