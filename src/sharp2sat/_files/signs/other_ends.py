"""Two other columns that make a better graph than those which are taken for the ends."""

import operator
from itertools import combinations

from sharp2sat._files.labels import whole
from sharp2sat._files.signs import overlap
from sharp2sat._files.signs.by_columns import (
    FEW_ROWS,
    Column,
    Table,
    flaws,
    has_gaps,
    is_simple_graph,
    loops,
)

_MANY_ROWS = 20  # In so many, an order of the ends is no chance.
_OFTEN = 0.4  # The share of their values that a graph's two columns usually have in common.


def _is_sorted(one: Column, other: Column) -> bool:
    """Whether the rows are edges as programs write them, in more rows than chance explains: in
    the order of their first ends, or each with its smaller end first."""
    if {one.kind, other.kind} != {"integers"} or len(one.cells) < 2 * FEW_ROWS:
        return False
    tails, heads = list(map(int, one.cells)), list(map(int, other.cells))
    return tails == sorted(tails) or all(map(operator.lt, tails, heads))


def check_other_ends(table: Table, chosen: bool) -> None:
    """Two other columns of integers may make the better graph, as after a time or a weight.

    A graph is better if it has fewer loops and repeats, or if its two columns share more values.
    """
    if table.rows < FEW_ROWS - 1:
        return
    usual = (table.tails, table.heads)
    if chosen and flaws(*usual):
        _check_other_names(table)
    integers = [column for column in (*usual, *table.others) if column.kind == "integers"]
    for rival in combinations(integers, 2):
        meeting = overlap(rival[0].values, rival[1].values)
        if rival == usual or not meeting:
            continue
        cause = f"columns {rival[0].place + 1} and {rival[1].place + 1} may hold the edges' ends"
        simple = not flaws(*rival)
        if simple and _has_fewer_flaws(table, rival, meeting, chosen):
            raise table.refusal(cause, rival)
        plausible = meeting >= _OFTEN / 2 or loops(*usual)
        if simple and plausible and _is_sorted(*rival) and not _is_in_order(table):
            raise table.refusal(cause, rival)
        if is_simple_graph(*rival) and _is_tidier(table, rival, meeting):
            raise table.refusal(cause, rival)
        if simple and _enclose_a_relation(table, rival):
            raise table.refusal(cause, rival)
        if loops(*rival) or not _meet_too_seldom(table, meeting):
            continue
        if chosen and simple and len(table.tails.values) == table.rows:  # Ids, or times.
            raise table.refusal(cause, rival)
        if table.rows >= 2 * FEW_ROWS and (simple or meeting >= _OFTEN):
            raise table.refusal(cause, rival)
        if meeting >= _OFTEN / 2 and not chosen:
            raise table.refusal(cause, rival, usual)


def _is_in_order(table: Table) -> bool:
    """Whether the usual columns are sorted too, apart from a loop and a repeat."""
    rows = list(zip(table.tails.cells, table.heads.cells, strict=True))
    edges = [(u, v) for u, v in dict.fromkeys(rows) if u != v]
    if len(edges) < len(rows) - 2:
        return _is_sorted(table.tails, table.heads)
    tails = table.tails._replace(cells=[u for u, _ in edges])
    return _is_sorted(tails, table.heads._replace(cells=[v for _, v in edges]))


def _is_sparse(labels: list[str]) -> bool:
    """Whether most numbers below the largest are no labels."""
    numbers = [whole(label) for label in labels]
    return None in numbers or max(filter(None, numbers), default=0) > 2 * len(labels)


def _enclose_a_relation(table: Table, rival: tuple[Column, Column]) -> bool:
    """As in `head relation tail`: the second column makes loops, and has a range of its own."""
    if rival[0] is not table.tails or table.heads.kind != "integers":
        return False
    if table.rows < 2 * FEW_ROWS or not loops(table.tails, table.heads):
        return False
    first, last, between = (max(map(int, x.values)) for x in (*rival, table.heads))
    return abs(first - last) < abs(between - last) and abs(first - last) < abs(between - first) - 1


def _check_other_names(table: Table) -> None:
    """Two further columns of words may name the members of the groups that the chosen ones name."""
    for rival in combinations((column for column in table.others if column.kind == "words"), 2):
        if overlap(rival[0].values, rival[1].values) and is_simple_graph(*rival):
            cause = (
                f"columns {rival[0].place + 1} and {rival[1].place + 1} may hold the edges' ends"
            )
            raise table.refusal(cause, rival)


def _is_tidier(table: Table, rival: tuple[Column, Column], meeting: float) -> bool:
    """Whether the `rival` has the marks of a program's output and the usual columns lack one: each
    smaller end first, no gap in the labels, no loop and no repeat."""
    usual = (table.tails, table.heads)
    if table.rows <= FEW_ROWS + 1 or {column.kind for column in usual} != {"integers"}:
        return False
    if not _has_smaller_ends_first(*rival) or _only_rises(table, rival[1]):
        return False
    unordered = not any(_has_smaller_ends_first(*ends) for ends in (usual, usual[::-1]))
    if unordered and table.rows >= _MANY_ROWS and meeting >= _OFTEN / 2:
        return True
    if has_gaps(*rival):
        return False
    if not _has_smaller_ends_first(*usual) and flaws(*usual) and meeting >= _OFTEN:
        return True
    return has_gaps(*usual) and meeting > overlap(*table.reading.sides)


def _only_rises(table: Table, column: Column) -> bool:
    """Such a further column is a time or an id, though its numbers are those of vertices."""
    return column in table.others and column.cells == sorted(column.cells, key=int)


def _has_smaller_ends_first(one: Column, other: Column) -> bool:
    return all(int(u) < int(v) for u, v in zip(one.cells, other.cells, strict=True))


def _has_fewer_flaws(
    table: Table, rival: tuple[Column, Column], meeting: float, chosen: bool
) -> bool:
    """The `rival` has no loop or repeat. A file may have a few, but advice must lead to none."""
    if chosen:
        return is_simple_graph(*rival) and not is_simple_graph(table.tails, table.heads)
    if flaws(table.tails, table.heads) < max(2, table.rows / 8):
        return False
    if _only_rises(table, rival[1]):
        return False
    one_hub = len(table.reading.sides[0]) == 1
    return one_hub or meeting >= min(overlap(*table.reading.sides), _OFTEN)


def _meet_too_seldom(table: Table, meeting: float) -> bool:
    """Whether the usual columns share far fewer values than two others, and are not the two sides
    of a bipartite graph: those are numbered without large gaps, or are names that recur."""
    tails, heads = table.tails, table.heads
    recurring = tails.kind == heads.kind == "words" and len(tails.values) < table.rows
    if recurring and not flaws(tails, heads):
        return False
    return overlap(*table.reading.sides) < meeting / 4 and _is_sparse(table.reading.labels)
