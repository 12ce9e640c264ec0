"""Knows the usual names of a table's columns."""

import re
from collections.abc import Callable, Hashable, Iterable, Sequence

_NOUN = "(?:node|vertex|atom)?(?:id|name|label|index)?"
_ROLES = [
    (re.compile(f"{_NOUN}(?:{tail}){_NOUN}"), re.compile(f"{_NOUN}(?:{head}){_NOUN}"))
    for tail, head in (
        ("source|src|from|origin", "target|tgt|dst|dest|destination|to"),
        ("(?:node|vertex|atom|id)[1a]", "(?:node|vertex|atom|id)[2b]"),
        ("start(?:id|node|vertex)", "end(?:id|node|vertex)"),
    )
]
_TERM = "(?:go)?(?:node|term|class|concept)?(?:id|name|label)?"
_PARENT = re.compile(f"{_TERM}(?:parents?|isa|superclass|subclassof){_TERM}")
_CHILD = re.compile(f"{_TERM}(?:child|children|subclass){_TERM}")
_SELF = re.compile(f"(?=.){_TERM}")  # A row's own vertex, which is the child beside a parent.
_INDEX = re.compile(r"|(?:edge|row|link)?(?:id|index|idx|no|nr|num|number)?|unnamed\d+")
_ATTRIBUTE = re.compile(
    r"(?:edge)?(?:weight|w|value|score|cost|count|length|distance|capacity|time|timestamp|date"
    r"|year|type|kind|relation|relationship|predicate|interaction|key|label)"
)


def _plain(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.lower())


def _places(pattern: re.Pattern[str], cells: Sequence[str]) -> list[int]:
    return [i for i, cell in enumerate(cells) if pattern.fullmatch(_plain(cell))]


def _tail_and_head(cells: Sequence[str]) -> tuple[int, int] | None:
    for role in _ROLES:
        tails, heads = (_places(pattern, cells) for pattern in role)
        if tails and heads:
            return tails[0], heads[0]
    return None


def _children(cells: Sequence[str]) -> list[int]:
    return _places(_CHILD, cells) or _places(_SELF, cells)


def parent_column(cells: Sequence[str]) -> int | None:
    """If the header names the ends as a parent and its child."""
    parents = _places(_PARENT, cells)
    return parents[0] if parents and _children(cells) and not _tail_and_head(cells) else None


def ends_by_name(
    cells: Sequence[str], column: Callable[[int], Iterable[Hashable]]
) -> tuple[int, int] | None:
    """The places of the two ends. A parent and its child keep the order of their columns.

    Of `id` and `name`, the child is in that `column` which holds more of the parents.
    """
    if (parent := parent_column(cells)) is None:
        return _tail_and_head(cells)
    parents = set(column(parent))
    child = max(_children(cells), key=lambda i: len(parents.intersection(column(i))))
    return min(parent, child), max(parent, child)


def header_columns(cells: Sequence[str]) -> tuple[int, int] | None:
    """The places of the two ends, by the names alone."""
    return ends_by_name(cells, lambda _: ())


def names_an_index(name: str) -> bool:
    return bool(_INDEX.fullmatch(_plain(name)))


def names_an_attribute(name: str) -> bool:
    return bool(_ATTRIBUTE.fullmatch(_plain(name)))
