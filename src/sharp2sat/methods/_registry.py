"""The methods by their names on the command line. Each is imported when it is first used."""

import importlib
from collections.abc import Iterator
from types import ModuleType
from typing import TYPE_CHECKING

from sharp2sat._base.limits import Limits
from sharp2sat._formula.formula import Formula
from sharp2sat.methods._entry import accept

if TYPE_CHECKING:
    from sharp2sat.methods.spanning_tree import SpanningTree


def count(formula: Formula, method: str, limits: Limits) -> int:
    """The models over all variables. The formula's multiplier is left to the caller."""
    models: int = _module(method)._count(accept(formula, caller_multiplies=True), limits)
    return models


def explain(formula: Formula, method: str, limits: Limits) -> Iterator[str]:
    """The lines of the method's steps. Any refusal comes from this call, before the first line."""
    formula = accept(formula, caller_multiplies=True)
    lines: list[str] = list(_module(method)._explain(formula, limits))
    if formula._multiplier != 1:
        lines.append("The steps leave out the multiplier that the formula states.")
    return iter(lines)


def spanning_tree_bound(formula: Formula, limits: Limits) -> "SpanningTree":
    """The tree. Its `upper` bounds the formula's count, so the multiplier is in it already."""
    from sharp2sat.methods import spanning_tree

    return spanning_tree._bound(accept(formula, caller_multiplies=True), limits)


def _module(method: str) -> ModuleType:
    return importlib.import_module(f"sharp2sat.methods.{method.replace('-', '_')}")
