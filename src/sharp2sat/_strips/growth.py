"""The endless strip: proven bounds on its growth for each cell, and the marginals of one cell."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._base.rounding import outwards
from sharp2sat._questions.marginals import decimal_share
from sharp2sat._questions.results import Bounds
from sharp2sat._strips import algebra, recurrences
from sharp2sat._strips.implications import has_endless_implications
from sharp2sat._strips.operator import Operator

BOUND_DIGITS = 16
TOLERANCE = 1e-13  # Of the power method. With its roundings, the bounds agree to 12 digits.
_MOST_ROUNDINGS = 2000  # Of doubles, in one sweep.
_ROUNDINGS_OF_A_STEP = (
    4  # Besides one for each term: a weight, its product, and a quotient's share.
)
_PATIENT_SWEEPS, _MOST_STATES_FOR_ALGEBRA = 20_000, 3000
_RATE_BITS = 80
_USUAL_SWEEPS, _ENDLESS = 100, 2**63
# Bytes for each state of the largest table, in words of an entry and besides those.
_TABLES_AT_ONCE, _BYTES_TO_COMPARE = 3, 16


class _Iterated(NamedTuple):
    low: Fraction
    high: Fraction
    totals: Sequence[float]  # As mantissas and binary exponents.


def growth(transfer: Operator, limits: Limits) -> Bounds:
    _refuse_negative(transfer, "growth has")
    if found := _by_power_method(transfer, False, TOLERANCE, limits):
        low, high = found.low, found.high
    else:
        low, high = _by_algebra(transfer, _RATE_BITS, limits)
    return rounded_outwards(transfer.scale * low, transfer.scale * high)


def rounded_outwards(low: Fraction, high: Fraction) -> Bounds:
    if low == high:
        return Bounds(low, high)
    ends = outwards(low, False, BOUND_DIGITS), outwards(high, True, BOUND_DIGITS)
    return Bounds(*map(Fraction, ends))


def marginals(transfer: Operator, limits: Limits, tolerance: float = TOLERANCE) -> list[float]:
    """By variable: the limit of the mean over the cells of a long strip."""
    _refuse_negative(transfer, "marginals have")
    if found := _by_power_method(transfer, True, tolerance, limits):
        endless, totals = bool(found.high), found.totals
    elif above := _just_above_the_rate(transfer, limits.share(0, 0.5)):
        endless, totals = True, _totals_by_algebra(transfer, above, limits)
    else:
        endless, totals = False, ()
    if not endless or not transfer.scale:
        raise InputError("a long strip has no model of a weight above 0, so there are no marginals")
    by_literal = list(zip(totals[::2], totals[1::2], strict=True))
    both = zip(by_literal[::2], by_literal[1::2], strict=True)
    return [float(decimal_share(true, (false, true))) for false, true in both]


def _refuse_negative(transfer: Operator, what: str) -> None:
    if min(transfer.weights) < 0 or transfer.scale < 0:
        raise InputError(f"{what} no meaning under negative weights")


def _by_power_method(
    transfer: Operator, totals: bool, tolerance: float, limits: Limits
) -> _Iterated | None:
    """None where algebra has to take over."""
    if has_endless_implications(transfer.clauses, transfer.links, limits):
        return None
    steps, layout = transfer.steps, transfer.layout
    chains = zip([0, *(top + 1 for top in steps.tops)], steps.tops, strict=False)
    roundings = sum(layout.terms(*chain) + _ROUNDINGS_OF_A_STEP for chain in chains)
    has_a_rival = transfer.states <= _MOST_STATES_FOR_ALGEBRA and algebra.is_available()
    sweeps = _PATIENT_SWEEPS if has_a_rival else _ENDLESS
    usual = _USUAL_SWEEPS * steps.states
    kernel = transfer.kernel(limits, limits.tracking(lambda work: work / (work + usual)))
    tables = _TABLES_AT_ONCE + (steps.states / steps.largest + _TABLES_AT_ONCE if totals else 0)
    found, unit = None, Fraction(1, 2**53)
    if roundings <= _MOST_ROUNDINGS:
        transfer.require_room(8 * tables + _BYTES_TO_COMPARE, limits)
        found = kernel.iterate(transfer.weights, False, tolerance, sweeps, totals)
    if not found:
        transfer.require_room(16 * tables + _BYTES_TO_COMPARE, limits)
        found, unit = kernel.iterate(transfer.weights, True, tolerance, sweeps, totals), unit / 32
    assert found
    numbers, converged = found
    low, high = (Fraction(numbers[i]) * Fraction(2) ** int(numbers[i + 1]) for i in (0, 2))
    # The roundings compound to less than twice their sum. The quotient takes those of doubles.
    error = 2 * roundings * unit + Fraction(4, 2**53)
    return _Iterated(low * (1 - error), high * (1 + error), numbers[4:]) if converged else None


def _by_algebra(transfer: Operator, bits: int, limits: Limits) -> tuple[Fraction, Fraction]:
    _, denominator = recurrences.generating_fraction(transfer, limits)
    return algebra.growth_rate(denominator, transfer.norm(limits) + 1, bits, limits)


def _just_above_the_rate(transfer: Operator, limits: Limits) -> Fraction:
    """So close that the generating function has no other pole or zero anywhere as near. A slower
    class, or the short strips, can then not outweigh the longest. It is 0 if the rate is."""
    fraction, bits = recurrences.generating_fraction(transfer, limits), _RATE_BITS
    while rate := _by_algebra(transfer, bits, limits)[1]:
        near, further = rate * (1 + Fraction(1, 2**bits)), rate * (1 + Fraction(8, 2**bits))
        if algebra.has_a_lone_pole(*fraction, 1 / near, 1 / further):
            return near
        bits *= 2
    return rate


def _totals_by_algebra(transfer: Operator, x: Fraction, limits: Limits) -> Sequence[float]:
    """Sums over all lengths n with the weight x^-n. For an x just above the growth rate, long
    strips outweigh all others, whatever their period and however many classes tie."""
    matrix = [
        [-x.denominator * entry for entry in row]
        for row in recurrences.explicit_matrix(transfer, limits.share(0.5, 0.2))
    ]
    for state, row in enumerate(matrix):
        row[state] += x.numerator
    start = [0] * transfer.states
    start[transfer.layout.start] = 1
    left = algebra.solution([list(column) for column in zip(*matrix, strict=True)], start, limits)
    right = algebra.solution(matrix, [1] * transfer.states, limits)
    return transfer.kernel(limits, limits.poll).totals_between(transfer.weights, left, right)
