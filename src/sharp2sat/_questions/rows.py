"""A row is a model as bytes: 0 or 1 for each shown variable."""

import itertools
import operator
import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TypeAlias

from sharp2sat._base.limits import Limits
from sharp2sat._plans.nodes import Piece
from sharp2sat._questions.pipeline import Reduced

Model: TypeAlias = tuple[Hashable, ...]

# None depends on the machine, so a seed gives the same models everywhere the plan is the same.
_BATCH_VALUES, _LARGEST_BATCH, _GROWTH = 1 << 25, 1 << 17, 7
_SPARSE = 20
NEGATED = bytes.maketrans(b"\0\1", b"\1\0")


def row_maker(reduced: Reduced, order: Sequence[int]) -> Callable[[bytes], bytes]:
    """From the values of the simplified variables, listed in `order`, to a row."""
    if reduced.implicit:
        return bytes
    place = [0] * reduced.size
    for i, v in enumerate(order):
        place[v] = i
    # The values are followed by their negations, then by 0 and 1 for the images FALSE and TRUE.
    picks = [
        x if x < 0 else place[x >> 1] + (0 if x & 1 else len(place))
        for x in reduced.images[: reduced.visible]
    ]
    pick = operator.itemgetter(*picks, 0, 0)  # With two more it gives a tuple, however few.
    return lambda values: bytes(pick(values + values.translate(NEGATED) + b"\0\1"))[:-2]


def batches(total: int, reduced: Reduced, first: int) -> Iterator[range]:
    """Shares out so many models among passes. The batches grow from `first`."""
    most, start = min(_LARGEST_BATCH, max(64, _BATCH_VALUES // (reduced.size + 1))), 0
    while start < total:
        wanted = max(first, _GROWTH * start, 64) if start else first
        end = min(total, start + min(most, wanted))
        yield range(start, end)
        start = end


def rows_from(
    drawn: Sequence[tuple[Piece, bytes]],
    models: int,
    row_of: Callable[[bytes], bytes],
    limits: Limits,
) -> Iterator[bytes]:
    """Each piece has its own part of so many models, end to end."""
    parts = [(piece.values(own), piece.cnf.variables) for piece, own in drawn]
    for i in range(models):
        limits.poll()
        yield row_of(b"".join(values[i * n : (i + 1) * n] for values, n in parts))


def true_places(row: bytes) -> Iterable[int]:
    """A clique's row is nearly all zeros, and those are skipped at once."""
    if _SPARSE * row.count(1) > len(row):
        return itertools.compress(itertools.count(), row)
    return (match.start() for match in re.finditer(b"\1", row))


def model_maker(reduced: Reduced) -> Callable[[bytes], Model]:
    """From a row to signed literals, or for a graph to the labels in the set."""
    if reduced.formula._labels is not None:
        names = reduced.names
        return lambda row: tuple(map(names.__getitem__, true_places(row)))
    literals = [(-v, v) for v in reduced.shown]
    return lambda row: tuple(map(operator.getitem, literals, row))
