"""Writes formulas as DIMACS CNF, with the lines of the Model Counting Competition."""

import io
import os
import sys
from collections.abc import Iterator
from typing import IO, Any

from sharp2sat._base.digits import decimal_text, number_text
from sharp2sat._base.errors import InputError, unwritable
from sharp2sat._base.labels import label_word
from sharp2sat._formula.formula import Formula, FormulaLike, as_formula

_LITERALS_A_CHUNK = 1 << 16
_COMPRESSIONS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def write(formula: FormulaLike, destination: str | os.PathLike[str] | IO[str] | IO[bytes]) -> None:
    """Write DIMACS CNF, which `read` takes back with the same count.

    A graph's labels become comments, as in `c label 1 Bern`. A formula with pairs gets the header
    `p pairwise`, which no CNF counter takes.

    `destination` is a file object, `"-"` for standard output, or a path, which is compressed if it
    ends in `.gz`, `.bz2` or `.xz`.

    >>> import sharp2sat as s2
    >>> s2.write(s2.Formula([(1, 2), (-2,)], variables=3), "-")
    c t mc
    p cnf 3 2
    1 2 0
    -2 0
    """
    chunks = dimacs_chunks(as_formula(formula))
    if destination == "-":
        destination = sys.stdout
    if not isinstance(destination, str | os.PathLike):
        _write_to(destination, chunks)
        return
    path = os.fsdecode(destination)
    module = _COMPRESSIONS.get(os.path.splitext(path)[1].lower(), "io")
    try:
        with __import__(module).open(path, "wb") as file:
            _write_to(file, chunks)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise unwritable(path, cause) from None


def dimacs_chunks(formula: Formula) -> Iterator[str]:
    """The text, in pieces of whole lines."""
    weights, show = formula.weights, formula.show
    literals = formula._literals
    yield f"c t {'' if show is None else 'p'}{'w' if weights else ''}mc\n"
    if formula._pairs:
        from sharp2sat._files.pair_lines import lines_of

        lines = list(lines_of(formula._pairs))
        yield f"p pairwise {formula.variables} {len(literals) // 2} {len(lines)}\n"
        yield from lines
    else:
        yield f"p cnf {formula.variables} {len(literals) // 2}\n"
    for variable, label in enumerate(formula._labels or (), 1):
        yield f"c label {variable} {label_word(label)}\n"
    if show is not None:
        yield f"c p show {' '.join(map(str, (*show, 0)))}\n"
    for literal, weight in weights.items():
        yield f"c p weight {literal} {decimal_text(weight)} 0\n"
    if (multiplier := formula._multiplier) != 1:
        yield f"c MUST MULTIPLY BY {number_text(multiplier)}\n"
    for start in range(0, len(literals), _LITERALS_A_CHUNK):
        chunk = literals[start : start + _LITERALS_A_CHUNK]
        yield "".join(
            f"{a} {b} 0\n" if a != b else f"{a} 0\n" if a else "0\n"
            for a, b in zip(chunk[::2], chunk[1::2], strict=True)
        )


def _write_to(file: Any, chunks: Iterator[str]) -> None:
    if not hasattr(file, "write"):
        raise InputError(f"expected a path or a file object, not {type(file).__name__}")
    binary = isinstance(file, io.RawIOBase | io.BufferedIOBase) or (
        not hasattr(file, "encoding") and "b" in str(getattr(file, "mode", ""))
    )
    for chunk in chunks:
        file.write(chunk.encode() if binary else chunk)
