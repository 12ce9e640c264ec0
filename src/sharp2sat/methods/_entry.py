"""The checks that every method makes before it starts."""

import math
from typing import TypeAlias

from sharp2sat._base.display import byte_size, plural, scientific
from sharp2sat._base.errors import InputError, LimitError
from sharp2sat._base.limits import Limits
from sharp2sat._formula.formula import Formula, FormulaLike, as_formula, as_integer

Size: TypeAlias = int | str | None
Seconds: TypeAlias = float | None

TRY_AUTO = "try --method auto"

_MOST_OPERATIONS = 10**13  # Hours at the speed of NumPy, and days on large integers.


def accept(formula: FormulaLike, *, caller_multiplies: bool = False) -> Formula:
    """The formula, unless it states more than its clauses: the methods would ignore that."""
    formula = as_formula(formula)
    if formula.weights or formula._pairs:
        raise InputError("this method takes no weights", advice=TRY_AUTO)
    if formula.show is not None:
        raise InputError("this method takes no projected formula", advice=TRY_AUTO)
    if formula._multiplier != 1 and not caller_multiplies:
        raise InputError(
            "this formula's count has a multiplier, which the method's objects cannot carry",
            advice="use sharp2sat.count, or pass Formula(f.clauses, f.variables) to leave it out",
        )
    return formula


def variable_of(formula: Formula, value: int, what: str) -> int:
    variable = as_integer(value, what)
    if not 1 <= variable <= formula.variables:
        raise InputError(f"{what} must be one of the {plural(formula.variables, 'variable')}")
    return variable


def require_memory(size: int, what: str, limits: Limits, *, growing: bool = False) -> None:
    """`growing` says that `size` is only what has been seen so far."""
    if size > limits.memory:
        needed = byte_size(size) if size < 2**60 else f"{scientific(math.log10(size))} bytes"
        raise LimitError(
            f"{what} would need about {needed}{' or more' * growing}, and the memory limit is "
            f"{byte_size(limits.memory)}",
            advice=TRY_AUTO,
        )


def require_reach(operations: int, what: str) -> None:
    if operations > _MOST_OPERATIONS:
        needed = scientific(math.log10(operations))
        raise LimitError(f"{what} would take about {needed} operations", advice=TRY_AUTO)


def integer_bytes(bits: int) -> int:
    """What Python takes for an integer and a reference to it."""
    return 40 + bits * 2 // 15
