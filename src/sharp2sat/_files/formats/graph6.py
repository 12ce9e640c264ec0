"""Reads graph6, sparse6 and digraph6: a graph a line, six bits a character, vertices from 0."""

import re
from array import array

from sharp2sat import _kernels
from sharp2sat._base.display import plural, quoted
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.batches import Batches
from sharp2sat._files.choices import Choices
from sharp2sat._files.formats.smiles import looks_like
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.text import Text
from sharp2sat._formula.capacity import excess
from sharp2sat._formula.graphs.graph import Graph

_BITS = {63 + value: f"{value:06b}" for value in range(64)}
_BANNER = lazy_pattern(r"^>>(?:graph|sparse|digraph)6<<\s*", re.IGNORECASE)
_LINE = lazy_pattern(r"([:&]?)(~~[?-~]{6}|~[?-}][?-~]{2}|[?-}])([?-~]*)")


def claim(sample: Sample) -> Claim:
    words = [line for line in sample.lines if re.fullmatch(r"[:;&]?[?-~]+", line)]
    # Neither a title above an edge list nor a bad line in a collection may decide.
    if sample.hint == "graph6":
        return Claim.STATED if words else Claim.NONE
    if 2 * len(words) < len(sample.lines) or not any(map(_fits, words)):
        return Claim.NONE
    if all(map(looks_like, words)):
        if not all(map(_fits, sample.lines)):
            return Claim.NONE
        sample.text.warn(None, "read as graph6; if these are molecules, give --format smiles")
    return Claim.STATED


def read(text: Text, choices: Choices, limits: Limits) -> Batches:
    return Batches(_Lines(number, block) for number, block in text.blocks())


class _Lines:
    are_matrices, names = False, None

    def __init__(self, first: int, block: bytes) -> None:
        self._texts = tuple(block.split(b"\n"))
        self.lines = range(first, first + len(self._texts))

    def encoded(self) -> tuple[bytes, ...]:
        return self._texts

    def graph(self, index: int) -> Graph | InputError | None:
        line = _BANNER.sub("", self._texts[index].decode().strip())
        if not line or line[0] in "#%":
            return None
        try:
            return _decode(line)
        except InputError as error:
            return error

    def labels(self, index: int) -> range:
        return range(_kernels.MOST_SMALL_VARIABLES)


def _fits(line: str) -> bool:
    try:
        _parts(line)
    except InputError:
        return False
    return True


def _decode(line: str) -> Graph:
    mark, size, body = _parts(line)
    if mark != ":" and excess(0, 6 * len(body)):
        edges = sum(body.count(chr(code)) * bits.count("1") for code, bits in _BITS.items())
        if cause := excess(0, edges, ("vertices", "edges")):
            raise InputError(cause)
    if (ends := _kernels.graph6_ends(line)) is not None:
        return Graph(range(size), array("i", ends), directed=mark == "&")
    if mark == ":":
        raise InputError(f"an edge goes beyond the graph's last vertex, {size - 1:,}")
    raise InputError(f"{quoted(line)} has stray bits after its last edge")


def _parts(line: str) -> tuple[str, int, str]:
    """The mark of the dialect, the number of vertices, and the characters that hold the edges."""
    if line.startswith(";"):
        raise InputError("incremental sparse6 is not read", advice="write each graph in full")
    if not (match := _LINE.fullmatch(line)):
        raise InputError(f"{quoted(line)} is neither graph6 nor sparse6")
    mark, head, body = match.groups()
    size = int(head.removeprefix("~").removeprefix("~").translate(_BITS), 2)
    if cause := excess(size, 0, ("vertices", "edges")):
        raise InputError(cause)
    if mark != ":" and len(body) != (due := -(-_cells(mark, size) // 6)):
        raise InputError(
            f"{quoted(line)} is cut short or no graph6: a graph of order {size:,} takes "
            f"{plural(due, 'character')} after its size, not {len(body):,}"
        )
    return mark, size, body


def _cells(mark: str, size: int) -> int:
    return size * size if mark else size * (size - 1) // 2
