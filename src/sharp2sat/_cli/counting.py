"""The commands that print numbers or steps: count, sizes, marginals, bounds, plan, explain."""

import math
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

from sharp2sat._answers import counts
from sharp2sat._answers.bounds import bounds as find_bounds
from sharp2sat._answers.compiled import Reduced
from sharp2sat._cli.output import Answer, csv_field
from sharp2sat._cli.question import Question
from sharp2sat._counting import LongRun, count_with
from sharp2sat._display import number_text, scientific
from sharp2sat._errors import InputError
from sharp2sat._methods import SPANNING_TREE, require_plain
from sharp2sat._simplify import simplify

if TYPE_CHECKING:
    from fractions import Fraction


def _log10(number: "int | Fraction") -> float:
    return (
        math.log10(abs(number.numerator)) - math.log10(number.denominator) if number else -math.inf
    )


def count(question: Question) -> Answer:
    formula, asked, limits, options = question
    if options.falsifying:
        require_plain(formula, asked, "--falsifying")
        if formula._multiplier != 1 or options.output == "competition":
            raise InputError("--falsifying goes with neither a multiplier nor --output competition")
    run = LongRun(options.checkpoint, options.scheduler, options.verify)
    value, prime = count_with(run, formula, options.method, asked, limits)
    satisfiable = value != 0 or simplify(formula, limits) is not None
    if options.falsifying:
        value = (1 << formula.variables) - value
    task = "p" * (formula.show is not None) + "w" * asked.weighted + "mc"
    text, log10 = number_text(value), _log10(value)
    lines = [text]
    if options.output == "competition":
        kind = "frac" if asked.weighted or value.denominator != 1 else "int"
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


def sizes(question: Question) -> Answer:
    found = counts.count_by_size(question.compiled(), question.asked, question.limits)
    if picture := question.options.picture:
        from sharp2sat._pictures.charts import plot_sizes

        plot_sizes(picture, found)
    texts = map(number_text, found)
    lines = (f"{size},{text}" for size, text in enumerate(texts))
    return Answer(lines, lambda: {"sizes": texts}, "size,count")


def marginals(question: Question) -> Answer:
    from sharp2sat._answers.marginals import decimal_marginals, exact_marginals

    arguments = question.compiled(), question.asked, question.limits
    if question.options.exact:
        rows = ((name, number_text(p)) for name, p in exact_marginals(*arguments).items())
    else:
        rows = ((name, f"{p:g}") for name, p in decimal_marginals(*arguments).items())
    return Answer(
        (f"{csv_field(name)},{text}" for name, text in rows),
        lambda: {"marginals": ({"variable": name, "probability": text} for name, text in rows)},
        "variable,probability",
    )


def bounds(question: Question) -> Answer:
    formula, asked, limits, options = question
    if options.method == SPANNING_TREE:
        return _spanning_tree(question)
    lower, upper = map(number_text, find_bounds(Reduced(formula, limits), asked, limits))
    return Answer([f"lower {lower}", f"upper {upper}"], lambda: {"lower": lower, "upper": upper})


def _spanning_tree(question: Question) -> Answer:
    from sharp2sat.methods import _registry

    formula, asked, limits, _ = question
    require_plain(formula, asked, f"the method {SPANNING_TREE}")
    tree = _registry.spanning_tree_bound(formula, limits)
    lower = number_text(formula._multiplier if simplify(formula, limits) else 0)
    upper = number_text(tree.upper)
    clauses = ", ".join(" ".join(map(str, clause)) for clause in tree.clauses)
    verdict = "proven minimum" if tree.proven_minimum else "not proven minimum"
    return Answer(
        [f"lower {lower}", f"upper {upper}"],
        lambda: {
            "lower": lower,
            "upper": upper,
            "tree": tree.clauses,
            "proven_minimum": tree.proven_minimum,
        },
        notes=(f"spanning tree: {clauses}", f"the tree is {verdict}"),
    )


def plan(question: Question) -> Answer:
    from sharp2sat._report import describe, plan_facts

    compiled, limits = question.compiled(), question.limits
    if picture := question.options.picture:
        from sharp2sat._pictures.charts import plot_plan

        plot_plan(picture, compiled)
    return Answer(map(describe, [compiled], [limits]), lambda: plan_facts(compiled, limits))


def explain(question: Question) -> Answer:
    from sharp2sat.methods import _registry

    formula, asked, limits, options = question
    require_plain(formula, asked, f"the method {options.method}")
    steps: Iterator[str] = _registry.explain(formula, options.method, limits)
    method = "auto" if options.method == SPANNING_TREE else options.method
    value, _ = count_with(LongRun(), formula, method, asked, limits)
    lines, text = list(steps), number_text(value)
    return Answer([*lines, f"models: {text}"], lambda: {"steps": lines, "count": text})
