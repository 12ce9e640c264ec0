"""Rows of two numbers that are no edges, since they count vertices, edges or the rows below."""

from collections import Counter
from itertools import pairwise

from sharp2sat._files.labels import is_number, whole
from sharp2sat._files.signs import Reading
from sharp2sat._files.table import Row
from sharp2sat._formula.graphs.graph import pairs

_FEW_ROWS = 3  # In fewer, a pattern may be chance.
_MOST_FURTHER = 3  # Rows of queries below the edges, or vertices on no edge above the largest.


def check_sizes(reading: Reading, body: list[Row], first_in_doubt: bool) -> None:
    """The first row is in doubt unless it stands below a header or a size."""
    if reading.edges <= _FEW_ROWS:
        return
    ends = []
    if all(map(str.isdecimal, reading.labels)) and max(map(len, reading.labels)) < 19:
        number = [0, *map(int, reading.labels)]
        ends = list(map(number.__getitem__, reading.ends))
        # Every row has its larger end first, and then many would pass for a size by chance.
        if all(u > v for u, v in pairs(ends)):
            return
    if all(len(row.cells) == 2 for row in body):
        _check_counted_runs(reading)
    if not ends:
        return
    if first_in_doubt and (cause := _first_row_as_size(ends, body)):
        raise reading.misfit(body[0].line, cause)
    if _ends_with_its_size(ends):
        raise reading.misfit(None, "the last row may give the numbers of vertices and edges")
    if _ends_with_its_corner(ends):
        raise reading.misfit(None, "the last row may give the size of a matrix, with empty rows")


def _check_counted_runs(reading: Reading) -> None:
    """A row `vertex degree` may stand above so many rows `neighbour weight`."""
    place, listed = 0, set[int]()
    while place < reading.edges:
        vertex, degree = reading.ends[2 * place], reading.labels[reading.ends[2 * place + 1] - 1]
        if vertex in listed or not degree.isdecimal() or len(degree) > 9:
            return
        listed.add(vertex)
        place += 1 + int(degree)
    if place == reading.edges and len(listed) > _FEW_ROWS and listed == set(reading.ends[::2]):
        cause = "the rows seem to give a vertex with its degree, and then a neighbour each"
        raise reading.misfit(reading.first_lines[0], cause)


def _first_row_as_size(ends: list[int], body: list[Row]) -> str:
    """Why the first row may speak of the others, though not as a plain `n m` does. Or nothing."""
    n, m, rest = ends[0], ends[1], ends[2:]
    rows, largest = len(rest) // 2, max(rest)
    if m == rows and len(body[0].cells) > 2 and n >= largest:
        return "the first row may give the numbers of vertices and edges, and something more"
    if len(body[0].cells) == 3 and (cause := _three_sizes(body[0].cells[2], n, m, rest)):
        return cause
    if n == rows and _ends_follow_a_weight(m, body):
        return "the first row may give the numbers of edges and vertices, above weights and ends"
    if len(body[0].cells) == 2 and _heads_a_tree(n, m, rest):
        return "the first row may give the number of vertices of the tree below, and another figure"
    if n == rows > largest and largest <= m <= 2 * largest:
        return "the first row may give the number of edges, and then that of vertices"
    if _are_several_graphs(ends):
        return "the file seems to hold several graphs, each under its size"
    if rows == n + m and _has_vertex_rows(n, m, rest):
        return "the first row seems to announce a row for each vertex, and then the edges"
    if max(n, m) < largest:
        return ""
    spare = 1 if min(rest) == 0 else 0  # Sizes are one above the labels that count from 0.
    lasts = max(rest[::2]), max(rest[1::2])
    if lasts in ((n, m), (n - spare, m - spare)) and any(u == v for u, v in pairs(rest)):
        return "the first row may give the sizes of two sides that are each numbered on their own"
    if _stands_out(n, m, rest, body) and not _changes_nothing(n, m, rest):
        return "the first row stands out, and may give sizes that the other rows contradict"
    return ""


def _three_sizes(third: str, n: int, m: int, rest: list[int]) -> str:
    rows, largest = len(rest) // 2, max(rest)
    two_sides = 0 <= n - max(rest[::2]) <= 1 and 0 <= m - max(rest[1::2]) <= 1
    # A weight of one digit is the number of rows now and then.
    if third == str(rows) and two_sides and (len(third) > 1 or any(u == v for u, v in pairs(rest))):
        return "the first row may give the sizes of two sides, and the number of edges"
    if third == str(rows - m) and 0 <= n - largest <= 1 and n - 1 <= m < rows - 1:
        return "the first row may give the numbers of vertices, of edges and of further rows"
    return ""


def _ends_follow_a_weight(vertices: int, body: list[Row]) -> bool:
    """Whether the second and third columns could be the ends among about so many vertices."""
    cells = [cell for row in body[1:] for cell in row.cells[1:3]]
    numbers = [whole(cell) for cell in cells]
    if len(cells) < 2 * len(body[1:]) or None in numbers:
        return False
    return 0 <= vertices - max(filter(None, numbers), default=0) <= _MOST_FURTHER


def _heads_a_tree(n: int, k: int, rest: list[int]) -> bool:
    """Whether n - 1 edges connect n vertices, above k further rows or none, as contests have it."""
    if n <= _FEW_ROWS + 1 or len(rest) // 2 - (n - 1) not in (0, k):
        return False
    tree = rest[: 2 * (n - 1)]
    first = min(tree)
    if first > 1 or max(rest) != first + n - 1 or not _is_a_forest(tree):
        return False
    # The first row may also close a path to a cycle, or make it longer.
    return max(Counter([n, k, *rest]).values()) > 2


def _is_a_forest(ends: list[int]) -> bool:
    above = {v: v for v in ends}

    def root(v: int) -> int:
        while above[v] != v:
            above[v] = above[above[v]]
            v = above[v]
        return v

    for u, v in pairs(ends):
        if root(u) == root(v):
            return False
        above[root(u)] = root(v)
    return True


def _stands_out(n: int, m: int, rest: list[int], body: list[Row]) -> bool:
    """By its shape, by numbers that no other row reaches, or by breaking the order of the rows."""
    first, widths = body[0].cells, {len(row.cells) for row in body[1:]}
    if len(widths) == 1 and len(first) not in widths and not all(map(is_number, first)):
        return True
    rows, largest = len(rest) // 2, max(rest)
    dense = 3 * len(set(rest)) > 2 * largest
    if not dense or n < largest:
        return False
    if m >= largest and (n == m or max(n, m) > largest + 1):
        return True
    if largest - 1 <= m < rows <= m + _MOST_FURTHER:
        return _ascend(rest[: 2 * m : 2])
    # A size may have a flag beside it, such as 0 for an undirected graph.
    unmet = n > largest or m not in rest
    return unmet and m <= 1 and n <= largest + _MOST_FURTHER and _ascend(rest[::2])


def _changes_nothing(n: int, m: int, rest: list[int]) -> bool:
    """Whether `n n` gives the same graph as a loop, which is dropped, and as the size of a matrix.

    As a number of edges it would leave some rows over, and a few may be queries.
    """
    leaves_a_few = m < len(rest) // 2 <= m + _MOST_FURTHER
    return n == m and not leaves_a_few and n == max(rest) and set(rest) == set(range(1, n + 1))


def _ascend(tails: list[int]) -> bool:
    """A path's tails ascend as well, but none comes twice, and the path may close in any row."""
    return len(set(tails)) < len(tails) and all(u <= v for u, v in pairwise(tails))


def _has_vertex_rows(n: int, m: int, rest: list[int]) -> bool:
    """Whether n rows count up, or hold other numbers above m edges that may connect n vertices."""
    if n < _FEW_ROWS or not m:
        return False
    numbered = rest[: 2 * n : 2] in (list(range(n)), list(range(1, n + 1)))
    return numbered or (m >= n - 1 and max(rest[2 * n :]) <= n < max(rest[: 2 * n]))


def _are_several_graphs(ends: list[int]) -> bool:
    """Whether the rows fall into runs, each of a row `n m` and m edges among n vertices."""
    start, graphs = 0, 0
    while start < len(ends):
        n, m = ends[start : start + 2]
        own = ends[start + 2 : start + 2 + 2 * m]
        unseen = _MOST_FURTHER if m > n else 1
        if m < 2 or len(own) < 2 * m or not n - unseen <= max(own) <= n:
            return False
        start, graphs = start + 2 + 2 * m, graphs + 1
    return graphs > 1


def _ends_with_its_size(ends: list[int]) -> bool:
    """The last edge of a growing tree is `n m` too, but it has m as an earlier vertex."""
    n, m = ends[-2:]
    if m != len(ends) // 2 - 1:
        return False
    largest = max(ends[:-2])
    return largest <= n <= 2 * largest and (n == m or m > largest + 1 or min(n, m) > largest)


def _ends_with_its_corner(ends: list[int]) -> bool:
    """Whether the only loop is last, on the largest label, and some labels below it are unseen."""
    *rest, n, m = ends
    if n != m or n < max(rest) or any(u == v for u, v in pairs(rest)):
        return False
    labels = set(ends) - {0}
    return len(labels) < n <= 2 * len(labels)
