"""The first lines of a file that does not name its format, and what a format makes of them."""

import enum
import functools
import re
from itertools import dropwhile, islice

from sharp2sat._base.limits import Limits
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files import table
from sharp2sat._files.text import Text

NUMBERS = lazy_pattern(r"(?:[xX]\s*)?[-+]?\d++(?:\s++[-+]?\d++)*+")
_COMMENT = lazy_pattern(r"[cC](?:\s|$)")
_LINES = 1000


class Claim(enum.IntEnum):
    NONE = 0
    RIVAL = 1  # The shape fits, as it would fit much else. The format is offered, and never taken.
    POSSIBLE = 2  # The format is taken if no other explains the file, and no extension says edges.
    SHAPED = 3  # The shape speaks against an edge list.
    STATED = 4  # Words or the extension say so, which outranks any shape.


class Sample:
    def __init__(self, text: Text, hint: str | None, limits: Limits) -> None:
        """`hint` is the format that the extension suggests."""
        self.text, self.hint, self.limits = text, hint, limits
        stripped = ((number, line.strip()) for number, line in text.lines())
        content = ((number, line) for number, line in stripped if line and line[0] not in "#%")
        self.numbered = list(islice(content, _LINES))
        self.lines = [line for _, line in self.numbered]
        self.plain = [line for line in self.lines if not _COMMENT.match(line)]  # Without `c` lines.

    @functools.cached_property
    def start(self) -> str:
        return "\n".join(line[:_LINES] for line in self.lines[:100])

    @functools.cached_property
    def characters(self) -> set[str]:
        return set().union(*self.lines)

    @functools.cached_property
    def layout(self) -> table.Layout:
        return table.find_layout(self.text)

    @functools.cached_property
    def rows(self) -> list[table.Row]:
        return table.sample_rows(self.text, self.layout.separator)


def extension_of(text: Text) -> str:
    return re.sub(r"\.(?:gz|bz2|xz)$", "", text.name.lower()).rpartition(".")[2]


def numeric_rows(lines: list[str]) -> list[list[str]]:
    """The lines below any title, if they hold nothing but integers."""
    body = list(dropwhile(lambda line: not NUMBERS.fullmatch(line), lines))
    return [line.split() for line in body] if all(map(NUMBERS.fullmatch, body)) else []
