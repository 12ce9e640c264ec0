"""Columns that are not what an edge list has: two of ends, and beside them only attributes."""

import operator
import re
import string
from collections import Counter
from itertools import combinations
from typing import NamedTuple

from sharp2sat._base.display import quoted
from sharp2sat._files.columns import Arrangement, offer_columns
from sharp2sat._files.doubts import Doubt
from sharp2sat._files.labels import is_counter, is_number, whole
from sharp2sat._files.signs import SAVE_AS_EDGES, Reading, overlap
from sharp2sat._files.signs.labels import is_keyword
from sharp2sat._formula.graphs.columns import names_an_attribute, names_an_index

_OF_A_VERTEX = re.compile(
    r"(?i)(?:in|out)?[ _-]?degree|colou?r|community|class|group|cluster|partition|name|label|weight"
)
_OF_AN_EDGE = re.compile(r"(?i)(?:edge|bond|arc)(?:[ _]?id)?")
_MOST_COLUMNS = 8  # That are compared with each other.
_FEW_ROWS = 4  # In fewer, columns agree by chance.
_MANY_ROWS = 20  # In so many, an order of the ends is no chance.
_OFTEN = 0.4  # The share of their values that a graph's two columns usually have in common.
# If so many rows should repeat a number and none does, chance explains it once in a thousand.
_EXPECTED_REPEATS = 7


class _Column(NamedTuple):
    place: int
    cells: list[str]
    values: set[str]
    kind: str  # "integers", "numbers" or "words".

    @classmethod
    def of(cls, found: Arrangement, place: int) -> "_Column":
        cells = [row.cells[place] for row in found.body]
        values = set(cells) - {""}
        kind = "numbers" if all(map(is_number, values)) else "words"
        if all(cells) and all(value.isdecimal() and len(value) < 19 for value in values):
            kind = "integers"
        return cls(place, cells, values, kind)


class _Table:
    """The first rows by columns. Those that the header calls attributes are left out."""

    def __init__(self, reading: Reading, found: Arrangement) -> None:
        self.reading, self.found, self.rows = reading, found, len(found.body)
        self.line = found.body[0].line
        self.width = min(len(row.cells) for row in found.body)
        self.tails, self.heads = (_Column.of(found, place) for place in found.columns)
        names = found.names + [None] * self.width
        self.others = [
            _Column.of(found, place)
            for place, name in enumerate(names[: min(self.width, _MOST_COLUMNS)])
            if place not in (*found.columns, found.relation)
            and (name is None or not (names_an_attribute(name) or names_an_index(name)))
        ]

    def refusal(self, cause: str, *readings: tuple[_Column, _Column]) -> Doubt:
        offers = (
            offer_columns(self.found.body, sorted((one.place, other.place)))
            for one, other in readings
        )
        return Doubt(self.reading.text, self.line, cause, *offers, advice=SAVE_AS_EDGES)


def check_columns(reading: Reading, found: Arrangement, chosen: bool, vouched: bool) -> None:
    """Columns are `chosen` on trial, before they are offered: others may do as well, but not
    better. If the file's name has `vouched` for it, its rows are no lists of neighbours."""
    found = found._replace(body=[row for row in found.body if len(row.cells) > max(found.columns)])
    if not found.body:
        return
    table = _Table(reading, found)
    _check_lengths(table)
    if not vouched:
        _check_padded_lists(table)
    _check_further_labels(table)
    _check_tags(table)
    _check_names(table)
    _check_other_ends(table, chosen)
    _check_loops(table)
    _check_vertex_table(table)
    if not vouched:
        _check_incidences(table)
    if {table.tails.kind, table.heads.kind} == {"integers"}:
        _check_points(table)
        if not vouched:
            _check_row_numbers(table)
    _check_rows_of_vertices(table)


def _check_padded_lists(table: _Table) -> None:
    """Each vertex has a row with its neighbours, filled up with one mark such as 0."""
    lists = {cells[0]: cells[1:] for _, cells in table.found.body}
    arcs = {(u, v) for u, own in lists.items() for v in own if v in lists and v != u}
    if not _FEW_ROWS <= len(lists) == table.rows < len(arcs):
        return
    marks = {cell for own in lists.values() for cell in own}.difference(lists)
    if len(marks) <= 1 and all((v, u) in arcs for u, v in arcs):
        raise table.refusal("each row seems to hold a vertex and all its neighbours")


def _check_lengths(table: _Table) -> None:
    body = table.found.body
    if table.rows <= 2 and table.width > _FEW_ROWS and not table.found.names:
        raise table.refusal(f"a row has {table.width:,} cells, and is hardly one edge")
    counted = all(cells[0] == str(len(cells) - 1) for _, cells in body)
    if counted and table.width > 2 and len({cells[1] for _, cells in body}) < table.rows:
        raise table.refusal("each row seems to start with its own length")


def _check_further_labels(table: _Table) -> None:
    """No attribute is spelled like a vertex, unless it names an end of its own edge."""
    tails, heads = table.reading.sides
    for column in table.others:
        words = {value for value in column.values if not is_number(value)}
        shared = words & (tails | heads)
        own = zip(column.cells, table.tails.cells, table.heads.cells, strict=True)
        if not shared or all(cell in ends for cell, *ends in own):
            continue
        cause = f"{quoted(min(shared))} is a vertex, and also stands in column {column.place + 1}"
        if tails.isdisjoint(heads):
            end = table.tails if shared & tails else table.heads
            raise table.refusal(cause, (end, column))
        if 2 * len(shared) >= len(words):
            raise table.refusal(cause)
    kinds = [column.kind for column in (table.tails, table.heads, *table.others)]
    if kinds == ["words", "integers"] * 2 and len(table.others[0].values) > 2:
        cause = "each row seems to hold two names, each with a number"
        raise table.refusal(cause, (table.tails, table.others[0]))
    spaced = table.found.separator == " " and not table.found.names
    texts = [column for column in table.others if column.kind == "words"]
    if spaced and texts and tails.isdisjoint(heads) and table.heads.kind == "words":
        cause = "a row has more than two words, and a label with a space needs quotes"
        if all(column.kind == "words" for column in (table.tails, *table.others[:1])):
            raise table.refusal(cause)


def _check_tags(table: _Table) -> None:
    """A column with one or two words, beside two that have many values, is no end."""
    for tag, end, values in zip(
        (table.tails, table.heads), (table.heads, table.tails), table.reading.sides, strict=True
    ):
        for column in table.others if tag.kind == "words" else ():
            few = len(values) <= 2 or (tag.place == 1 and 2 * len(values) <= len(column.values))
            if not few or column.kind != end.kind or len(column.values) <= len(values):
                continue
            # A relation is no vertex, so it never stands at the other end.
            apart = end.kind == "words" and values.isdisjoint(end.values)
            between = apart and end.place < tag.place < column.place
            if between or all(map(is_keyword, values)) or not column.values.isdisjoint(end.values):
                cause = f"{quoted(tag.cells[0])} seems to be a tag or a relation, and no vertex"
                raise table.refusal(cause, (end, column))


def _check_names(table: _Table) -> None:
    """The header may show that a row holds one end of an edge, or more than two."""
    names = table.found.names
    if len(names) <= max(table.found.columns):
        return
    tail, head = (names[place] for place in table.found.columns)
    if _OF_AN_EDGE.fullmatch(tail) and not _OF_AN_EDGE.fullmatch(head):
        raise table.refusal(f"the column {quoted(tail)} seems to hold edges, and no vertices")
    for column in table.others[:1]:
        following = "".join(names[column.place : column.place + 1])
        if (head, following) in (("i", "j"), ("u", "v")):
            cause = f"the columns {quoted(head)} and {quoted(following)} seem to hold the ends"
            raise table.refusal(cause, (table.heads, column))
    stem = head.rstrip(string.digits)
    series = [name for name in names if name.rstrip(string.digits) == stem]
    if len(series) > 1 and tail not in series:
        raise table.refusal(f"{quoted(series[1])} seems to hold neighbours, as {quoted(head)} does")


def _flaws(one: _Column, other: _Column) -> int:
    """The rows that these two columns would make loops or repeats."""
    return len(one.cells) - len(
        {(u, v) for u, v in zip(one.cells, other.cells, strict=True) if u != v}
    )


def _is_simple_graph(one: _Column, other: _Column) -> bool:
    """Whether they make no loop, and no repeat in either direction."""
    edges = {frozenset(edge) for edge in zip(one.cells, other.cells, strict=True)}
    return len(edges) == len(one.cells) and not _loops(one, other)


def _is_sorted(one: _Column, other: _Column) -> bool:
    """Whether the rows are edges as programs write them, in more rows than chance explains: in
    the order of their first ends, or each with its smaller end first."""
    if {one.kind, other.kind} != {"integers"} or len(one.cells) < 2 * _FEW_ROWS:
        return False
    tails, heads = list(map(int, one.cells)), list(map(int, other.cells))
    return tails == sorted(tails) or all(map(operator.lt, tails, heads))


def _is_sparse(labels: list[str]) -> bool:
    """Whether most numbers below the largest are no labels."""
    numbers = [whole(label) for label in labels]
    return None in numbers or max(filter(None, numbers), default=0) > 2 * len(labels)


def _check_other_ends(table: _Table, chosen: bool) -> None:
    """Two other columns of integers may make the better graph, as after a time or a weight.

    A graph is better if it has fewer loops and repeats, or if its two columns share more values.
    """
    if table.rows < _FEW_ROWS - 1:
        return
    usual = (table.tails, table.heads)
    integers = [column for column in (*usual, *table.others) if column.kind == "integers"]
    for rival in combinations(integers, 2):
        meeting = overlap(rival[0].values, rival[1].values)
        if rival == usual or not meeting:
            continue
        cause = f"columns {rival[0].place + 1} and {rival[1].place + 1} may hold the edges' ends"
        simple = not _flaws(*rival)
        if simple and _has_fewer_flaws(table, rival, meeting, chosen):
            raise table.refusal(cause, rival)
        plausible = meeting >= _OFTEN / 2 or _loops(*usual)
        if simple and plausible and _is_sorted(*rival) and not _is_sorted(*usual):
            raise table.refusal(cause, rival)
        if _is_simple_graph(*rival) and _is_tidier(table, rival, meeting):
            raise table.refusal(cause, rival)
        if _loops(*rival) or not _meet_too_seldom(table, meeting):
            continue
        if chosen and simple and len(table.tails.values) == table.rows:  # Ids, or times.
            raise table.refusal(cause, rival)
        if table.rows >= 2 * _FEW_ROWS and (simple or meeting >= _OFTEN):
            raise table.refusal(cause, rival)
        if meeting >= _OFTEN / 2 and not chosen:
            raise table.refusal(cause, rival, usual)


def _is_tidier(table: _Table, rival: tuple[_Column, _Column], meeting: float) -> bool:
    """Whether the `rival` has the marks of a program's output and the usual columns lack one: each
    smaller end first, no gap in the labels, no loop and no repeat."""
    usual = (table.tails, table.heads)
    if table.rows <= _FEW_ROWS + 1 or {column.kind for column in usual} != {"integers"}:
        return False
    if not _has_smaller_ends_first(*rival) or _only_rises(table, rival[1]):
        return False
    unordered = not any(_has_smaller_ends_first(*ends) for ends in (usual, usual[::-1]))
    if unordered and table.rows >= _MANY_ROWS and meeting >= _OFTEN / 2:
        return True
    if _has_gaps(*rival):
        return False
    if not _has_smaller_ends_first(*usual) and _flaws(*usual) and meeting >= _OFTEN:
        return True
    return _has_gaps(*usual) and meeting > overlap(*table.reading.sides)


def _only_rises(table: _Table, column: _Column) -> bool:
    """Such a further column is a time or an id, though its numbers are those of vertices."""
    return column in table.others and column.cells == sorted(column.cells, key=int)


def _has_smaller_ends_first(one: _Column, other: _Column) -> bool:
    return all(int(u) < int(v) for u, v in zip(one.cells, other.cells, strict=True))


def _has_gaps(one: _Column, other: _Column) -> bool:
    numbers = set(map(int, one.values | other.values))
    return min(numbers) > 1 or max(numbers) - min(numbers) >= len(numbers)


def _has_fewer_flaws(
    table: _Table, rival: tuple[_Column, _Column], meeting: float, chosen: bool
) -> bool:
    """The `rival` has no loop or repeat. A file may have a few, but advice must lead to none."""
    if chosen:
        return _is_simple_graph(*rival) and not _is_simple_graph(table.tails, table.heads)
    if _flaws(table.tails, table.heads) < max(2, table.rows / 8):
        return False
    if _only_rises(table, rival[1]):
        return False
    one_hub = len(table.reading.sides[0]) == 1
    return one_hub or meeting >= min(overlap(*table.reading.sides), _OFTEN)


def _meet_too_seldom(table: _Table, meeting: float) -> bool:
    """Whether the usual columns share far fewer values than two others, and are not the two sides
    of a bipartite graph: those are numbered without large gaps, or are names that recur."""
    tails, heads = table.tails, table.heads
    recurring = tails.kind == heads.kind == "words" and len(tails.values) < table.rows
    if recurring and not _flaws(tails, heads):
        return False
    return overlap(*table.reading.sides) < meeting / 4 and _is_sparse(table.reading.labels)


def _loops(one: _Column, other: _Column) -> int:
    return sum(1 for u, v in zip(one.cells, other.cells, strict=True) if u == v)


def _check_loops(table: _Table) -> None:
    if table.others and _loops(table.tails, table.heads) == table.reading.edges > 1:
        raise table.refusal("the first two columns are equal, so they are not the two ends")


def _check_vertex_table(table: _Table) -> None:
    """Each vertex has one row, with its colour or class."""
    tails, heads, names = table.tails, table.heads, table.found.names
    if len(table.reading.sides[0]) < table.reading.edges:
        return
    if len(names) > heads.place and _OF_A_VERTEX.fullmatch(names[heads.place]):
        raise table.refusal(f"the column {quoted(names[heads.place])} holds no vertices")
    bits = re.compile(f"[01]{{{table.rows}}}")
    tails_are_bits, heads_are_bits = (all(map(bits.fullmatch, x.cells)) for x in (tails, heads))
    if table.rows >= _FEW_ROWS and heads_are_bits and not tails_are_bits:
        raise table.refusal("the second column seems to hold the rows of a matrix")
    looped = _loops(tails, heads)
    two_classes = len(table.reading.sides[1]) == 2 and table.rows > _FEW_ROWS
    if two_classes and is_counter(tails.cells) and (looped or heads.kind == "words"):
        raise table.refusal("the rows seem to give each vertex one of two classes")
    one_class = len(table.reading.sides[1]) == 1 and len(table.others) > 1
    if one_class and looped and is_counter(tails.cells):
        raise table.refusal("the rows seem to describe vertices, which all have one class")


def _check_incidences(table: _Table) -> None:
    """Each edge may have two rows, with its id and one end in each."""
    ids, ends = table.tails.cells[: table.rows // 2 * 2], table.heads.cells
    numbers = [label.lstrip(string.ascii_letters) for label in ids[::2]]
    if len(numbers) < _FEW_ROWS or ids[::2] != ids[1::2] or not is_counter(numbers):
        return
    if not _loops(table.tails, table.heads) and _lists_two_neighbours(table):
        return
    edges = {frozenset(ends[row : row + 2]) for row in range(0, len(ids), 2)}
    if len(edges) == len(numbers):
        raise table.refusal("each two rows seem to give the number of an edge, and its two ends")


def _lists_two_neighbours(table: _Table) -> bool:
    """Whether the first column may as well hold vertices: the second has about the same ones."""
    tails, heads = table.reading.sides
    return 4 * len(tails & heads) >= 3 * len(tails)


def _check_row_numbers(table: _Table) -> None:
    """Row i may list the neighbours of vertex i, which shows if each edge is there twice."""
    body = table.found.body
    if table.rows < _FEW_ROWS or table.rows < table.reading.edges:
        return
    for first in (0, 1):
        arcs = {(str(u), v) for u, row in enumerate(body, first) for v in row.cells}
        if len(arcs) == table.rows * table.width and all(
            u != v and (v, u) in arcs for u, v in arcs
        ):
            raise table.refusal("each row seems to list the neighbours of the vertex of its number")


def _check_points(table: _Table) -> None:
    """Each end may take two columns, as a lattice's coordinates do."""
    if len(table.others) < 2 or not _flaws(table.tails, table.heads):
        return
    columns = (table.tails, table.heads), table.others[:2]
    starts, stops = (
        {f"{x} {y}" for x, y in zip(a.cells, b.cells, strict=True)} for a, b in columns
    )
    if overlap(starts, stops) >= 1 / 3:
        raise table.refusal("each row seems to hold two points, each of two coordinates")


def _check_rows_of_vertices(table: _Table) -> None:
    """All cells of a row may be vertices: of a face, a hyperedge, a walk or several edges."""
    columns = [table.tails, table.heads, *table.others]
    if not table.others or any(column.kind == "words" for column in columns):
        return
    cause = f"the rows have {table.width} numbers each, which seem to be no edge and its attributes"
    if table.width >= 5 and table.rows <= table.width and not table.found.names:
        raise table.refusal(cause)
    if any(column.kind != "integers" for column in columns):
        return
    rows = [[int(cell) for cell in row] for row in zip(*(c.cells for c in columns), strict=True)]
    largest = max(max(row[:2]) for row in rows)
    if table.width > 3 and table.rows < 3 and max(map(max, rows)) <= 2 * table.width:
        raise table.refusal(cause)
    if table.rows < _FEW_ROWS - 1 or any(len(column.values) == 1 for column in table.others):
        return
    ascending = all(row == sorted(set(row)) for row in rows) and table.rows >= _FEW_ROWS
    highest = max(map(max, rows))
    if highest <= 2 * largest + table.width and _are_several_edges(rows):
        raise table.refusal(cause)
    if highest <= largest + len(table.others) and (ascending or _avoid_repeats(columns, rows)):
        raise table.refusal(cause)


def _avoid_repeats(columns: list[_Column], rows: list[list[int]]) -> bool:
    """An attribute in the range of the labels equals one of its ends now and then."""
    if any(len(set(row)) < len(row) for row in rows):
        return False
    expected = 0.0
    for place, column in enumerate(columns[2:], 2):
        frequency = Counter(map(int, column.cells))
        expected += sum(frequency[x] for row in rows for x in row[:place]) / len(rows)
    return expected >= _EXPECTED_REPEATS


def _are_several_edges(rows: list[list[int]]) -> bool:
    """Whether the cells, taken in twos, are distinct edges among the same vertices."""
    if len(rows[0]) % 2:
        return False
    edges = [frozenset(row[i : i + 2]) for row in rows for i in range(0, len(row), 2)]
    firsts, later = (
        {str(x) for row in rows for x in row[part]} for part in (slice(2), slice(2, None))
    )
    simple = len(set(edges)) == len(edges) and all(len(edge) == 2 for edge in edges)
    return simple and overlap(firsts, later) >= 1 / 3
