"""The commands that answer with models: sample, models, best."""

import itertools
import operator
from collections.abc import Iterator

from sharp2sat._answers.compiled import Reduced
from sharp2sat._answers.rows import model_maker
from sharp2sat._cli.output import Answer, label_word
from sharp2sat._cli.question import Question
from sharp2sat._display import number_text
from sharp2sat._errors import InputError


def _lines(reduced: Reduced, rows: Iterator[bytes]) -> Iterator[str]:
    if reduced.formula._labels is None:
        literals = [(f"-{v} ", f"{v} ") for v in reduced.shown]
        yield from ("".join(map(operator.getitem, literals, row)) + "0" for row in rows)
    else:
        words = [label_word(label) for label in reduced.names]
        yield from (" ".join(itertools.compress(words, row)) for row in rows)


def _listing(key: str, reduced: Reduced, rows: Iterator[bytes]) -> Answer:
    # Any refusal comes with the first row, and must come before any output.
    rows = itertools.chain(list(itertools.islice(rows, 1)), rows)
    return Answer(_lines(reduced, rows), lambda: {key: map(model_maker(reduced), rows)})


def sample(question: Question) -> Answer:
    from sharp2sat._answers.samples import sample_rows

    compiled, (_, asked, limits, options) = question.compiled(), question
    return _listing(
        "samples", compiled, sample_rows(compiled, asked, options.n, options.seed, limits)
    )


def models(question: Question) -> Answer:
    from sharp2sat._answers.models import model_rows

    formula, asked, limits, options = question
    if options.limit is not None and options.limit < 0:
        raise InputError("--limit cannot be negative")
    reduced = Reduced(formula, limits)
    reduced.require_room(limits)
    numbers = itertools.count() if options.limit is None else range(options.limit)
    rows = (row for _, row in zip(numbers, model_rows(reduced, asked, limits), strict=False))
    return _listing("models", reduced, rows)


def best(question: Question) -> Answer:
    from sharp2sat._answers.best import best_row

    compiled, (_, asked, limits, options) = question.compiled(), question
    row, value, ties = best_row(compiled, asked, options.fewest, limits)
    measure = "weight" if asked.weighted and not options.fewest else "size"
    facts = {
        measure: number_text(value) if measure == "weight" else value,
        "ties": number_text(ties),
    }
    return Answer(
        _lines(compiled, iter([row])),
        lambda: {"model": model_maker(compiled)(row), **facts},
        notes=(f"{measure} {facts[measure]}, ties {facts['ties']} (this model included)",),
    )
