"""Rows that are not all of one kind: several parts, several graphs, or rows of several shapes."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from sharp2sat._base.display import quoted
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files import table
from sharp2sat._files.columns import Arrangement
from sharp2sat._files.labels import form_of, is_counter, is_fraction, is_number
from sharp2sat._files.signs import Reading
from sharp2sat._files.table import Note, Row
from sharp2sat._formula.graphs.columns import header_columns
from sharp2sat._formula.graphs.graph import pairs

_ANOTHER_GRAPH = lazy_pattern(
    r"(?i)\W*(?:graph\d*|g\d+|network|instance|molecule|case|test)\b\W*\w{0,9}\W*"
)
_VERTICES = lazy_pattern(r"(?i)\W*(?:nodes?|vertex|vertices|atoms)\b(?!.*(?:edge|link|arc))[^\d]*")
_BRACKETS = (("(", ")"), ("[", "]"), ("{", "}"))


class Blocks(NamedTuple):
    """The runs of rows between comments, blank lines and repeated headers."""

    edges: Sequence[int]  # Each one's first edge.
    lines: Sequence[int]


def check_widths(reading: Reading, found: Arrangement, uneven: list[Row]) -> None:
    """`uneven` has rows with more or fewer cells than the first. What not every row has must be an
    attribute: the header names it, its place is left empty, or it cannot be a label."""
    rows = [row for row in (*found.body, *uneven) if len(row.cells) > max(found.columns)]
    named = len(found.names) if found.header else 0
    usual = named or min((len(row.cells) for row in rows), default=0)
    wider = [row for row in rows if len(row.cells) > usual]
    if not wider or (not named and _keep_empty_places(reading, found, rows)):
        return
    # Whether the ends are numbers, words or both. An attribute is of another kind.
    kinds = {is_number(row.cells[place]) for row in rows for place in found.columns}
    if len({len(row.cells) for row in rows}) == 1:
        kinds = {False}  # A column that every row has may hold any numbers.
    for line, cells in wider:
        if any(x and is_number(x) in kinds and not is_fraction(x) for x in cells[usual:]):
            cause = f"this row has more columns than {'the header' if named else 'others'}"
            advice = "an edge has two ends, and a label that holds the separator needs quotes"
            raise reading.text.error(line, cause, advice)


def _keep_empty_places(reading: Reading, found: Arrangement, rows: list[Row]) -> bool:
    """As in `a,b,` above `b,c,2`. A spreadsheet pads lists of neighbours so too, but those have a
    row for each vertex."""
    if found.separator == " " or len(reading.sides[0]) == reading.edges > 2:
        return False
    wanted = {row.line for row in rows}
    lines = (line for number, line in reading.text.lines() if number in wanted)
    unquoted = (re.sub(r'"[^"]*"', "", line) for line in lines)
    return len({line.count(found.separator) for line in unquoted}) == 1


def check_hidden_rows(reading: Reading, comments: list[Note], separator: str) -> None:
    """A row whose first label starts with `#` or `%` passes for a comment."""
    for line, comment in comments:
        cells = table.split(comment, separator)
        if not comment[1:2].isalnum() or len(cells) < 2 or not cells[1] or header_columns(cells):
            continue
        if (len(cells) > 2 and separator == " ") or is_number(cells[0][1:]):
            continue
        among_rows = separator != " " and line > reading.first_lines[0]
        if among_rows or cells[1] in reading.vertex or cells[1][0] == comment[0]:
            cause = f"{quoted(comment)} may be a comment or an edge"
            advice = f"put a space after a comment's '{comment[0]}', and quotes around such a label"
            raise reading.text.error(line, cause, advice)


def check_brackets(reading: Reading, found: Arrangement) -> None:
    """A separator inside brackets belongs to some other syntax."""
    for line, cells in found.body:
        for place in found.columns:
            for left, right in _BRACKETS if place + 1 < len(cells) else ():
                opens = cells[place].count(left) > cells[place].count(right)
                if opens and any(x.count(right) > x.count(left) for x in cells[place + 1 :]):
                    cause = f"a separator splits the brackets at {quoted(cells[place])}"
                    raise reading.misfit(line, cause)


def check_sections(reading: Reading, comments: list[Note], blocks: Blocks) -> None:
    if not reading.edges:
        return
    _check_second_header(reading)
    _check_comments(reading, comments, blocks)
    _check_repeated_graphs(reading, blocks)
    _check_vertex_rows(reading, blocks)
    _check_closing_row(reading)


def _edge(reading: Reading, place: int) -> list[str]:
    return [reading.labels[v - 1] for v in reading.ends[2 * place : 2 * place + 2]]


def _check_second_header(reading: Reading) -> None:
    if all(map(str.isdecimal, reading.labels)):
        return
    once = {v for v, degree in Counter(reading.ends).items() if degree == 1}
    for u, v in pairs(reading.ends[2:]):
        if u not in once or v not in once:
            continue
        ends = [reading.labels[u - 1], reading.labels[v - 1]]
        if not ends[0][-1].isdecimal() and header_columns(ends):
            cause = f"{quoted(ends[0])} and {quoted(ends[1])} seem to head another table"
            raise reading.text.error(reading.line_of(ends[0]), cause, "save the edges alone")


def _check_comments(reading: Reading, comments: list[Note], blocks: Blocks) -> None:
    lines = {line for line, _ in comments}
    for line, comment in comments:
        block, words = bisect_left(blocks.lines, line), comment[1:].strip()
        if block == len(blocks.lines):
            continue
        if not words and block and lines.isdisjoint((line - 1, line + 1)):
            raise reading.misfit(line, f"a lone {quoted(comment)} divides the rows into parts")
        if block and _ANOTHER_GRAPH.fullmatch(words):
            raise reading.misfit(line, f"{quoted(comment)} seems to start another graph")
        if block + 1 < len(blocks.lines) and _VERTICES.fullmatch(words):
            tails = reading.ends[2 * blocks.edges[block] : 2 * blocks.edges[block + 1] : 2]
            if set(reading.ends[2 * blocks.edges[block + 1] :]) <= set(tails):
                raise reading.misfit(line, f"{quoted(comment)} heads a list of vertices")
        if block and words in reading.sides[0] and words not in _edge(reading, blocks.edges[block]):
            raise reading.misfit(line, f"{quoted(comment)} seems to be one end of the edges below")


def _check_repeated_graphs(reading: Reading, blocks: Blocks) -> None:
    """No block repeats an edge of its own, yet one has an edge of another."""
    if not 1 < len(blocks.edges) <= reading.edges / 2:
        return
    seen, repeated = set[tuple[int, int]](), None
    for line, (start, stop) in zip(
        blocks.lines, pairwise([*blocks.edges, reading.edges]), strict=True
    ):
        own = set(pairs(reading.ends[2 * start : 2 * stop]))
        if len(own) < stop - start:
            return
        if repeated is None and not seen.isdisjoint(own):
            repeated = line
        seen |= own
    if repeated:
        cause = "another graph seems to start here, since edges from above come again"
        raise reading.text.error(repeated, cause, "save each graph in a file of its own")


def _check_vertex_rows(reading: Reading, blocks: Blocks) -> None:
    """The first rows, or the last, give each vertex a name or a weight. Only the rest are edges."""
    tails, heads = reading.ends[::2], reading.ends[1::2]
    gaps = set(blocks.edges) if len(blocks.edges) <= reading.edges / 2 else set()
    size = _count_vertex_rows(reading, tails, heads, gaps)
    # A row of sizes may stand above them.
    if size := size or _count_vertex_rows(reading, tails[1:], heads[1:], {x - 1 for x in gaps}):
        cause = f"the first {size:,} rows seem to describe vertices, and only the others edges"
        raise reading.misfit(reading.first_lines[0], cause)
    gaps = {reading.edges - gap for gap in gaps}
    if size := _count_vertex_rows(reading, tails[::-1], heads[::-1], gaps):
        cause = f"the last {size:,} rows seem to describe vertices, and only the others edges"
        raise reading.misfit(None, cause)


def _count_vertex_rows(
    reading: Reading, tails: Sequence[int], heads: Sequence[int], gaps: set[int]
) -> int:
    """The leading rows that start with each vertex once, and go on with something else. `gaps` are
    the places of the rows below a blank line or a comment."""
    declared = set[int]()
    for tail in tails:
        if tail in declared:
            break
        declared.add(tail)
    size = len(declared)
    if not 2 < size < len(tails) or not declared.issuperset(chain(tails[size:], heads[size:])):
        return 0
    ids, values = ([reading.labels[v - 1] for v in side[:size]] for side in (tails, heads))
    if declared.issuperset(heads[:size]):  # Small weights show only where one equals its vertex.
        loops = [place for place, (u, v) in enumerate(zip(tails, heads, strict=True)) if u == v]
        by_chance = 0 < len(loops) < size / 2 and loops[-1] < size
        return size if by_chance and is_counter(ids) and len(set(values)) < size - 1 else 0
    if set(map(form_of, ids)).isdisjoint(map(form_of, values)):
        return size
    # Edges to further vertices have that shape too, but number those without a gap.
    if size in gaps and (is_counter(ids) or declared.isdisjoint(heads[:size])):
        return 0 if _are_consecutive(reading.labels, 2 * size) else size
    varied = len(set(values)) > 2 and declared.isdisjoint(heads[:size])
    if varied and is_counter(ids) and not _are_consecutive(reading.labels, len(reading.labels)):
        return size
    return 0


def _are_consecutive(labels: list[str], size: int) -> bool:
    numbers = [int(label) for label in labels if label.isdecimal() and len(label) < 19]
    return len(numbers) == size and max(numbers) - min(numbers) < size


def _check_closing_row(reading: Reading) -> None:
    tail, head = _edge(reading, reading.edges - 1)
    if reading.edges < 2 or tail != head or tail.lower() not in ("0", "end", "eof"):
        return
    loops = [u for u, v in pairs(reading.ends) if u == v]
    # A single loop on a vertex that has edges is dropped, and so comes to the same.
    if len(loops) == 1 and reading.degrees[tail] > 2:
        return
    if set(loops) == {reading.ends[-1]}:
        raise reading.text.error(
            None, f"the last row, '{tail} {head}', may mark the end", "remove it"
        )
