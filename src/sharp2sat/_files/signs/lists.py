"""Rows that are not a vertex with its neighbours, though they start with a label."""

from itertools import pairwise

from sharp2sat._base.display import quoted
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.labels import form_of, is_number
from sharp2sat._files.signs import Reading
from sharp2sat._files.signs.labels import is_keyword
from sharp2sat._files.table import Row
from sharp2sat._formula.graphs.columns import header_columns

_KEY = lazy_pattern(r"(\s*+)[^\s#%]\S*? ?:(?!\S)")
_MOST_KEYS = 10
_FEW_ROWS = 3  # In fewer, a pattern may be chance.


def check_lists(reading: Reading, rows: list[Row]) -> None:
    if rows:
        _check_vertices(reading, rows)
        _check_indents(reading)
        _check_neighbours(reading, rows)
        _check_patterns(reading, rows)


def _check_vertices(reading: Reading, rows: list[Row]) -> None:
    """A row that no other names may be a size, a heading or a property of the graph."""
    neighbours = reading.sides[1]
    listed = {row.cells[0] for row in rows}
    forms = {form_of(label) for label in listed & neighbours}
    spaced = any(" " in label for label in neighbours)
    for line, (vertex, *own) in rows:
        if vertex in neighbours:
            continue
        unlike = forms == {"number"} and not is_number(vertex) and len(vertex) > 1
        if is_keyword(vertex) or unlike or (" " in vertex and not spaced and own):
            raise reading.misfit(line, f"{quoted(vertex)} seems to be a heading, and no vertex")
    line, first = rows[0]
    sizes = [str(len(rows) - 1), str(len({*listed, *neighbours}) - 1)]
    below = {cell for row in rows[1:] for cell in row.cells}
    if first[0] in sizes and first[0] not in below and len(first) <= 2:
        raise reading.misfit(line, f"{quoted(first[0])} may be a vertex, or the number of vertices")
    if len(rows) > _FEW_ROWS and below.isdisjoint(first) and below <= listed and first[1:]:
        raise reading.misfit(line, "the first row seems to be a header")
    for previous, row in pairwise(rows):
        if row.cells[0] == first[0] and row.line > previous.line + 1:
            raise reading.misfit(row.line, "another graph seems to start here")
    if header_columns(sorted(listed - neighbours)[:_MOST_KEYS]):
        raise reading.misfit(line, "the rows seem to be the fields of records")


def _check_indents(reading: Reading) -> None:
    """Labels that are set flush right have their colons in one column. Nested keys have not."""
    keys = ((number, _KEY.match(line)) for number, line in reading.text.lines())
    for (_, above), (line, below) in pairwise((number, key) for number, key in keys if key):
        if below.end(1) > above.end(1) and below.end() != above.end():
            raise reading.misfit(line, "this row is indented, as in a nested structure")


def _check_neighbours(reading: Reading, rows: list[Row]) -> None:
    """A vertex is named once in a row. Weights and the entries of a matrix repeat."""
    repeating = [row for row in rows if len(set(row.cells[1:])) < len(row.cells) - 1]
    if repeating and not _is_symmetric([row.cells for row in rows]):
        raise reading.misfit(repeating[0].line, "this row names a neighbour twice")
    listed = [row.cells[0] for row in rows]
    if not any(map(is_number, listed)) and not reading.sides[1].isdisjoint(listed):
        for line, cells in rows:
            if numbers := list(filter(is_number, cells)):
                raise reading.misfit(line, f"{quoted(numbers[0])} is a number among words")


def _is_symmetric(lists: list[list[str]]) -> bool:
    arcs = {(u, v) for u, *neighbours in lists for v in neighbours}
    return bool(arcs) and all((v, u) in arcs for u, v in arcs)


def _check_patterns(reading: Reading, rows: list[Row]) -> None:
    """Lists that have each edge from both ends explain themselves. Others may hold more than
    neighbours, or less."""
    lists = [row.cells for row in rows]
    if len(lists) < _FEW_ROWS or _is_symmetric(lists):
        return
    listed, last = ({cells[i] for cells in lists} for i in (0, -1))
    closed_by_a_mark = len(last) == 1 and last.isdisjoint(listed) and all(map(is_number, last))
    if all(cells[0] == str(len(cells) - 1) for cells in lists[1:]):
        cause = "each row seems to start with its own length"
    elif all(cells[1:2] == [str(len(cells) - 2)] for cells in lists[1:]):
        cause = "each row seems to have its number of neighbours in the second place"
    elif len(lists) > _FEW_ROWS and _is_symmetric([[cells[0], *cells[2:]] for cells in lists]):
        cause = "each row seems to have an attribute before its neighbours"
    elif closed_by_a_mark and len(reading.sides[1]) > 1:
        cause = f"each row ends with {quoted(lists[0][-1])}, which seems to be no vertex"
    elif all(len(cells) % 2 for cells in lists) and _alternate_with_weights(lists):
        cause = "each neighbour seems to be followed by a weight"
    elif any(_is_symmetric([[str(u), *x] for u, x in enumerate(lists, first)]) for first in (0, 1)):
        cause = "each row seems to list the neighbours of the vertex of its number"
    elif {len(cells) for cells in lists} == {3} and _are_named_edges(reading, lists):
        cause = "each row may be a vertex with two neighbours, or an edge with its name"
    else:
        return
    raise reading.misfit(rows[0].line, cause)


def _alternate_with_weights(lists: list[list[str]]) -> bool:
    if _is_symmetric([[vertex, *rest[::2]] for vertex, *rest in lists]):
        return True
    # An even number of cells in every one of many rows is no chance.
    return len(lists) >= 2 * _FEW_ROWS and len({len(cells) for cells in lists}) > 2


def _are_named_edges(reading: Reading, lists: list[list[str]]) -> bool:
    tails, heads = reading.sides
    lefts, rights = ({cells[i] for cells in lists} for i in (1, 2))
    looped = any(vertex in own for vertex, *own in lists)
    return not lefts.isdisjoint(rights) and (tails != heads or looped)
