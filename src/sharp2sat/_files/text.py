"""Turns a path or a file object into clean text, for every format."""

import codecs
import io
import os
import re
import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, Any, NamedTuple, TypeAlias

from sharp2sat._base.display import byte_size, printable, quoted
from sharp2sat._base.errors import InputError, warn
from sharp2sat._base.room import require_memory, require_time

Source: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

MOST_BYTES = 1 << 30
_MOST_ARCHIVES = 2  # A workbook in a zip archive.
_CHUNK = 1 << 22
_BLOCK, _LONG_LINE = 1 << 16, 1 << 18
_BYTES_PER_CELL, _SECONDS_PER_CELL = 70, 1e-7
_COPIES = 2  # Of the whole text, while it is joined or cleaned.
_UNPACKED_ON_TRUST = 1 << 26
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\0": "lzma"}
_COMPRESSIONS |= {b"BZh%d" % level: "bz2" for level in range(1, 10)}
_ZIP, _ZSTD = b"PK\x03\x04", b"\x28\xb5\x2f\xfd"
_REFUSED = {
    _ZIP: "an archive in an archive",
    _ZSTD: "a zstd file",
    b"\xd0\xcf\x11\xe0": "an old .xls workbook",
}
# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Text(NamedTuple):
    name: str
    data: bytes  # UTF-8 with LF line ends.
    silent: bool = False  # Whether a reading is only tried, and so warns of nothing.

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
        start, number = 0, 1
        while start <= len(self.data):
            poll()
            end = self.data.find(b"\n", start + _BLOCK)
            end = len(self.data) if end < 0 else end
            if end - start > _LONG_LINE:
                self._require_room(start, end)
            block = self.data[start:end].decode().split("\n")
            yield from enumerate(block, number)
            start, number = end + 1, number + len(block)

    def _require_room(self, start: int, end: int) -> None:
        """A line is split in one go."""
        cells = max(self.data.count(separator, start, end) for separator in b",; \t")
        require_memory(3 * (end - start) + _BYTES_PER_CELL * cells, "a very long line")
        require_time(_SECONDS_PER_CELL * cells)


def load(source: Source) -> Text:
    """Read, decompress and decode. The path `-` is standard input."""
    name = name_of(source)
    blame = Text(name, b"")
    try:
        data = _content(source)
        if isinstance(data, str):
            data = data.encode(errors="surrogateescape")
        else:
            for _ in range(_MOST_ARCHIVES):
                if data.startswith(_ZIP):
                    from sharp2sat._files.archives import unzipped

                    member, data = unzipped(data, _unpacked, _check_size, partial(blame.warn, None))
                    blame = Text(name := f"{name}/{member}" if member else name, b"")
            data = _decompressed(data)
        data = _as_utf8(data)
    except OSError as error:
        raise blame.error(None, f"cannot be read: {error.strerror or error}") from None
    except InputError as error:
        raise blame.located(None, error) from None
    except ValueError as error:
        raise blame.error(None, str(error)) from None
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    # Files that were joined have a byte-order mark at the start of each part.
    data = data.removeprefix(codecs.BOM_UTF8).replace(b"\n" + codecs.BOM_UTF8, b"\n")
    data = data.removesuffix(b"\x1a")  # The end-of-file mark of DOS.
    if not data or data.isspace():
        raise blame.error(None, "the file is empty")
    if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
        raise blame.error(None, "this is a tar archive", advice="unpack it")
    if (zero := data.find(b"\0")) >= 0:
        raise blame.error(data.count(b"\n", 0, zero) + 1, "a zero byte: this is not a text file")
    return Text(name, data)


def name_of(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fsdecode(source)
    if not hasattr(source, "read"):
        raise InputError(f"expected a path or a file object, not {type(source).__name__}")
    name = getattr(source, "name", None)
    return name if isinstance(name, str) and name else "the input"


def _content(source: Source) -> Any:
    if source == "-":
        if sys.stdin is None:
            raise ValueError("it is closed")
        return _read_all(getattr(sys.stdin, "buffer", sys.stdin))
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as file:
            _check_size(os.fstat(file.fileno()).st_size)
            return _read_all(file)
    return _read_all(source)


def _read_all(file: IO[Any]) -> Any:
    chunks, size = [], 0
    while chunk := file.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        _check_size(size, held=size)
    return chunks[0][:0].join(chunks) if chunks else b""


def _check_size(size: int, held: int = 0) -> None:
    if size > MOST_BYTES:
        raise InputError(f"more than the limit of {byte_size(MOST_BYTES)} of text")
    require_memory(_COPIES * size - held, "the file's text")


def _unpacked(file: IO[bytes]) -> bytes:
    """Much text is measured first and unpacked again, so that a refusal takes little memory."""
    chunks, size = [], 0
    while chunk := file.read(_CHUNK):
        if (size := size + len(chunk)) <= _UNPACKED_ON_TRUST:
            chunks.append(chunk)
        _check_size(size, held=min(size, _UNPACKED_ON_TRUST))
    if size <= _UNPACKED_ON_TRUST:
        return b"".join(chunks)
    chunks.clear()
    file.seek(0)
    return bytes(_read_all(file))


def _decompressed(data: bytes) -> bytes:
    for magic, kind in _REFUSED.items():
        if data.startswith(magic):
            raise InputError(f"this is {kind}", advice="unpack it, or save it as text")
    for magic, module in _COMPRESSIONS.items():
        if data.startswith(magic):
            import lzma
            import zlib

            try:
                with __import__(module).open(io.BytesIO(data)) as file:
                    return _unpacked(file)
            except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
                raise ValueError(f"the compressed data is damaged or cut short ({error})") from None
    return data


def _as_utf8(data: bytes) -> bytes:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if not encoding and data[:2].count(0) == 1 and len(data) > 1:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    if encoding:
        try:
            return data.decode(encoding).encode()
        except UnicodeError:
            raise ValueError(f"not a text file, or damaged {encoding[:6].upper()}") from None
    if data.isascii():
        return data
    try:
        data.decode()
    except UnicodeError:
        # Only the stray bytes are taken as Windows-1252, each as a character of its own. So labels
        # in any code page stay distinct, and a file edited on two systems spells each one way.
        strays = {0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or b for b in range(128, 256)}
        return data.decode(errors="surrogateescape").translate(strays).encode()
    return data
