"""Rounded counts by tables: in doubles where their error is proven small, else in wide numbers."""

from collections.abc import Sequence

from sharp2sat._base.limits import Limits
from sharp2sat._engines.reach import checked_limits
from sharp2sat._engines.tables import Tables

WIDE_BYTES, WIDE_SLOWDOWN = 16, 2.5  # Of an entry; and beside a count in residues.
# So many roundings of doubles make a relative error below 1e-12.
ROUNDINGS = 9000


def rounded_count(
    tables: Tables, weights: Sequence[int], roundings: int, limits: Limits
) -> tuple[float, int] | None:
    """A mantissa and a binary exponent. None if they do not fit. No weight may be negative."""
    steps = tables.residue_steps(weights)
    if not tables.fits(steps, limits.memory):
        return None
    kernel = tables.kernel(checked_limits(tables.cost, steps.seconds / 2, limits), steps)
    if (found := kernel.in_doubles(weights, roundings, False)) is None:
        if not tables.fits(steps.in_words_of(WIDE_BYTES), limits.memory):
            return None
        limits = checked_limits(tables.cost, WIDE_SLOWDOWN * steps.seconds, limits)
        found = tables.kernel(limits, steps).in_wide_numbers(weights, False)
    return found[0], int(found[1])


def bits_of_count(tables: Tables, weights: Sequence[int], limits: Limits) -> int:
    """No sum over some of the models is longer, whatever the signs of the weights."""
    from sharp2sat._engines.table_bound import loose_bound

    absolute, quiet = [abs(weight) for weight in weights], limits.share(0, 0)
    if (known := tables.last_length) and known[0] == absolute:
        return known[1]
    if found := rounded_count(tables, absolute, ROUNDINGS, quiet):
        mantissa, exponent = found
        bits = max(0, int(mantissa).bit_length() + exponent) + 1  # The last covers the rounding.
    else:
        bits = loose_bound(tables.cnf, tables.layout, absolute, quiet).bit_length()
    tables.last_length = absolute, bits
    return bits
