"""Shares one size out among a formula's pieces."""

from sharp2sat._base.limits import Limits
from sharp2sat._engines.polynomials import unpacked
from sharp2sat._plans.size_factors import SizeFactors
from sharp2sat._questions.polynomials import Counter, Sized

_SHARE_OF_POLYNOMIALS = 0.3  # Of the progress.


def factors_by_piece(
    sized: Sized, size: int, limits: Limits, count: Counter | None = None
) -> dict[int, SizeFactors] | None:
    """By the identity of each run's piece, the weight of the other pieces' models that bring each
    of its sizes up to this one. None if no model can have the size."""
    runs, wanted = sized.runs(limits), size - sized.fixed_size
    if not sized.constant or not 0 <= wanted <= sum(sized.sizes):
        return None
    if not runs:
        return {}
    if len(runs) == 1 and not runs[0].copies:
        return {id(runs[0].piece): SizeFactors(runs[0].own(sized.sizes), {wanted: 1})}
    share = _SHARE_OF_POLYNOMIALS if len(runs) > 1 else 0
    by_run, whole, width = sized.polynomials(limits.share(0, share), count)
    if not any(unpacked(whole, width)[wanted : wanted + 1]):
        return None
    found = {}
    for run, own in zip(runs, by_run, strict=True):
        limits.poll()
        sizes, others = run.own(sized.sizes), unpacked(_quotient(whole, own), width)
        own_sizes = range(max(0, wanted + 1 - len(others)), min(wanted, sum(sizes)) + 1)
        factors = {k: others[wanted - k] for k in own_sizes if others[wanted - k]}
        found[id(run.piece)] = SizeFactors(sizes, factors)
    return found


def for_the_totals(runs: int, limits: Limits) -> Limits:
    """The share of the progress that the factors leave."""
    start = _SHARE_OF_POLYNOMIALS if runs > 1 else 0
    return limits.share(start, 1 - start)


def _quotient(dividend: int, divisor: int) -> int:
    """Python's own division is quadratic."""
    import gmpy2

    return int(gmpy2.divexact(dividend, divisor))
