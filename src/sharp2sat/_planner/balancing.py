"""Trades an elimination order for one whose tree has logarithmic depth and about thrice the width.

Each variable has a *bag*: itself, and its neighbours at the time that it is eliminated. The bags
form a tree. That is contracted in rounds, of which each removes a fixed share of it, and the bags
that last longest come first in the new tree.
"""

from collections.abc import Sequence

from sharp2sat._base.limits import Limits
from sharp2sat._kernels import Cnf
from sharp2sat._simplify.assignment import clauses_of


def balanced(cnf: Cnf, order: Sequence[int], limits: Limits) -> list[int]:
    later, tree = _tree_of_bags(cnf, order, limits)
    from_the_top = (v for bag in reversed(_contracted(tree, limits)) for v in (*later[bag], bag))
    return list(reversed(dict.fromkeys(from_the_top)))


def _tree_of_bags(
    cnf: Cnf, order: Sequence[int], limits: Limits
) -> tuple[list[set[int]], list[set[int]]]:
    """By variable: the others in its bag, and the bags next to it."""
    place = {v: index for index, v in enumerate(order)}
    later: list[set[int]] = [set() for _ in order]
    for a, b in clauses_of(cnf, limits):
        first, second = sorted((a >> 1, b >> 1), key=place.__getitem__)
        later[first].add(second)
    tree: list[set[int]] = [set() for _ in order]
    for v in limits.polled(order):
        if later[v]:
            parent = min(later[v], key=place.__getitem__)
            later[parent] |= later[v] - {parent}
            tree[v].add(parent)
            tree[parent].add(v)
    return later, tree


def _contracted(tree: list[set[int]], limits: Limits) -> list[int]:
    """The nodes as they go. A round takes some with two neighbours at most, no two adjacent."""
    removed: list[int] = []
    left = list(range(len(tree)))
    while left:
        kept, spared = [], set[int]()
        for node in limits.polled(left):
            neighbours = tree[node]
            if len(neighbours) > 2 or node in spared:
                kept.append(node)
                continue
            removed.append(node)
            spared |= neighbours
            for other in neighbours:
                tree[other].remove(node)
                tree[other] |= neighbours - {other}
        left = kept
    return removed
