"""Reads edge lists and CSV files, whose labels are any text."""

from array import array
from collections.abc import Iterator
from itertools import chain, islice

from sharp2sat._base.display import quoted
from sharp2sat._base.limits import Limits
from sharp2sat._files import first_row, table
from sharp2sat._files.choices import Choices
from sharp2sat._files.columns import Arrangement, arrange, edge_values, with_couplings_named
from sharp2sat._files.doubts import KEEP_FIRST_ROW, SKIP_FIRST_ROW, Doubt, Offer, overruled
from sharp2sat._files.first_row import Size
from sharp2sat._files.labels import is_number, settle
from sharp2sat._files.ontologies import (
    Relations,
    check_late_relations,
    check_roots,
    require_problem,
)
from sharp2sat._files.sample import Claim, Sample, extension_of
from sharp2sat._files.signs import SAVE_AS_EDGES, Reading, sections
from sharp2sat._files.signs.columns import check_columns
from sharp2sat._files.signs.flags import check_flags, check_named_columns, telling_columns
from sharp2sat._files.signs.labels import check_labels
from sharp2sat._files.signs.lone_labels import check_lone_labels
from sharp2sat._files.signs.notes import about_this_graph, announced_size, check_notes, check_prose
from sharp2sat._files.signs.shapes import check_shape
from sharp2sat._files.signs.sides import check_sides
from sharp2sat._files.signs.sizes import check_sizes
from sharp2sat._files.signs.spellings import check_spellings
from sharp2sat._files.signs.strays import check_strays
from sharp2sat._files.signs.titles import checked_titles
from sharp2sat._files.table import Note, Row
from sharp2sat._files.text import Text
from sharp2sat._formula.capacity import MOST_CLAUSES, excess
from sharp2sat._formula.graphs import ORDER_PROBLEMS
from sharp2sat._formula.graphs.columns import header_columns, parent_column
from sharp2sat._formula.graphs.graph import Graph, Numbering, labelled
from sharp2sat._formula.graphs.relations import ROOT_MARKS, obsolete_column, says_true

_Rows = Iterator[tuple[int, list[str]]]  # Each with its line.

# Unlike .csv, these are the extensions of no other table.
_OWN_EXTENSIONS = ("edges", "edgelist", "edge", "el", "ncol", "snap")
_MOST_KEPT = 10_000  # Of the comments, and of the rows of an unusual width.
_LONE_LABELS = Offer("--lenient", {"lenient": True}, "to take a lone label as a vertex")


def claim(sample: Sample) -> Claim:
    """Only a header row is a claim. Any other text has to pass the checks in `signs`."""
    rows = (words for line in sample.lines[:5] if len(words := line.split()) <= 3)
    return Claim.STATED if any(map(header_columns, rows)) else Claim.NONE


def read(text: Text, choices: Choices, limits: Limits) -> Graph:
    return _Reader(text, choices).run(limits)


class _Reader:
    def __init__(self, text: Text, choices: Choices) -> None:
        self.text, self.choices = text, choices
        self.layout = table.find_layout(text)
        self.relations = Relations(text, choices)
        self.number: Numbering[str] = Numbering()
        self.first_lines = array("q")  # By vertex.
        self.ends = array("i")
        self.taken: list[Row] = []  # The edges' rows, where their attributes may be needed.
        self.uneven: list[Row] = []  # Those that are not as wide as the first.
        self.lone: list[Row] = []  # Those with one label.
        self.last: Row | None = None  # That of the last edge.
        self.comments: list[Note] = []
        self.block_edges, self.block_lines = array("q"), array("q")

    def run(self, limits: Limits) -> Graph:
        text, choices = self.text, self.choices
        rows = table.rows(text, self.layout.separator, limits.poll, self._take_comment)
        sample = [Row(*row) for row in islice(rows, table.SAMPLE)]
        size = None if choices.lenient else first_row.take_lone_size(sample)
        self.found = self._with_commented_parent(self._arranged(sample))
        if choices.ising:
            self.found = with_couplings_named(text, self.found)
        if not (self.layout.header or choices.columns or choices.ising):
            check_shape(text, self.found, choices.trusted)
        keep = choices.needs_edge_weights or bool(telling_columns(self.found))
        rows = self._without_obsolete_terms(chain(self.found.body, rows))
        self._take_edges(rows, keep or self._may_hide_relations())
        titles = checked_titles(text, self.found, self.uneven, self.number)
        size = self._settle_first_row(size)
        reading = Reading(text, list(self.number), self.first_lines, self.ends)
        notes = about_this_graph(reading, [*titles, *self._remarks()])
        size = size or announced_size(reading, notes, choices)
        if not choices.trusted:
            check_sizes(reading, self.found.body, not size and self._may_start_with_a_size())
            self._check_that_all_is_explained(reading, titles, limits)
            if not size:
                check_prose(reading, notes)
        if choices.header is None and not self.found.header and not size:
            first_row.check_names(reading, self.found, choices)
        self._check_for_slips(reading)
        for title in titles:
            text.skip_title(*title)
        graph = labelled(settle(reading.labels), self.ends)
        if size:
            graph = first_row.with_all_vertices(text, size, graph, choices)
        weighed = self.taken if choices.needs_edge_weights else []
        return graph._replace(
            columns=self.found.described(),
            edge_values=edge_values(text, self.found, weighed),
            relations=tuple(self.relations.names()),
            upward=self.found.upward,
        )

    def _check_that_all_is_explained(
        self, reading: Reading, titles: list[Note], limits: Limits
    ) -> None:
        """A header that names the ends vouches for the columns and the labels, and an edge list's
        own extension for the labels."""
        found, choices = self.found, self.choices
        own_extension = extension_of(self.text) in _OWN_EXTENSIONS
        if choices.on_trial and self.lone:
            check_lone_labels(reading, self.lone, self.block_lines)
        check_roots(reading, found.parent, found.columns)
        if self._may_hide_relations():
            check_late_relations(self.text, self.taken, found.columns)
        couplings = choices.ising and all(len(row.cells) == 3 for row in found.body[1:])
        if not couplings:
            check_flags(reading, found)
            check_named_columns(reading, found, self.taken)
        if not self.layout.header and not couplings:
            sections.check_brackets(reading, found)
            check_columns(reading, found, chosen=bool(choices.columns), vouched=own_extension)
        limits.poll()
        vouched = bool(self.layout.header) or own_extension
        check_labels(reading, only_lists=vouched)
        check_strays(reading, found, self.last, vouched)
        if not self.layout.header and not couplings:
            check_sides(reading, self._names_of_the_ends(), [*titles, *self._remarks()])
        limits.poll()
        blocks = sections.Blocks(self.block_edges, self.block_lines)
        sections.check_sections(reading, self.comments, blocks)
        check_notes(reading, titles, self.comments)
        if found.relation is not None and not self.layout.header:
            require_problem(self.text, choices)

    def _may_hide_relations(self) -> bool:
        """Whether an order has a column of words, in which `is_a` may come below the sample."""
        found = self.found
        if self.choices.problem not in ORDER_PROBLEMS or found.relation is not None:
            return False
        further = (x for place, x in enumerate(found.body[0].cells) if place not in found.columns)
        return not all(map(is_number, further))

    def _without_obsolete_terms(self, rows: _Rows) -> _Rows:
        found = self.found
        place = obsolete_column(found.names)
        if found.parent is None or place is None:
            return rows
        return (row for row in rows if not says_true("".join(row[1][place : place + 1])))

    def _names_of_the_ends(self) -> list[str]:
        """By the header, or by a comment in its place."""
        names = self.found.names or self._commented_names(self.found)
        return [names[place] for place in self.found.columns if place < len(names)]

    def _commented_names(self, found: Arrangement) -> list[str]:
        """The cells of the last comment above the rows, if it has one for each column."""
        above = [comment for line, comment in self.comments if line < found.body[0].line]
        names = table.split(above[-1][1:].strip(), found.separator) if above else []
        return names if len(names) == len(found.body[0].cells) else []

    def _may_start_with_a_size(self) -> bool:
        found, choices = self.found, self.choices
        undecided = choices.header is None or choices.on_trial
        starts_with_an_edge = found.body[0].line in self.block_lines[:1]
        return undecided and starts_with_an_edge and not found.header and found.columns == (0, 1)

    def _remarks(self) -> list[Note]:
        """The comments above the rows, and the words below them. Others may be dropped edges."""
        first, last = self.found.body[0].line, max(self.block_lines, default=0)
        return [
            note
            for note in self.comments
            if note.line < first or (note.line > last and any(map(str.isalpha, note.text)))
        ]

    def _check_for_slips(self, reading: Reading) -> None:
        """These may damage a true edge list, so they are pointed out whatever the user has said."""
        text, choices = self.text, self.choices
        with overruled(text, choices):
            sections.check_widths(reading, self.found, self.uneven)
        with overruled(text, choices):
            sections.check_hidden_rows(reading, self.comments, self.layout.separator)
        with overruled(text, choices):
            check_spellings(reading, choices, "edges")
        with overruled(text, choices):
            if self.layout.doubted:
                cause = "both semicolons and commas may separate the columns"
                raise text.error(self.layout.doubted, cause, "put a line 'sep=;' or 'sep=,' first")

    def _arranged(self, sample: list[Row]) -> Arrangement:
        """A first row that may give the size has no say in the columns."""
        size = first_row.size_in(sample[0], sample[1:]) if sample[1:] else None
        plausible = (
            size and size.apart and len(sample) // 2 <= (size.edges or 0) <= size.vertices**2
        )
        if plausible and self.choices.header is None:
            rest = arrange(self.text, self.layout, sample[1:], self.choices._replace(header=False))
            if rest.columns == (0, 1):
                return rest._replace(body=sample)
        return arrange(self.text, self.layout, sample, self.choices)

    def _with_commented_parent(self, found: Arrangement) -> Arrangement:
        """A header that is a comment, as `#child parent` is, still says which end is the parent."""
        names = self._commented_names(found)
        if found.header or found.relation is not None or header_columns(names) != found.columns:
            return found
        return found._replace(parent=parent_column(names))

    def _take_comment(self, line: int, comment: str) -> None:
        if len(self.comments) < _MOST_KEPT:
            self.comments.append(Note(line, comment))

    def _take_edges(self, rows: _Rows, keep: bool) -> None:
        found, number, ends, first_lines = self.found, self.number, self.ends, self.first_lines
        tail, head = found.columns
        last, width, next_line = max(tail, head), len(found.body[0].cells), 0
        header = found.header and self.layout.header and self.layout.header.cells
        last_cells: list[str] = []
        plain = found.relation is None and found.parent is None
        for line, cells in rows:
            if cells == header:
                self.text.warn(line, "skipped a repeated header row")
                continue
            if not plain and not self._links_to_a_parent(line, cells):
                self._take_vertices(cells)
            elif len(cells) > last and cells[tail] and cells[head]:
                if line != next_line:
                    self.block_edges.append(len(ends) // 2)
                    self.block_lines.append(line)
                ends.append(number[cells[tail]])
                ends.append(number[cells[head]])
                if len(cells) != width and len(self.uneven) < _MOST_KEPT:
                    self.uneven.append(Row(line, cells))
                if keep:
                    self.taken.append(Row(line, cells))
                if len(ends) > 2 * MOST_CLAUSES:
                    raise self.text.error(line, excess(0, len(ends) // 2, ("vertices", "edges")))
                next_line, last_cells = line + 1, cells
            else:
                self._take_half_edge(line, cells)
            while len(first_lines) < len(number):
                first_lines.append(line)
        if last_cells:
            self.last = Row(next_line - 1, last_cells)

    def _links_to_a_parent(self, line: int, cells: list[str]) -> bool:
        """A root's row does not, nor a leaf's, nor one of a relation that does not count."""
        parent, relation = self.found.parent, self.found.relation
        if parent is not None and "".join(cells[parent : parent + 1]) in ROOT_MARKS:
            cells[parent : parent + 1] = [""]
            return False
        if len(cells) <= max(self.found.columns):
            return parent is None
        if relation is None:
            return True
        return self.relations.counts(line, "".join(cells[relation : relation + 1]))

    def _take_vertices(self, cells: list[str]) -> None:
        for column in self.found.columns:
            if column < len(cells) and cells[column]:
                self.number.setdefault(cells[column], len(self.number) + 1)

    def _take_half_edge(self, line: int, cells: list[str]) -> None:
        cause = f"{quoted(self.layout.separator.join(cells))} is no edge, which needs two labels"
        wide = any(len(row.cells) > 2 for row in self.found.body) and not self.layout.header
        if wide and not self.choices.trusted:
            raise self.text.error(line, cause, SAVE_AS_EDGES)
        if not self.choices.lenient:
            raise Doubt(self.text, line, cause, _LONE_LABELS, advice=SAVE_AS_EDGES)
        self.text.warn(line, cause)
        self.lone.append(Row(line, cells))
        self._take_vertices(cells)

    def _settle_first_row(self, lone_size: Size | None) -> Size | None:
        """Returns the size that the first row gives, if it does. It is then no edge."""
        text, choices, header, body = self.text, self.choices, self.found.header, self.found.body
        if lone_size:
            first_row.check_lone_size(text, lone_size, list(self.number), self.ends, choices)
        if header:
            self._doubt_header(header)
            size = lone_size or first_row.size_in(header, body)
            if size and choices.on_trial and not lone_size:
                first_row.check_skipped_size(text, size, len(self.ends) // 2)
            return size if size and size.vertices > 1 else None
        if lone_size or len(self.ends) <= 2 or self.found.columns != (0, 1):
            return lone_size
        if self.block_lines[0] != body[0].line:  # The first row was not taken as an edge.
            return None
        spellings, rest = list(self.number), self.ends[2:]
        size = first_row.size_in(body[0], body[1:]) if choices.header is None else None
        if size and first_row.is_size_line(text, size, spellings, rest):
            if choices.ising and len(body[0].cells) == 3:
                cause = "the first row may be a field, or give the numbers of vertices and edges"
                raise Doubt(text, body[0].line, cause, SKIP_FIRST_ROW, KEEP_FIRST_ROW)
            self._drop_first_edge()
            return size
        return None

    def _doubt_header(self, header: Row) -> None:
        if not self.layout.header or self.choices.of_a_table or len(header.cells) > 2:
            return
        for name in self.found.described():
            if name in self.number:
                cause = f"this may be the header row, though {quoted(name)} is also a vertex"
                with overruled(self.text, self.choices):
                    raise Doubt(self.text, header.line, cause, SKIP_FIRST_ROW, KEEP_FIRST_ROW)
                return

    def _drop_first_edge(self) -> None:
        self.ends, self.taken = self.ends[2:], self.taken[1:]
        kept = sorted(set(self.ends))
        spellings, renamed = list(self.number), {v: new for new, v in enumerate(kept, 1)}
        self.number = Numbering((spellings[v - 1], new) for v, new in renamed.items())
        self.first_lines = array("q", (self.first_lines[v - 1] for v in kept))
        self.ends = array("i", map(renamed.__getitem__, self.ends))
        self.found = self.found._replace(body=self.found.body[1:])
        later = [
            (e - 1, line)
            for e, line in zip(self.block_edges, self.block_lines, strict=True)
            if e > 1
        ]
        self.block_edges = array("q", [0, *(edge for edge, _ in later)])
        self.block_lines = array("q", [self.found.body[0].line, *(line for _, line in later)])
