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


def unpacked(packed: int, width: int) -> list[int]:
    """The counts by size that one number holds in so many bytes each. They may be negative."""
    data = packed.to_bytes(width * (packed.bit_length() // (8 * width) + 1), "little", signed=True)
    counts, borrowed = [], 0
    for start in range(0, len(data), width):
        digit = int.from_bytes(data[start : start + width], "little", signed=True)
        counts.append(digit + borrowed)
        borrowed = 1 if digit < 0 else 0
    return counts
