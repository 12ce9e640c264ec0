"""Writes answers as plain text, CSV or JSON. Users' labels stay text in each."""

import re
import sys
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import NamedTuple

from sharp2sat._base.display import printable


class Answer(NamedTuple):
    """Only one of `lines` and `facts` is used, so both may draw on the same lazy source."""

    lines: Iterable[str]
    facts: Callable[[], Mapping[str, object]]  # For JSON. An iterator is written as it comes.
    header: str = ""  # If the lines are CSV.
    notes: tuple[str, ...] = ()  # For standard error.


def tell(message: str) -> None:
    print(f"sharp2sat: {message}", file=sys.stderr)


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
    if text.lstrip()[:1] in tuple("=+-@'") and not re.fullmatch(r"-\d+", text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;]|^ | $', text) else text


def write_lines(lines: Iterable[str]) -> None:
    for line in lines:
        sys.stdout.write(line + "\n")


def write_json(facts: Mapping[str, object]) -> None:
    """One line of ASCII."""
    import json

    write = sys.stdout.write
    for number, (key, value) in enumerate(facts.items()):
        write(f"{', ' if number else '{'}{json.dumps(key)}: ")
        if isinstance(value, Iterator):
            write("[")
            for index, element in enumerate(value):
                write(f"{', ' if index else ''}{json.dumps(element)}")
            write("]")
        else:
            write(json.dumps(value))
    write("}\n")
