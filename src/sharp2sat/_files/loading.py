"""Turns a path or a file object into clean text, for every format."""

import codecs
import contextlib
import io
import os
import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, Any

from sharp2sat._base.display import byte_size
from sharp2sat._base.errors import InputError
from sharp2sat._base.room import require_memory
from sharp2sat._files.text import BLOCK, Source, Text

MOST_BYTES = 1 << 30
_MOST_ARCHIVES = 2  # A workbook in a zip archive.
_CHUNK = 1 << 22
_START = 1 << 20  # Bytes. A longer text may be streamed, if its start allows that.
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


def load(source: Source, streams: Callable[[Text], bool] | None = None) -> Text:
    """Read, decompress and decode. The path `-` is standard input.

    A long text is left as a stream if `streams` says so of its start.
    """
    name = name_of(source)
    blame = Text(name, b"")
    with _faults_of(blame), contextlib.ExitStack() as closing:
        file = _opened(source, closing)
        first = file.read(_START) or b""
        start = Text(name, _start_of(first) if streams and isinstance(first, bytes) else b"")
        if streams and start.data and streams(start):
            return start._replace(stream=_streamed(blame, first, file, closing.pop_all()))
        if source != "-" and isinstance(source, str | os.PathLike):
            _check_size(os.fstat(file.fileno()).st_size)
        data = _read_all(file, first)
    if isinstance(data, str):
        with _faults_of(blame):
            data = data.encode(errors="surrogateescape")
    else:
        for _ in range(_MOST_ARCHIVES):
            if data.startswith(_ZIP):
                from sharp2sat._files.archives import unzipped

                with _faults_of(blame):
                    member, data = unzipped(data, _unpacked, _check_size, partial(blame.warn, None))
                blame = Text(name := f"{name}/{member}" if member else name, b"")
        with _faults_of(blame):
            data = _decompressed(data)
    with _faults_of(blame):
        data = _cleaned(_as_utf8(data))
    if not data or data.isspace():
        raise blame.error(None, "the file is empty")
    if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
        raise blame.error(None, "this is a tar archive", advice="unpack it")
    if (zero := data.find(b"\0")) >= 0:
        raise blame.error(data.count(b"\n", 0, zero) + 1, "a zero byte: this is not a text file")
    return Text(name, data)


@contextlib.contextmanager
def _faults_of(blame: Text) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise blame.error(None, f"cannot be read: {error.strerror or error}") from None
    except InputError as error:
        raise blame.located(None, error) from None
    except ValueError as error:
        raise blame.error(None, str(error)) from None


def _cleaned(data: bytes) -> bytes:
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    # Files that were joined have a byte-order mark at the start of each part.
    data = data.removeprefix(codecs.BOM_UTF8).replace(b"\n" + codecs.BOM_UTF8, b"\n")
    return data.removesuffix(b"\x1a")  # The end-of-file mark of DOS.


def _start_of(first: bytes) -> bytes:
    """The first lines of a long text. Nothing if it is short, or cannot be read line by line."""
    try:
        with _decompressing(first, io.BytesIO(first)) as file:
            start = file.read(_START)
    except ValueError:
        return b""
    if len(start) < _START or b"\0" in start:
        return b""
    return _cleaned(_from_any_code_page(start[: start.rfind(b"\n", 0, _START // 4) + 1]))


class _Rejoined(io.RawIOBase):
    """A file, with the bytes that have been read from it already."""

    def __init__(self, first: bytes, file: IO[bytes]) -> None:
        self._first, self._file = io.BytesIO(first), file

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._first.read(len(buffer)) or self._file.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)


def _streamed(
    blame: Text, first: bytes, rest: IO[bytes], closing: contextlib.ExitStack
) -> Iterator[bytes]:
    whole = io.BufferedReader(_Rejoined(first, rest))
    with closing, _faults_of(blame), _decompressing(first, whole) as file:
        while block := file.read(BLOCK):
            end = file.readline(MOST_BYTES)
            _check_size(len(block) + len(end))
            yield _cleaned(_from_any_code_page(block + end)).removesuffix(b"\n")


def name_of(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fsdecode(source)
    if not hasattr(source, "read"):
        raise InputError(f"expected a path or a file object, not {type(source).__name__}")
    name = getattr(source, "name", None)
    return name if isinstance(name, str) and name else "the input"


def _opened(source: Source, closing: contextlib.ExitStack) -> IO[Any]:
    if source == "-":
        if sys.stdin is None:
            raise ValueError("it is closed")
        return getattr(sys.stdin, "buffer", sys.stdin)
    if isinstance(source, str | os.PathLike):
        return closing.enter_context(open(source, "rb"))
    return source


def _read_all(file: IO[Any], first: Any = b"") -> Any:
    chunks, size = [first], len(first)
    _check_size(size, held=size)
    while chunk := file.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        _check_size(size, held=size)
    return first[:0].join(chunks)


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
    if not data.startswith(tuple(_COMPRESSIONS)):
        return data
    with _decompressing(data, io.BytesIO(data)) as file:
        return _unpacked(file)


@contextlib.contextmanager
def _decompressing(start: bytes, file: IO[bytes]) -> Iterator[IO[bytes]]:
    module = next((name for magic, name in _COMPRESSIONS.items() if start.startswith(magic)), None)
    if not module:
        yield file
        return
    import lzma
    import zlib

    try:
        with __import__(module).open(file) as opened:
            yield opened
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        raise ValueError(f"the compressed data is damaged or cut short ({error})") from None


def _as_utf8(data: bytes) -> bytes:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if not encoding and data[:2].count(0) == 1 and len(data) > 1:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    if encoding:
        try:
            return data.decode(encoding).encode()
        except UnicodeError:
            raise ValueError(f"not a text file, or damaged {encoding[:6].upper()}") from None
    return _from_any_code_page(data)


def _from_any_code_page(data: bytes) -> bytes:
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
