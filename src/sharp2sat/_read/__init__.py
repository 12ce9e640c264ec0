"""Reads formulas from files."""

from sharp2sat._formula import Formula
from sharp2sat._limits import Limits
from sharp2sat._read.cnf import read_cnf
from sharp2sat._read.text import Source, load


def read(source: Source, *, lenient: bool = False) -> Formula:
    """Read a DIMACS CNF file from a path or a file object, compressed or not.

    A file that seems cut short is refused, unless `lenient` is set.

    >>> import io, sharp2sat as s2
    >>> s2.read(io.StringIO("p cnf 3 2\\n1 2 0\\n-2 3 0\\n"))
    <Formula: 3 variables, 2 clauses>
    """
    return read_cnf(load(source), lenient, Limits())
