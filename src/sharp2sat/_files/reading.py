"""Reads formulas from files: finds the format, and turns what its reader gives into formulas."""

import contextlib
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from typing import TYPE_CHECKING, NamedTuple

from sharp2sat._base.display import printable
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._files.choices import Choices, Columns, one_of, two_columns, yes_or_no
from sharp2sat._files.detect import detect
from sharp2sat._files.formats import BY_NAME, Collection, Format
from sharp2sat._files.text import Source, Text, load, name_of
from sharp2sat._formula.formula import Formula
from sharp2sat._formula.graphs import PROBLEMS

if TYPE_CHECKING:
    from sharp2sat._formula.graphs.graph import Graph

FORMATS = tuple(BY_NAME)


class Item(NamedTuple):
    name: str  # The file, and in a collection the line. Safe to print.
    content: Formula | InputError
    own_name: bool = False  # Whether the file gave that name, as to a molecule.


class Items(NamedTuple):
    collection: bool  # Whether there is more than one entry.
    entries: Iterator[Item]


def read(
    source: Source,
    *,
    format: str | None = None,
    problem: str | None = None,
    lenient: bool = False,
    columns: Columns = None,
    header: bool | str | None = None,
) -> Formula:
    """Read a formula or a graph from a path or a file object, compressed or not.

    `format` overrides detection; docs/formats.md lists its values. For a graph, `problem` is
    `"independent-sets"` (the default), `"vertex-covers"`, `"cliques"`, `"matchings"` or
    `"down-sets"`. A file that seems cut short is refused, unless `lenient` is set.

    In an edge list, `columns` gives the two ends by name, or by position from 1. `header` says
    whether the first row is a header (or a line of sizes), and not an edge.

    >>> import io, sharp2sat as s2
    >>> s2.read(io.StringIO("p cnf 3 2\\n1 2 0\\n-2 3 0\\n"))
    <Formula: 3 variables, 2 clauses>
    >>> s2.read(io.StringIO("from,to\\nBern,Basel\\nBern,Chur\\n"), problem="matchings")
    <Formula: 2 variables, 1 clause>
    """
    collection, entries = items(source, chosen(format, problem, lenient, columns, header), Limits())
    if collection:
        raise InputError(
            f"{printable(name_of(source))}: the file holds several graphs",
            advice="sharp2sat.read_all gives a formula for each",
        )
    return _formula_of(next(entries))


def read_all(
    source: Source,
    *,
    format: str | None = None,
    problem: str | None = None,
    lenient: bool = False,
    columns: Columns = None,
    header: bool | str | None = None,
) -> Iterator[Formula]:
    """A formula for each graph of a collection, built when asked for; of other files, the only one.

    The options are those of `read`. A bad line raises `InputError` in its turn, and `next` then
    goes on with the line after it.

    >>> import io, sharp2sat as s2
    >>> [s2.count(f) for f in s2.read_all(io.StringIO("A_\\nBw\\nDhc\\n"))]
    [3, 4, 11]
    """
    choices = chosen(format, problem, lenient, columns, header)
    return map(_formula_of, items(source, choices, Limits()).entries)


def chosen(
    format: str | None,
    problem: str | None,
    lenient: bool,
    columns: Columns,
    header: bool | str | None,
) -> Choices:
    format, problem = one_of(format, FORMATS, "format"), one_of(problem, PROBLEMS, "problem")
    return Choices(format, problem, lenient, two_columns(columns), yes_or_no(header))


def items(source: Source, choices: Choices, limits: Limits) -> Items:
    """At least one entry. A fault of the file is an entry too."""
    name = printable(name_of(source))
    try:
        text = load(source)
        found = BY_NAME[choices.format] if choices.format else detect(text, choices, limits)
        if choices.problem and not found.graph:
            cause = f"this is a CNF, and the problem '{choices.problem}' needs a graph"
            raise text.error(None, cause)
        if choices.of_a_table and found.name not in ("edges", "matrix"):
            cause = f"--columns and --header are for edge lists, and this is {found.noun}"
            raise text.error(None, cause, "if it is one, give --format edges")
        with _located(text):
            held = found.reader().read(text.respaced() if found.spaced else text, choices, limits)
            if isinstance(held, Formula):
                return Items(False, iter([Item(name, held)]))
            graphs = held if isinstance(held, Iterator) else iter([(None, held)])
            return _collected(text, found, graphs, choices)
    except InputError as error:
        return Items(False, iter([Item(name, error)]))


@contextlib.contextmanager
def _located(text: Text) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise (
            error if error.cause.startswith(text.where(None)) else text.located(None, error)
        ) from None


def _collected(text: Text, format: Format, graphs: Collection, choices: Choices) -> Items:
    from sharp2sat._formula.graphs.problems import encode

    if not (first := list(islice(graphs, 2))):
        raise text.error(None, "the file holds no graph")
    several, problem = len(first) > 1, choices.problem or PROBLEMS[0]

    def item(entry: "tuple[int | None, Graph | InputError]") -> Item:
        line, graph = entry
        where = text.where(line if several else None)
        if isinstance(graph, InputError):
            return Item(where, text.located(line, graph))
        try:
            formula = encode(graph, problem, partial(text.warn, line), format.noun)
        except InputError as error:
            return Item(where, text.located(line, error))
        named = several and bool(graph.name)
        return Item(printable(graph.name) if named else where, formula, named)

    return Items(several, map(item, chain(first, graphs)))


def _formula_of(item: Item) -> Formula:
    if isinstance(item.content, InputError):
        raise item.content
    return item.content
