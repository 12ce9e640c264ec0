"""Tables with a row for each vertex, which gives its neighbours, class, parent or place."""

import re
from itertools import pairwise

from sharp2sat._base.display import quoted
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.labels import is_counter
from sharp2sat._files.signs.by_columns import FEW_ROWS, Table, flaws, has_gaps, loops

_OF_A_VERTEX = lazy_pattern(
    r"(?i)(?:in|out)?[ _-]?degree|colou?r|community|class|group|cluster|partition|name|label|weight"
)
_MEASURE = lazy_pattern(r"(?i)weight|cost|length|distance|score|capacity")
_AXES = ({"x", "y"}, {"lat", "lon"}, {"lat", "lng"}, {"latitude", "longitude"})


def check_lists_of_neighbours(table: Table) -> None:
    _check_padded_lists(table)
    if _are_integers(table):
        _check_row_numbers(table)


def check_properties(table: Table, chosen: bool) -> None:
    _check_vertex_table(table)
    if _are_integers(table):
        _check_parents(table)
        _check_coordinates(table, chosen)


def _are_integers(table: Table) -> bool:
    return table.tails.kind == table.heads.kind == "integers"


def _check_padded_lists(table: Table) -> None:
    """Each vertex has a row with its neighbours, filled up with one mark such as 0."""
    lists = {cells[0]: cells[1:] for _, cells in table.found.body}
    arcs = {(u, v) for u, own in lists.items() for v in own if v in lists and v != u}
    if not FEW_ROWS <= len(lists) == table.rows < len(arcs):
        return
    marks = {cell for own in lists.values() for cell in own}.difference(lists)
    mutual = sum(1 for u, v in arcs if (v, u) in arcs)
    if len(marks) <= 1 and mutual == len(arcs):
        raise table.refusal("each row seems to hold a vertex and all its neighbours")
    # About two in three nearest neighbours are mutual, and few attributes are by chance.
    all_distinct = len(arcs) == sum(map(len, lists.values()))
    if all_distinct and table.rows >= 2 * FEW_ROWS and 2 * mutual >= len(arcs):
        raise table.refusal("each row seems to hold a vertex and its nearest neighbours")


def _check_row_numbers(table: Table) -> None:
    """Row i may list the neighbours of vertex i, which shows if each edge is there twice."""
    body = table.found.body
    if table.rows < FEW_ROWS or table.rows < table.reading.edges:
        return
    for first in (0, 1):
        arcs = {(str(u), v) for u, row in enumerate(body, first) for v in row.cells}
        if len(arcs) == table.rows * table.width and all(
            u != v and (v, u) in arcs for u, v in arcs
        ):
            raise table.refusal("each row seems to list the neighbours of the vertex of its number")


def _check_vertex_table(table: Table) -> None:
    """Each vertex has one row, with its colour or class."""
    tails, heads, names = table.tails, table.heads, table.found.names
    if len(table.reading.sides[0]) < table.reading.edges:
        return
    if len(names) > heads.place and _OF_A_VERTEX.fullmatch(names[heads.place]):
        raise table.refusal(f"the column {quoted(names[heads.place])} holds no vertices")
    if _are_numbered_classes(table):
        raise table.refusal("the rows seem to give each vertex the number of its class")
    bits = re.compile(f"[01]{{{table.rows}}}")
    tails_are_bits, heads_are_bits = (all(map(bits.fullmatch, x.cells)) for x in (tails, heads))
    if table.rows >= FEW_ROWS and heads_are_bits and not tails_are_bits:
        raise table.refusal("the second column seems to hold the rows of a matrix")
    looped = loops(tails, heads)
    two_classes = len(table.reading.sides[1]) == 2 and table.rows > FEW_ROWS
    if two_classes and is_counter(tails.cells) and (looped or heads.kind == "words"):
        raise table.refusal("the rows seem to give each vertex one of two classes")
    one_class = len(table.reading.sides[1]) == 1 and len(table.others) > 1
    if one_class and looped and is_counter(tails.cells):
        raise table.refusal("the rows seem to describe vertices, which all have one class")
    never_meet = len(table.reading.labels) == 2 * table.reading.edges
    if never_meet and not names and len(table.others) > 1 and table.rows >= FEW_ROWS:
        raise table.refusal("no two rows meet, so each may give the children of a further vertex")


def _are_numbered_classes(table: Table) -> bool:
    """Whether all rows lead to the first few numbers. In a tree each leads to a smaller one."""
    if not _are_integers(table) or not is_counter(table.tails.cells):
        return False
    classes = table.reading.sides[1]
    if not 1 < len(classes) <= table.rows / FEW_ROWS or not is_counter(sorted(classes)):
        return False
    rows = zip(table.tails.cells[1:], table.heads.cells[1:], strict=True)
    return any(int(vertex) <= int(own) for vertex, own in rows)


def _check_parents(table: Table) -> None:
    """A row may give the next vertex's parent and a weight, and leave that vertex unnamed."""
    names = table.found.names
    if len(names) == 2 and _MEASURE.fullmatch(names[table.heads.place]):
        raise table.refusal(f"the column {quoted(names[table.heads.place])} holds no vertices")
    parents, weights = list(map(int, table.tails.cells)), list(map(int, table.heads.cells))
    descents = sum(1 for one, following in pairwise(parents) if following < one)
    if table.rows < 2 * FEW_ROWS or table.others or descents < table.rows / 4:
        return
    are_earlier = all(parent <= row for row, parent in enumerate(parents, 1))
    # So they are too where the vertices are numbered as they first appear.
    appear_in_order = all(weight <= 2 * row for row, weight in enumerate(weights, 1))
    if are_earlier and not appear_in_order and flaws(table.tails, table.heads) > 1:
        raise table.refusal("each row seems to give the parent of a vertex, and a weight")


def _check_coordinates(table: Table, chosen: bool) -> None:
    """Points make a graph in which few edges meet. A file may hold such a graph, so that counts
    only under the names of two axes, or against columns that are about to be offered."""
    names = [name.lower() for name in table.found.names]
    ends = {names[place] for place in table.found.columns if place < len(names)}
    if not chosen and ends not in _AXES:
        return
    falls_apart = len(table.tails.values | table.heads.values) > table.rows + 1
    scattered = table.rows >= FEW_ROWS and falls_apart and has_gaps(table.tails, table.heads)
    one_axis = any(axes.issubset(names) and len(axes & ends) == 1 for axes in _AXES)
    if scattered or one_axis:
        raise table.refusal("the rows seem to hold the coordinates of points")
