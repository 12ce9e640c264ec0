"""Reads the options that say what is asked of one formula."""

import re
from argparse import Namespace
from collections.abc import Hashable
from typing import NamedTuple

from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._cli.output import label_word
from sharp2sat._formula.formula import Formula
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question, read_assumptions, read_question


class Request(NamedTuple):
    pipeline: Pipeline  # Its formula has the assumptions as unit clauses.
    question: Question
    options: Namespace


def request(formula: Formula, options: Namespace, limits: Limits) -> Request:
    assume = _assumptions(formula, " ".join(options.assume or ()))
    question = read_question(formula, limits, fugacity=options.fugacity)._replace(
        checkpoint=options.checkpoint, scheduler=options.scheduler, verify=options.verify
    )
    pipeline = Pipeline(formula._assuming(assume) if assume else formula, options.method)
    return Request(pipeline, question, options)


def _assumptions(formula: Formula, text: str) -> list[int]:
    """Literals, or for a graph labels as models print them, with a minus for 'not in the set'."""
    if not text:
        return []
    if formula._labels is None:
        words = text.replace(",", " ").split()
        for word in words:
            if not re.fullmatch(r"[-+]?[0-9]{1,18}", word):
                raise InputError(
                    f"--assume takes literals, as in --assume='1 -3', not {quoted(word)}"
                )
        words = words[:-1] if len(words) > 1 and words[-1] == "0" else words
        return list(read_assumptions(formula, map(int, words)))
    named = {word: v for v, label in enumerate(formula._labels, 1) for word in _spellings(label)}
    literals: list[int] = []
    for word in re.findall(r'(?:"(?:\\.|[^"\\])*"|\S)+', text):
        if word not in named and not (word[0] == "-" and word[1:] in named):
            raise InputError(f"--assume names {quoted(word)}, which is not in the graph")
        literals.append(named[word] if word in named else -named[word[1:]])
    return literals


def _spellings(label: Hashable) -> tuple[str, str]:
    return label_word(label), label_word(label[::-1] if isinstance(label, tuple) else label)
