"""Writes users' labels so that they stay text, in a line of words or in CSV."""

import re
from collections.abc import Hashable

from sharp2sat._base.display import printable


def label_word(label: Hashable, special: str = ' "') -> str:
    """One word that tells the label from every other. An edge is its two ends and a hyphen."""
    if isinstance(label, tuple):
        return "-".join(label_word(end, special + "-") for end in label)
    text = str(label)
    if text and text.isprintable() and not any(c in text for c in special):
        return text
    return '"' + printable(text.replace("\\", "\\\\").replace('"', '\\"')) + '"'


def label_spellings(label: Hashable) -> tuple[str, str]:
    """An edge may be named in either direction."""
    return label_word(label), label_word(label[::-1] if isinstance(label, tuple) else label)


def csv_field(label: Hashable) -> str:
    if isinstance(label, int):
        return str(label)
    text = label if isinstance(label, str) and label.isprintable() else label_word(label)
    # A spreadsheet would run these as formulas. The apostrophe is its mark for text.
    if text.lstrip().startswith(("=", "+", "-", "@", "'")) and not re.fullmatch(r"-\d+", text):
        text = "'" + text
    if "," in text or '"' in text or ";" in text or text.strip(" ") != text:
        return '"' + text.replace('"', '""') + '"'
    return text
