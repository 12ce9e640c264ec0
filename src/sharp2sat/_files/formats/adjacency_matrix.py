"""Reads adjacency matrices, with labels above, on the left, on both sides or on neither."""

import re
from array import array
from collections import Counter
from typing import NamedTuple, cast

from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files import table
from sharp2sat._files.choices import Choices
from sharp2sat._files.labels import is_fraction, is_number, is_zero, settle, whole
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.table import Row
from sharp2sat._files.text import Text
from sharp2sat._formula.capacity import excess
from sharp2sat._formula.graphs.columns import header_columns
from sharp2sat._formula.graphs.graph import Graph, labelled

_WORDS = {"": "0", "false": "0", "true": "1"}
_ONE = lazy_pattern(r"1(?:[.,]0*)?(?:[eE]\+?0+)?")
_INFINITY = lazy_pattern(r"9{3,}|10{6,}|2147483647")
_LEAST_INFINITY = 99
_MOST_TITLES = 3


class _Matrix(NamedTuple):
    rows: list[Row]  # Of numbers alone.
    above: list[str]
    left: list[str]
    titles: list[Row]

    @property
    def by_labels(self) -> bool:
        return bool(self.left) and sorted(self.left) == sorted(set(self.above))

    def entries(self) -> list[list[str]]:
        """With the columns in the order of the rows."""
        place = {label: i for i, label in enumerate(self.above)}
        order = [place[x] for x in self.left] if self.by_labels else range(len(self.rows))
        return [[row.cells[i] for i in order] for row in self.rows]


def _numbers(cells: list[str], size: int) -> list[str] | None:
    """A spreadsheet leaves zeros blank."""
    if len(cells) > size:
        return None
    spelled = {cell: _WORDS.get(cell.lower(), cell) for cell in set(cells)}
    numbers = [spelled[cell] for cell in cells] + ["0"] * (size - len(cells))
    return numbers if all(map(is_number, spelled.values())) else None


def _shaped(rows: list[Row], top: bool, side: bool, titles: list[Row]) -> _Matrix | None:
    size, body = len(rows) - top, rows[top:]
    above = rows[0].cells[-size:] if top else []
    if size < 1 or (top and len(rows[0].cells) not in (size, size + side)):
        return None
    if top and len(rows[0].cells) > size and is_number(rows[0].cells[0]):  # No corner is a number.
        return None
    if not (top and side) and any(len(row.cells) != size + side for row in body):
        return None
    numbers = []
    for line, cells in body:
        if (own := _numbers(cells[side:], size)) is None:
            return None
        numbers.append(Row(line, own))
    left = [row.cells[0] for row in body] if side else []
    distinct = all(len(set(labels)) == len(labels) for labels in (above, left))
    return _Matrix(numbers, above, left, titles) if distinct else None


def _readings(text: Text, separator: str, limits: Limits) -> list[_Matrix]:
    rows = [Row(*row) for row in table.rows(text, separator, limits.poll)]
    for skipped in range(min(_MOST_TITLES + 1, len(rows))):
        sides = ((True, True), (False, False), (True, False), (False, True))
        shapes = (_shaped(rows[skipped:], *each, rows[:skipped]) for each in sides)
        if (found := [matrix for matrix in shapes if matrix]) or is_number(rows[skipped].cells[0]):
            return found
    return []


def _fit(matrix: _Matrix) -> Claim:
    entries, size = matrix.entries(), len(matrix.rows)
    if matrix.by_labels and size > 1 and not all(map(is_number, matrix.left)):
        return Claim.SHAPED
    spellings = {cell for row in entries for cell in row}
    binary = all(is_zero(cell) or _ONE.fullmatch(cell) for cell in spellings)
    hollow = all(is_zero(row[i]) for i, row in enumerate(entries))
    symmetric = entries == [list(column) for column in zip(*entries, strict=True)]
    if size < 3:
        plain = size == 2 and matrix.by_labels and hollow and (binary or symmetric)
        return Claim.SHAPED if plain else Claim.NONE
    if header_columns(matrix.above) or any(map(is_fraction, matrix.above)):
        return Claim.NONE
    if matrix.by_labels and size > 3:
        return Claim.SHAPED
    if binary and _may_have_two_sides(matrix):
        return Claim.RIVAL
    if binary or (hollow and symmetric and (size > 3 or matrix.by_labels)) or (hollow and size > 4):
        return Claim.SHAPED
    return Claim.RIVAL if hollow or symmetric or size > 5 else Claim.NONE


def _may_have_two_sides(matrix: _Matrix) -> bool:
    """Whether nothing ties the rows to the columns: no labels, no symmetry, no even diagonal."""
    rows = matrix.entries()
    symmetric = rows == [list(column) for column in zip(*rows, strict=True)]
    diagonal = {is_zero(row[i]) for i, row in enumerate(rows)}
    return not (matrix.above and matrix.left) and not symmetric and len(diagonal) > 1


def _best(text: Text, separator: str, limits: Limits) -> tuple[Claim, _Matrix | None]:
    fits = ((_fit(matrix), matrix) for matrix in _readings(text, separator, limits))
    return max(fits, key=lambda pair: pair[0], default=(Claim.NONE, None))


def claim(sample: Sample) -> Claim:
    rows = sample.rows
    width = max((len(row.cells) for row in rows), default=0)
    if sample.layout.header or not 1 < len(rows) <= width + 1 + _MOST_TITLES:
        return Claim.NONE
    try:
        return _best(sample.text, sample.layout.separator, sample.limits)[0]
    except InputError:
        return Claim.NONE


def read(text: Text, choices: Choices, limits: Limits) -> Graph:
    if not (matrix := _best(text, table.find_layout(text).separator, limits)[1]):
        raise text.error(None, "this is no square matrix of numbers, with or without labels")
    for line, cells in matrix.titles:
        text.skip_title(line, " ".join(cells))
    first, size = matrix.rows[0].line, len(matrix.rows)
    if matrix.above and matrix.left and not matrix.by_labels and not _renamed(matrix):
        stray = min(set(matrix.left) - set(matrix.above))
        cause = f"the row {quoted(stray)} has no column, as in a bipartite graph's matrix"
        raise text.error(first, cause, "save the graph as an edge list")
    if not choices.trusted and (cause := _other_meaning(matrix)):
        raise text.error(first, cause, "save the adjacency matrix, with 0 where there is no edge")
    if choices.on_trial and (_is_any_square(matrix) or _may_have_two_sides(matrix)):
        raise text.error(first, "nothing but its shape makes this table a matrix")
    ends, weights = array("i"), list[str]()
    for u, row in enumerate(matrix.entries(), 1):
        limits.poll()
        zeros = set(filter(is_zero, set(row)))
        ends.extend(end for v, cell in enumerate(row, 1) if cell not in zeros for end in (u, v))
        if choices.needs_edge_weights:
            weights += (cell.replace(",", ".") for cell in row if cell not in zeros)
    if cause := excess(size, len(ends) // 2, ("vertices", "edges")):
        raise text.error(None, cause)
    graph = Graph(range(size), ends)
    if names := matrix.left or matrix.above:
        graph = labelled(settle(names), ends)
    return graph._replace(edge_values={"weight": dict(enumerate(weights))})


def _is_any_square(matrix: _Matrix) -> bool:
    """Whether neither labels, symmetry, a zero diagonal nor entries of 0 and 1 speak for it."""
    rows = matrix.entries()
    if matrix.by_labels or rows == [list(column) for column in zip(*rows, strict=True)]:
        return False
    hollow = all(is_zero(row[i]) for i, row in enumerate(rows))
    return not hollow and not all(is_zero(x) or _ONE.fullmatch(x) for row in rows for x in row)


def _other_meaning(matrix: _Matrix) -> str:
    """Why the entries other than 0 may not be the edges, or nothing."""
    rows = [[whole(cell) for cell in row] for row in matrix.entries()]
    columns, size = [list(column) for column in zip(*rows, strict=True)], len(rows)
    if rows != columns and not matrix.by_labels and size > 3:
        for lines in (rows, columns):
            if all(line.count(0) == size - 2 for line in lines):
                return "this seems to be an incidence matrix, with two entries for each edge"
    if matrix.by_labels and _has_totals(rows):
        return f"{quoted(matrix.left[-1])} seems to hold the totals of the other rows and columns"
    if mark := _mark_of_no_edge(matrix.entries()):
        return f"no pair has the entry 0, and {quoted(mark)} may stand for it"
    if size > 3 and _are_distances(rows):
        return "this seems to be a matrix of distances"
    return ""


def _has_totals(rows: list[list[int | None]]) -> bool:
    if len(rows) <= 3 or not rows[-1][-1] or any(None in row for row in rows):
        return False
    return all(sum(row[:-1]) == row[-1] for row in cast(list[list[int]], rows))


def _mark_of_no_edge(rows: list[list[str]]) -> str:
    """Where no pair has 0, the entry that may stand for it: -1 or a large number for infinity."""
    apart = Counter(x for i, row in enumerate(rows) for j, x in enumerate(row) if i != j)
    if len(apart) < 2 or any(map(is_zero, apart)):
        return ""
    value = {cell: float(cell.replace(",", ".")) for cell in apart}
    ascending = sorted(apart, key=value.__getitem__)
    least, largest = ascending[0], ascending[-1]
    if value[least] == -1 and value[ascending[1]] > 0:
        return least
    recurring = apart[largest] > 2 and value[largest] > 2 * abs(value[ascending[-2]])
    if _INFINITY.fullmatch(largest) or (recurring and value[largest] >= _LEAST_INFINITY):
        return largest
    return ""


def _are_distances(entries: list[list[int | None]]) -> bool:
    """Whether each is one more than the least from a neighbour, which is a vertex at 1. A 0 stands
    for a vertex that is not reached."""
    if any(None in row for row in entries) or not any(2 in row for row in entries):
        return False
    rows = cast(list[list[int]], entries)
    for u, row in enumerate(rows):
        near = [rows[v] for v, distance in enumerate(row) if distance == 1 and v != u]
        for v, distance in enumerate(row):
            if v == u or distance == 1:
                continue
            if distance != min((1 + own[v] for own in near if own[v]), default=0):
                return False
    return True


def _renamed(matrix: _Matrix) -> bool:
    """Whether one side merely numbers the other, or spells it as R does.

    Numbers may also stand for things of another kind. Then the diagonal is like any other entries.
    """

    def plain(labels: list[str]) -> list[str]:
        return [re.sub(r"^[VX](?=\d)|\W", "", label).casefold() for label in labels]

    counters = [[str(i + start) for i in range(len(matrix.left))] for start in (0, 1)]
    above, left = plain(matrix.above), plain(matrix.left)
    if above == left or (above not in counters and left not in counters):
        return above == left
    rows = matrix.entries()
    if all(is_zero(row[i]) for i, row in enumerate(rows)):
        return True
    if all(map(is_number, matrix.above + matrix.left)):  # A cross table of 1 to 3 by 2 to 4.
        return False
    return rows == [list(column) for column in zip(*rows, strict=True)]
