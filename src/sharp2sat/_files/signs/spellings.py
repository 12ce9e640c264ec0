"""Labels that were probably not meant as they are spelled: lookalikes, gaps and rounded numbers."""

import unicodedata
from collections.abc import Hashable

from sharp2sat._base.display import quoted
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.choices import Choices
from sharp2sat._files.doubts import Doubt, offer_format
from sharp2sat._files.labels import are_whole, composed, is_number, whole
from sharp2sat._files.signs import Reading

_ROUNDED = lazy_pattern(r"[1-9][.,]\d{2,5}E\+[1-9]\d")
_GAPS = {"n/a", "N/A", "#N/A", "nan", "NaN", "null", "NULL", "<NA>", "#REF!", "#VALUE!", "#DIV/0!"}
_COLOUR = lazy_pattern(r"\x1b\[[\d;]*m")  # Of a terminal.
_LETTER = lazy_pattern(r"[^\W\d]_?\d*")


def check_spellings(reading: Reading, choices: Choices, format: str) -> None:
    """`format` is the name by which the user can insist on this reading."""
    text, labels = reading.text, reading.labels
    numerals = are_whole(labels)
    has_exponents = b"E+" in text.data
    for label in () if numerals and not has_exponents else labels:
        if has_exponents and _ROUNDED.fullmatch(label):
            cause = f"{quoted(label)} may be a longer number that a spreadsheet has rounded"
            raise text.error(reading.line_of(label), cause, "save the labels as text")
        if label in _GAPS or (label.lower() == "total" and reading.degrees[label] <= 1):
            cause = f"{quoted(label)} is unlike the other labels, and may be no vertex"
            raise text.error(reading.line_of(label), cause, "remove its row, or rename it")
    if numerals or (choices.on_trial and choices.format):
        return
    if alike := _lookalikes(labels):
        later, earlier = alike
        cause = f"{quoted(later)} and {quoted(earlier)} may be one vertex or two"
        offer = offer_format(format, "to keep them apart; or spell them alike")
        raise Doubt(text, reading.line_of(later), cause, offer, advice="spell them alike")


def _lookalikes(labels: list[str]) -> tuple[str, str] | None:
    seen: dict[Hashable, str] = {}
    letters = []
    for label in labels:
        other = seen.setdefault(_key(label), label)
        if other is label or composed(other) == composed(label):
            continue
        if not (_LETTER.fullmatch(label) and _LETTER.fullmatch(other)):
            return label, other
        letters.append((label, other))
    # Several pairs such as a and A, or u1 and U1, are a notation.
    return letters[0] if len(letters) == 1 else None


def _key(label: str) -> Hashable:
    if label.isascii() and label.isalnum() and label[0].isalpha():  # Most labels, and quickly.
        return label.lower()
    key = " ".join(unicodedata.normalize("NFKC", _COLOUR.sub("", label)).casefold().split())
    key = key.strip("\u200b\ufeff").removesuffix(".")
    number = whole(key.lstrip("+0") or "0") if is_number(key) else None
    return key if number is None else number
