"""The commands that print numbers or steps: count, sizes, marginals, plan, explain."""

import math
import sys
from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING

from sharp2sat._base.digits import number_text
from sharp2sat._base.display import log10_of, scientific
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._cli.output import Answer, csv_field
from sharp2sat._cli.request import Request
from sharp2sat._questions import counts, weighting
from sharp2sat._questions.papers import SPANNING_TREE, require_plain
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question, read_size

if TYPE_CHECKING:
    from fractions import Fraction


def count(request: Request) -> Answer:
    pipeline, question, options = request
    formula = pipeline.formula
    if options.falsifying:
        require_plain(formula, question, "--falsifying")
        if formula._multiplier != 1 or options.output == "competition":
            raise InputError("--falsifying goes with neither a multiplier nor --output competition")
    if options.falsifying and options.size is not None:
        raise InputError("--falsifying does not go with --size")
    value, prime = counts.count(pipeline, question, read_size(options.size))
    satisfiable = value != 0 or _has_model(request)
    if options.falsifying:
        value = (1 << formula.variables) - value
    task = "p" * (formula.show is not None) + "w" * question.weighted + "mc"
    text, log10 = number_text(value), log10_of(value)
    lines = [text]
    if options.output == "competition":
        kind = "frac" if question.weighted or value.denominator != 1 else "int"
        exact = f"{text}/1" if kind == "frac" and value.denominator == 1 else text
        lines = [
            "s SATISFIABLE" if satisfiable else "s UNSATISFIABLE",
            f"c s type {task}",
            f"c s {'neg' * (value < 0)}log10-estimate {log10:.15g}",
            f"c s exact arb {kind} {exact}",
        ]
    long = len(text) > 9 and value and sys.stderr.isatty()
    notes = [f"about {'-' * (value < 0)}{scientific(log10)}"] if long else []
    notes += [f"verified by a second plan modulo the prime {prime}"] if prime else []
    return Answer(
        lines,
        lambda: (
            {
                "falsifying" if options.falsifying else "count": text,
                "type": task,
                "satisfiable": satisfiable,
                "log10": log10 if value else None,
            }
            | ({"verifying_prime": str(prime)} if prime else {})
        ),
        notes=tuple(notes),
    )


def _has_model(request: Request) -> bool:
    pipeline, question, options = request
    if options.size is not None:
        plain = Question(question.limits, question.assumed)
        return counts.count(pipeline, plain, options.size)[0] != 0
    return weighting.satisfiable(pipeline.reduced(question.limits), question)


def _texts(numbers: "Iterable[int | Fraction]", limits: Limits) -> Iterator[str]:
    """Under a time limit they are made at once, so that it cannot cut the output short."""
    texts = map(number_text, numbers)
    return texts if math.isinf(limits.timeout) else iter(list(texts))


def sizes(request: Request) -> Answer:
    from sharp2sat._questions.sizes import count_by_size

    found = count_by_size(request.pipeline, request.question)
    if picture := request.options.picture:
        from sharp2sat._pictures.charts import plot_sizes

        plot_sizes(picture, found)
    texts = _texts(found, request.question.limits)
    lines = (f"{size},{text}" for size, text in enumerate(texts))
    return Answer(lines, lambda: {"sizes": texts}, "size,count")


def marginals(request: Request) -> Answer:
    from sharp2sat._questions.marginals import decimal_marginals, exact_marginals

    arguments = request.pipeline, request.question
    rows: Iterator[tuple[Hashable, str]]
    if request.options.exact:
        found = exact_marginals(*arguments)
        rows = zip(found, _texts(found.values(), request.question.limits), strict=True)
    else:
        rows = ((name, f"{p:g}") for name, p in decimal_marginals(*arguments).items())
    return Answer(
        (f"{csv_field(name)},{text}" for name, text in rows),
        lambda: {"marginals": ({"variable": name, "probability": text} for name, text in rows)},
        "variable,probability",
    )


def plan(request: Request) -> Answer:
    from sharp2sat._questions.report import describe, plan_facts
    from sharp2sat._questions.why import why_facts, why_lines

    pipeline, question, options = request
    limits, whole, pipeline = question.limits, pipeline, pipeline.for_counting(question)
    pipeline.planned(limits)
    if options.save is not None:
        from sharp2sat._questions.saving import save_plan

        save_plan(whole, options.save, limits)
    if picture := options.picture:
        from sharp2sat._pictures.charts import plot_plan

        plot_plan(picture, list(pipeline.runs(limits, with_unused=False)))

    def lines() -> Iterator[str]:
        yield describe(pipeline, question)
        if options.why:
            yield from why_lines(pipeline, limits)

    def facts() -> dict[str, object]:
        races = {"races": why_facts(pipeline, limits)} if options.why else {}
        return plan_facts(pipeline, question) | races

    return Answer(lines(), facts)


def explain(request: Request) -> Answer:
    from sharp2sat.methods import _registry

    pipeline, question, options = request
    formula, limits = pipeline.formula, question.limits
    require_plain(formula, question, f"the method {options.method}")
    steps: Iterator[str] = _registry.explain(formula, options.method, limits)
    method = "auto" if options.method == SPANNING_TREE else options.method
    value, _ = counts.count(Pipeline(formula, method), question)
    lines, text = list(steps), number_text(value)
    return Answer([*lines, f"models: {text}"], lambda: {"steps": lines, "count": text})
