"""The relations by which a term of an ontology needs another, its parent."""

import re

IS_A, PART_OF = "is_a", "part_of"
_SPELLINGS = {"isa": IS_A, "subclassof": IS_A, "rdfssubclassof": IS_A, "partof": PART_OF}


def plain_relation(name: str) -> str:
    """One spelling for `is_a`, `is-a`, `subClassOf` and the like. Other names stay as they are."""
    return _SPELLINGS.get(re.sub(r"[\W_]+", "", name[:100].lower()), name)


def is_to_a_parent(name: str) -> bool:
    return plain_relation(name) in (IS_A, PART_OF)
