"""Reads edge lists and CSV files, whose labels are any text."""

import re
from array import array
from collections.abc import Iterator
from itertools import chain, islice, takewhile, zip_longest

from sharp2sat._base.display import plural, quoted
from sharp2sat._base.limits import Limits
from sharp2sat._files import table
from sharp2sat._files.choices import Choices
from sharp2sat._files.columns import Arrangement, arrange, edge_values
from sharp2sat._files.first_row import (
    EITHER,
    Size,
    doubt_names,
    is_size_line,
    size_in,
    with_all_vertices,
)
from sharp2sat._files.labels import is_number, settle, whole
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.table import Row
from sharp2sat._files.text import Text
from sharp2sat._formula.capacity import MOST_CLAUSES, excess
from sharp2sat._formula.graphs.columns import header_columns
from sharp2sat._formula.graphs.graph import Graph, Numbering, labelled

_SNAP_TOTALS = re.compile(r"#\s*nodes:\s*(\d{1,30})\s+edges:\s*(\d{1,30})", re.IGNORECASE)
_SETTLE = "put '#' before a title, or a header row such as 'source,target' above the edges"


def claim(sample: Sample) -> Claim:
    """Only a header row is a claim: a file that no format claims is an edge list."""
    rows = (words for line in sample.lines[:5] if len(words := line.split()) <= 3)
    return Claim.STATED if any(map(header_columns, rows)) else Claim.NONE


def read(text: Text, choices: Choices, limits: Limits) -> Graph:
    return _Reader(text, choices).run(limits)


class _Reader:
    def __init__(self, text: Text, choices: Choices) -> None:
        self.text, self.choices, self.lenient = text, choices, choices.lenient
        self.layout = table.find_layout(text)
        self.number: Numbering[str] = Numbering()
        self.first_lines = array("q")  # By vertex.
        self.ends = array("i")
        self.taken: list[Row] = []  # The edges' rows, where their attributes may be needed.
        self.widths: dict[int, int] = {}  # The first line of each width.
        self.totals: tuple[int, int, int] | None = None  # SNAP's: line, vertices, edges.
        self.edge_like_comment: Row | None = None

    def run(self, limits: Limits) -> Graph:
        text, choices = self.text, self.choices
        if self.layout.doubted:
            text.warn(
                self.layout.doubted, "semicolons are taken to separate the columns, not commas"
            )
        rows = table.rows(text, self.layout.separator, limits.poll, self._take_comment)
        sample = [Row(*row) for row in islice(rows, table.SAMPLE)]
        size = self._take_lone_size(sample)
        self.found = self._arranged(sample)
        titles, header, body, *_ = self.found
        self._refuse_other_shapes(body)
        self._take_edges(chain(body, rows), keep=choices.problem == "matchings")
        self._skip_titles(titles)
        if size and not is_size_line(text, size, list(self.number), self.ends):
            cause = f"'{size.vertices}' is no edge, and does not give the graph's size"
            raise text.error(size.line, cause, "for an adjacency list give --format adjlist")
        if header:
            self._doubt_header(header)
            size = size or size_in(header, body)
            size = size if size and size.vertices > 1 else None
        elif not size and choices.header is None:
            size = self._doubt_first_row(body)
        self._doubt_columns()
        graph = labelled(settle(text, list(self.number), self.first_lines), self.ends)
        graph = with_all_vertices(text, size, graph) if size else graph
        self._check_totals(len(graph.labels))
        values = edge_values(text, self.found, self.taken, self.layout)
        return graph._replace(columns=self.found.described(), edge_values=values)

    def _arranged(self, sample: list[Row]) -> Arrangement:
        """A first row that may give the size has no say in the columns."""
        size = size_in(sample[0], sample[1:]) if sample[1:] else None
        plausible = (
            size and size.apart and len(sample) // 2 <= (size.edges or 0) <= size.vertices**2
        )
        if plausible and self.choices.header is None:
            rest = arrange(self.text, self.layout, sample[1:], self.choices._replace(header=False))
            if rest.columns == (0, 1):
                return rest._replace(body=sample)
        return arrange(self.text, self.layout, sample, self.choices)

    def _take_lone_size(self, sample: list[Row]) -> Size | None:
        """The number of vertices on a line of its own, and perhaps that of edges on the next."""
        lone = list(takewhile(lambda row: re.fullmatch(r"\d{1,18}", " ".join(row.cells)), sample))
        if not 0 < len(lone) < min(3, len(sample)) or self.lenient:
            return None
        del sample[: len(lone)]
        vertices, *edges = (int(row.cells[0]) for row in lone)
        return Size(lone[0].line, vertices, edges[0] if edges else None, apart=True)

    def _take_comment(self, line: int, comment: str) -> None:
        if totals := _SNAP_TOTALS.match(comment):
            self.totals = line, int(totals[1]), int(totals[2])
        elif not self.edge_like_comment and comment[1:2].isalnum():
            cells = table.split(comment, self.layout.separator)
            is_row = len(cells) == 2 or (len(cells) > 2 and self.layout.separator != " ")
            if is_row and cells[1] and not header_columns(cells):
                self.edge_like_comment = Row(line, cells)

    def _refuse_other_shapes(self, body: list[Row]) -> None:
        if self.layout.header or self.choices.columns:
            return
        line, cells = body[0]
        if len(cells) > 2 and re.fullmatch(r"<?[-=]{1,2}>?|[|:<>]", cells[1]):
            cause = f"{quoted(cells[1])} stands between the labels"
        elif cells[0].startswith(("(", "[")) and not re.search(r"[)\]]", cells[0]):
            cause = f"a separator splits the brackets at {quoted(cells[0])}"
        elif len(body) > 2 and self._looks_like_a_matrix(body) and not self.choices.format:
            cause = "this seems to be a matrix, but not a square one of numbers"
        else:
            return
        raise self.text.error(line, cause, advice="an edge list has two labels a line, as in 'a,b'")

    def _looks_like_a_matrix(self, body: list[Row]) -> bool:
        """Three columns or more hold only zeros and ones, and one of them would be an end."""
        columns = zip_longest(*(row.cells for row in body[1:]), fillvalue="")
        binary = [all(not cell or whole(cell) in (0, 1) for cell in set(own)) for own in columns]
        return sum(binary) > 2 and any(binary[i] for i in self.found.columns if i < len(binary))

    def _take_edges(self, rows: Iterator[tuple[int, list[str]]], keep: bool) -> None:
        number, ends, widths, first_lines = self.number, self.ends, self.widths, self.first_lines
        tail, head = self.found.columns
        last = max(tail, head)
        header = self.found.header and self.layout.header and self.layout.header.cells
        for line, cells in rows:
            if cells == header:
                self.text.warn(line, "skipped a repeated header row")
            elif len(cells) > last and cells[tail] and cells[head]:
                ends.append(number[cells[tail]])
                ends.append(number[cells[head]])
                widths.setdefault(len(cells), line)
                if keep:
                    self.taken.append(Row(line, cells))
                if len(ends) > 2 * MOST_CLAUSES:
                    raise self.text.error(line, excess(0, len(ends) // 2, ("vertices", "edges")))
            else:
                self._take_half_edge(line, cells)
            while len(first_lines) < len(number):
                first_lines.append(line)

    def _take_half_edge(self, line: int, cells: list[str]) -> None:
        cause = f"{quoted(self._spelled(cells))} is no edge, which needs two labels"
        wide = any(len(row.cells) > 2 for row in self.found.body) and not self.layout.header
        if wide and not (self.choices.format or self.choices.columns):
            advice = "give --format adjlist, --format sif, or --columns to name the ends"
            raise self.text.error(line, cause, advice)
        if not self.lenient:
            raise self.text.error(line, f"{cause} (--lenient takes a lone label as a vertex)")
        self.text.warn(line, cause)
        for column in self.found.columns:
            if column < len(cells) and cells[column]:
                self.number.setdefault(cells[column], len(self.number) + 1)

    def _skip_titles(self, titles: list[Row]) -> None:
        """Refuses those that have the shape of an edge and share a label with another row."""
        header, seen = self.found.header, set[str]()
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
        for name in (
            self.found.described() if self.layout.header and not self.choices.of_a_table else ()
        ):
            if name in self.number:
                cause = f"read as the header row, though {quoted(name)} is also a vertex"
                self.text.warn(header.line, cause)
                return

    def _doubt_first_row(self, body: list[Row]) -> Size | None:
        """It may be a title, a header with unusual names, or the numbers of vertices and edges."""
        (line, cells), rest, spellings = body[0], self.ends[2:], list(self.number)
        if not rest or len(cells) <= max(self.found.columns):
            return None
        size = size_in(body[0], body[1:]) if self.found.columns == (0, 1) else None
        if size and is_size_line(self.text, size, spellings, rest):
            self._drop_first_edge()
            self.widths = {len(row.cells): row.line for row in reversed(body[1:])} | {
                width: at for width, at in self.widths.items() if at != line
            }
            return size
        if min(rest) > 2:
            widths = {len(row.cells) for row in body[1:]}
            if len(widths) == 1 and len(cells) not in widths and not is_number(cells[-1]):
                spelled = quoted(self._spelled(cells))
                raise self.text.error(line, f"{spelled} may be a title or an edge", EITHER)
            doubt_names(self.text, line, spellings[:2], spellings[2:], len(rest) // 2)
        return None

    def _drop_first_edge(self) -> None:
        self.ends, self.taken = self.ends[2:], self.taken[1:]
        kept = sorted(set(self.ends))
        spellings, renamed = list(self.number), {v: new for new, v in enumerate(kept, 1)}
        self.number = Numbering((spellings[v - 1], new) for v, new in renamed.items())
        self.first_lines = array("q", (self.first_lines[v - 1] for v in kept))
        self.ends = array("i", map(renamed.__getitem__, self.ends))

    def _doubt_columns(self) -> None:
        found, spaced = self.found, self.layout.separator == " "
        usual = len(found.names) if found.header else min(self.widths, default=0)
        if wider := [line for width, line in self.widths.items() if width > usual]:
            cause = "this row has more columns than others, and only two are read; "
            self.text.warn(min(wider), cause + "a label that holds the separator needs quotes")
        elif spaced and not found.names and not self.choices.columns:
            for line, cells in found.body:
                if len(cells) > 2 and not any(map(is_number, cells[:3])):
                    cause = f"only {quoted(cells[0])} and {quoted(cells[1])} are read as the ends; "
                    self.text.warn(line, cause + "a label with a space needs quotes")
                    break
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
