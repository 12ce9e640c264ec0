"""Elimination orders from the tree decompositions of `goatd`, where it is installed."""

import functools
from collections.abc import Sequence
from typing import Any

from sharp2sat._base.apart import stoppable
from sharp2sat._base.limits import Limits
from sharp2sat._kernels import Cnf
from sharp2sat._simplify.assignment import ints

_STEPS = 20
_OVERRUN = 20  # It may take so many times its prediction.


@functools.cache
def _goatd() -> Any:
    try:
        import goatd
    except ImportError:
        return None
    return goatd


def separator_order(cnf: Cnf, seconds: float, limits: Limits) -> memoryview:
    """By FlowCutter, in about `seconds`. Empty if there is no decomposition to be had."""
    if not _goatd():
        return ints()
    ends = [literal >> 1 for literal in cnf.literals()]
    return ints(stoppable(_OVERRUN * seconds, _decomposed, cnf.variables, ends, limits=limits))


def _decomposed(variables: int, ends: list[int]) -> list[int]:
    """A number of steps makes it repeat, which its `budget_ms` would not."""
    goatd = _goatd()
    graph = goatd.Graph(variables, list(zip(ends[::2], ends[1::2], strict=True)))
    try:
        found = goatd.decompose(graph, order="flowcutter", steps=_STEPS)
    except goatd.Error:
        return []
    return _order_of(found.bags, found.edges)


def _order_of(bags: Sequence[Sequence[int]], edges: Sequence[tuple[int, int]]) -> list[int]:
    """Roots the tree at its largest bag, so that the numbers in the large tables stay short."""
    adjacent: list[list[int]] = [[] for _ in bags]
    for a, b in edges:
        adjacent[a].append(b)
        adjacent[b].append(a)
    seen = [False] * len(bags)
    downwards: dict[int, None] = {}
    for root in sorted(range(len(bags)), key=lambda bag: -len(bags[bag])):
        stack = [root]
        while stack:
            if not seen[bag := stack.pop()]:
                seen[bag] = True
                downwards.update(dict.fromkeys(bags[bag]))
                stack += adjacent[bag]
    return list(reversed(downwards))
