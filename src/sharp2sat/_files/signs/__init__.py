"""The signs that a reading does not explain a text, so that it would count another graph.

A text that does not name its format is read only if none of them shows. Each module looks at one
aspect of the reading, and raises at the first sign.
"""

import functools
from collections import Counter
from collections.abc import Collection, Sequence

from sharp2sat._base.errors import InputError
from sharp2sat._files.text import Text

# It names no option, since none gives a reading that is known to be right.
SAVE_AS_EDGES = "save the graph with an edge a line, under the header 'source,target'"


class Reading:
    """The edges that a reader has found. Vertex v, from 1, is spelled `labels[v - 1]`."""

    def __init__(
        self, text: Text, labels: list[str], first_lines: Sequence[int], ends: Sequence[int]
    ) -> None:
        self.text, self.labels, self.first_lines, self.ends = text, labels, first_lines, ends
        self.edges = len(ends) // 2

    @functools.cached_property
    def vertex(self) -> dict[str, int]:
        return {label: v for v, label in enumerate(self.labels, 1)}

    @functools.cached_property
    def sides(self) -> tuple[set[str], set[str]]:
        """The labels of the edges' tails, and those of their heads."""
        tails, heads = ({self.labels[v - 1] for v in set(self.ends[i::2])} for i in (0, 1))
        return tails, heads

    @functools.cached_property
    def degrees(self) -> Counter[str]:
        return Counter({self.labels[v - 1]: degree for v, degree in Counter(self.ends).items()})

    def line_of(self, label: str) -> int:
        return self.first_lines[self.vertex[label] - 1]

    def first_of(self, labels: Collection[str]) -> str:
        return min(labels, key=self.vertex.__getitem__)

    def misfit(self, line: int | None, cause: str) -> InputError:
        return self.text.error(line, cause, SAVE_AS_EDGES)


def overlap(one: set[str], other: set[str]) -> float:
    """The share of all their values that two columns have in common."""
    return len(one & other) / max(len(one | other), 1)
