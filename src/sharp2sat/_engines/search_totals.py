"""Each literal's total without weights, by a plain search of its own for each variable.

A record of the search has no quick leaves, takes one thread, and needs much memory. In a dense
formula one literal of each variable leaves so little to count that all those counts cost less.
"""

from collections.abc import Callable
from typing import NamedTuple

from sharp2sat import _kernels
from sharp2sat._base.limits import Limits
from sharp2sat._base.threads import run_each
from sharp2sat._engines.search import NO_LIMIT, UNGUIDED, effort_of, settings_for
from sharp2sat._kernels import Cnf
from sharp2sat._simplify.assignment import ints

_SAMPLED = 8  # Variables, which show whether the others are worth trying.


class _Half(NamedTuple):
    """The models in which a variable has this value."""

    value: int
    models: int
    work: int


def plain_totals(
    cnf: Cnf, count: Callable[[], int], seconds: float, limits: Limits
) -> list[int] | None:
    """None if they would take more than so many seconds on one thread."""
    known: dict[int, _Half] = {}
    allowed = each = effort_of(seconds / cnf.variables)
    for variable in range(0, cnf.variables, max(1, cnf.variables // _SAMPLED)):
        allowed += each
        half = _smaller_half(cnf, variable, min(allowed, NO_LIMIT), limits)
        if not half or half.work > allowed:
            return None
        known[variable], allowed = half, allowed - half.work
    whole = count()

    def of_variable(variable: int, share: Limits) -> tuple[int, int]:
        half = known.get(variable) or _smaller_half(cnf, variable, NO_LIMIT, share)
        assert half
        share.report(1)
        others = whole - half.models
        return (others, half.models) if half.value else (half.models, others)

    pairs = run_each(of_variable, range(cnf.variables), limits.threads, limits)
    return [total for pair in pairs for total in pair]


def _smaller_half(cnf: Cnf, variable: int, allowed: int, limits: Limits) -> _Half | None:
    """For the value that leaves fewer variables. None if it takes more work than is allowed."""
    residuals = []
    for value in (0, 1):
        if not (found := _kernels.residual(cnf, ints([2 * variable + value]))):
            return _Half(value, 0, 0)
        residuals.append(found[0])
    value = 1 if residuals[1].variables <= residuals[0].variables else 0
    settings = settings_for(residuals[value], UNGUIDED, limits.memory)
    search = _kernels.Search(residuals[value], (), settings, limits.poll)
    models = search.advance(allowed, 1, limits.poll)
    return None if models is None else _Half(value, models, search.work)
