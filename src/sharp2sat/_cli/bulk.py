"""Answers the small graphs of a collection a batch at a time, as the commands would one by one."""

import functools
import sys
from argparse import Namespace
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

from sharp2sat import _kernels
from sharp2sat._base.display import printable
from sharp2sat._base.labels import csv_field, label_word
from sharp2sat._base.limits import Limits
from sharp2sat._cli.commands import COMMANDS, FILE_OPTIONS, LIMITS
from sharp2sat._cli.counting import SIZES_HEADER, note_on_sizes
from sharp2sat._cli.listing import note_on_best
from sharp2sat._cli.options import OPTIONS
from sharp2sat._files.reading import ItemBatch
from sharp2sat._formula.graphs import PROBLEMS
from sharp2sat._formula.graphs.graph import pairs

# The options that leave the question as it is. With any other, each graph takes the usual way.
_HARMLESS = {"files", "--fewest", *FILE_OPTIONS, *LIMITS}
_REMEMBERED = 1 << 14  # Texts of answers, which repeat among small graphs.


class Stretch(NamedTuple):
    """The output for some graphs in a row. A text may have several lines."""

    texts: Sequence[str]
    notes: Sequence[str] = ()
    header: str = ""  # If the lines are CSV.


def applies(options: Namespace, problem: str) -> bool:
    if options.command not in ("count", "sizes", "best") or problem == "ising":
        return False
    if (options.method, options.output) != ("auto", "plain"):
        return False
    for option in set(COMMANDS[options.command].options) - _HARMLESS:
        value = getattr(options, OPTIONS[option].get("dest", option.removeprefix("--")))
        if value is not None and value is not False:
            return False
    # On a terminal, each note belongs beside its answer.
    return options.command == "count" or options.quiet or not sys.stdout.isatty()


class Answers:
    def __init__(self, items: ItemBatch, options: Namespace, problem: str, limits: Limits) -> None:
        self.batch, self.file = items.batch, items.file
        self.options, self.problem = options, problem
        question = options.command
        if question == "best":
            question = "fewest" if options.fewest else "most"
        graphs = self.batch.encoded(), self.batch.are_matrices
        self.found: list[Any] = _kernels.answer_graphs(
            *graphs, PROBLEMS.index(problem), question, limits.threads, limits.poll
        )

    def __iter__(self) -> Iterator[Stretch | int]:
        """In order. An index stands for an entry that the kernel has left to the usual way."""
        write = {"count": self._counts, "sizes": self._sizes, "best": self._best}
        marked, start = [*self.found, None], 0
        while start < len(self.found):
            end = marked.index(None, start)
            if start < end:
                yield write[self.options.command](range(start, end))
            if end < len(self.found):
                yield end
            start = end + 1

    def _counts(self, indices: range) -> Stretch:
        return Stretch(self._named(indices, list(map(str, self._answers(indices)))))

    def _sizes(self, indices: range) -> Stretch:
        names, texts, notes = self._names(indices), [], []
        for name, field, counts in zip(
            names, self._fields(indices, names), self._answers(indices), strict=True
        ):
            rows, note = _rows_and_note(counts)
            texts.append(field.join(rows))
            notes.append(f"{name}: {note}")
        return Stretch(texts, notes, SIZES_HEADER)

    def _best(self, indices: range) -> Stretch:
        texts, notes = [], []
        for index, name in zip(indices, self._names(indices), strict=True):
            answer = self.found[index]
            line, note = _line_and_note(answer, self.batch.labels(index), self.problem)
            texts.append(line)
            notes.append(f"{name}: {note}")
        return Stretch(self._named(indices, texts), notes)

    def _answers(self, indices: range) -> list[Any]:
        return self.found[indices.start : indices.stop]

    def _names(self, indices: range) -> list[str]:
        lines, names = self.batch.lines, self.batch.names
        return [
            printable(names[i]) if names and names[i] else f"{self.file}, line {lines[i]}"
            for i in indices
        ]

    def _fields(self, indices: range, names: list[str]) -> list[str]:
        """The names in CSV. Those that differ only in their line are all quoted alike."""
        if self.batch.names:
            return list(map(csv_field, names))
        before, _, after = csv_field(f"{self.file}, line 0").rpartition("0")
        return [f"{before}{line}{after}" for line in self.batch.lines[indices.start : indices.stop]]

    def _named(self, indices: range, texts: list[str]) -> list[str]:
        """A name that the file gives stands before its answer."""
        if not (names := self.batch.names):
            return texts
        return [
            f"{csv_field(printable(names[i]))}\t{text}" if names[i] else text
            for i, text in zip(indices, texts, strict=True)
        ]


@functools.lru_cache(_REMEMBERED)
def _rows_and_note(counts: tuple[int, ...]) -> tuple[list[str], str]:
    """The text of the rows is cut wherever their first field goes."""
    largest = max(size for size, count in enumerate(counts) if count)
    *rows, last = (f",{size},{count}" for size, count in enumerate(counts))
    return ["", *(f"{row}\n" for row in rows), last], note_on_sizes(largest)


@functools.lru_cache(_REMEMBERED)
def _line_and_note(
    answer: tuple[int, ...], labels: Sequence[Hashable], problem: str
) -> tuple[str, str]:
    ties, *vertices = answer
    members = [labels[v] for v in vertices]
    if problem == "matchings":
        members = [(labels[u], labels[v]) for u, v in pairs(vertices)]
    return " ".join(map(label_word, members)), note_on_best("size", str(len(members)), ties)
