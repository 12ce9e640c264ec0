"""The commands that answer with models: sample, models, best."""

import itertools
import operator
from collections.abc import Iterator

from sharp2sat._base.display import number_text
from sharp2sat._base.errors import InputError
from sharp2sat._cli.output import Answer, label_word
from sharp2sat._cli.request import Request
from sharp2sat._questions.pipeline import Reduced
from sharp2sat._questions.rows import model_maker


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


def sample(request: Request) -> Answer:
    from sharp2sat._questions.samples import sample_rows

    pipeline, question, options = request
    rows = sample_rows(pipeline, question, options.n, options.seed)
    return _listing("samples", pipeline.planned(question.limits), rows)


def models(request: Request) -> Answer:
    from sharp2sat._questions.models import model_rows

    pipeline, question, options = request
    if options.limit is not None and options.limit < 0:
        raise InputError("--limit cannot be negative")
    numbers = itertools.count() if options.limit is None else range(options.limit)
    rows = (row for _, row in zip(numbers, model_rows(pipeline, question), strict=False))
    return _listing("models", pipeline.reduced(question.limits), rows)


def best(request: Request) -> Answer:
    from sharp2sat._questions.best import best_row

    pipeline, question, options = request
    row, value, ties = best_row(pipeline, question, options.fewest)
    reduced = pipeline.reduced(question.limits)
    measure = "weight" if question.weighted and not options.fewest else "size"
    facts = {
        measure: number_text(value) if measure == "weight" else value,
        "ties": number_text(ties),
    }
    return Answer(
        _lines(reduced, iter([row])),
        lambda: {"model": model_maker(reduced)(row), **facts},
        notes=(f"{measure} {facts[measure]}, ties {facts['ties']} (this model included)",),
    )
