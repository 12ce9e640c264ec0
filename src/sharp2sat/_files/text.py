"""A file's text, with the means to go through its lines and to blame one."""

import os
import re
from collections.abc import Callable, Iterator
from typing import IO, NamedTuple, TypeAlias

from sharp2sat._base.display import printable, quoted
from sharp2sat._base.errors import InputError, warn
from sharp2sat._base.room import require_memory, require_time

Source: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

BLOCK, _LONG_LINE = 1 << 16, 1 << 18
_BYTES_PER_CELL, _SECONDS_PER_CELL = 70, 1e-7


class Text(NamedTuple):
    name: str
    data: bytes  # UTF-8 with LF line ends.
    silent: bool = False  # Whether a reading is only tried, and so warns of nothing.
    # Of a long collection, `data` is only the start, and these blocks of whole lines are all.
    stream: Iterator[bytes] | None = None

    def where(self, line: int | None) -> str:
        return printable(self.name) + (f", line {line}" if line else "")

    def error(self, line: int | None, cause: str, advice: str = "") -> InputError:
        return InputError(f"{self.where(line)}: {cause}", advice=advice)

    def located(self, line: int | None, error: InputError) -> InputError:
        """An error that names this file already stays as it is."""
        return (
            error if self._is_named_in(error.cause) else self.error(line, error.cause, error.advice)
        )

    def _is_named_in(self, cause: str) -> bool:
        return cause.startswith((f"{self.where(None)}: ", f"{self.where(None)}, line "))

    def warn(self, line: int | None, cause: str) -> None:
        if not self.silent:
            warn(cause if self._is_named_in(cause) else f"{self.where(line)}: {cause}")

    def skip_title(self, line: int, title: str) -> None:
        self.warn(line, f"skipped {quoted(title)}, which stands above the data")

    def cut_short(self, line: int | None, cause: str, lenient: bool) -> None:
        if not lenient:
            advice = "the file seems cut short (--lenient reads what is there)"
            raise self.error(line, f"{cause}: {advice}")
        self.warn(line, cause)

    def respaced(self) -> "Text":
        """Undoes a spreadsheet's separators in a format of words, if its header line has them."""
        if b"," not in self.data and b";" not in self.data:
            return self
        header = re.search(rb'(?im)^[ \t"]*+(?:p|\d++)"?([ \t,;])', self.data)
        if not header or header[1].isspace():
            return self
        return self._replace(data=self.data.translate(bytes.maketrans(header[1] + b'"', b"  ")))

    def lines(self, poll: Callable[[], object] = lambda: None) -> Iterator[tuple[int, str]]:
        """Numbered lines, decoded a block at a time. After a last line end comes an empty one."""
        for number, block in self.blocks():
            poll()
            if len(block) > _LONG_LINE:
                _require_room(block)
            yield from enumerate(block.decode().split("\n"), number)

    def blocks(self) -> Iterator[tuple[int, bytes]]:
        """Whole lines without the last line end, and the number of the first."""
        number = 1
        for block in self.stream or _cut(self.data):
            yield number, block
            number += block.count(b"\n") + 1

    @property
    def start(self) -> "Text":
        """It can be read again and again, as a stream cannot."""
        return self._replace(stream=None)


def _cut(data: bytes) -> Iterator[bytes]:
    start = 0
    while (end := data.find(b"\n", start + BLOCK)) >= 0:
        yield data[start:end]
        start = end + 1
    yield data[start:]


def _require_room(block: bytes) -> None:
    """A line is split in one go."""
    cells = max(block.count(separator) for separator in b",; \t")
    require_memory(3 * len(block) + _BYTES_PER_CELL * cells, "a very long line")
    require_time(_SECONDS_PER_CELL * cells)
