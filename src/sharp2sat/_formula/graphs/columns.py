"""Knows the usual names of a table's columns."""

import re
from collections.abc import Sequence

_NOUN = "(?:node|vertex|atom)?(?:id|name|label|index)?"
_ROLES = [
    (re.compile(f"{_NOUN}(?:{tail}){_NOUN}"), re.compile(f"{_NOUN}(?:{head}){_NOUN}"))
    for tail, head in (
        ("source|src|from|origin", "target|tgt|dst|dest|destination|to"),
        ("(?:node|vertex|atom|id)[1a]", "(?:node|vertex|atom|id)[2b]"),
    )
]
_INDEX = re.compile(r"|(?:edge|row|link)?(?:id|index|idx|no|nr|num|number)?|unnamed\d+")
_ATTRIBUTE = re.compile(
    r"(?:edge)?(?:weight|w|value|score|cost|count|length|distance|capacity|time|timestamp|date"
    r"|year|type|kind|relation|relationship|interaction|key|label)"
)


def _plain(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.lower())


def header_columns(cells: Sequence[str]) -> tuple[int, int] | None:
    """The places of the two ends."""
    names = list(map(_plain, cells))
    for role in _ROLES:
        tails, heads = ([i for i, name in enumerate(names) if p.fullmatch(name)] for p in role)
        if tails and heads:
            return tails[0], heads[0]
    return None


def names_an_index(name: str) -> bool:
    return bool(_INDEX.fullmatch(_plain(name)))


def names_an_attribute(name: str) -> bool:
    return bool(_ATTRIBUTE.fullmatch(_plain(name)))
