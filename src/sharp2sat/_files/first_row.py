"""The first row of an edge list may be no edge: it may give the graph's size, or name columns."""

import re
from array import array
from collections.abc import Hashable, Sequence
from itertools import takewhile
from typing import NamedTuple, cast

from sharp2sat._base.display import quoted
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.choices import Choices
from sharp2sat._files.columns import Arrangement
from sharp2sat._files.doubts import KEEP_FIRST_ROW, SKIP_FIRST_ROW, Doubt, overruled
from sharp2sat._files.labels import form_of, is_number, whole
from sharp2sat._files.signs import SAVE_AS_EDGES, Reading
from sharp2sat._files.table import Row
from sharp2sat._files.text import Text
from sharp2sat._formula.capacity import excess
from sharp2sat._formula.graphs.graph import Graph, pairs

_NAMES = lazy_pattern(
    r"(?i).*(?:person|people|friend|user|gene|protein|name|node|vertex|vertices|parent|child|start"
    r"|author|actor|follow|sender|receiver|recipient|item|employee|manager|task|depend|neighbou?r"
    r"|city|station|column|member|partner|player|team|student|bait|prey|tail|head|left|right"
    r"|first|second|before|after|caller|callee|citing|cited|predecessor|successor|subject|object)"
    r"(?:e?s|ers?|ee|ed|ency|s?[ _]?on)?(?:[ _.-]?(?:id|name|[12abxy]))?|who|whom|end|ego|alter"
)
_PAIRS = ({"u", "v"}, {"i", "j"}, {"x", "y"}, {"s", "t"}, {"a", "b"})
_FEW_EDGES = 3  # So few set no pattern.
_LONG_ENOUGH = 20  # Edges, for a file that may be cut short.
_SAY_BOTH = "give the size in a first row 'VERTICES EDGES'"


class Size(NamedTuple):
    line: int
    vertices: int
    edges: int | None
    apart: bool  # Whether the row could not be an edge anyway.


def _either(text: Text, line: int, cause: str) -> Doubt:
    return Doubt(text, line, cause, SKIP_FIRST_ROW, KEEP_FIRST_ROW, advice=SAVE_AS_EDGES)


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
        return len(labels) <= n and not short and not any(map(is_number, spellings[2:]))
    low, high = min(cast(list[int], labels)), max(cast(list[int], labels))
    fits = low >= 0 and high <= (n - 1 if low == 0 else n)
    if short and fits and (apart or (n not in labels and high + 1 == n) or rows >= _LONG_ENOUGH):
        cause = f"the first row may announce {m:,} edges, where the file has {rows:,}"
        raise _either(text, line, cause)
    if short or not (fits or (len(labels) == n and {n, m}.isdisjoint(labels))):
        return False
    if m is None or (fits and apart):
        return True
    if fits and (m == n or m > n + 1 or (m > n and n not in labels)):
        return True
    cause = f"the first row may be an edge, or say that there are {n:,} vertices and {m:,} edges"
    raise _either(text, line, cause)


def take_lone_size(sample: list[Row]) -> Size | None:
    """The number of vertices on a line of its own, and perhaps that of edges on the next.

    Those rows are removed from the `sample`.
    """
    lone = list(takewhile(lambda row: re.fullmatch(r"\d{1,18}", " ".join(row.cells)), sample))
    if not 0 < len(lone) < min(3, len(sample)):
        return None
    del sample[: len(lone)]
    vertices, *edges = (int(row.cells[0]) for row in lone)
    return Size(lone[0].line, vertices, edges[0] if edges else None, apart=True)


def check_lone_size(
    text: Text, size: Size, spellings: list[str], ends: Sequence[int], choices: Choices
) -> None:
    """One or two numbers on lines of their own must be the size, since they are no edge."""
    if not is_size_line(text, size, spellings, ends):
        cause = f"'{size.vertices}' is no edge, and does not give the graph's size"
        raise text.error(size.line, cause, SAVE_AS_EDGES)
    last = str(size.vertices - 1 if "0" in spellings else size.vertices)
    unseen = len(spellings) < size.vertices and last not in spellings
    if size.edges is None and 2 * size.vertices == len(ends) and unseen and not choices.trusted:
        cause = f"'{size.vertices}' may be the number of vertices, or that of edges"
        raise text.error(size.line, cause, _SAY_BOTH)


def check_skipped_size(text: Text, size: Size, rows: int) -> None:
    """Before --header yes is offered for a row of sizes: no rows may be left over below its edges.

    pandas' header `0,1` gives no size.
    """
    if size.vertices > 1 and size.edges and size.edges < rows != 2 * size.edges:
        raise text.error(size.line, f"{rows:,} rows follow, and not {size.edges:,}", SAVE_AS_EDGES)


def with_all_vertices(text: Text, size: Size, graph: Graph, choices: Choices) -> Graph:
    """Adds those on no edge, if the labels count from 0 or 1."""
    labels: Sequence[Hashable] = graph.labels
    if cause := excess(size.vertices, 0, ("vertices", "edges")):
        raise text.error(size.line, cause)
    if len(labels) == size.vertices:
        return graph
    start = 0 if labels[:1] == (0,) else 1
    if all(type(label) is int and start <= label < start + size.vertices for label in labels):
        renamed = [0, *(cast(int, label) - start + 1 for label in labels)]
        ends = array("i", map(renamed.__getitem__, graph.ends))
        return graph._replace(labels=range(start, start + size.vertices), ends=ends)
    with overruled(text, choices):
        if len(labels) < size.vertices:
            cause = f"this may announce {size.vertices:,} vertices, and fewer are on edges"
            raise text.error(size.line, cause, "number the vertices from 1, or remove this row")
    return graph


def _pattern(label: str) -> tuple[object, ...]:
    stem = re.sub(r"\d+", "\0", label)
    return (stem,) if stem != label else (len(label) == 1, label[0].isupper(), "_" in label)


def check_names(reading: Reading, found: Arrangement, choices: Choices) -> None:
    """A first row that meets no other may be a title, or a header with unusual names."""
    text, (line, cells), rest = reading.text, found.body[0], reading.ends[2:]
    if not rest or min(rest) <= 2 or len(cells) <= max(found.columns):
        return
    widths = {len(row.cells) for row in found.body[1:]}
    if len(widths) == 1 and len(cells) not in widths and not is_number(cells[-1]):
        raise _either(
            text, line, f"{quoted(found.separator.join(cells))} may be a title or an edge"
        )
    ends, others = reading.labels[:2], reading.labels[2:1000]
    if all(map(is_number, ends)) and any(map(is_number, others)):
        return
    cause = f"{' - '.join(map(quoted, ends))} may be a header, or an edge that meets no other"
    if all(map(_NAMES.fullmatch, ends)) and not any(map(_NAMES.fullmatch, others)):
        raise Doubt(text, line, cause, SKIP_FIRST_ROW, advice=SAVE_AS_EDGES)
    if all(map(str.isdecimal, ends)) and len(rest) > 2 * _FEW_EDGES:  # Numbers above names.
        with overruled(text, choices):
            raise Doubt(text, line, cause, SKIP_FIRST_ROW, advice=SAVE_AS_EDGES)
        return
    doubt = _either(text, line, cause)
    if _look_like_names(ends, others, len(rest) // 2):
        raise doubt
    # Labels of a series, such as letters or `v1` and `v2`, leave no doubt. Plain words do.
    words = all(form_of(end) == "word" and not re.search(r"\d", end) for end in ends)
    # Where no two rows meet, the first is like the others.
    stands_out = len(reading.labels) < len(reading.ends) or all(map(str.isalpha, ends))
    if found.relation is None and words and stands_out:
        with overruled(text, choices):
            raise doubt


def _look_like_names(ends: list[str], others: list[str], edges: int) -> bool:
    plain, patterns = [end.lower() for end in ends], set(map(_pattern, others))
    if any(map(_NAMES.fullmatch, ends)) and not any(map(_NAMES.fullmatch, others)):
        return True
    if set(plain) in _PAIRS and not all(len(label) == 1 for label in others):
        return True
    one_stem = len(plain[0]) > 2 and plain[0][:-1] == plain[1][:-1]
    if one_stem and _pattern(ends[0]) != _pattern(ends[1]):
        return True
    unlike = any(_pattern(end) not in patterns for end in ends)
    return unlike and (edges > 2 or ends == ["0", "1"])
