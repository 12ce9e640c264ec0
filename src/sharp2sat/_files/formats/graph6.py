"""Reads graph6, sparse6 and digraph6: a graph a line, six bits a character, vertices from 0."""

import re
from array import array
from collections.abc import Iterator

from sharp2sat._base.display import plural, quoted
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._files.choices import Choices
from sharp2sat._files.formats import Collection
from sharp2sat._files.formats.smiles import looks_like
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.text import Text
from sharp2sat._formula.capacity import excess
from sharp2sat._formula.graphs.graph import Graph

_BITS = {63 + value: f"{value:06b}" for value in range(64)}
_BANNER = re.compile(r"^>>(?:graph|sparse|digraph)6<<\s*", re.IGNORECASE)
_LINE = re.compile(r"([:&]?)(~~[?-~]{6}|~[?-}][?-~]{2}|[?-}])([?-~]*)")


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


def read(text: Text, choices: Choices, limits: Limits) -> Collection:
    for number, line in text.lines():
        if (line := _BANNER.sub("", line.strip())) and line[0] not in "#%":
            try:
                yield number, _decode(line)
            except InputError as error:
                yield number, error


def _fits(line: str) -> bool:
    try:
        _parts(line)
    except InputError:
        return False
    return True


def _decode(line: str) -> Graph:
    mark, size, body = _parts(line)
    bits = body.translate(_BITS)
    if mark == ":":
        return Graph(range(size), array("i", _sparse_ends(size, bits)), directed=False)
    if "1" in bits[_cells(mark, size) :]:
        raise InputError(f"{quoted(line)} has stray bits after its last edge")
    if cause := excess(0, bits.count("1"), ("vertices", "edges")):
        raise InputError(cause)
    ends, start = array("i"), 0
    for v in range(1, size + 1):
        stop = start + (size if mark else v - 1)
        at = start - 1
        while (at := bits.find("1", at + 1, stop)) >= 0:
            ends.extend((v, at - start + 1) if mark else (at - start + 1, v))
        start = stop
    return Graph(range(size), ends, directed=bool(mark))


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


def _sparse_ends(size: int, bits: str) -> Iterator[int]:
    width, v = max(size - 1, 1).bit_length(), 0
    for at in range(0, len(bits) - width, width + 1):
        v += bits[at] == "1"
        u = int(bits[at + 1 : at + 1 + width], 2)
        if max(u, v) >= size:
            if len(bits) - at >= 6:  # Padding fills only the last character.
                raise InputError(f"an edge goes beyond the graph's last vertex, {size - 1:,}")
            return
        if u > v:
            v = u
        else:
            yield from (u + 1, v + 1)
