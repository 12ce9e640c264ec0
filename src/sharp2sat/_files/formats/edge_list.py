"""Reads edge lists and CSV files, whose labels are any text."""

import re
from array import array
from collections.abc import Iterator
from itertools import chain, islice

from sharp2sat._base.display import plural, quoted
from sharp2sat._base.limits import Limits
from sharp2sat._files import table
from sharp2sat._files.labels import is_number, settle
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.table import Row
from sharp2sat._files.text import Text
from sharp2sat._formula.capacity import MOST_CLAUSES, excess
from sharp2sat._formula.graphs.graph import Graph, Numbering, labelled

_SNAP_TOTALS = re.compile(r"#\s*nodes:\s*(\d{1,30})\s+edges:\s*(\d{1,30})", re.IGNORECASE)
_SETTLE = "put '#' before a title, or a header row such as 'source,target' above the edges"


def claim(sample: Sample) -> Claim:
    """Only a header row is a claim: a file that no format claims is an edge list."""
    rows = (words for line in sample.lines[:5] if len(words := line.split()) <= 3)
    return Claim.STATED if any(map(table.header_columns, rows)) else Claim.NONE


def read(text: Text, lenient: bool, limits: Limits) -> Graph:
    return _Reader(text, lenient).run(limits)


class _Reader:
    def __init__(self, text: Text, lenient: bool) -> None:
        self.text, self.lenient = text, lenient
        self.layout = table.find_layout(text)
        self.number: Numbering[str] = Numbering()
        self.first_lines = array("q")  # By vertex.
        self.ends = array("i")
        self.widths: dict[int, int] = {}  # The first line of each width.
        self.totals: tuple[int, int, int] | None = None  # SNAP's: line, vertices, edges.
        self.edge_like_comment: Row | None = None

    def run(self, limits: Limits) -> Graph:
        text, header = self.text, self.layout.header
        rows = table.rows(text, self.layout.separator, limits.poll, self._take_comment)
        sample = [Row(*row) for row in islice(rows, table.SAMPLE)]
        above = sample.index(header) if header else _count_titles(sample)
        body = sample[above + bool(header) :]
        if not body:
            raise text.error(sample[0].line if sample else None, "the file holds no edge")
        self._refuse_other_shapes(body)
        self._take_edges(chain(body, rows))
        self._skip_titles(sample[:above])
        if header:
            self._doubt_header(header)
        else:
            self._doubt_first_row(body)
        self._doubt_columns()
        graph = labelled(settle(text, list(self.number), self.first_lines), self.ends)
        self._check_totals(len(graph.labels))
        return graph

    def _take_comment(self, line: int, comment: str) -> None:
        if totals := _SNAP_TOTALS.match(comment):
            self.totals = line, int(totals[1]), int(totals[2])
        elif re.match(r"% bip (?:un|pos|multi)?\w*weighted", comment):
            raise self.text.error(line, "this bipartite graph numbers each of its sides from 1")
        elif not self.edge_like_comment and comment[1:2].isalnum():
            cells = table.split(comment, self.layout.separator)
            is_row = len(cells) == 2 or (len(cells) > 2 and self.layout.separator != " ")
            if is_row and cells[1] and not table.header_columns(cells):
                self.edge_like_comment = Row(line, cells)

    def _refuse_other_shapes(self, body: list[Row]) -> None:
        if self.layout.header:
            return
        line, cells = body[0]
        if len(cells) > 2 and re.fullmatch(r"<?[-=]{1,2}>?|[|:<>]", cells[1]):
            cause = f"{quoted(cells[1])} stands between the labels"
        elif cells[0].startswith(("(", "[")) and not re.search(r"[)\]]", cells[0]):
            cause = f"a separator splits the brackets at {quoted(cells[0])}"
        elif min(len(cells), table.SAMPLE) == len(body) > 2 and all(
            len(row.cells) == len(cells) and {*row.cells} <= {"0", "1", "0.0", "1.0"}
            for row in body
        ):
            cause = "this is an adjacency matrix"
        else:
            return
        raise self.text.error(line, cause, advice="an edge list has two labels a line, as in 'a,b'")

    def _take_edges(self, rows: Iterator[tuple[int, list[str]]]) -> None:
        number, ends, widths, first_lines = self.number, self.ends, self.widths, self.first_lines
        tail, head = self.layout.columns
        last = max(tail, head)
        header = self.layout.header and self.layout.header.cells
        for line, cells in rows:
            if cells == header:
                self.text.warn(line, "skipped a repeated header row")
            elif len(cells) > last and cells[tail] and cells[head]:
                ends.append(number[cells[tail]])
                ends.append(number[cells[head]])
                widths.setdefault(len(cells), line)
                if len(ends) > 2 * MOST_CLAUSES:
                    raise self.text.error(line, excess(0, len(ends) // 2, ("vertices", "edges")))
            else:
                self._take_half_edge(line, cells)
            while len(first_lines) < len(number):
                first_lines.append(line)

    def _take_half_edge(self, line: int, cells: list[str]) -> None:
        cause = f"{quoted(self._spelled(cells))} is no edge, which needs two labels"
        if not self.lenient:
            raise self.text.error(line, f"{cause} (--lenient takes a lone label as a vertex)")
        self.text.warn(line, cause)
        for column in self.layout.columns:
            if column < len(cells) and cells[column]:
                self.number.setdefault(cells[column], len(self.number) + 1)

    def _skip_titles(self, titles: list[Row]) -> None:
        """Refuses those that have the shape of an edge and share a label with another row."""
        header, seen = self.layout.header, set[str]()
        for line, cells in titles:
            spelled = self._spelled(cells)
            if re.fullmatch(r"sep=.?", spelled, re.IGNORECASE):
                continue
            shaped = len(cells) > 1 and len(cells) in self.widths
            words = cells if shaped else re.split(r"[\s,;]+", spelled)
            known = [word for word in words[:2] if word in self.number or (shaped and word in seen)]
            # A longer title may hold a number, as in "Graph 1 of 5".
            telling = shaped or len(words) == 2 or not all(map(is_number, known))
            if len(known) >= (1 if telling and not header and len(words) > 1 else 2):
                raise self.text.error(line, f"{quoted(spelled)} may be an edge", _SETTLE)
            self.text.skip_title(line, spelled)
            seen.update(cells[:2] if shaped else ())

    def _doubt_header(self, header: Row) -> None:
        for name in (header.cells[column] for column in self.layout.columns):
            if name in self.number:
                cause = f"read as the header row, though {quoted(name)} is also a vertex"
                self.text.warn(header.line, cause)
                return

    def _doubt_first_row(self, body: list[Row]) -> None:
        """It may be a title, a header with unusual names, or the numbers of vertices and edges."""
        (line, cells), rest = body[0], self.ends[2:]
        spelled = quoted(self._spelled(cells))
        if not rest or len(cells) < 2:
            return
        if table.starts_with_numbers(cells):
            size = len(cells[0]), cells[0]
            if cells[1:] == [str(len(rest) // 2)] and all((len(x), x) <= size for x in self.number):
                cause = "is read as an edge, though it may give the numbers of vertices and edges"
                self.text.warn(line, f"{spelled} {cause}")
        elif min(rest) > 2 and not all(map(is_number, cells[:2])):
            widths = {len(row.cells) for row in body[1:]}
            if len(widths) == 1 and len(cells) not in widths and not is_number(cells[-1]):
                raise self.text.error(line, f"{spelled} may be a title or an edge", _SETTLE)
            if len(self.number) - 2 < len(rest):
                self.text.warn(line, f"{spelled} is read as an edge that meets no other: {_SETTLE}")

    def _doubt_columns(self) -> None:
        header = self.layout.header
        usual = len(header.cells) if header else min(self.widths, default=0)
        if wider := [line for width, line in self.widths.items() if width > usual]:
            cause = "this row has more columns than others, and only two are read; "
            self.text.warn(min(wider), cause + "a label that holds the separator needs quotes")
        if comment := self.edge_like_comment:
            cause = "is skipped as a comment; a label that starts with '#' or '%' needs quotes"
            self.text.warn(comment.line, f"{quoted(self._spelled(comment.cells))} {cause}")

    def _check_totals(self, vertices: int) -> None:
        if not self.totals:
            return
        line, nodes, edges = self.totals
        if (listed := len(self.ends) // 2) < edges:
            cause = f"the comment announces {plural(edges, 'edge')}, but the file has {listed:,}"
            self.text.cut_short(line, cause, self.lenient)
        elif vertices < nodes:
            cause = f"the comment announces {nodes:,} nodes; only the {vertices:,} on edges count"
            self.text.warn(line, cause)

    def _spelled(self, cells: list[str]) -> str:
        return self.layout.separator.join(cells)


def _count_titles(sample: list[Row]) -> int:
    """The leading rows that have words above columns of numbers, or one cell above pairs."""
    widths = (2, len(sample[-1].cells)) if sample else ()
    for count, (_, cells) in enumerate(sample[: table.MOST_TITLES]):
        if is_number(cells[0]) or (len(cells) in widths and any(map(is_number, cells[1:2]))):
            if all(is_number(cell) for row in sample[count:] for cell in row.cells[:2]):
                return count
            break
    pairs = (i for i, (_, cells) in enumerate(sample) if len(cells) > 1 or is_number(cells[0]))
    count = next(pairs, 0)
    weighted = [len(cells) > 2 and is_number(cells[2]) for _, cells in sample[count:]]
    named = len(weighted) > 1 and len(sample[count].cells) > 2 and not weighted[0]
    return count + (named and all(weighted[1:]))
