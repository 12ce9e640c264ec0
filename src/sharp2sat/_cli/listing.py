"""The commands that answer with models: sample, models, best."""

import itertools
import operator
from collections.abc import Iterator

from sharp2sat._base.digits import decimal_text, number_text
from sharp2sat._base.display import brief
from sharp2sat._base.errors import InputError
from sharp2sat._base.labels import label_word
from sharp2sat._cli.output import Answer
from sharp2sat._cli.request import Request, among_the_best
from sharp2sat._questions.pipeline import Reduced
from sharp2sat._questions.question import read_size, read_top
from sharp2sat._questions.rows import model_maker, true_places


def _lines(reduced: Reduced, rows: Iterator[bytes]) -> Iterator[str]:
    if reduced.formula._labels is None:
        literals = [(f"-{v} ", f"{v} ") for v in reduced.shown]
        yield from ("".join(map(operator.getitem, literals, row)) + "0" for row in rows)
    else:
        words = [label_word(label) for label in reduced.names]
        yield from (" ".join(map(words.__getitem__, true_places(row))) for row in rows)


def _listing(key: str, reduced: Reduced, rows: Iterator[bytes]) -> Answer:
    # Any refusal comes with the first row, and must come before any output.
    rows = itertools.chain(list(itertools.islice(rows, 1)), rows)
    return Answer(_lines(reduced, rows), lambda: {key: map(model_maker(reduced), rows)})


def sample(request: Request) -> Answer:
    from sharp2sat._questions.samples import sample_rows

    pipeline, question, options = request
    if options.approximate and options.best:
        raise InputError("--approximate does not go with --best")
    if optimum := among_the_best(request):
        rows = optimum.samples(options.n, options.seed, question.limits)
        return _listing("samples", pipeline.reduced(question.limits), rows)
    size, approximate = read_size(options.size), options.approximate
    rows = sample_rows(pipeline, question, options.n, options.seed, size, approximate)
    reduced = pipeline.for_counting(question, size).reduced(question.limits)
    answer = _listing("samples", reduced, rows)
    if not approximate:
        return answer
    note = "approximate samples: components that are out of reach are drawn by Markov chains"
    return Answer(answer.lines, lambda: {"approximate": True, **answer.facts()}, notes=(note,))


def models(request: Request) -> Answer:
    from sharp2sat._questions.models import model_rows

    pipeline, question, options = request
    if options.limit is not None and options.limit < 0:
        raise InputError("--limit cannot be negative")
    numbers = itertools.count() if options.limit is None else range(options.limit)
    found = model_rows(pipeline, question, read_size(options.size))
    rows = (row for _, row in zip(numbers, found, strict=False))
    return _listing(
        "models", pipeline.for_counting(question, options.size).reduced(question.limits), rows
    )


def _measure(request: Request) -> str:
    """What the best model is best by."""
    _, question, options = request
    if question.values is not None:
        return "value"
    if options.fewest or not question.weighted:
        return "size"
    return "energy" if question.pairs and question.pairs.are_energies else "weight"


def best(request: Request) -> Answer:
    from sharp2sat._questions.best import find_best

    pipeline, question, options = request
    if options.all and options.top is not None:
        raise InputError("--all does not go with --top")
    row, levels, optimum = find_best(pipeline, question, options.fewest, read_top(options.top))
    reduced, measure, value = pipeline.reduced(question.limits), _measure(request), levels[0][0]
    written = decimal_text if measure == "energy" else number_text
    if options.top is not None:
        texts = [(written(x), number_text(ties)) for x, ties in levels]
        top = [{measure: x, "count": ties} for x, ties in texts]
        return Answer(map(",".join, texts), lambda: {"top": top}, f"{measure},count")

    def facts() -> dict[str, object]:
        model = model_maker(reduced)
        listed = {"models": map(model, rows)} if options.all else {}
        exact = value if measure == "size" else written(value)
        return {"model": model(row), measure: exact, "ties": number_text(optimum.ties), **listed}

    rows = optimum.rows(question.limits) if options.all else iter([row])
    told = written(value) if measure == "energy" else brief(value)
    return Answer(_lines(reduced, rows), facts, notes=(note_on_best(measure, told, optimum.ties),))


def note_on_best(measure: str, value: str, ties: int) -> str:
    return f"{measure} {value}, ties {brief(ties)} (this model included)"
