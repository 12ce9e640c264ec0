"""Columns that are not what an edge list has: two of ends, and beside them only attributes."""

import string
from collections import Counter

from sharp2sat._base.display import quoted
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.columns import Arrangement
from sharp2sat._files.labels import is_counter, is_number
from sharp2sat._files.signs import Reading, overlap
from sharp2sat._files.signs.by_columns import FEW_ROWS, Column, Table, flaws, loops
from sharp2sat._files.signs.labels import is_keyword
from sharp2sat._files.signs.other_ends import check_other_ends
from sharp2sat._files.signs.vertex_rows import check_lists_of_neighbours, check_properties
from sharp2sat._formula.graphs.graph import pairs

_OF_AN_EDGE = lazy_pattern(r"(?i)(?:edge|bond|arc)(?:[ _]?id)?")
# If so many rows should repeat a number and none does, chance explains it once in a thousand.
_EXPECTED_REPEATS = 7


def check_columns(reading: Reading, found: Arrangement, chosen: bool, vouched: bool) -> None:
    """Columns are `chosen` on trial, before they are offered: others may do as well, but not
    better. If the file's name has `vouched` for it, its rows are no lists of neighbours."""
    found = found._replace(body=[row for row in found.body if len(row.cells) > max(found.columns)])
    if not found.body:
        return
    table = Table(reading, found)
    _check_lengths(table)
    if not vouched:
        check_lists_of_neighbours(table)
    _check_further_labels(table)
    _check_tags(table)
    _check_names(table)
    check_other_ends(table, chosen)
    _check_loops(table, chosen)
    check_properties(table, chosen)
    if not vouched:
        _check_incidences(table)
    if {table.tails.kind, table.heads.kind} == {"integers"}:
        _check_points(table)
    _check_rows_of_vertices(table)


def _check_lengths(table: Table) -> None:
    body = table.found.body
    if table.rows <= 2 and table.width > FEW_ROWS and not table.found.names:
        raise table.refusal(f"a row has {table.width:,} cells, and is hardly one edge")
    counted = all(cells[0] == str(len(cells) - 1) for _, cells in body)
    if counted and table.width > 2 and len({cells[1] for _, cells in body}) < table.rows:
        raise table.refusal("each row seems to start with its own length")


def _check_further_labels(table: Table) -> None:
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


def _check_tags(table: Table) -> None:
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


def _check_names(table: Table) -> None:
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


def _check_loops(table: Table, chosen: bool) -> None:
    if chosen and loops(table.tails, table.heads) > max(1, table.rows / 8):
        raise table.refusal("these columns make many loops, so they are hardly the two ends")
    if table.others and loops(table.tails, table.heads) == table.reading.edges > 1:
        raise table.refusal("the first two columns are equal, so they are not the two ends")


def _check_incidences(table: Table) -> None:
    """Each edge may have two rows, with its id and one end in each."""
    ids, ends = table.tails.cells[: table.rows // 2 * 2], table.heads.cells
    numbers = [label.lstrip(string.ascii_letters) for label in ids[::2]]
    if len(numbers) < FEW_ROWS or ids[::2] != ids[1::2] or not is_counter(numbers):
        return
    if not loops(table.tails, table.heads) and _lists_two_neighbours(table):
        return
    edges = {frozenset(ends[row : row + 2]) for row in range(0, len(ids), 2)}
    if len(edges) == len(numbers):
        raise table.refusal("each two rows seem to give the number of an edge, and its two ends")


def _lists_two_neighbours(table: Table) -> bool:
    """Whether the first column may as well hold vertices: the second has about the same ones."""
    tails, heads = table.reading.sides
    return 4 * len(tails & heads) >= 3 * len(tails)


def _check_points(table: Table) -> None:
    """Each end may take two columns, as a lattice's coordinates do."""
    if len(table.others) < 2 or not flaws(table.tails, table.heads):
        return
    columns = (table.tails, table.heads), table.others[:2]
    starts, stops = (
        {f"{x} {y}" for x, y in zip(a.cells, b.cells, strict=True)} for a, b in columns
    )
    if overlap(starts, stops) >= 1 / 3:
        raise table.refusal("each row seems to hold two points, each of two coordinates")


def _check_rows_of_vertices(table: Table) -> None:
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
    if table.rows < FEW_ROWS - 1 or any(len(column.values) == 1 for column in table.others):
        return
    ascending = all(row == sorted(set(row)) for row in rows) and table.rows >= FEW_ROWS
    highest = max(map(max, rows))
    if highest <= 2 * largest + table.width and _are_several_edges(columns):
        raise table.refusal(cause)
    if highest <= largest + len(table.others) and (ascending or _avoid_repeats(columns, rows)):
        raise table.refusal(cause)


def _avoid_repeats(columns: list[Column], rows: list[list[int]]) -> bool:
    """An attribute in the range of the labels equals one of its ends now and then."""
    if any(len(set(row)) < len(row) for row in rows):
        return False
    expected = 0.0
    for place, column in enumerate(columns[2:], 2):
        frequency = Counter(map(int, column.cells))
        expected += sum(frequency[x] for row in rows for x in row[:place]) / len(rows)
    return expected >= _EXPECTED_REPEATS


def _are_several_edges(columns: list[Column]) -> bool:
    """Whether the cells, taken in twos, are distinct edges among the same vertices. An edge may run
    on into the next row, but three cells a row would pass too often by chance."""
    in_place = sorted(columns, key=lambda column: column.place)
    rows = [list(map(int, row)) for row in zip(*(x.cells for x in in_place), strict=True)]
    cells = [cell for row in rows for cell in row]
    if len(rows[0]) < 4 or len(cells) % 2:
        return False
    edges = list(map(frozenset, pairs(cells)))
    firsts, later = (
        {str(x) for row in rows for x in row[part]} for part in (slice(2), slice(2, None))
    )
    simple = len(set(edges)) == len(edges) and all(len(edge) == 2 for edge in edges)
    return simple and overlap(firsts, later) >= 1 / 3
