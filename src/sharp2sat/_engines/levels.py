"""The few best scores of some models, each with the models that reach it, the best first."""

import heapq
from collections.abc import Callable, Iterable
from typing import TypeAlias

Levels: TypeAlias = list[tuple[int, int]]

BYTES_PER_LEVEL = 24  # In the kernels: a score of one word, and ties of two.


def best_of(levels: Iterable[tuple[int, int]], most: int) -> Levels:
    """Of disjoint sets of models."""
    ties: dict[int, int] = {}
    for score, tied in levels:
        if tied:
            ties[score] = ties.get(score, 0) + tied
    return heapq.nlargest(most, ties.items())


def joined(first: Levels, second: Levels, combine: Callable[[int, int], int], most: int) -> Levels:
    """Of the models of two formulas that share no variable."""
    pairs = (
        (combine(score, other), tied * others)
        for place, (score, tied) in enumerate(first)
        for other, others in second[: most - place]
    )
    return best_of(pairs, most)
