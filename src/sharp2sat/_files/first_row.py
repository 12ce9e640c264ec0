"""The first row of an edge list may be no edge: it may give the graph's size, or name columns."""

import re
from array import array
from collections.abc import Hashable, Sequence
from typing import NamedTuple, cast

from sharp2sat._base.display import quoted
from sharp2sat._files.labels import is_number, whole
from sharp2sat._files.table import Row
from sharp2sat._files.text import Text
from sharp2sat._formula.capacity import excess
from sharp2sat._formula.graphs.graph import Graph, pairs

EITHER = "give --header yes to skip that row, or --header no to read it as an edge"

_NAMES = re.compile(
    r"(?i).*(?:person|people|friend|user|gene|protein|name|node|vertex|vertices|parent|child|start"
    r"|author|actor|follow|sender|receiver|recipient|item|employee|manager|task|depend|neighbou?r"
    r"|city|station|column|member|partner|player|team|student|bait|prey|tail|head|left|right"
    r"|first|second|before|after|caller|callee|citing|cited|predecessor|successor|subject|object)"
    r"(?:e?s|ers?|ee|ed|ency|s?[ _]?on)?(?:[ _.-]?(?:id|name|[12abxy]))?|who|whom|end|ego|alter"
)
_PAIRS = ({"u", "v"}, {"i", "j"}, {"x", "y"}, {"s", "t"}, {"a", "b"})
_LONG_ENOUGH = 20  # Edges, for a file that may be cut short.


class Size(NamedTuple):
    line: int
    vertices: int
    edges: int | None
    apart: bool  # Whether the row could not be an edge anyway.


def size_in(row: Row, body: list[Row]) -> Size | None:
    """`n m` or `n n m`, if the row has that form."""
    cells = row.cells
    if not all(cell.isdecimal() and len(cell) < 19 for cell in cells) or len(cells) not in (2, 3):
        return None
    if len(cells) == 3 and cells[0] != cells[1]:
        return None
    apart = len(cells) == 3 or all(len(other.cells) != len(cells) for other in body)
    return Size(row.line, int(cells[0]), int(cells[-1]), apart)


def is_size_line(text: Text, size: Size, spellings: list[str], ends: Sequence[int]) -> bool:
    """`ends` are those of the other rows. Raises if the row may as well be an edge."""
    line, n, m, apart = size
    rows = len(ends) // 2
    short = m is not None and max(rows, n + 1) < m <= n * n
    if not rows or not (m in (None, rows) or short or 2 * m == rows):
        return False
    if m is not None and 2 * m == rows and len({frozenset(edge) for edge in pairs(ends)}) != m:
        return False
    labels = [whole(spellings[v - 1]) for v in set(ends)]
    if None in labels:
        return len(labels) == n and not short and not any(map(is_number, spellings[2:]))
    low, high = min(cast(list[int], labels)), max(cast(list[int], labels))
    fits = low >= 0 and high <= n - (low == 0)
    if short and fits and (apart or (n not in labels and high + 1 == n) or rows >= _LONG_ENOUGH):
        cause = f"the first row may announce {m:,} edges, where the file has {rows:,}"
        raise text.error(line, cause, f"if the file is whole, {EITHER}")
    if short or not (fits or (len(labels) == n and {n, m}.isdisjoint(labels))):
        return False
    if fits and (m is None or apart or m == n or m > n + 1 or (m > n and n not in labels)):
        return True
    cause = f"the first row may be an edge, or say that there are {n:,} vertices and {m:,} edges"
    raise text.error(line, cause, EITHER)


def with_all_vertices(text: Text, size: Size, graph: Graph) -> Graph:
    """Adds those on no edge, if the labels count from 0 or 1."""
    labels: Sequence[Hashable] = graph.labels
    if cause := excess(size.vertices, 0, ("vertices", "edges")):
        raise text.error(size.line, cause)
    if len(labels) == size.vertices:
        return graph
    start = int(labels[0] != 0)
    if all(type(label) is int and start <= label < start + size.vertices for label in labels):
        renamed = [0, *(cast(int, label) - start + 1 for label in labels)]
        ends = array("i", map(renamed.__getitem__, graph.ends))
        return graph._replace(labels=range(start, start + size.vertices), ends=ends)
    if len(labels) < size.vertices:
        cause = f"this may announce {size.vertices:,} vertices; only those on edges count"
        text.warn(size.line, cause)
    return graph


def _form(label: str) -> tuple[object, ...]:
    stem = re.sub(r"\d+", "\0", label)
    return (stem,) if stem != label else (len(label) == 1, label[0].isupper(), "_" in label)


def doubt_names(text: Text, line: int, ends: list[str], others: list[str], edges: int) -> None:
    """For a first row whose `ends` are in none of the other `edges`."""
    spelled = " - ".join(map(quoted, ends))
    forms, plain = set(map(_form, others[:1000])), [end.lower() for end in ends]
    unlike = any(_form(end) not in forms for end in ends)
    named = any(map(_NAMES.fullmatch, ends)) and not any(map(_NAMES.fullmatch, others[:1000]))
    twins = (
        len(plain[0]) > 2 and plain[0][:-1] == plain[1][:-1] and _form(ends[0]) != _form(ends[1])
    )
    letters = set(plain) in _PAIRS and not all(len(label) == 1 for label in others)
    numbered = all(map(is_number, ends)) and any(map(is_number, others))
    if not numbered and (
        named or twins or letters or (unlike and (edges > 2 or ends == ["0", "1"]))
    ):
        raise text.error(line, f"{spelled} may be a header, or an edge that meets no other", EITHER)
    if not numbered and (len(others) < 2 * edges or all(end[1:] and end.isalpha() for end in ends)):
        text.warn(line, f"{spelled} is read as an edge that meets no other; --header yes skips it")
