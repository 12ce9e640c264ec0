"""Decides which row of an edge list is its header, and which two columns are the ends."""

import re
from collections.abc import Sequence
from itertools import chain, islice
from typing import NamedTuple

from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError
from sharp2sat._files import table
from sharp2sat._files.choices import Choices
from sharp2sat._files.doubts import Doubt, Offer
from sharp2sat._files.labels import is_counter, is_fraction, is_number, whole
from sharp2sat._files.ontologies import relation_column
from sharp2sat._files.signs import SAVE_AS_EDGES
from sharp2sat._files.table import Layout, Row
from sharp2sat._files.text import Text
from sharp2sat._formula.graphs import ORDER_PROBLEMS
from sharp2sat._formula.graphs.columns import (
    ends_by_name,
    header_columns,
    names_an_attribute,
    names_an_index,
    numbered_alike,
    parent_column,
)
from sharp2sat._formula.graphs.graph import Values

_COUPLINGS = ("weight", "j", "coupling", "bias")


class Arrangement(NamedTuple):
    titles: list[Row]
    header: Row | None
    body: list[Row]  # As far as the sample goes.
    columns: tuple[int, int]
    names: list[str]  # By column, as far as they have any.
    separator: str
    parent: int | None = None  # The end that the header calls a parent.
    relation: int | None = None  # The column of `is_a` and its like.

    @property
    def upward(self) -> bool:
        """Whether the edges run from children to their parents."""
        if self.parent is not None:
            return self.parent == self.columns[1]
        return self.relation is not None

    def described(self) -> list[str]:
        """The columns, as `--columns` would name them."""
        named = [self.names[i] if i < len(self.names) else "" for i in self.columns]
        return named if all(named) else [str(i + 1) for i in self.columns]


def arrange(text: Text, layout: Layout, sample: list[Row], choices: Choices) -> Arrangement:
    above, header = _find_header(text, layout, sample, choices)
    titles, body = sample[:above], sample[above + bool(header) :]
    if not body:
        raise text.error(sample[0].line if sample else None, "the file holds no edge")
    # Words above numbers are skipped with a warning, but may still name the columns.
    named = header or next((row for row in titles[-1:] if _could_head(row, body)), None)
    names = list(named.cells) if named else []
    one_short = {len(row.cells) for row in body} == {len(names) + 1}
    if named and one_short and _has_row_names(text, named, body, layout, choices):
        names = ["", *names]
    found = Arrangement(titles, header, body, (0, 1), names, layout.separator)
    if choices.columns:
        columns = _chosen(text, choices.columns, names if header else [], body)
        relation = relation_column(body, choices)
        if relation is not None and not choices.relations:
            if choices.on_trial and choices.problem in ORDER_PROBLEMS:
                raise text.error(None, "chosen columns would turn this ontology upside down")
            relation = None
        return found._replace(columns=columns, relation=relation)

    def column(place: int) -> list[str]:
        return [row.cells[place] for row in body if place < len(row.cells)]

    if header and (ends := ends_by_name(names, column)):
        if not choices.trusted:
            _doubt_other_ends(text, header, names, ends, body)
        relation = relation_column(body, choices, named=True)
        relation = None if relation in ends else relation
        return found._replace(columns=ends, parent=parent_column(names), relation=relation)
    if (relation := relation_column(body, choices)) is not None:
        return _around_relations(found._replace(relation=relation), relation)
    if choices.ising and not names and all(len(row.cells) <= 3 for row in body):
        return found
    return found._replace(columns=_unnamed(text, names, body, layout))


def _doubt_other_ends(
    text: Text, header: Row, names: list[str], ends: tuple[int, int], body: list[Row]
) -> None:
    """In `protein1,protein2,source,target` the last two may only say where an edge comes from."""

    def is_like_a_graph(columns: tuple[int, int]) -> bool:
        edges = [
            tuple(row.cells[i] for i in columns) for row in body if len(row.cells) > max(columns)
        ]
        shared = {u for u, _ in edges} & {v for _, v in edges}
        return bool(shared) and len(set(edges)) == len(edges)

    for other in numbered_alike(names):
        if set(other).isdisjoint(ends) and is_like_a_graph(other) and not is_like_a_graph(ends):
            offers = (offer_columns(body, columns) for columns in (other, ends))
            raise Doubt(text, header.line, "two pairs of columns may hold the ends", *offers)


def _around_relations(found: Arrangement, relation: int) -> Arrangement:
    """The child and its parent are on either side of the relation, or else both on one."""
    first, *rest = found.body
    if rest and not found.header and names_an_attribute(first.cells[relation]):
        found = found._replace(header=first, body=rest, names=list(first.cells))
    width = min(len(row.cells) for row in found.body)
    if relation == 0:
        return found._replace(columns=(1, 2))
    if relation == width - 1 or (
        relation == 2 and not is_counter([r.cells[0] for r in found.body])
    ):
        return found._replace(columns=(relation - 2, relation - 1))
    return found._replace(columns=(relation - 1, relation + 1))


def with_couplings_named(text: Text, found: Arrangement) -> Arrangement:
    """For an Ising model: their column is called `weight`, so that no other is taken for it."""
    others = [i for i in range(max(len(row.cells) for row in found.body)) if i not in found.columns]
    others = [i for i in others if i > min(found.columns) or i < len(found.names)]
    named = [i for i in others if "".join(found.names[i : i + 1]).lower() in _COUPLINGS]
    if len(named) == 1:
        return found._replace(
            names=[*found.names[: named[0]], "weight", *found.names[named[0] + 1 :]]
        )
    numeric = [
        i
        for i in others
        if i > max(found.columns) and all(map(is_number, found.body[0].cells[i : i + 1]))
    ]
    if len(named or numeric) > 1:
        cause = "several columns may hold the couplings"
        raise text.error(found.body[0].line, cause, "keep one, or have a header call it 'weight'")
    return found


def edge_values(text: Text, found: Arrangement, rows: list[Row]) -> Values:
    """The other columns by their names, and NetworkX's data. Of several, `weight` is the next."""
    others = [
        i for i in range(max((len(row.cells) for row in rows), default=0)) if i not in found.columns
    ]
    columns = {name: i for i, name in enumerate(found.names) if name and i in others}
    named = (i for name, i in columns.items() if name.lower() == "weight")
    if (
        weight := next(chain(named, (i for i in others if i > max(found.columns))), None)
    ) is not None:
        columns["weight"] = weight
    point = "," if found.separator == "," else "."  # Elsewhere a comma is a decimal one.
    values: dict[str, dict[int, object]] = {
        name: {
            e: x.replace(",", point)
            for e, row in enumerate(rows)
            for x in row.cells[i : i + 1]
            if x
        }
        for name, i in columns.items()
    }
    if rows and b"{'" in text.data:
        lines = dict(text.lines())
        for place, row in enumerate(rows):
            for name, value in re.findall(r"'(\w+)': (?:np\.\w+\()?([^,})]+)", lines[row.line]):
                values.setdefault(name, {})[place] = value
    return values


def _could_head(row: Row, body: list[Row]) -> bool:
    widths = {len(each.cells) for each in body}
    return len(row.cells) > 1 and bool(widths & {len(row.cells), len(row.cells) + 1})


def _find_header(
    text: Text, layout: Layout, sample: list[Row], choices: Choices
) -> tuple[int, Row | None]:
    """The number of titles, and the header row below them."""
    first = sample[: table.MOST_TITLES]
    hints = sum(bool(re.fullmatch(r"(?i)sep=.?", row.cells[0])) for row in first[:1])
    if choices.header is False:
        return hints, None
    if wanted := {name for name in choices.columns if not str(name).isdecimal()}:
        if row := next((row for row in first if wanted <= set(row.cells)), None):
            return sample.index(row), row
        cause = f"no header row names {' and '.join(quoted(str(x)) for x in choices.columns)}"
        raise text.error(None, cause, "give the names as the file spells them, or positions")
    if layout.header:
        return sample.index(layout.header), layout.header
    titles = _count_titles(sample)
    for place, row in enumerate(first[: titles + 1]):
        if place >= hints and _heads_an_index(row, sample[place + 1 :]):
            return place, row
    if choices.header:
        rows = (row for row in first[hints : titles + 1] if _could_head(row, sample[-1:]))
        row = next(rows, sample[min(hints, len(sample) - 1)]) if sample else None
        return sample.index(row) if row else 0, row
    return titles, None


def _heads_an_index(row: Row, body: list[Row]) -> bool:
    """As pandas and R write it: the first column has an empty name, or none."""
    firsts, names = [each.cells[0] for each in body], row.cells
    if not body or not all(firsts) or len(names) < 2:
        return False
    if not names[0]:
        return len(names) > 2
    counted = names == [str(i) for i in range(len(names))]
    wider = {len(each.cells) for each in body} == {len(names) + 1}
    return wider and is_counter(firsts) and (counted or not any(map(is_number, names)))


def _count_titles(sample: list[Row]) -> int:
    """The leading rows that have words above columns of numbers, or one cell above pairs."""
    widths = (2, len(sample[-1].cells)) if sample else ()
    for count, (_, cells) in enumerate(sample[: table.MOST_TITLES]):
        if is_number(cells[0]) or (len(cells) in widths and any(map(is_number, cells[1:2]))):
            if all(is_number(cell) for row in sample[count:] for cell in row.cells[:2]):
                return count
            break
    pairs = (i for i, (_, cells) in enumerate(sample) if len(cells) > 1 or is_number(cells[0]))
    count = next(pairs, 0)
    first, *rest = [row.cells for row in sample[count:]] or [[]]
    # Of three or more columns, one of numbers with a word on top has a name.
    numeric = (i for i in range(len(first)) if all(i < len(x) and is_number(x[i]) for x in rest))
    return count + (len(first) > 2 and bool(rest) and not all(is_number(first[i]) for i in numeric))


def _has_row_names(
    text: Text, header: Row, body: list[Row], layout: Layout, choices: Choices
) -> bool:
    """The header is one name short. R leaves out the first, and people the last."""
    firsts, (line, cells) = [row.cells[0] for row in body], body[0]
    if len(cells) < 3 or len(set(firsts)) < len(firsts) or not all(map(is_number, firsts)):
        return False
    ends = header_columns(header.cells) or (
        (1, 2) if names_an_attribute(header.cells[0]) else (0, 1)
    )
    if 0 not in ends or not is_number(cells[max(ends)]):
        if is_counter(firsts) or (0 in ends and not is_number(cells[max(ends) + 1])):
            return True
        if 0 not in ends and not choices.columns:
            cause = "the header is one name short, so the first column may hold row numbers"
            raise _doubt(text, body, cause, [i + 1 for i in ends], ends)
    lines = dict(islice(text.lines(), line))
    raw = lines[line].lstrip()
    # R and pandas print the names above their own columns, and nothing above the rows' numbers.
    if lines[header.line].startswith("  ") and is_counter(firsts) and len(body) > 2:
        first_column_ends = len(lines[line]) - len(raw) + len(firsts[0])
        if not lines[header.line][:first_column_ends].strip():
            return True
    if raw.startswith('"') and raw.count('"') < 2 * len(cells):  # R quotes only the row's name.
        return True
    by_position = choices.columns and all(str(x).isdecimal() for x in choices.columns)
    if _may_be_an_index(body, layout) and not by_position:
        raise _doubt(text, body, "the first column may hold row numbers, and have no name", (1, 2))
    return False


def _may_be_an_index(body: list[Row], layout: Layout) -> bool:
    """Whether the second and third columns make as good a graph as the first and second."""
    if min(len(row.cells) for row in body) < 3:
        return False
    first, second, third = ([row.cells[i] for row in body] for i in range(3))
    if len(set(first)) < len(first):
        return False
    if not is_number(second[0]):
        mixed = is_counter(first) and not any(map(is_number, third))
        return mixed or ({*first}.isdisjoint(second + third) and not {*second}.isdisjoint(third))
    if len(body) < 2 or any(whole(cell) is None for cell in second + third):
        return False
    tails, heads = set(map(whole, second)), set(map(whole, third))
    numbers = list(map(whole, first))
    if not is_counter(list(map(str, numbers))):
        return (tails | heads).isdisjoint(numbers) and not tails.isdisjoint(heads) and heads != {1}
    if heads == {1} and len(body) > 2:  # Unit weights.
        return False
    # A path with weights has a counter too, and the next number beside it.
    path = first[1:] == second[:-1] and (len(body) > 2 or whole(second[-1]) == len(body) + 1)
    return not path or (first[0] == "0" and layout.separator != " " and len(body) < 6)


def _unnamed(text: Text, names: list[str], body: list[Row], layout: Layout) -> tuple[int, int]:
    width = min(len(row.cells) for row in body)
    if width < 3:
        return 0, 1
    if names:
        indexes = next((i for i, name in enumerate(names) if not names_an_index(name)), 0)
        free = [i for i in range(indexes, len(names)) if not names_an_attribute(names[i])]
        distinct = all(len({row.cells[i] for row in body}) == len(body) for i in range(indexes))
        if len(free) > 1 and free[1] < width and free[:2] != [0, 1] and distinct:
            tails, heads = ({row.cells[i] for row in body} for i in free[:2])
            # An id may be a vertex's own, as in 'id,parent,colour'.
            own = any(row.cells[0] in tails for row in body) or tails.isdisjoint(heads)
            if free[1] == free[0] + 1 and (not names[0] or (len(free) == 2 and not own)):
                return free[0], free[1]
            raise _doubt(text, body, "the header does not say which columns are the ends", free)
        if free == [1] or not is_counter([row.cells[0] for row in body]) or len(free) == 2:
            return 0, 1
    if _may_be_an_index(body, layout):
        raise _doubt(text, body, "the first column may hold row numbers or ids", (1, 2))
    if any(is_fraction(row.cells[0]) for row in body) and not any(
        is_fraction(cell) for row in body for cell in row.cells[1:3]
    ):
        raise _doubt(text, body, "the first column may hold weights", (1, 2))
    return 0, 1


def offer_columns(body: list[Row], columns: Sequence[int]) -> Offer:
    tail, head = columns
    edge = " - ".join(quoted(body[0].cells[i]) for i in columns)
    changes = {"columns": (tail + 1, head + 1)}
    return Offer(f"--columns {tail + 1},{head + 1}", changes, f"for {edge}")


def _doubt(
    text: Text, body: list[Row], cause: str, other: Sequence[int], usual: Sequence[int] = (0, 1)
) -> InputError:
    offers = (offer_columns(body, columns[:2]) for columns in (usual, other))
    return Doubt(text, body[0].line, cause, *offers, advice=SAVE_AS_EDGES)


def _chosen(
    text: Text, given: tuple[str | int, ...], names: list[str], body: list[Row]
) -> tuple[int, int]:
    """Numerals are positions, unless only as names they fit."""
    width = max(len(row.cells) for row in body)
    numerals = all(str(x).isdecimal() and len(str(x)) < 9 for x in given)
    if numerals and all(0 < int(x) <= width for x in given):
        tail, head = (int(x) - 1 for x in given)
        if all(x in names for x in given) and [names.index(str(x)) for x in given] != [tail, head]:
            text.warn(
                None, "--columns is taken as positions, from 1, and not as the header's names"
            )
        return tail, head
    if not all(x in names for x in given):
        cause = (
            f"the columns are numbered 1 to {width}, so {quoted(','.join(map(str, given)))} fails"
        )
        raise text.error(None, cause, "give two positions, or two names with --header yes")
    if any(names.count(str(x)) > 1 for x in given):
        raise text.error(None, "two columns have that name", "give positions, from 1")
    return names.index(str(given[0])), names.index(str(given[1]))
