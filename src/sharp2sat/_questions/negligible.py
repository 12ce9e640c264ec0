"""A rounded count without the models that are proven not to reach its last digit."""

from collections.abc import Sequence
from decimal import Decimal

from sharp2sat._base.limits import Limits
from sharp2sat._base.rounding import rounded, rounded_product
from sharp2sat._beyond.certainty import fixings, is_narrow
from sharp2sat._beyond.remainder import Remainder
from sharp2sat._engines.table_rounding import ROUNDINGS
from sharp2sat._kernels import Cnf
from sharp2sat._runs.executor import factors_of_cnf
from sharp2sat._runs.runner import rounded_factors

_MOST_LOSS = 1e-13
_SECONDS, _SECONDS_PER_CLAUSE = 0.1, 3e-6  # For the proofs.
# Nothing is fixed in a formula of the first width. Fixing may spoil a symmetry that the planner
# would have used, so the rest is counted only if it has the second.
_QUICK_WIDTH, _WIDEST_REST = 14, 22


def rounded_without_the_negligible(
    cnf: Cnf, weights: Sequence[int], limits: Limits
) -> Decimal | None:
    """None unless that makes a wide formula narrow. No weight may be negative."""
    remainder = Remainder.of(cnf, weights)
    proving = limits.shortened(_SECONDS + _SECONDS_PER_CLAUSE * cnf.clauses)
    for rest, _ in fixings(remainder, _MOST_LOSS, _QUICK_WIDTH, proving):
        if is_narrow(rest, _WIDEST_REST, limits):
            factors = list(factors_of_cnf(rest.cnf, rest.weights, limits))
            fixed = map(rounded, (remainder.factor, rest.factor))
            return rounded_product([*fixed, rounded_factors(factors, ROUNDINGS)])
    return None
