"""Elimination orders from the tree decompositions of `goatd`, where it is installed."""

import contextlib
import functools
import threading
from collections.abc import Sequence
from typing import Any

from sharp2sat._conditioning import ints
from sharp2sat._kernels import Cnf
from sharp2sat._limits import Limits


@functools.cache
def _goatd() -> Any:
    try:
        import goatd
    except ImportError:
        return None
    return goatd


def decomposition_order(cnf: Cnf, limits: Limits, **settings: object) -> memoryview:
    """Empty if there is no decomposition to be had. `settings` go to `goatd.decompose`."""
    if not (goatd := _goatd()):
        return ints()
    ends = [literal >> 1 for literal in cnf.literals()]
    graph = goatd.Graph(cnf.variables, list(zip(ends[::2], ends[1::2], strict=True)))
    found = []

    def decompose() -> None:
        with contextlib.suppress(goatd.Error):
            found.append(goatd.decompose(graph, **settings))

    # goatd cannot be interrupted, so it runs in a thread that can be left behind.
    worker = threading.Thread(target=decompose, daemon=True)
    worker.start()
    while worker.is_alive():
        worker.join(0.05)
        limits.poll()
    return ints(_order_of(found[0].bags, found[0].edges) if found else ())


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
