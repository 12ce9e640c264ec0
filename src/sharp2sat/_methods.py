"""The names that `method` takes, and the way to the papers' methods."""

from typing import TYPE_CHECKING

from sharp2sat._conditions import Conditions
from sharp2sat._display import quoted
from sharp2sat._errors import InputError
from sharp2sat._formula import Formula
from sharp2sat._limits import Limits
from sharp2sat._reach import within_memory

if TYPE_CHECKING:
    from fractions import Fraction

ENGINES = ("auto", "tables", "search")
PAPER_METHODS = ("transfer-matrix", "transfer-lists", "series-parallel", "charges", "falsifying")
SPANNING_TREE = "spanning-tree"


def check_engine(method: str) -> None:
    if method in PAPER_METHODS:
        raise InputError(f"the method {method} only counts; for this use {', '.join(ENGINES)}")
    if method == SPANNING_TREE:
        raise InputError(f"the method {method} gives a bound and no count; use it with 'bounds'")
    if method not in ENGINES:
        choices = ", ".join(ENGINES + PAPER_METHODS)
        raise InputError(f"unknown method {quoted(str(method))}; choose from {choices}")


def require_plain(formula: Formula, asked: Conditions, what: str) -> None:
    if asked.weighted or formula.show is not None:
        raise InputError(f"{what} takes no weights and no projection")


def count_by_paper(
    formula: Formula, asked: Conditions, limits: Limits, method: str
) -> "int | Fraction":
    from sharp2sat.methods import _registry

    require_plain(formula, asked, f"the method {method}")
    with within_memory(limits):
        return _registry.count(formula, method, limits) * formula._multiplier
