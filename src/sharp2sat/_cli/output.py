"""Writes answers as lines of text or as JSON."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple


class Answer(NamedTuple):
    """Only one of `lines` and `facts` is used, so both may draw on the same lazy source."""

    lines: Iterable[str]
    facts: Callable[[], Mapping[str, object]]  # For JSON. An iterator is written as it comes.
    header: str = ""  # If the lines are CSV.
    notes: tuple[str, ...] = ()  # For standard error.


def tell(*messages: str) -> None:
    print("sharp2sat: " + "\nsharp2sat: ".join(messages), file=sys.stderr)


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
