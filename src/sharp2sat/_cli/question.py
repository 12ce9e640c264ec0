"""Reads the options that say what is asked of one formula."""

import re
from argparse import Namespace
from collections.abc import Hashable
from typing import NamedTuple

from sharp2sat._answers.compiled import Compiled
from sharp2sat._cli.output import label_word
from sharp2sat._conditions import Conditions, conditions
from sharp2sat._counting import compile_formula
from sharp2sat._display import quoted
from sharp2sat._errors import InputError
from sharp2sat._formula import Formula
from sharp2sat._limits import Limits


class Question(NamedTuple):
    formula: Formula  # With the assumptions as unit clauses.
    asked: Conditions
    limits: Limits
    options: Namespace

    def compiled(self) -> Compiled:
        return compile_formula(self.formula, self.options.method, self.limits)


def question(formula: Formula, options: Namespace, limits: Limits) -> Question:
    assume = _assumptions(formula, " ".join(options.assume or ()))
    asked = conditions(formula, fugacity=options.fugacity)
    return Question(formula._assuming(assume) if assume else formula, asked, limits, options)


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
        return list(conditions(formula, map(int, words)).assumed)
    named = {word: v for v, label in enumerate(formula._labels, 1) for word in _spellings(label)}
    literals: list[int] = []
    for word in re.findall(r'(?:"(?:\\.|[^"\\])*"|\S)+', text):
        if word not in named and not (word[0] == "-" and word[1:] in named):
            raise InputError(f"--assume names {quoted(word)}, which is not in the graph")
        literals.append(named[word] if word in named else -named[word[1:]])
    return literals


def _spellings(label: Hashable) -> tuple[str, str]:
    return label_word(label), label_word(label[::-1] if isinstance(label, tuple) else label)
