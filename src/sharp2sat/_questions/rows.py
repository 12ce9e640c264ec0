"""A row is a model as bytes: 0 or 1 for each shown variable."""

import itertools
import operator
from collections.abc import Callable, Hashable, Sequence
from typing import TypeAlias

from sharp2sat._questions.pipeline import Reduced

Model: TypeAlias = tuple[Hashable, ...]

NEGATED = bytes.maketrans(b"\0\1", b"\1\0")


def row_maker(reduced: Reduced, order: Sequence[int]) -> Callable[[bytes], bytes]:
    """From the values of the simplified variables, listed in `order`, to a row."""
    place = [0] * reduced.size
    for i, v in enumerate(order):
        place[v] = i
    # The values are followed by their negations, then by 0 and 1 for the images FALSE and TRUE.
    picks = [x if x < 0 else place[x >> 1] + (0 if x & 1 else len(place)) for x in reduced.images]
    pick = operator.itemgetter(*picks, 0, 0)
    return lambda values: bytes(pick(values + values.translate(NEGATED) + b"\0\1"))[:-2]


def model_maker(reduced: Reduced) -> Callable[[bytes], Model]:
    """From a row to signed literals, or for a graph to the labels in the set."""
    if reduced.formula._labels is not None:
        return lambda row: tuple(itertools.compress(reduced.names, row))
    literals = [(-v, v) for v in reduced.shown]
    return lambda row: tuple(map(operator.getitem, literals, row))
