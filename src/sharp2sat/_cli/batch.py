"""Asks a command's question of every formula in its files. One failure loses no other answer."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, TypeVar

from sharp2sat._base.display import plural, printable
from sharp2sat._base.errors import Error, InputError, LimitError, advise_instead_of_bounds
from sharp2sat._base.labels import csv_field
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import answering
from sharp2sat._cli import BAD_INPUT, GAVE_UP
from sharp2sat._cli.alarm import GRACE, enforced
from sharp2sat._cli.output import Answer, tell, write_json, write_lines
from sharp2sat._cli.request import Request, notes_on_weights, request
from sharp2sat._files.reading import Item, ItemBatch, chosen, items
from sharp2sat._formula.formula import Formula
from sharp2sat._formula.graphs import PROBLEMS

if TYPE_CHECKING:
    from sharp2sat._cli.bulk import Stretch

_T = TypeVar("_T")


def complain(error: Error, name: str = "") -> int:
    """Returns the exit status."""
    where = "" if not name or str(error).startswith(name.split(", line ")[0]) else f"{name}: "
    tell(f"{'gave up' if isinstance(error, LimitError) else 'error'}: {where}{error}")
    return BAD_INPUT if isinstance(error, InputError) else GAVE_UP


def answer_all(answer: Callable[[Request], Answer], options: Namespace) -> int:
    if options.picture is not None:
        from sharp2sat._pictures.canvas import check_target

        check_target(options.picture)
    asker = _Asker(answer, options)
    choices = chosen(
        options.format,
        options.problem,
        options.lenient,
        options.columns,
        options.header,
        options.relations,
        options.beta,
        options.evidence,
    )
    if any(x is not None for x in (options.values, options.weights, options.probabilities)):
        choices = choices._replace(valued=True)
    options.one_line &= not options.all and options.top is None
    for file in options.files:
        try:
            with enforced(asker.limits):
                collection, entries, batches = items(file, choices, asker.limits)
            asker.several |= collection
            written = options.checkpoint, options.picture, options.save, options.target
            if asker.several and any(written):
                raise InputError(
                    "a checkpoint, a picture, a saved plan, a circuit or a proof holds one formula",
                    advice="give one at a time",
                )
            asker.is_collection, asker.is_to_describe = collection, asker.on_a_terminal
            if not batches or not asker.take_in_bulk(batches, choices.problem or PROBLEMS[0]):
                while item := asker.next_of(entries):
                    asker.take(item)
        except LimitError as error:
            asker.fail(printable(file), error)
    return asker.status


def _describe(item: Item, formula: Formula, collection: bool, named: bool) -> None:
    """A file that was taken for something else shows at once."""
    from sharp2sat._questions.report import graph_size

    if origin := formula._origin:
        what = f"{graph_size(origin)}; problem: {origin.problem}"
    else:
        what = f"{plural(formula.variables, 'variable')}, {plural(formula._clause_count, 'clause')}"
        if formula._pairs:
            what += f", {formula._pairs.described()}"
    first = ", a collection whose first graph has" if collection else ":"
    tell(f"{f'{item.name}: ' if named else ''}read {item.format}{first} {what}")


class _Asker:
    def __init__(self, answer: Callable[[Request], Answer], options: Namespace) -> None:
        self.answer, self.options = answer, options
        self.on_a_terminal = sys.stderr.isatty() and not options.quiet
        self.limits = Limits(options.threads, options.memory, options.timeout, self.on_a_terminal)
        self.limits.cover_process()
        self.several = len(options.files) > 1
        self.header_written = False
        self.is_collection = self.is_to_describe = False  # Both of the current file.
        self.status = 0

    def next_of(self, entries: Iterator[_T]) -> _T | None:
        with enforced(self.limits):
            return next(entries, None)

    def take_in_bulk(self, batches: Iterator[ItemBatch | Item], problem: str) -> bool:
        """False if the question cannot be answered so."""
        from sharp2sat._cli import bulk

        if not bulk.applies(self.options, problem):
            return False
        while items := self.next_of(batches):
            if isinstance(items, Item):
                self.take(items)
                continue
            with enforced(self.limits):
                answers = bulk.Answers(items, self.options, problem, self.limits)
            if self.is_to_describe and answers.found and answers.found[0] is not None:
                self._announce(items.item(0))
            for part in answers:
                if not isinstance(part, int):
                    self._write_stretch(part)
                elif item := self.next_of(map(items.item, [part])):
                    self.take(item)
        return True

    def _announce(self, item: Item | None) -> None:
        if self.is_to_describe and item and isinstance(item.content, Formula):
            _describe(item, item.content, self.is_collection, len(self.options.files) > 1)
            self.is_to_describe = False

    def take(self, item: Item) -> None:
        self._announce(item)
        asked = None
        try:
            if isinstance(item.content, InputError):
                raise item.content
            with answering(self.limits), enforced(self.limits, GRACE):
                asked = request(item.content, self.options, self.limits)
                answer = self.answer(asked)
                answer = answer._replace(notes=(*notes_on_weights(asked), *answer.notes))
            with answering(self.limits):  # Models are found while they are written.
                self._write(item, answer)
        except Error as error:
            self.fail(item.name, error, asked)

    def fail(self, name: str, error: Error, asked: Request | None = None) -> None:
        if isinstance(error, LimitError):
            from sharp2sat._cli.remedies import remedy

            negative = asked and asked.question.has_negative_weights
            advise_instead_of_bounds(error, "" if negative else remedy(self.options))
        self.status = max(self.status, complain(error, name if self.several else ""))
        if self.options.output == "competition":
            if self.several or not isinstance(error, InputError):
                write_lines(["s UNKNOWN"])
        elif self.several and self.options.output == "json":
            write_json({"item": name, "error": str(error)})
        elif self.several and self.options.one_line:
            write_lines([""])  # Later answers keep their line numbers.

    def _write_header(self, header: str) -> None:
        if not self.header_written:
            write_lines([f"item,{header}" if self.several else header])
        self.header_written = True

    def _write_stretch(self, stretch: "Stretch") -> None:
        if stretch.header:
            self._write_header(stretch.header)
        write_lines(["\n".join(stretch.texts)])
        if stretch.notes and not self.options.quiet:
            tell(*stretch.notes)

    def _write(self, item: Item, answer: Answer) -> None:
        name = item.name
        if self.options.output == "json":
            write_json({"item": name, **answer.facts()} if self.several else answer.facts())
        elif answer.header:
            self._write_header(answer.header)
            field = f"{csv_field(name)}," if self.several else ""
            write_lines(field + line for line in answer.lines)
        elif item.own_name and self.options.one_line and self.options.output == "plain":
            write_lines(f"{csv_field(name)}\t{line}" for line in answer.lines)
        else:
            if self.several and (self.options.output == "competition" or not self.options.one_line):
                write_lines([f"c o {name}"])
            write_lines(answer.lines)
        for note in () if self.options.quiet else answer.notes:
            tell(f"{name}: {note}" if self.several else note)
