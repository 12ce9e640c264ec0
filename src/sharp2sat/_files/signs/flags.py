"""Columns that say that some rows are no edges of this graph, or that it has further vertices."""

from sharp2sat._base.display import quoted
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.columns import Arrangement
from sharp2sat._files.labels import is_number, is_zero
from sharp2sat._files.signs import Reading
from sharp2sat._files.table import Row
from sharp2sat._formula.graphs.graph import pairs

_FLAG = lazy_pattern(r"(?i)(?:is|has)[ _]?(?:edge|link)|(?:is[ _]?)?(?:linked|connected|adjacent)")
_TRUTH = lazy_pattern(r"(?i)label|y|exists?|present|edge|link|truth|interacts?")  # If 0 or 1.
_GRAPH = lazy_pattern(r"(?i)(?:graph|instance|mol(?:ecule)?)[ _.]?(?:id|idx|index|no|name)?")
_VERTICES = lazy_pattern(r"(?i)nodes?|vertex|vertices")
_PRESENT = ("true", "yes", "t", "y", "1", "1.0")
_ABSENT = ("false", "no", "f", "n")
_REMOVED = ("-", "-1", "remove", "removed", "del", "delete", "deleted", "down")


def telling_columns(found: Arrangement) -> list[int]:
    """Those whose names ask for a look at every row, and not only at the first ones."""
    return [
        place
        for place, name in enumerate(found.names)
        if place not in found.columns
        and any(x.fullmatch(name) for x in (_FLAG, _TRUTH, _GRAPH, _VERTICES))
    ]


def check_named_columns(reading: Reading, found: Arrangement, rows: list[Row]) -> None:
    """`rows` are those of all the edges."""
    for place in telling_columns(found):
        name = found.names[place]
        cells = [(line, row[place]) for line, row in rows if place < len(row)]
        absent = [(line, cell) for line, cell in cells if _says_absent(cell)]
        present = [cell for _, cell in cells if cell.lower() in _PRESENT]
        if _GRAPH.fullmatch(name):
            _check_one_graph(reading, found, rows, place)
        elif _VERTICES.fullmatch(name):
            _check_vertex_list(reading, name, cells)
        elif absent and (_FLAG.fullmatch(name) or len(absent) + len(present) == len(cells)):
            line, cell = absent[0]
            cause = f"{quoted(cell)} under {quoted(name)} may say that a row is no edge"
            raise reading.text.error(line, cause, "keep only the rows of the edges")


def _check_vertex_list(reading: Reading, name: str, cells: list[tuple[int, str]]) -> None:
    """A sheet may list the vertices beside the edges."""
    further = [(line, cell) for line, cell in cells if cell and cell not in reading.vertex]
    if further and {cell for _, cell in cells}.issuperset(reading.labels):
        line, cell = further[0]
        raise reading.misfit(line, f"{quoted(cell)} under {quoted(name)} is on no edge")


def _check_one_graph(reading: Reading, found: Arrangement, rows: list[Row], place: int) -> None:
    """Graphs that share no label are the components of one."""
    graph_of: dict[str, list[str]] = {}
    for line, cells in rows:
        graph = cells[place : place + 1]
        if any(graph_of.setdefault(cells[end], graph) != graph for end in found.columns):
            cause = f"by the column {quoted(found.names[place])}, this row is of another graph"
            raise reading.text.error(line, cause, "save each graph in a file of its own")


def check_flags(reading: Reading, found: Arrangement) -> None:
    tail, head = found.columns
    rows = [row for _, row in found.body if len(row) > max(tail, head) and row[tail] != row[head]]
    edges = [(row[tail], row[head]) for row in rows]
    for place in range(min(map(len, rows), default=0)):
        if place in found.columns:
            continue
        cells = [row[place] for row in rows]
        absent = list(filter(_says_absent, cells))
        if len(rows) / 3 <= len(absent) < len(rows) and _has_all_pairs(reading):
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
