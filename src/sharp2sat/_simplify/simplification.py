"""Simplifies a formula, and keeps the way back to the user's variables."""

from typing import NamedTuple

from sharp2sat import _kernels
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import require_memory, require_time
from sharp2sat._formula.formula import Formula

# Images that are no literal. As with literals, `image ^ 1` negates the first two.
TRUE, FALSE, UNUSED = -1, -2, -3

# Implications followed in search of failed literals and implied clauses, which is quadratic.
_PROBING_EFFORT, _PROBING_EFFORT_PER_CLAUSE = 20_000_000, 4
# An order given with all its relations is dense, and most of its clauses can go.
_SPARSE_CLAUSES_PER_VARIABLE, _PROBING_EFFORT_PER_FURTHER_CLAUSE = 8, 200
_BYTES_PER_IMAGE, _BYTES_PER_CLAUSE_OR_VARIABLE = 8, 36
_SECONDS_PER_IMAGE = 2e-8  # They are allocated and copied in one go.


class Simplified(NamedTuple):
    """The models of `cnf`, with any values of the unused variables, are those of the formula."""

    cnf: _kernels.Cnf
    images: memoryview  # For each of the user's variables, the literal of `cnf` that it equals.
    unused: int


def simplify(formula: Formula, limits: Limits) -> Simplified | None:
    """Returns None if the formula has no model."""
    literals = formula._literals
    clauses = len(literals) // 2
    used = min(formula.variables, 2 * clauses)
    size = _BYTES_PER_IMAGE * formula.variables + _BYTES_PER_CLAUSE_OR_VARIABLE * (clauses + used)
    require_memory(size, "simplifying the formula", limits=limits)
    require_time(_SECONDS_PER_IMAGE * formula.variables)
    further = max(0, clauses - _SPARSE_CLAUSES_PER_VARIABLE * formula.variables)
    effort = _PROBING_EFFORT + _PROBING_EFFORT_PER_CLAUSE * clauses
    effort += _PROBING_EFFORT_PER_FURTHER_CLAUSE * further
    result = _kernels.simplify(formula.variables, literals, effort, limits.poll)
    return result and Simplified(*result)
