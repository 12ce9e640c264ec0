"""Decides which spellings in an edge list name the same vertex."""

import re
import unicodedata
from collections.abc import Hashable, Sequence

from sharp2sat._display import quoted
from sharp2sat._read.text import Text

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_WHOLE = re.compile(r"(?:0|-?[1-9][0-9]{0,99})(?:\.0+)?")  # As a column of floats is saved.
_NUMBER = re.compile(r"[-+]?\d++(?:[.,]\d*+)?(?:[eE][-+]?\d++)?")
_PLACEHOLDERS = {"total", "n/a", "#n/a", "nan", "null", "#ref!", "#value!", "#div/0!", "-", "?"}


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def settle(text: Text, spellings: list[str], lines: Sequence[int]) -> list[Hashable]:
    """The label of each spelling, which first stands on the line of the same index."""
    if all(map(_INTEGER.fullmatch, spellings)):
        return list(map(int, spellings))
    if all(map(_WHOLE.fullmatch, spellings)):
        return [int(spelling.partition(".")[0]) for spelling in spellings]
    labels = [unicodedata.normalize("NFC", spelling) for spelling in spellings]
    _warn_of_lookalikes(text, labels, lines)
    words = [i for i, label in enumerate(labels) if not is_number(label)]
    odd = [i for i in words if labels[i].lower() in _PLACEHOLDERS]
    if len(words) <= 2 and 2 * len(words) < len(labels):
        odd = [i for i in words if len(labels[i]) > 1] or odd
    if odd:
        cause = "is read as a vertex, though it is unlike the other labels"
        text.warn(lines[odd[0]], f"{quoted(labels[odd[0]])} {cause}")
    return list(labels)


def _warn_of_lookalikes(text: Text, labels: list[str], lines: Sequence[int]) -> None:
    seen: dict[str, str] = {}
    for label, line in zip(labels, lines, strict=True):
        key = " ".join(unicodedata.normalize("NFKC", label).casefold().split()).strip(
            "\u200b\ufeff"
        )
        if is_number(key):
            key = key.lstrip("+0").removesuffix(".0")
        if (other := seen.setdefault(key, label)) != label:
            text.warn(line, f"{quoted(label)} and {quoted(other)} are read as different vertices")
            return
