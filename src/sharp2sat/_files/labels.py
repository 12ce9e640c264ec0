"""Decides which spellings in an edge list name the same vertex."""

import re
import unicodedata
from collections.abc import Hashable, Sequence

from sharp2sat._base.display import quoted
from sharp2sat._files.text import Text

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_FLOAT = re.compile(r"(0|-?[1-9][0-9]{0,99})(?:\.([0-9]{1,99}))?(?:[eE]\+([0-9]{1,2}))?")
_NUMBER = re.compile(r"[-+]?\d++(?:[.,]\d*+)?(?:[eE][-+]?\d++)?")
_PLACEHOLDERS = {"total", "n/a", "#n/a", "nan", "null", "#ref!", "#value!", "#div/0!", "-", "?"}


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def settle(text: Text, spellings: list[str], lines: Sequence[int]) -> list[Hashable]:
    """The label of each spelling, which first stands on the line of the same index."""
    if all(map(_INTEGER.fullmatch, spellings)):
        return list(map(int, spellings))
    if all(_whole(spelling) is not None for spelling in spellings):
        return list(map(_whole, spellings))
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


def _whole(spelling: str) -> int | None:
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
        whole = _whole(key.lstrip("+0") or "0") if is_number(key) else None
        if (other := seen.setdefault(key if whole is None else whole, label)) != label:
            text.warn(line, f"{quoted(label)} and {quoted(other)} are read as different vertices")
            return
