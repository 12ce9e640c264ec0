"""Reads formulas from files: finds the format, and turns what its reader gives into formulas."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import TYPE_CHECKING, NamedTuple

from sharp2sat._base.display import printable, quoted
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._files.detect import detect
from sharp2sat._files.formats import BY_NAME, Collection
from sharp2sat._files.text import Source, Text, load, name_of
from sharp2sat._formula.formula import Formula
from sharp2sat._formula.graphs import PROBLEMS

if TYPE_CHECKING:
    from sharp2sat._formula.graphs.graph import Graph

FORMATS = tuple(BY_NAME)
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
            f"{printable(name_of(source))}: the file holds several graphs",
            advice="sharp2sat.read_all gives a formula for each",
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
        found = BY_NAME[format] if format else detect(text)
        if problem and not found.graph:
            raise text.error(None, f"this is a CNF, and the problem '{problem}' needs a graph")
        text = text.respaced() if found.spaced else text
        held = found.reader().read(text, lenient, limits)
        if isinstance(held, Iterator):
            return _collected(text, held, problem, limits)
        content = held if isinstance(held, Formula) else _encoded(text, None, held, problem, limits)
    except InputError as error:
        content = error
    return Items(False, iter([Item(name, content)]))


def _collected(text: Text, graphs: Collection, problem: str | None, limits: Limits) -> Items:
    if not (first := list(islice(graphs, 2))):
        raise text.error(None, "the file holds no graph")
    several = len(first) > 1

    def item(entry: "tuple[int, Graph | InputError]") -> Item:
        name = text.where(entry[0] if several else None)
        return Item(name, _encoded(text, *entry, problem, limits))

    return Items(several, map(item, chain(first, graphs)))


def _encoded(
    text: Text, line: int | None, graph: "Graph | InputError", problem: str | None, limits: Limits
) -> Formula | InputError:
    from sharp2sat._formula.graphs.problems import encode

    if isinstance(graph, InputError):
        return text.located(line, graph)
    try:
        return encode(
            graph, problem or PROBLEMS[0], lambda cause: text.warn(line, cause), limits.poll
        )
    except InputError as error:
        return text.located(line, error)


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
