"""Finds the implications that run along a whole strip."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from sharp2sat._base.limits import Limits

Clauses: TypeAlias = Iterable[tuple[int, int]]
# By literal: each that it implies, and so many cells further on.
_Implied: TypeAlias = Mapping[int, list[tuple[int, int]]]


def has_endless_implications(clauses: Clauses, links: Clauses, limits: Limits) -> bool:
    """Whether a literal implies itself in another cell.

    If none does, two long models can always be joined across a few cells. The operator then has one
    class of recurring states, without a period, and the power method converges.
    """
    implied = defaultdict(list)
    for step, own in ((0, clauses), (1, links)):
        for a, b in limits.polled(own):
            implied[-a].append((b, step))
            implied[-b].append((a, -step))

    # Kosaraju's algorithm. Among literals that imply each other, no cycle leaves its cell just if
    # all paths between two of them cross the same number of cells.
    done: set[int] = set()
    for start in limits.polled(reversed(_by_finishing_time(implied, limits))):
        if start in done:
            continue
        places, waiting = {start: 0}, [start]
        for literal in waiting:
            for negated, step in implied[-literal]:
                earlier, place = -negated, places[literal] + step
                if earlier in done:
                    continue
                if earlier not in places:
                    places[earlier] = place
                    waiting.append(earlier)
                elif places[earlier] != place:
                    return True
        done.update(places)
    return False


def _by_finishing_time(implied: _Implied, limits: Limits) -> list[int]:
    """The literals, in the order in which a depth-first search leaves them."""
    finished, seen = [], set()
    for root in limits.polled(list(implied)):
        if root in seen:
            continue
        seen.add(root)
        path = [(root, iter(implied[root]))]
        while path:
            for other, _ in path[-1][1]:
                if other not in seen:
                    seen.add(other)
                    path.append((other, iter(implied[other])))
                    break
            else:
                finished.append(path.pop()[0])
    return finished
