"""Long counts by tables: modulo many primes at once, one in each vector lane.

The cost is linear in the length of the count, and fewer lanes at a time need less memory. A count
by size is such a count, since its digits are the polynomial's coefficients.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from sharp2sat._base import rates
from sharp2sat._base.limits import Limits
from sharp2sat._base.threads import run_each
from sharp2sat._engines.steps import MOST_STATES, Steps
from sharp2sat._engines.tables import FILL, Tables
from sharp2sat._simplify.assignment import ints

LANE_BYTES, LANE_BITS = 4, 30
VECTOR = 8  # Lanes.
_USUAL_LANES, _MOST_LANES = 64, 1024
_SHARE_FOR_ROUTES = 0.05  # Each pass builds them anew.


class Lanes(NamedTuple):
    """How the primes are shared out among passes."""

    per_pass: int
    side_by_side: int
    seconds: float
    memory: float


def lanes_for(
    tables: Tables, steps: Steps, primes: int, memory: float, threads: int, held: float = 0
) -> Lanes | None:
    """None if not even one vector fits. A pass holds the tables of a count, or so many states."""
    lane_bytes = LANE_BYTES * (held or steps.memory / 8)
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

    def run(group: Sequence[int], share: Limits) -> list[int]:
        kernel = tables.kernel(share, steps, *(way_down or ()))
        return kernel.in_lanes(ints(group), basis_of(group), list(distinct), places, bool(way_down))

    groups = groups_of(primes, lanes.per_pass)
    residues = run_each(run, groups, lanes.side_by_side, limits)
    return chinese_remainders(list(map(math.prod, groups)), residues, limits)
