"""Random choices that a seed fixes for good."""

import random
from collections.abc import MutableSequence


class Dice:
    """Draws only on `Random.random`, whose stream alone is the same in every Python version."""

    def __init__(self, seed: int) -> None:
        self.unit = random.Random(seed).random

    def below(self, bound: int) -> int:
        return int(self.unit() * bound)

    def shuffle(self, items: MutableSequence[int]) -> None:
        unit = self.unit
        for i in range(len(items) - 1, 0, -1):
            j = int(unit() * (i + 1))
            items[i], items[j] = items[j], items[i]
