"""Decides which spellings in an edge list name the same vertex."""

import re
import unicodedata
from array import array
from collections.abc import Hashable, Iterable, Sequence

from sharp2sat._base.display import quoted
from sharp2sat._files.text import Text
from sharp2sat._formula.capacity import excess
from sharp2sat._formula.graphs.graph import Graph, Numbering, labelled

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_FLOAT = re.compile(r"(0|-?[1-9][0-9]{0,99})(?:\.([0-9]{1,99}))?(?:[eE]\+?([0-9]{1,2}))?")
_NUMBER = re.compile(r"[-+]?\d++(?:[.,]\d*+)?(?:[eE][-+]?\d++)?")
_ROUNDED = re.compile(r"[1-9]\.\d{2,5}E\+[1-9]\d")
_PLACEHOLDERS = {"total", "n/a", "#n/a", "nan", "null", "#ref!", "#value!", "#div/0!", "-", "?"}


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def is_zero(number: str) -> bool:
    """Decided by the digits, since a float would take 1e-400 for zero."""
    return not number.lower().partition("e")[0].strip("+-.,0")


def from_lists(text: Text, rows: Iterable[tuple[int, list[str]]]) -> Graph:
    """Each row has its line, and then a vertex with its neighbours."""
    number: Numbering[str] = Numbering()
    ends, lines = array("i"), array("q")
    for line, (vertex, *neighbours) in rows:
        if not vertex:
            raise text.error(line, "the row has no vertex in its first cell")
        u = number[vertex]
        ends.extend(end for label in neighbours for end in (u, number[label]))
        lines.extend([line] * (len(number) - len(lines)))
        if cause := excess(len(number), len(ends) // 2, ("vertices", "edges")):
            raise text.error(line, cause)
    return labelled(settle(text, list(number), lines), ends)


def settle(text: Text, spellings: list[str], lines: Sequence[int]) -> list[Hashable]:
    """The label of each spelling, which first stands on the line of the same index."""
    if all(map(_INTEGER.fullmatch, spellings)):
        return list(map(int, spellings))
    if all(whole(spelling) is not None for spelling in spellings):
        if rounded := [i for i, x in enumerate(spellings) if _ROUNDED.fullmatch(x)]:
            cause = "may be a longer number that a spreadsheet has rounded"
            text.warn(lines[rounded[0]], f"{quoted(spellings[rounded[0]])} {cause}")
        return list(map(whole, spellings))
    labels = [unicodedata.normalize("NFC", spelling).replace("\xa0", " ") for spelling in spellings]
    _warn_of_lookalikes(text, labels, lines)
    words = [i for i, label in enumerate(labels) if not _NUMBER.fullmatch(label)]
    odd = [i for i in words if labels[i].lower() in _PLACEHOLDERS]
    if len(words) <= 2 and 2 * len(words) < len(labels):
        odd = [i for i in words if len(labels[i]) > 1] or odd
    if odd:
        cause = "is read as a vertex, though it is unlike the other labels"
        text.warn(lines[odd[0]], f"{quoted(labels[odd[0]])} {cause}")
    return list(labels)


def whole(spelling: str) -> int | None:
    """The integer that a column of floats saves as `7`, `7.0` or `7e+05`."""
    if not (match := _FLOAT.fullmatch(spelling)):
        return None
    decimals = match[2] or ""
    value, rest = divmod(int(match[1] + decimals) * 10 ** int(match[3] or 0), 10 ** len(decimals))
    return None if rest else value


def _warn_of_lookalikes(text: Text, labels: list[str], lines: Sequence[int]) -> None:
    seen: dict[Hashable, str] = {}
    for label, line in zip(labels, lines, strict=True):
        key = " ".join(unicodedata.normalize("NFKC", label).casefold().split())
        key = key.strip("\u200b\ufeff").removesuffix(".")
        number = whole(key.lstrip("+0") or "0") if is_number(key) else None
        if (other := seen.setdefault(key if number is None else number, label)) != label:
            text.warn(line, f"{quoted(label)} and {quoted(other)} are read as different vertices")
            return
