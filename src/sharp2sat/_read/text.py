"""Turns a path or a file object into clean text, for every format."""

import codecs
import io
import os
import sys
import warnings
from typing import IO, Any, NamedTuple, TypeAlias

from sharp2sat._display import byte_size, printable
from sharp2sat._errors import InputError, InputWarning

Source: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

MOST_BYTES = 1 << 30
_CHUNK = 1 << 22
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\0": "lzma"}
_ARCHIVES = {b"PK\x03\x04": "a zip archive or a workbook", b"\x28\xb5\x2f\xfd": "a zstd file"}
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

    def where(self, line: int | None) -> str:
        return printable(self.name) + (f", line {line}" if line else "")

    def error(self, line: int | None, cause: str) -> InputError:
        return InputError(f"{self.where(line)}: {cause}")

    def warn(self, line: int | None, cause: str) -> None:
        warnings.warn(f"{self.where(line)}: {cause}", InputWarning, stacklevel=_user_stack_level())


def load(source: Source) -> Text:
    """Read, decompress and decode. The path `-` is standard input."""
    name = _name_of(source)
    blame = Text(name, b"")
    try:
        data = _content(source)
        if isinstance(data, str):
            data = data.encode(errors="surrogateescape")
        else:
            data = _decompressed(data)
        data = _as_utf8(data)
    except OSError as error:
        raise blame.error(None, f"cannot be read: {error.strerror or error}") from None
    except ValueError as error:
        raise blame.error(None, str(error)) from None
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.removesuffix(b"\x1a")  # The end-of-file mark of DOS.
    if not data or data.isspace():
        raise blame.error(None, "the file is empty")
    if (zero := data.find(b"\0")) >= 0:
        raise blame.error(data.count(b"\n", 0, zero) + 1, "a zero byte: this is not a text file")
    return Text(name, data)


def _user_stack_level() -> int:
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("sharp2sat"):
        frame, level = frame.f_back, level + 1
    return level


def _name_of(source: Source) -> str:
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
            return _read_all(file)
    return _read_all(source)


def _read_all(file: IO[Any]) -> Any:
    chunks, size = [], 0
    while chunk := file.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        if size > MOST_BYTES:
            raise ValueError(f"more than the limit of {byte_size(MOST_BYTES)} of text")
    return chunks[0][:0].join(chunks) if chunks else b""


def _decompressed(data: bytes) -> bytes:
    for magic, kind in _ARCHIVES.items():
        if data.startswith(magic):
            raise ValueError(f"this is {kind}; unpack it, or save it as text")
    for magic, module in _COMPRESSIONS.items():
        if data.startswith(magic):
            import lzma
            import zlib

            try:
                with __import__(module).open(io.BytesIO(data)) as file:
                    return bytes(_read_all(file))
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
    data = data.removeprefix(codecs.BOM_UTF8)
    if data.isascii():
        return data
    # Each fallback maps different bytes to different characters, so labels stay distinct.
    for encoding in ("utf-8", "cp1252"):
        try:
            return data.decode(encoding).encode()
        except UnicodeError:
            continue
    return data.decode("latin-1").encode()
