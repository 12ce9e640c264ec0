"""Knows the usual names of a table's columns."""

import re
from collections.abc import Callable, Hashable, Iterable, Sequence

from sharp2sat._base.patterns import lazy_pattern

_NOUN = "(?:node|vertex|atom)?(?:id|name|label|index)?"
_ROLES = [
    (lazy_pattern(f"{_NOUN}(?:{tail}){_NOUN}"), lazy_pattern(f"{_NOUN}(?:{head}){_NOUN}"))
    for tail, head in (
        ("source|src|from|origin", "target|tgt|dst|dest|destination|to"),
        ("(?:node|vertex|atom|id)[1a]", "(?:node|vertex|atom|id)[2b]"),
        ("subject", "object"),
        ("start(?:id|node|vertex)", "end(?:id|node|vertex)"),
    )
]
_TERM = "(?:go)?(?:node|term|class|concept|category|item)?(?:id|name|label|code|key)?"
_PARENT = lazy_pattern(
    f"{_TERM}(?:parents?|isa|super(?:class|type)|subclassof|hypernym|broader|ancestor){_TERM}"
)
_CHILD = lazy_pattern(
    f"{_TERM}(?:child|children|sub(?:class|type)|hyponym|narrower|descendant){_TERM}"
)
_SELF = lazy_pattern(f"(?=.){_TERM}")  # A row's own vertex, which is the child beside a parent.
# Nouns of two of these kinds cannot name the same vertex.
_KINDS = (
    "user|customer|author|actor|student|worker|person|member|voter|employee|patient|applicant",
    "item|movie|film|product|paper|book|song|course|school|job|task|event|project|document|doc",
    "gene|protein",
    "drug|compound",
    "disease|phenotype",
    "word|tag|keyword",
    "plant",
    "pollinator",
)
_INDEX = lazy_pattern(r"|(?:edge|row|link)?(?:id|index|idx|no|nr|num|number)?|unnamed\d+")
_ATTRIBUTE = lazy_pattern(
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


def _namesakes(cells: Sequence[str]) -> tuple[int, int] | None:
    """A child and a parent with one noun, whichever it is: `tax_id` and `parent_tax_id`."""
    names = list(map(_plain, cells))
    for parent, name in enumerate(names):
        if "parent" not in name or name == "parent":
            continue
        for child in (name.replace("parent", "child"), name.replace("parent", "")):
            if child and child in names:
                return names.index(child), parent
    return None


def _family(cells: Sequence[str]) -> tuple[list[int], int] | None:
    """The columns that may hold the children, and that of the parents."""
    parents = _places(_PARENT, cells)
    children = parents and (_places(_CHILD, cells) or _places(_SELF, cells))
    if children:
        return children, parents[0]
    namesakes = _namesakes(cells)
    return ([namesakes[0]], namesakes[1]) if namesakes else None


def parent_column(cells: Sequence[str]) -> int | None:
    """If the header names the ends as a parent and its child."""
    family = _family(cells)
    return family[1] if family and not _tail_and_head(cells) else None


def ends_by_name(
    cells: Sequence[str], column: Callable[[int], Iterable[Hashable]]
) -> tuple[int, int] | None:
    """The places of the two ends. A parent and its child keep the order of their columns.

    Of `id` and `name`, the child is in that `column` which holds more of the parents.
    """
    if (ends := _tail_and_head(cells)) or not (family := _family(cells)):
        return ends
    children, parent = family
    parents = set(column(parent))
    child = max(children, key=lambda i: len(parents.intersection(column(i))))
    return min(parent, child), max(parent, child)


def header_columns(cells: Sequence[str]) -> tuple[int, int] | None:
    """The places of the two ends, by the names alone."""
    return ends_by_name(cells, lambda _: ())


def numbered_alike(cells: Sequence[str]) -> list[tuple[int, int]]:
    """The places of names such as `protein1` and `protein2`, other than those of measures."""
    places = {name: i for i, name in enumerate(map(_plain, cells))}
    return [
        (place, places[name[:-1] + second])
        for name, place in places.items()
        for first, second in ("12", "ab")
        if name.endswith(first) and name[:-1] + second in places
        if len(name) > len("lon1") and not _ATTRIBUTE.fullmatch(name[:-1])
    ]


def names_an_index(name: str) -> bool:
    return bool(_INDEX.fullmatch(_plain(name)))


def names_an_attribute(name: str) -> bool:
    return bool(_ATTRIBUTE.fullmatch(_plain(name)))


def name_two_kinds(names: Sequence[str]) -> bool:
    """As `user_id` and `item_id` do, whose numbers are those of different things."""
    kinds = {_kind_of(_plain(name)) for name in names}
    return len(kinds) == 2 and None not in kinds


def _kind_of(name: str) -> str | None:
    suffix = "s?(?:id|idx|index|no|nr|number)?"
    return next((kind for kind in _KINDS if re.fullmatch(f"(?:{kind}){suffix}", name)), None)
