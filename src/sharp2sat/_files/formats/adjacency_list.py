"""Reads adjacency lists: on each line a vertex, and then its neighbours."""

import itertools
from collections.abc import Iterator

from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files import table
from sharp2sat._files.choices import Choices
from sharp2sat._files.formats import Collection
from sharp2sat._files.labels import is_number
from sharp2sat._files.lists import graph_of, reading_of
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.signs.lists import check_lists
from sharp2sat._files.signs.sides import check_sides
from sharp2sat._files.table import Row
from sharp2sat._files.text import Text

_COLON = lazy_pattern(r"([^:{\[\"']{1,999}?) ?:(?:\s+|$)(.*)")
_NETWORKX = lazy_pattern(rb"#.*\n# GMT ")


def _has_colons(lines: list[str]) -> bool:
    """As in 'a: b c' or 'Vertex a: b c', and not in 'a b colour: red'."""
    if not lines or not all(map(_COLON.fullmatch, lines)):
        return False
    names, lists = zip(*(line.split(":", 1) for line in lines), strict=True)
    words = [name.split() for name in names]
    headed = len(set(names)) > 2 and {(len(own), own[0]) for own in words} == {(2, words[0][0])}
    return headed or any(len(own) == 1 for own in words) or names[-1] in "".join(lists)


def _lists(text: Text, limits: Limits) -> Iterator[Row]:
    if b"\xc2\xa0" in text.data and table.find_layout(text).separator == " ":
        text = text._replace(data=text.data.replace(b"\xc2\xa0", b" "))  # No-break spaces.
    sample = Sample(text, None, limits)
    if not _has_colons(sample.lines):
        for number, cells in table.rows(text, sample.layout.separator, limits.poll):
            yield Row(number, cells[:1] + [cell for cell in cells[1:] if cell])
        return
    commas = any("," in line for line in sample.lines)
    for number, line in text.lines(limits.poll):
        if match := _COLON.fullmatch(line := line.strip()):
            cells = table.split(match[2].strip("[]{}"), "," if commas else " ")
            yield Row(number, [match[1], *filter(None, cells)])
        elif line and line[0] not in "#%":
            raise text.error(number, "this line has no colon after its vertex, as the others have")


def claim(sample: Sample) -> Claim:
    text, rows = sample.text, [row.cells for row in sample.rows]
    if sample.hint == "adjlist" or _NETWORKX.match(text.data) or _has_colons(sample.lines):
        return Claim.STATED
    if sample.layout.header or not all(row[0] for row in rows):
        return Claim.NONE
    if len({row[0] for row in rows}) < len(rows):
        return Claim.NONE
    further = {cell for row in rows for cell in row[2:]}
    numbered = all(row[0].isdecimal() for row in rows)
    labels = any(cell.isdecimal() if numbered else not is_number(cell) for cell in further)
    if not labels and all(len(row) > 1 for row in rows):
        return Claim.NONE
    lists: dict[str, list[str]] = {}
    try:
        for _, (vertex, *neighbours) in _lists(text, sample.limits):
            if lists.setdefault(vertex, neighbours) is not neighbours:
                return Claim.NONE
    except InputError:
        return Claim.NONE
    return _fit(lists)


def _fit(lists: dict[str, list[str]]) -> Claim:
    arcs = {(u, v) for u, neighbours in lists.items() for v in neighbours}
    (first, own), widths = next(iter(lists.items())), list(map(len, lists.values()))
    simple = len(arcs) == sum(widths) and all(u != v for u, v in arcs)
    if arcs and all(v in lists for _, v in arcs):
        if 0 in widths:  # At the top, lone numbers may give the size of an edge list.
            return Claim.SHAPED if 0 in widths[2:] or own or not first.isdecimal() else Claim.RIVAL
        if simple and all((v, u) in arcs for u, v in arcs):
            return Claim.SHAPED
        return Claim.RIVAL if simple or len(set(widths[1:])) > 1 else Claim.NONE
    # A title or a line of sizes may be the only row of its width, and is no reason for doubt.
    alike = len({is_number(cell) for cell in (first, *own)}) == 1 and first not in own
    compared = widths if alike and any(v in lists for v in own) else widths[1:]
    return Claim.RIVAL if len(set(compared)) > 1 and max(widths) > 1 else Claim.NONE


def read(text: Text, choices: Choices, limits: Limits) -> Collection:
    rows = list(_lists(text, limits))
    for (number, cells), (_, following) in itertools.pairwise(rows):
        if len(cells) == 2 and cells[1].isdecimal() and "".join(following[1:2]).startswith("{"):
            cause = "this is NetworkX's adjacency list of several lines a vertex"
            raise text.error(number, cause, "save the graph with write_adjlist")
    signed, graphs = bool(_NETWORKX.match(text.data)), []
    for own in _by_graph(rows):
        reading = reading_of(text, own)
        if not choices.trusted and not signed:
            check_lists(reading, own)
            check_sides(reading, [], [])
        graphs.append((own[0].line if own else None, graph_of(reading, choices, "adjlist", signed)))
    return iter(graphs)


def _by_graph(rows: list[Row]) -> list[list[Row]]:
    """As the House of Graphs has it, a gap and the first vertex again start another graph, if each
    graph has one row for each of its vertices."""
    graphs = [rows[:1]]
    for previous, row in itertools.pairwise(rows):
        if row.line > previous.line + 1 and row.cells[0] == rows[0].cells[0]:
            graphs.append([])
        graphs[-1].append(row)
    for own in graphs:
        if len({cell for row in own for cell in row.cells}) != len(own):
            return [rows]
    return graphs
