"""The names that `method` takes, and the way to the papers' methods."""

from typing import TYPE_CHECKING

from sharp2sat._base.display import excerpt
from sharp2sat._base.errors import InputError
from sharp2sat._formula.formula import Formula
from sharp2sat._plans.nodes import METHODS
from sharp2sat._questions.question import Question

if TYPE_CHECKING:
    from fractions import Fraction

ENGINES = METHODS
PAPER_METHODS = ("transfer-matrix", "transfer-lists", "series-parallel", "charges", "falsifying")
SPANNING_TREE = "spanning-tree"


def check_engine(method: str) -> None:
    if method in PAPER_METHODS:
        raise InputError(
            f"the method {method} only counts", advice=f"for this use {', '.join(ENGINES)}"
        )
    if method == SPANNING_TREE:
        raise InputError(
            f"the method {method} gives a bound and no count", advice="use it with 'bounds'"
        )
    if method not in ENGINES:
        choices = ", ".join(ENGINES + PAPER_METHODS)
        raise InputError(f"unknown method {excerpt(method)}", advice=f"choose from {choices}")


def require_plain(formula: Formula, question: Question, what: str) -> None:
    if question.weighted or formula.show is not None:
        raise InputError(f"{what} takes no weights and no projection")


def count_by_paper(formula: Formula, question: Question, method: str) -> "int | Fraction":
    from sharp2sat.methods import _registry

    require_plain(formula, question, f"the method {method}")
    return _registry.count(formula, method, question.limits) * formula._multiplier
