"""The tables of an unfinished part, on disk. docs/stored-formats.md describes the format."""

import contextlib
import hashlib
import json
import math
import os
import time
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, BinaryIO

from sharp2sat._base.display import printable
from sharp2sat._base.errors import InputError, warn
from sharp2sat._base.limits import Limits
from sharp2sat._engines.steps import Steps
from sharp2sat._kernels import Layout
from sharp2sat._runs.replacing import replacing
from sharp2sat._simplify.assignment import ints

_WORK_PER_SAVING = 10  # Times the seconds that a saving takes.
_MOST_SAVINGS, _LONGEST_GAP = 24, 300.0  # In one part, unless they are so many seconds apart.
_SECONDS_TO_SYNC, _SECONDS_PER_BYTE = 0.003, 1e-9  # Until a saving has been timed.
_CHUNK = 1 << 20
_SYNCED = 64  # Chunks at a time, so that no one wait for the disk outlasts a time limit.
_DIGEST_BYTES = 32


class FileSnapshots:
    def __init__(self, path: Path, owner: Mapping[str, object]) -> None:
        """`owner` says which part of which checkpoint the tables belong to."""
        self.path, self._owner = path, owner
        self._stored: BinaryIO | None = None
        self.first = 0
        self.entry_bytes: list[int] = []

    def open(self, layout: Layout, steps: Steps, limits: Limits) -> memoryview:
        self._limits, self._states = limits, [int(states) for states in layout.states()]
        self._identity = {
            **self._owner,
            "variables": list(layout.variables()),
            "levels": list(layout.levels()),
            "states": self._states,
            "twins": list(steps.mirrored),
        }
        self._cost = _SECONDS_TO_SYNC + _SECONDS_PER_BYTE * steps.memory
        self._gap = min(steps.seconds / limits.threads / _MOST_SAVINGS, _LONGEST_GAP)
        tops = list(steps.tops)
        if header := self._header():
            tops = sorted({*tops, header["top"]})
            self.first, self.entry_bytes = tops.index(header["top"]) + 1, header["entry_bytes"]
        self._saved = self._asked = time.monotonic()
        return ints(tops)

    def close(self) -> None:
        if self._stored:
            self._stored.close()

    def discard(self) -> None:
        self.close()
        with contextlib.suppress(OSError):
            self.path.unlink()

    def _header(self) -> Any:
        """None unless the file is whole, and of these very tables. It is left open after it."""
        try:
            file = self._stored = self.path.open("rb")
            left, digest = os.fstat(file.fileno()).st_size - _DIGEST_BYTES, hashlib.sha256()
            while left > 0 and (chunk := file.read(min(left, _CHUNK))):
                self._limits.poll()
                digest.update(chunk)
                left -= len(chunk)
            if file.read() != digest.digest():
                return None
            file.seek(0)
            header = json.loads(file.readline())
        except (OSError, ValueError):
            return None
        return header if all(header.get(key) == x for key, x in self._identity.items()) else None

    def read(self, table: memoryview) -> None:
        assert self._stored
        for chunk in self._chunks(table):
            if self._stored.readinto(chunk) != len(chunk):  # type: ignore[attr-defined]
                raise InputError(f"{printable(str(self.path))} was changed while it was read")

    def due(self) -> bool:
        """Savings take a small share of the time, but a last one is made before the time limit."""
        now = time.monotonic()
        step, self._asked, unsaved = now - self._asked, now, now - self._saved
        if self._limits.seconds_left() < 2 * (self._cost + step):
            return unsaved > 2 * self._cost
        return unsaved > max(_WORK_PER_SAVING * self._cost, self._gap)

    def write(self, top: int, tables: Mapping[int, memoryview]) -> None:
        start = time.monotonic()
        widths = [len(table) // max(self._states[node], 1) for node, table in tables.items()]
        header = {**self._identity, "top": top, "nodes": list(tables), "entry_bytes": widths}
        line = memoryview(json.dumps(header, separators=(",", ":")).encode() + b"\n")
        try:
            self._replace([line, *tables.values()])
        except OSError as error:
            where = printable(str(self.path.parent))
            warn(f"the count goes on, but cannot keep its tables in {where}: {error.strerror}")
            self._cost = math.inf
        else:
            self._cost = time.monotonic() - start
        self._saved = self._asked = time.monotonic()

    def _replace(self, contents: list[memoryview]) -> None:
        self.close()
        digest = hashlib.sha256()
        try:
            with replacing(self.path) as file:
                chunks = (chunk for content in contents for chunk in self._chunks(content))
                for number, chunk in enumerate(chunks, 1):
                    digest.update(chunk)
                    file.write(chunk)
                    if number % _SYNCED == 0:
                        os.fsync(file.fileno())
                file.write(digest.digest())
        except FileNotFoundError:
            # Another run, as it began, took the unfinished file for a leftover. One saving is lost.
            if not self.path.parent.is_dir():
                raise

    def _chunks(self, data: memoryview) -> Iterator[memoryview]:
        for start in range(0, len(data), _CHUNK):
            self._limits.poll()
            with data[start : start + _CHUNK] as chunk:
                yield chunk
