"""Columns that say of some rows that they are no edges."""

import re

from sharp2sat._base.display import quoted
from sharp2sat._files.columns import Arrangement
from sharp2sat._files.labels import is_number, is_zero
from sharp2sat._files.signs import Reading
from sharp2sat._formula.graphs.graph import pairs

_FLAG = re.compile(r"(?i)(?:is|has)[ _]?(?:edge|link)|(?:is[ _]?)?(?:linked|connected|adjacent)")
_ABSENT = ("false", "no", "f", "n")
_REMOVED = ("-", "-1", "remove", "removed", "del", "delete", "deleted", "down")


def check_flags(reading: Reading, found: Arrangement) -> None:
    tail, head = found.columns
    rows = [row for _, row in found.body if len(row) > max(tail, head) and row[tail] != row[head]]
    edges = [(row[tail], row[head]) for row in rows]
    for place in range(min(map(len, rows), default=0)):
        if place in found.columns:
            continue
        cells = [row[place] for row in rows]
        absent = list(filter(_says_absent, cells))
        if absent and any(map(_FLAG.fullmatch, found.names[place : place + 1])):
            cause = f"{quoted(absent[0])} may say that a row is no edge"
        elif len(rows) / 3 <= len(absent) < len(rows) and _has_all_pairs(reading):
            cause = f"every pair has a row, so {quoted(absent[0])} may say that it is no edge"
        elif _removes_edges(edges, cells):
            cause = f"column {place + 1} seems to remove edges that earlier rows have added"
        else:
            continue
        raise reading.text.error(found.body[0].line, cause, "keep only the rows of the edges")


def _says_absent(cell: str) -> bool:
    return is_zero(cell) if is_number(cell) else cell.lower() in _ABSENT


def _has_all_pairs(reading: Reading) -> bool:
    """As a matrix in long form has: of a triangle, or of all its rows and columns."""
    size, (tails, heads) = len(reading.labels), reading.sides
    triangle = size * (size - 1) // 2
    complete = (triangle, triangle + size, 2 * triangle, len(tails) * len(heads))
    if reading.edges not in complete or min(len(tails), len(heads)) < 3:
        return False
    return len(set(pairs(reading.ends))) == reading.edges


def _removes_edges(edges: list[tuple[str, str]], cells: list[str]) -> bool:
    """In a signed network most rows with -1 have an edge of their own. A removal never has."""
    added, removals = set(), 0
    for edge, cell in zip(edges, cells, strict=True):
        if cell.lower() not in _REMOVED:
            added.add(edge)
        elif edge in added:
            removals += 1
        else:
            return False
    return removals > 0
