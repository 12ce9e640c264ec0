"""Writes formulas as DIMACS CNF, with the lines of the Model Counting Competition."""

import io
import os
import sys
from collections.abc import Iterator
from typing import IO, TYPE_CHECKING, Any

from sharp2sat._base.digits import decimal_digits
from sharp2sat._base.display import printable
from sharp2sat._base.errors import InputError
from sharp2sat._formula.formula import Formula, FormulaLike, as_formula

if TYPE_CHECKING:
    from fractions import Fraction

_LITERALS_A_CHUNK = 1 << 16
_LONGEST_PLAIN_DECIMAL = 40
_COMPRESSIONS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def write(formula: FormulaLike, destination: str | os.PathLike[str] | IO[str] | IO[bytes]) -> None:
    """Write DIMACS CNF, which `read` takes back with the same count. A graph's labels are left out.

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
        raise InputError(f"{printable(path)}: cannot be written: {cause}") from None


def dimacs_chunks(formula: Formula) -> Iterator[str]:
    """The text, in pieces of whole lines."""
    weights, show = getattr(formula, "weights", {}), getattr(formula, "show", None)
    literals = formula._literals
    yield f"c t {'' if show is None else 'p'}{'w' if weights else ''}mc\n"
    yield f"p cnf {formula.variables} {len(literals) // 2}\n"
    if show is not None:
        yield f"c p show {' '.join(map(str, (*show, 0)))}\n"
    for literal, weight in weights.items():
        yield f"c p weight {literal} {_exact(weight)} 0\n"
    if (multiplier := formula._multiplier) != 1:
        yield f"c MUST MULTIPLY BY {_ratio(multiplier)}\n"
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


def _ratio(number: "int | Fraction") -> str:
    below = "" if number.denominator == 1 else f"/{decimal_digits(number.denominator)}"
    return decimal_digits(number.numerator) + below


def _exact(weight: "Fraction") -> str:
    """A decimal where that is exact and no burden, since not every counter reads a fraction."""
    from decimal import Context, Inexact

    ratio = _ratio(weight)
    context = Context(prec=len(ratio) + _LONGEST_PLAIN_DECIMAL, traps=[])
    decimal = context.divide(weight.numerator, weight.denominator).normalize(context)
    if context.flags[Inexact]:
        return ratio
    if len(plain := f"{decimal:f}") <= _LONGEST_PLAIN_DECIMAL:
        return plain
    return min(ratio, f"{decimal:e}", key=len)
