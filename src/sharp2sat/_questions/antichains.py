"""Answers for antichains by way of the down-sets, which need no transitive closure.

The maximal vertices of a down-set are an antichain, and each antichain arises so exactly once. That
keeps the count and the uniform law, but neither sizes nor weights.
"""

from collections.abc import Iterator

from sharp2sat._formula.formula import Formula
from sharp2sat._formula.graphs.graph import pairs


def maximal_vertices(formula: Formula, down_sets: Iterator[bytes]) -> Iterator[bytes]:
    """The rows of the formula's antichains, for the rows of its down-sets."""
    assert formula._origin
    assert formula._origin.ends is not None
    edges = list(pairs(memoryview(formula._origin.ends).cast("i")))
    for down_set in down_sets:
        antichain = bytearray(down_set)
        for u, v in edges:
            if down_set[v - 1]:
                antichain[u - 1] = 0
        yield bytes(antichain)
