"""The commands that print numbers or steps: count, sizes, marginals, plan, explain."""

import math
import sys
from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

from sharp2sat._base.digits import number_text, rounded_text
from sharp2sat._base.display import log10_of, scientific
from sharp2sat._base.errors import InputError
from sharp2sat._base.labels import csv_field
from sharp2sat._base.limits import Limits
from sharp2sat._cli.output import Answer
from sharp2sat._cli.request import Request, among_the_best
from sharp2sat._questions import counts, weighting
from sharp2sat._questions.papers import SPANNING_TREE, require_plain
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question, read_size, read_top
from sharp2sat._questions.routes import for_planning, with_helpers

if TYPE_CHECKING:
    from fractions import Fraction

SIZES_HEADER = "size,count"


def count(request: Request) -> Answer:
    pipeline, question, options = request
    formula = pipeline.formula
    if options.falsifying:
        require_plain(formula, question, "--falsifying")
        if formula._multiplier != 1 or options.output == "competition":
            raise InputError("--falsifying goes with neither a multiplier nor --output competition")
    if options.falsifying and options.size is not None:
        raise InputError("--falsifying does not go with --size")
    if options.rounded:
        return _rounded_count(request)
    value, prime = counts.count(pipeline, question, read_size(options.size))
    satisfiable = value != 0 or _has_model(request)
    if options.falsifying:
        value = (1 << formula.variables) - value
    text, log10 = number_text(value), log10_of(value)
    kind = "frac" if question.weighted or value.denominator != 1 else "int"
    exact = f"{text}/1" if kind == "frac" and value.denominator == 1 else text
    answer = _count_answer(request, text, f"exact arb {kind} {exact}", log10, satisfiable, prime)
    if len(text) > 9 and value and sys.stderr.isatty():
        return answer._replace(
            notes=(f"about {'-' if value < 0 else ''}{scientific(log10)}", *answer.notes)
        )
    return answer


def _rounded_count(request: Request) -> Answer:
    from sharp2sat._base.rounding import logarithm, significant
    from sharp2sat._questions.rounded import rounded_count

    pipeline, question, options = request
    if options.falsifying:
        raise InputError("--falsifying does not go with --rounded")
    value, prime = rounded_count(pipeline, question, read_size(options.size))
    text, log10 = f"{significant(value):g}", logarithm(value.copy_abs()) / math.log(10)
    satisfiable = value != 0 or _has_model(request)
    return _count_answer(request, text, f"approx double prec-sci {text}", log10, satisfiable, prime)


def _count_answer(
    request: Request, text: str, solution: str, log10: float, satisfiable: bool, prime: int | None
) -> Answer:
    """`solution` is the count as the competition writes it."""
    pipeline, question, options = request
    task = f"{'' if pipeline.formula.show is None else 'p'}{'w' if question.weighted else ''}mc"
    lines = [text]
    if options.output == "competition":
        lines = [
            "s SATISFIABLE" if satisfiable else "s UNSATISFIABLE",
            f"c s type {task}",
            f"c s {'neg' if text.startswith('-') else ''}log10-estimate {log10:.15g}",
            f"c s {solution}",
        ]
    facts: dict[str, object] = {
        "falsifying" if options.falsifying else "count": text,
        "type": task,
        "satisfiable": satisfiable,
        "log10": log10 if log10 > -math.inf else None,
    }
    if options.rounded:
        facts["rounded"] = True
    if not prime:
        return Answer(lines, lambda: facts)
    facts["verifying_prime"] = str(prime)
    return Answer(
        lines, lambda: facts, notes=(f"verified by a second plan modulo the prime {prime}",)
    )


def _has_model(request: Request) -> bool:
    pipeline, question, options = request
    if options.size is not None:
        plain = Question(question.limits, question.assumed)
        return counts.count(pipeline, plain, options.size)[0] != 0
    return weighting.satisfiable(pipeline.reduced(question.limits), question)


def _texts(
    numbers: "Iterable[int | Fraction]", limits: Limits, rounded: bool = False
) -> Iterator[str]:
    """Under a time limit they are made at once, so that it cannot cut the output short."""
    texts = map(rounded_text if rounded else number_text, numbers)
    return texts if math.isinf(limits.timeout) else iter(list(texts))


def sizes(request: Request) -> Answer:
    from sharp2sat._questions.sizes import count_by_size, largest_sizes

    pipeline, question, options = request
    if options.top is None:
        found = dict(enumerate(count_by_size(pipeline, question, exact=not options.rounded)))
    else:
        if options.rounded:
            pipeline, question = with_helpers(pipeline, question)
        found = largest_sizes(pipeline, question, read_top(options.top))
    if options.picture:
        from sharp2sat._pictures.charts import plot_sizes

        plot_sizes(
            options.picture, [found.get(size, 0) for size in range(max(found, default=0) + 1)]
        )
    largest = max((size for size, count in found.items() if count), default=None)
    rows = zip(found, _texts(found.values(), question.limits, options.rounded), strict=True)

    def facts() -> dict[str, object]:
        if options.top is None:
            return {"sizes": (text for _, text in rows), "largest": largest}
        return {"top": ({"size": size, "count": text} for size, text in rows), "largest": largest}

    lines = (f"{size},{text}" for size, text in rows)
    return Answer(lines, facts, SIZES_HEADER, (note_on_sizes(largest),))


def note_on_sizes(largest: int | None) -> str:
    if largest is None:
        return "no size has a count other than 0"
    return f"the largest size is {largest}"


def _exact_marginals(request: Request) -> "dict[Hashable, Fraction] | None":
    """None if they need not be exact, and are quicker rounded."""
    from sharp2sat._questions.marginals import exact_marginals

    pipeline, question, options = request
    if optimum := among_the_best(request):
        return optimum.marginals(question.limits)
    if (size := read_size(options.size)) is not None:
        from sharp2sat._questions.size_marginals import marginals_of_size

        if not options.exact:
            pipeline, question = with_helpers(pipeline, question)
        return marginals_of_size(pipeline, question, size)
    return exact_marginals(pipeline, question) if options.exact else None


def marginals(request: Request) -> Answer:
    from sharp2sat._questions.marginals import decimal_marginals

    pipeline, question, options = request
    if options.pairs:
        return _pair_marginals(request)
    rows: Iterator[tuple[Hashable, str]]
    if (found := _exact_marginals(request)) is not None:
        rows = zip(found, _texts(found.values(), question.limits, not options.exact), strict=True)
    else:
        rows = ((name, f"{p:g}") for name, p in decimal_marginals(pipeline, question).items())
    return Answer(
        (f"{csv_field(name)},{text}" for name, text in rows),
        lambda: {"marginals": ({"variable": name, "probability": text} for name, text in rows)},
        "variable,probability",
    )


def _pair_marginals(request: Request) -> Answer:
    from sharp2sat._questions.pair_marginals import pair_marginals

    pipeline, question, options = request
    if among_the_best(request):
        raise InputError("--pairs does not go with --best")
    size = read_size(options.size)
    found: dict[Any, Any] = pair_marginals(pipeline, question, options.exact, size)
    rows = [(a, b, number_text(p) if options.exact else f"{p:g}") for (a, b), p in found.items()]
    return Answer(
        (f"{csv_field(a)},{csv_field(b)},{text}" for a, b, text in rows),
        lambda: {"pairs": ({"first": a, "second": b, "probability": text} for a, b, text in rows)},
        "first,second,probability",
    )


def plan(request: Request) -> Answer:
    from sharp2sat._questions.report import describe, plan_facts
    from sharp2sat._questions.why import why_facts, why_lines

    pipeline, question, options = request
    limits, whole, (pipeline, _) = question.limits, pipeline, for_planning(pipeline, question)
    pipeline.planned(limits)
    if options.save is not None:
        from sharp2sat._questions.saving import save_plan

        save_plan(whole, options.save, limits)
    if picture := options.picture:
        from sharp2sat._pictures.charts import plot_plan

        plot_plan(picture, list(pipeline.runs(limits, with_unused=False)))

    def lines() -> Iterator[str]:
        yield describe(whole, question)
        if options.why:
            yield from why_lines(pipeline, limits)

    def facts() -> dict[str, object]:
        races = {"races": why_facts(pipeline, limits)} if options.why else {}
        return plan_facts(whole, question) | races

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
