"""Decides which spellings in an edge list name the same vertex, and tells their kinds apart."""

import re
import unicodedata
from collections.abc import Hashable

from sharp2sat._base.patterns import lazy_pattern

_INTEGER = lazy_pattern(r"0|-?[1-9][0-9]{0,99}")
_FLOAT = lazy_pattern(r"(0|-?[1-9][0-9]{0,99})(?:\.([0-9]{1,99}))?(?:[eE]\+?([0-9]{1,2}))?")
_NUMBER = lazy_pattern(r"[-+]?\d++(?:[.,]\d*+)?(?:[eE][-+]?\d++)?")
_FRACTION = lazy_pattern(r"[-+]?(?:\d*+[.,]\d++(?:[eE][-+]?\d++)?|\d++[eE]-\d++)")


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def is_fraction(cell: str) -> bool:
    return bool(_FRACTION.fullmatch(cell)) and whole(cell) is None


def is_zero(number: str) -> bool:
    """Decided by the digits, since a float would take 1e-400 for zero."""
    return not number.lower().partition("e")[0].strip("+-.,0")


def whole(spelling: str) -> int | None:
    """The integer that a column of floats saves as `7`, `7.0` or `7e+05`."""
    if not (match := _FLOAT.fullmatch(spelling)):
        return None
    decimals = match[2] or ""
    value, rest = divmod(int(match[1] + decimals) * 10 ** int(match[3] or 0), 10 ** len(decimals))
    return None if rest else value


def are_whole(spellings: list[str]) -> bool:
    return all(_INTEGER.fullmatch(x) or whole(x) is not None for x in spellings)


def is_counter(cells: list[str]) -> bool:
    """Whether they number their rows from 0 or 1. Many may have been sorted by another column."""
    found = cells if len(cells) < 4 else sorted(cells, key=lambda cell: (len(cell), cell))
    return any(found == [str(start + i) for i in range(len(cells))] for start in (0, 1))


def form_of(label: str) -> str:
    """One of "number", "letter", "numbered" (as `v12` is) and "word"."""
    if is_number(label):
        return "number"
    if len(label) == 1:
        return "letter"
    return "numbered" if re.fullmatch(r"\D{1,9}\d+", label) else "word"


def composed(spelling: str) -> str:
    return unicodedata.normalize("NFC", spelling).replace("\xa0", " ")


def settle(spellings: list[str]) -> list[Hashable]:
    """The label of each spelling."""
    if all(map(_INTEGER.fullmatch, spellings)):
        return list(map(int, spellings))
    return list(map(whole if are_whole(spellings) else composed, spellings))
