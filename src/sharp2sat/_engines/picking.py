"""Picks a term of a sum for a model, by its rank or at random, as the kernels' descents do."""

import bisect
import itertools
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from random import Random


def pick(counts: Iterable[int], rank: int | None, dice: "Random | None" = None) -> tuple[int, int]:
    """The term's place, and the model's rank within it. Without a rank, the dice give one."""
    ends = [0, *itertools.accumulate(counts)]
    if rank is None:
        assert dice
        rank = dice.randrange(ends[-1])
    place = bisect.bisect_right(ends, rank) - 1
    return place, rank - ends[place]
