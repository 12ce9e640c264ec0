"""Writes a file so that its readers see all of it or none."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Each writer has a temporary name of its own, since processes may share a folder."""
    unfinished = path.with_name(f".{path.name}.{os.urandom(8).hex()}.tmp")
    try:
        with unfinished.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)


def remove_unfinished(folder: Path, pattern: str) -> None:
    """Removes the temporary files for names that match. A live writer gets FileNotFoundError."""
    for path in folder.glob(f".{pattern}.tmp"):
        with contextlib.suppress(OSError):
            path.unlink()
