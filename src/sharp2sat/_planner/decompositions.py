"""Elimination orders from the tree decompositions of `goatd`, where it is installed."""

import functools
from collections.abc import Sequence
from typing import Any

from sharp2sat._base.limits import Limits
from sharp2sat._kernels import Cnf
from sharp2sat._simplify.assignment import ints


@functools.cache
def _goatd() -> Any:
    try:
        import goatd
    except ImportError:
        return None
    return goatd


def separator_order(cnf: Cnf, limits: Limits) -> memoryview:
    """By FlowCutter. Empty if there is no decomposition to be had."""
    if not (goatd := _goatd()):
        return ints()
    ends = [literal >> 1 for literal in cnf.literals()]
    graph = goatd.Graph(cnf.variables, list(zip(ends[::2], ends[1::2], strict=True)))
    try:
        found = limits.wait_for(lambda: goatd.decompose(graph, order="flowcutter", steps=20))
    except goatd.Error:
        return ints()
    return ints(_order_of(found.bags, found.edges))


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
