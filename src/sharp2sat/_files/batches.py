"""Collections that come in batches, of which a kernel can take the small graphs without Python."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

from sharp2sat._base.errors import InputError

if TYPE_CHECKING:
    from sharp2sat._formula.graphs.graph import Graph


class Batch(Protocol):
    """Some entries of a collection, each known by its index."""

    @property
    def are_matrices(self) -> bool: ...

    @property
    def lines(self) -> Sequence[int]:
        """Where each begins."""

    @property
    def names(self) -> Sequence[str] | None:
        """Those that the file gives, which may be empty."""

    def encoded(self) -> tuple[bytes, ...]:
        """Each as `_kernels.answer_graphs` takes it, or empty if that cannot."""

    def graph(self, index: int) -> "Graph | InputError | None":
        """None for a line that holds no entry."""

    def labels(self, index: int) -> Sequence[Hashable]:
        """Of a graph that the kernel has answered."""


class Batches(NamedTuple):
    batches: Iterator[Batch]


def entries_of(batches: Iterable[Batch]) -> Iterator[tuple[int, "Graph | InputError"]]:
    for batch in batches:
        for index, line in enumerate(batch.lines):
            if (graph := batch.graph(index)) is not None:
                yield line, graph
