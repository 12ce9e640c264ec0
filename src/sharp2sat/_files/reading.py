"""Reads formulas from files: finds the format, and turns what its reader gives into formulas."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain, islice, starmap
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from sharp2sat._base.display import printable
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._files.batches import Batch, Batches, entries_of
from sharp2sat._files.choices import (
    Choices,
    Columns,
    one_of,
    relation_names,
    two_columns,
    yes_or_no,
)
from sharp2sat._files.detect import detect, is_streamed
from sharp2sat._files.doubts import Doubt, holds, offer_format
from sharp2sat._files.formats import BY_NAME, Collection, Format
from sharp2sat._files.loading import load, name_of
from sharp2sat._files.text import Source, Text
from sharp2sat._formula.formula import Formula
from sharp2sat._formula.graphs import PROBLEMS

if TYPE_CHECKING:
    from sharp2sat._formula.graphs.graph import Graph

FORMATS = tuple(BY_NAME)
_ENTRIES_TRIED = 100
_SAYS_BINARY = rb"(?im)^[ \t]*#.*\bvartype[ \t]*[:=][ \t]*BINARY\b"  # As dimod writes a QUBO.

_T = TypeVar("_T")


class Item(NamedTuple):
    name: str  # The file, and in a collection the line. Safe to print.
    content: Formula | InputError
    format: str = ""  # In words.
    own_name: bool = False  # Whether the file gave that name, as to a molecule.


class Items(NamedTuple):
    collection: bool  # Whether there is more than one entry.
    entries: Iterator[Item]
    # A collection may offer the same entries in batches. Only one of the two can be gone through.
    batches: "Iterator[ItemBatch | Item] | None" = None


class ItemBatch(NamedTuple):
    batch: Batch
    file: str  # Safe to print.
    item: Callable[[int], Item | None]  # By index.


def read(
    source: Source,
    *,
    format: str | None = None,
    problem: str | None = None,
    lenient: bool = False,
    columns: Columns = None,
    header: bool | str | None = None,
    relations: str | Sequence[str] | None = None,
    beta: object = None,
    evidence: Source | None = None,
) -> Formula:
    """Read a formula or a graph from a path or a file object, compressed or not.

    `format` overrides detection; docs/formats.md lists its values. For a graph, `problem` is
    `"independent-sets"` (the default), `"vertex-covers"`, `"cliques"`, `"matchings"`,
    `"down-sets"`, `"antichains"`, or `"ising"` with its `beta`. A file that seems cut short is
    refused, unless `lenient` is set. A network of UAI may have a file of `evidence`.

    In an edge list, `columns` gives the two ends by name, or by position from 1. `header` says
    whether the first row is a header (or a line of sizes), and not an edge. In an ontology,
    `relations` names those by which a term needs another, as in `["is_a", "part_of"]`.

    >>> import io, sharp2sat as s2
    >>> s2.read(io.StringIO("p cnf 3 2\\n1 2 0\\n-2 3 0\\n"))
    <Formula: 3 variables, 2 clauses>
    >>> s2.read(io.StringIO("from,to\\nBern,Basel\\nBern,Chur\\n"), problem="matchings")
    <Formula: 2 variables, 1 clause>
    """
    choices = chosen(format, problem, lenient, columns, header, relations, beta, evidence)
    collection, entries, _ = items(source, choices, Limits())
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
    relations: str | Sequence[str] | None = None,
    beta: object = None,
    evidence: Source | None = None,
) -> Iterator[Formula]:
    """A formula for each graph of a collection, built when asked for; of other files, the only one.

    The options are those of `read`. A bad line raises `InputError` in its turn, and `next` then
    goes on with the line after it.

    >>> import io, sharp2sat as s2
    >>> [s2.count(f) for f in s2.read_all(io.StringIO("A_\\nBw\\nDhc\\n"))]
    [3, 4, 11]
    """
    choices = chosen(format, problem, lenient, columns, header, relations, beta, evidence)
    return map(_formula_of, items(source, choices, Limits()).entries)


def chosen(
    format: str | None,
    problem: str | None,
    lenient: bool,
    columns: Columns,
    header: bool | str | None,
    relations: str | Sequence[str] | None,
    beta: object,
    evidence: Source | None,
) -> Choices:
    format, problem = one_of(format, FORMATS, "format"), one_of(problem, PROBLEMS, "problem")
    choices = Choices(format, problem, lenient, two_columns(columns), yes_or_no(header))
    if beta is not None and not choices.ising:
        raise InputError(
            "beta is for a graph that is read as an Ising model", advice="give the problem 'ising'"
        )
    return choices._replace(
        relations=relation_names(relations), beta=beta, evidence=evidence, valued=choices.ising
    )


def items(source: Source, choices: Choices, limits: Limits) -> Items:
    """At least one entry. A fault of the file is an entry too."""
    try:
        # A file object may well be closed before its entries are asked for.
        is_named = isinstance(source, str | os.PathLike)
        text = load(source, partial(_streams, choices, limits) if is_named else None)
        try:
            format, held = _parsed(text, choices, limits)
            if isinstance(held, Formula):
                return Items(False, iter([Item(printable(name_of(source)), held, format.noun)]))
            return _collected(text, format, held, choices)
        except Doubt as doubt:
            attempt = partial(_attempt, text.start, limits)
            raise doubt.offering([x for x in doubt.offers if holds(x, choices, attempt)]) from None
        except InputError as error:
            raise text.located(None, error) from None
    except InputError as error:
        return Items(False, iter([Item(printable(name_of(source)), error)]))


def _streams(choices: Choices, limits: Limits, start: Text) -> bool:
    start = start._replace(silent=True)
    return is_streamed(choices, limits, partial(_attempt, start, limits), start)


def _parsed(
    text: Text, choices: Choices, limits: Limits
) -> tuple[Format, Formula | Collection | Batches]:
    if choices.format:
        found = BY_NAME[choices.format]
    else:
        found = detect(text.start, choices, limits, partial(_attempt, text.start, limits))
    if choices.problem and not found.graph:
        cause = f"this is {found.noun}, and a problem needs a graph"
        raise text.error(None, cause)
    if choices.evidence is not None and found.name != "uai":
        raise text.error(None, f"evidence is for networks of UAI, and this is {found.noun}")
    if choices.of_a_table and found.name not in ("edges", "matrix"):
        cause = f"--columns and --header are for edge lists, and this is {found.noun}"
        raise Doubt(text, None, cause, offer_format("edges", "if it is one"))
    held = found.reader().read(text.respaced() if found.spaced else text, choices, limits)
    if choices.relations and (isinstance(held, Formula | Iterator | Batches) or not held.relations):
        raise text.error(None, f"--relations is for ontologies, and this is {found.noun}")
    return found, held if isinstance(held, Formula | Iterator | Batches) else iter([(None, held)])


def _attempt(text: Text, limits: Limits, choices: Choices) -> None:
    """Raises unless the choices explain the file, or the first entries of a collection."""
    held = _parsed(text._replace(silent=True), choices, limits)[1]
    if isinstance(held, Formula):
        return
    graphs = entries_of(held.batches) if isinstance(held, Batches) else held
    for _, entry in islice(graphs, _ENTRIES_TRIED):
        if isinstance(entry, InputError):
            raise entry


def _collected(text: Text, format: Format, held: Collection | Batches, choices: Choices) -> Items:
    if not isinstance(held, Batches):
        first = list(islice(held, 2))
        item = _item_maker(text, format, choices, len(first))
        return Items(len(first) > 1, starmap(item, chain(first, held)))
    seen: list[Batch] = []
    found = sum(1 for _ in islice(entries_of(_noting(held.batches, seen)), 2))
    item, batches = _item_maker(text, format, choices, found), chain(iter(seen), held.batches)

    def as_items(batch: Batch) -> ItemBatch:
        def item_at(index: int) -> Item | None:
            graph = batch.graph(index)
            return None if graph is None else item(batch.lines[index], graph)

        return ItemBatch(batch, text.where(None), item_at)

    entries = _ending_with_any_fault(text, starmap(item, entries_of(batches)))
    in_batches = _ending_with_any_fault(text, map(as_items, batches))
    return Items(found > 1, entries, in_batches if found > 1 else None)


def _noting(batches: Iterator[Batch], seen: list[Batch]) -> Iterator[Batch]:
    for batch in batches:
        seen.append(batch)
        yield batch


def _ending_with_any_fault(text: Text, entries: Iterator[_T]) -> Iterator[_T | Item]:
    """A stream may turn out to be damaged after many good entries."""
    try:
        yield from entries
    except InputError as error:
        yield Item(text.where(None), error)


def _item_maker(
    text: Text, format: Format, choices: Choices, entries: int
) -> "Callable[[int | None, Graph | InputError], Item]":
    """`entries` need only tell none from one and from several."""
    from sharp2sat._formula.graphs.problems import encode

    if not entries:
        raise text.error(None, "the file holds no graph")
    several, problem = entries > 1, choices.problem or PROBLEMS[0]

    def item(line: int | None, graph: "Graph | InputError") -> Item:
        where = text.where(line if several else None)
        if isinstance(graph, InputError):
            return Item(where, text.located(line, graph))
        try:
            if choices.ising:
                from sharp2sat._formula.ising import of_graph

                beta = 1 if choices.beta is None else choices.beta
                spins = not re.search(_SAYS_BINARY, text.data)
                formula = of_graph(graph, beta, format.noun, spins=spins)
            else:
                formula = encode(graph, problem, partial(text.warn, line), format.noun)
        except InputError as error:
            return Item(where, text.located(line, error))
        named = several and bool(graph.name)
        return Item(printable(graph.name) if named else where, formula, format.noun, named)

    return item


def _formula_of(item: Item) -> Formula:
    if isinstance(item.content, InputError):
        raise item.content
    return item.content
