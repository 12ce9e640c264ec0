"""Reads formulas from files. The readers of graphs are imported only when a file holds one."""

from collections.abc import Iterator
from typing import NamedTuple

from sharp2sat._display import printable, quoted
from sharp2sat._errors import InputError
from sharp2sat._formula import Formula
from sharp2sat._graphs import PROBLEMS
from sharp2sat._limits import Limits
from sharp2sat._read.cnf import read_cnf
from sharp2sat._read.detect import detect, respaced
from sharp2sat._read.text import Source, load, name_of

__all__ = ["FORMATS", "PROBLEMS", "Item", "Items", "items", "read", "read_all"]

FORMATS = ("cnf", "dimacs", "pace", "edges", "csv", "mtx", "metis", "graph6", "sparse6")
_SPELLINGS = {"edge-list": "edges", "edgelist": "edges", "matrix-market": "mtx"}


class Item(NamedTuple):
    name: str  # The file, and in a collection the line. Safe to print.
    content: Formula | InputError


class Items(NamedTuple):
    collection: bool  # Whether there is more than one entry.
    entries: Iterator[Item]


def read(
    source: Source, *, format: str | None = None, problem: str | None = None, lenient: bool = False
) -> Formula:
    """Read a formula or a graph from a path or a file object, compressed or not.

    `format` overrides detection: `"cnf"`, `"dimacs"`, `"pace"`, `"edges"`, `"csv"`, `"mtx"`,
    `"metis"`, `"graph6"` or `"sparse6"`. For a graph, `problem` is `"independent-sets"` (the
    default), `"vertex-covers"`, `"cliques"`, `"matchings"` or `"down-sets"`. A file that seems cut
    short is refused, unless `lenient` is set.

    >>> import io, sharp2sat as s2
    >>> s2.read(io.StringIO("p cnf 3 2\\n1 2 0\\n-2 3 0\\n"))
    <Formula: 3 variables, 2 clauses>
    >>> s2.read(io.StringIO("from,to\\nBern,Basel\\nBern,Chur\\n"), problem="matchings")
    <Formula: 2 variables, 1 clause>
    """
    collection, entries = items(source, format, problem, lenient, Limits())
    if collection:
        raise InputError(
            f"{printable(name_of(source))}: the file holds several graphs; "
            "sharp2sat.read_all gives a formula for each"
        )
    return _formula_of(next(entries))


def read_all(
    source: Source, *, format: str | None = None, problem: str | None = None, lenient: bool = False
) -> Iterator[Formula]:
    """A formula for each graph of a collection, built when asked for; of other files, the only one.

    The options are those of `read`. A bad line raises `InputError` in its turn, and `next` then
    goes on with the line after it.

    >>> import io, sharp2sat as s2
    >>> [s2.count(f) for f in s2.read_all(io.StringIO("A_\\nBw\\nDhc\\n"))]
    [3, 4, 11]
    """
    return map(_formula_of, items(source, format, problem, lenient, Limits()).entries)


def items(
    source: Source, format: str | None, problem: str | None, lenient: bool, limits: Limits
) -> Items:
    """At least one entry. A fault of the file is an entry too; only a bad option is raised."""
    format, problem = _choice(format, FORMATS, "format"), _choice(problem, PROBLEMS, "problem")
    name = printable(name_of(source))
    content: Formula | InputError
    try:
        text = load(source)
        format = format or detect(text)
        if format not in ("edges", "csv", "graph6", "sparse6"):
            text = respaced(text)
        if format != "cnf":
            from sharp2sat._read.graphs import read_graphs

            collection, entries = read_graphs(text, format, problem or PROBLEMS[0], lenient, limits)
            return Items(collection, map(Item._make, entries))
        if problem:
            raise text.error(None, f"this is a CNF, and the problem '{problem}' needs a graph")
        content = read_cnf(text, lenient, limits)
    except InputError as error:
        content = error
    return Items(False, iter([Item(name, content)]))


def _choice(given: str | None, names: tuple[str, ...], option: str) -> str | None:
    if given is None:
        return None
    name = str(given).lower().replace("_", "-")
    if (name := _SPELLINGS.get(name, name)) not in names:
        raise InputError(f"{option} must be one of {', '.join(names)}, not {quoted(str(given))}")
    return name


def _formula_of(item: Item) -> Formula:
    if isinstance(item.content, InputError):
        raise item.content
    return item.content
