"""The commands that print numbers or steps: count, sizes, marginals, bounds, plan, explain."""

import math
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

from sharp2sat._answers import counts
from sharp2sat._api import compile_formula
from sharp2sat._cli.output import Answer, csv_field, number_text
from sharp2sat._cli.question import Question
from sharp2sat._display import scientific
from sharp2sat._errors import InputError
from sharp2sat._methods import PAPER_METHODS, SPANNING_TREE, count_by_paper, require_plain

if TYPE_CHECKING:
    from fractions import Fraction


def _log10(number: "int | Fraction") -> float:
    return (
        math.log10(abs(number.numerator)) - math.log10(number.denominator) if number else -math.inf
    )


def _models(question: Question, method: str) -> "tuple[int | Fraction, bool]":
    """The count, and whether there is a model."""
    formula, asked, limits, _ = question
    if method in PAPER_METHODS:
        value = count_by_paper(formula, asked, limits, method)
        return value, value != 0
    compiled = compile_formula(formula, method, limits)
    return counts.count(compiled, asked, limits), compiled.simplified is not None


def count(question: Question) -> Answer:
    formula, asked, _, options = question
    if options.falsifying:
        require_plain(formula, asked, "--falsifying")
        if formula._multiplier != 1 or options.output == "competition":
            raise InputError("--falsifying goes with neither a multiplier nor --output competition")
    value, satisfiable = _models(question, options.method)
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
    return Answer(
        lines,
        lambda: {
            "falsifying" if options.falsifying else "count": text,
            "type": task,
            "satisfiable": satisfiable,
            "log10": log10 if value else None,
        },
        notes=(f"about {'-' * (value < 0)}{scientific(log10)}",) if long else (),
    )


def sizes(question: Question) -> Answer:
    found = counts.count_by_size(question.compiled(), question.asked, question.limits)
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
    from sharp2sat._simplify import simplify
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
    return Answer([describe(compiled, limits)], lambda: plan_facts(compiled, limits))


def explain(question: Question) -> Answer:
    from sharp2sat.methods import _registry

    formula, asked, limits, options = question
    require_plain(formula, asked, f"the method {options.method}")
    steps: Iterator[str] = _registry.explain(formula, options.method, limits)
    value, _ = _models(question, "auto" if options.method == SPANNING_TREE else options.method)
    lines, text = list(steps), number_text(value)
    return Answer([*lines, f"models: {text}"], lambda: {"steps": lines, "count": text})
