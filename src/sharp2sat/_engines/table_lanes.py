"""Long counts by tables: modulo many primes at once, one in each vector lane.

The cost is linear in the length of the count, and fewer lanes at a time need less memory. A count
by size is such a count, since its digits are the polynomial's coefficients.
"""

import itertools
import math
from collections.abc import Sequence

from sharp2sat._base import rates
from sharp2sat._base.limits import Limits
from sharp2sat._base.threads import run_each
from sharp2sat._engines.lanes import LANE_BITS, LANE_BYTES, VECTOR, LaneInput, Lanes
from sharp2sat._engines.lengths import term_limbs, weight_bits
from sharp2sat._engines.protocol import Wish
from sharp2sat._engines.reach import checked_limits
from sharp2sat._engines.steps import MOST_STATES, Steps
from sharp2sat._engines.table_rounding import bits_of_count
from sharp2sat._engines.tables import FILL, Tables
from sharp2sat._plans.nodes import Sum
from sharp2sat._plans.tasks import Task
from sharp2sat._simplify.assignment import ints

_USUAL_LANES, _MOST_LANES = 64, 1024
_LONG_WEIGHTS, _DEAR = 256, 0.02  # Bits in all, and seconds, from which lanes are considered.
_MOST_PRIMES_OF_A_PART = 256  # A checkpoint writes their product in decimal.
_COMBINED_IN_THE_KERNEL = 256  # Primes. Combining them there takes quadratic time.
_SHARE_FOR_ROUTES = 0.05  # Each pass builds them anew.


def lanes_for(
    tables: Tables,
    steps: Steps,
    weights: Sequence[int],
    primes: int,
    memory: float,
    threads: int,
    held: float = 0,
) -> Lanes | None:
    """None if not even one vector fits. A pass holds the tables of a count, or so many states, and
    each distinct weight."""
    lane_bytes = LANE_BYTES * ((held or steps.memory / 8) + len(set(weights)))
    per_lane = (rates.LANE_LINK * steps.links + rates.LANE_STATE * steps.states) / VECTOR
    per_lane += rates.LANE_VARIABLE * tables.cnf.variables
    wanted = max(_USUAL_LANES, steps.route_seconds / _SHARE_FOR_ROUTES / per_lane)
    for side_by_side in dict.fromkeys((threads, 1)):
        room = (FILL * memory / side_by_side - tables.overhead(steps)) / lane_bytes
        most = min(wanted, _MOST_LANES, math.ceil(primes / side_by_side))
        per_pass = VECTOR * min(math.ceil(most / VECTOR), int(room // VECTOR))
        if (
            per_pass >= (VECTOR if side_by_side == 1 else _USUAL_LANES // 2)
            and steps.largest <= MOST_STATES
        ):
            passes = math.ceil(primes / per_pass)
            seconds = passes * (steps.route_seconds + per_pass * per_lane)
            used = side_by_side * (per_pass * lane_bytes + tables.overhead(steps))
            return Lanes(per_pass, side_by_side, seconds, used)
    return None


def _is_long(tables: Tables, weights: Sequence[int]) -> bool:
    return weight_bits(weights) >= _LONG_WEIGHTS and tables.steps_for(weights).seconds >= _DEAR


def length_if_long(tables: Tables, weights: Sequence[int], limits: Limits) -> int:
    """A bound on the count's bits if the weights make it dear, and else 0."""
    return bits_of_count(tables, weights, limits) if _is_long(tables, weights) else 0


def chosen(
    tables: Tables, weights: Sequence[int], length: int, memory: float, threads: int
) -> Lanes | None:
    """For a count of so many bits, if lanes fit and are quicker than exact tables."""
    if not length:
        return None
    exact = tables.steps_for(weights, length)
    primes = length // LANE_BITS + 1
    lanes = lanes_for(tables, tables.lane_steps(weights), weights, primes, memory, threads)
    if not lanes or min(weights) < 0 or not tables.fits(exact, memory):
        return lanes
    return lanes if lanes.seconds < exact.seconds * term_limbs(weights) else None


def guessed(tables: Tables, weights: Sequence[int], limits: Limits) -> Lanes | None:
    """For a forecast, which cannot afford to measure the count's length."""
    length = int(sum(tables.bits)) + weight_bits(weights) if _is_long(tables, weights) else 0
    return chosen(tables, weights, length, limits.memory, limits.threads)


def seconds_if_chosen(tables: Tables, weights: Sequence[int], limits: Limits) -> float:
    length = length_if_long(tables, weights, limits)
    lanes = chosen(tables, weights, length, limits.memory, limits.threads)
    return lanes.seconds if lanes else 0


def count(tables: Tables, weights: Sequence[int], length: int, limits: Limits) -> int | None:
    """None unless lanes are chosen."""
    if not (lanes := chosen(tables, weights, length, limits.memory, limits.threads)):
        return None
    from sharp2sat._base.residues import primes_for

    limits = checked_limits(tables.cost._replace(exact_memory=lanes.memory), lanes.seconds, limits)
    if not (primes := primes_for(length, LANE_BYTES, limits)):
        return None
    return in_lanes(tables, tables.lane_steps(weights), weights, primes, lanes, limits)[0]


def division(tables: Tables, weights: Sequence[int], wish: Wish, limits: Limits) -> Task | None:
    """Each part is the whole count, modulo the product of some primes."""
    length = length_if_long(tables, weights, limits)
    if not (lanes := chosen(tables, weights, length, wish.memory, 1)):
        return None
    return by_primes(tables, weights, length, lanes, wish, limits)


def by_primes(
    tables: Tables, weights: Sequence[int], length: int, lanes: Lanes, wish: Wish, limits: Limits
) -> Task | None:
    """For numbers of so many bits. None if there are too few primes."""
    from sharp2sat._base.residues import groups_of, primes_for

    if not (primes := primes_for(length, LANE_BYTES, limits)):
        return None
    size = min(VECTOR * math.ceil(len(primes) / wish.parts / VECTOR), _MOST_PRIMES_OF_A_PART)
    task = Task.of(tables.cnf, weights, Sum.over([()], tables.leaf, lanes.seconds))
    return task._replace(primes=list(map(math.prod, groups_of(primes, size))), memory=lanes.memory)


def count_modulo(tables: Tables, weights: Sequence[int], modulus: int, limits: Limits) -> int:
    """For one such part. If no vector fits any more, its primes take their turns."""
    from sharp2sat._base.residues import chinese_remainders, primes_of

    primes, steps = primes_of(modulus), tables.lane_steps(weights)
    if lanes := lanes_for(tables, steps, weights, len(primes), limits.memory, limits.threads):
        return in_lanes(tables, steps, weights, primes, lanes, limits)[0]

    def residue(prime: int, share: Limits) -> list[int]:
        return [tables.count_modulo(weights, prime, share)]

    return chinese_remainders(primes, run_each(residue, primes, 1, limits), limits)[0]


def in_lanes(
    tables: Tables,
    steps: Steps,
    weights: Sequence[int],
    primes: Sequence[int],
    lanes: Lanes,
    limits: Limits,
    way_down: tuple[float, float] | None = None,
) -> list[int]:
    """The count, of least magnitude modulo the primes' product. With a `way_down`, which has the
    kept states and the passes, each literal's total instead."""
    from sharp2sat._base.residues import basis_of, chinese_remainders, groups_of

    distinct: dict[int, int] = {}
    by_literal = weights or [1] * (2 * tables.cnf.variables)
    places = ints(distinct.setdefault(weight, len(distinct)) for weight in by_literal)

    def run(of_pass: Sequence[int], share: Limits) -> list[tuple[int, list[int]]]:
        kernel = tables.kernel(share, steps, *(way_down or ()))
        groups = groups_of(of_pass, _COMBINED_IN_THE_KERNEL)
        own = LaneInput(ints(of_pass), list(map(basis_of, groups)), list(distinct), places)
        residues = kernel.in_lanes(own, bool(way_down))
        if way_down:
            residues = list(map(count_and_true_totals, residues))
        return list(zip(map(math.prod, groups), residues, strict=True))

    def count_and_true_totals(totals: list[int]) -> list[int]:
        """A false literal's total is the count less the true one's, so it need not be combined."""
        tables.complete_by_mirror(steps, totals)
        return [totals[0] + totals[1], *totals[1::2]]

    by_pass = run_each(run, groups_of(primes, lanes.per_pass), lanes.side_by_side, limits)
    moduli, residues = zip(*itertools.chain.from_iterable(by_pass), strict=True)
    whole, *if_true = chinese_remainders(moduli, residues, limits)
    if not way_down:
        return [whole]
    return [total for own in if_true for total in (whole - own, own)]
