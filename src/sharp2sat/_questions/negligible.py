"""A rounded count without the models that are proven not to reach its last digit."""

from collections.abc import Sequence
from decimal import Decimal

from sharp2sat._base.limits import Limits
from sharp2sat._base.rounding import rounded, rounded_product
from sharp2sat._beyond.certainty import fixings, has_candidates, is_narrow
from sharp2sat._beyond.remainder import Remainder
from sharp2sat._engines.table_rounding import ROUNDINGS
from sharp2sat._kernels import Cnf
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._runs.executor import factors_of_cnf
from sharp2sat._runs.runner import rounded_factors

_MOST_LOSS = 1e-13
_SECONDS, _SECONDS_PER_CLAUSE = 0.3, 3e-6  # For a first plan, and for the proofs.
_FEW_VARIABLES = 100  # Any such formula is counted quickly.
# Nothing is fixed in a formula of the first width. Fixing may spoil a symmetry that the planner
# would have used, so the rest is counted only if it has the second.
_QUICK_WIDTH, _WIDEST_REST = 14, 22


def rounded_without_the_negligible(
    pipeline: Pipeline, weights: Sequence[int], limits: Limits
) -> Decimal | None:
    """Of the simplified formula, and under `weights` of its unused variables too. None unless that
    makes a slow count quick. No weight may be negative."""
    reduced = pipeline.reduced(limits)
    assert reduced.simplified
    cnf = reduced.simplified.cnf
    if not pipeline.is_left_to_the_planner or reduced.implicit or cnf.variables <= _FEW_VARIABLES:
        return None
    if is_narrow(cnf, _QUICK_WIDTH, limits):
        return None
    remainder = Remainder.of(Cnf(reduced.size, cnf.literals()) if weights else cnf, weights)
    seconds = _SECONDS + _SECONDS_PER_CLAUSE * cnf.clauses
    if not has_candidates(remainder, limits) or pipeline.plan_if_quick(seconds, limits):
        return None
    for rest, _ in fixings(remainder, _MOST_LOSS, _QUICK_WIDTH, limits.shortened(seconds)):
        if is_narrow(rest.cnf, _WIDEST_REST, limits):
            factors = list(factors_of_cnf(rest.cnf, rest.weights, limits))
            fixed = map(rounded, (remainder.factor, rest.factor))
            return rounded_product([*fixed, rounded_factors(factors, ROUNDINGS)])
    return None
