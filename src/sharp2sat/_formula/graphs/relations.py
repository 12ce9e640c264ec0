"""The relations by which a term of an ontology needs another, its parent; and its tables' marks."""

import re

from sharp2sat._base.patterns import lazy_pattern

IS_A, PART_OF = "is_a", "part_of"
_SPELLINGS = {
    "isa": IS_A,
    "subclassof": IS_A,
    "rdfssubclassof": IS_A,
    "broader": IS_A,
    "partof": PART_OF,
    "bfo0000050": PART_OF,
}
_NAMESPACE = lazy_pattern(r"^.*[:#/](?=[A-Za-z])")  # As in `biolink:subclass_of`, or in an IRI.
_OBSOLETE = lazy_pattern(r"(?i)(?:is[ _-]?)?(?:obsolete|deprecated)")
ROOT_MARKS = {
    "",
    "NULL",
    "null",
    "NA",
    "N/A",
    "None",
    "none",
    "nan",
    "NaN",
    "\\N",
    "-",
    "(null)",
    "(none)",
    "nil",
}
_TRUE = ("true", "t", "yes", "y", "1")


def plain_relation(name: str) -> str:
    """One spelling for `is_a`, `is-a`, `subClassOf` and the like. Other names stay as they are."""
    local = _NAMESPACE.sub("", name[:100], count=1)
    return _SPELLINGS.get(re.sub(r"[\W_]+", "", local.lower()), name)


def is_to_a_parent(name: str) -> bool:
    return plain_relation(name) in (IS_A, PART_OF)


def obsolete_column(names: list[str]) -> int | None:
    return next((place for place, name in enumerate(names) if _OBSOLETE.fullmatch(name)), None)


def says_true(cell: str) -> bool:
    return cell.lower() in _TRUE
