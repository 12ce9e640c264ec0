"""Writes a file so that its readers see all of it or none."""

import contextlib
import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, BinaryIO

from sharp2sat._base.errors import unwritable

if TYPE_CHECKING:
    from pathlib import Path


def regular_file(path: str) -> str:
    """The file to replace for a path that the user gave: a link is kept, and a device refused."""
    if os.path.exists(path) and not os.path.isfile(path):
        raise unwritable(path, "it is no regular file")
    return os.path.realpath(path)


@contextlib.contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Each writer has a temporary name of its own, since processes may share a folder."""
    folder, name = os.path.split(path)
    unfinished = os.path.join(folder, f".{name}.{os.urandom(8).hex()}.tmp")
    try:
        with open(unfinished, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(unfinished, path)
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.unlink(unfinished)


def remove_unfinished(folder: "Path", pattern: str) -> None:
    """Removes the temporary files for names that match. A live writer gets FileNotFoundError."""
    for path in folder.glob(f".{pattern}.tmp"):
        with contextlib.suppress(OSError):
            path.unlink()
