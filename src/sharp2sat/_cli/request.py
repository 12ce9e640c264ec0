"""Reads the options that say what is asked of one formula."""

import re
from argparse import Namespace
from typing import TYPE_CHECKING, NamedTuple

from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError
from sharp2sat._base.labels import label_spellings
from sharp2sat._base.limits import Limits
from sharp2sat._formula.formula import Formula
from sharp2sat._questions.naming import naming
from sharp2sat._questions.pipeline import Pipeline, is_implicit
from sharp2sat._questions.question import Question, read_question

if TYPE_CHECKING:
    from sharp2sat._questions.optimum import Optimum


class Request(NamedTuple):
    pipeline: Pipeline  # Its formula has the assumptions as unit clauses, if it has clauses.
    question: Question
    options: Namespace


def request(formula: Formula, options: Namespace, limits: Limits) -> Request:
    assume = literals_in(formula, " ".join(options.assume or ()), "--assume")
    question = read_question(formula, limits, fugacity=options.fugacity)._replace(
        checkpoint=options.checkpoint, scheduler=options.scheduler, verify=options.verify
    )
    if options.weights is not None or options.probabilities is not None:
        from sharp2sat._cli.values import weights_for

        question = question._replace(
            weights=weights_for(formula, options.weights, options.probabilities)
        )
    if options.values is not None:
        from sharp2sat._cli.values import values_for

        for option in ("fugacity", "weights", "probabilities"):
            if getattr(options, option) is not None:
                raise InputError(f"--values are added and --{option} multiplies, so give only one")
        question = question._replace(values=values_for(formula, options.values))
    if options.show is not None:
        shown = sorted(set(literals_in(formula, " ".join(options.show), "--show")))
        if shown and shown[0] < 0:
            raise InputError("--show takes variables, not negative literals")
        formula = formula._showing(tuple(shown))
    # A plan that is saved or loaded is that of the whole formula, and serves any assumptions.
    kept = options.plan is not None or options.save is not None
    needs_clauses = options.needs_clauses or options.falsifying
    if kept or (is_implicit(formula, options.method) and not needs_clauses):
        question = question._replace(assumed=tuple(assume))
    elif assume:
        formula = formula._assuming(assume)
    pipeline = Pipeline(formula, options.method)
    if options.plan is not None:
        from sharp2sat._plans.storing import SavedPlan
        from sharp2sat._questions.saving import following

        pipeline = following(SavedPlan.read(options.plan), formula, options.method)
    if options.about_the_count and not options.marginals:
        pipeline = pipeline.for_counting(question)
    return Request(pipeline, question, options)


def notes_on_weights(request: Request) -> tuple[str, ...]:
    """Weights that could be probabilities mean one thing in a graph, and another in a formula."""
    pipeline, question, options = request
    if options.weights is None or not question.weights:
        return ()
    pairs = [(weight, question.weights[-x]) for x, weight in question.weights.items() if x > 0]
    if pipeline.formula._labels is None:
        if all(true + false == 1 for true, false in pairs):
            return ("--weights in a formula are probabilities: a lone W gives the opposite 1 - W",)
    elif all(0 <= true <= 1 for true, _ in pairs) and any(
        true < 1 == false for true, false in pairs
    ):
        return (
            "--weights in a graph are odds: being left out weighs 1; for 1 - P use --probabilities",
        )
    return ()


def among_the_best(request: Request) -> "Optimum | None":
    """For `--best`."""
    from sharp2sat._questions.best import find_best

    pipeline, question, options = request
    if not options.best:
        if options.values is not None or options.fewest:
            raise InputError("--values and --fewest say which models are best, so they need --best")
        return None
    if options.size is not None or question.in_parts:
        raise InputError("--best does not go with --size, --checkpoint or --scheduler")
    return find_best(pipeline, question.share(0, 0), options.fewest).optimum


def literals_in(formula: Formula, text: str, option: str) -> list[int]:
    """Literals, or for a graph labels as models print them, with a minus for 'not in the set'."""
    if not text:
        return []
    if formula._labels is None:
        words = text.replace(",", " ").split()
        for word in words:
            if not re.fullmatch(r"[-+]?[0-9]{1,18}", word):
                example = "--assume='1 -3'" if option == "--assume" else f"{option}='1 3'"
                raise InputError(f"{option} takes literals, as in {example}, not {quoted(word)}")
        words = words[:-1] if len(words) > 1 and words[-1] == "0" else words
        return list(map(naming(formula, f"a literal of {option}"), map(int, words)))
    named = {
        word: v for v, label in enumerate(formula._labels, 1) for word in label_spellings(label)
    }
    literals: list[int] = []
    for word in re.findall(r'(?:"(?:\\.|[^"\\])*"|\S)+', text):
        if word not in named and not (word[0] == "-" and word[1:] in named):
            raise InputError(f"{option} names {quoted(word)}, which is not in the graph")
        literals.append(named[word] if word in named else -named[word[1:]])
    return literals
