"""Takes a small formula straight to a kernel. Each function gives None if that does not answer."""

from sharp2sat import _kernels
from sharp2sat._formula.formula import Formula


def _is_plain_and_small(formula: Formula) -> bool:
    if formula._variables > _kernels.MOST_SMALL_VARIABLES or formula._multiplier != 1:
        return False
    if formula._helpers or formula._pairs:
        return False
    return formula._weights is None and formula._show is None


def small_count(formula: Formula) -> int | None:
    if not _is_plain_and_small(formula):
        return None
    return _kernels.small_count(formula._variables, formula._packed)


def small_sizes(formula: Formula) -> tuple[int, ...] | None:
    if not _is_plain_and_small(formula):
        return None
    return _kernels.small_sizes(formula._variables, formula._packed)
