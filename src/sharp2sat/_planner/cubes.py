"""Branches on a few variables, and leaves each rest to a plan of its own.

Where implications run in chains, both values of a variable settle many others. A few such branches
leave formulas narrow enough for small tables, which the search alone would go on splitting.
"""

import math

from sharp2sat._base.limits import Limits
from sharp2sat._engines.cubes import MOST_ROUGH_STATES, SECONDS_PER_ROUGH_STATE, Brancher
from sharp2sat._kernels import Cnf
from sharp2sat._planner.orders import Orders
from sharp2sat._planner.probe import has_chains, is_deceptive, is_order

_MOST_VARIABLES = 20_000
_SECONDS_TO_SPLIT = 4e-6  # For each variable and clause.
_SHARE, _LONGEST, _SHARE_OF_TIMEOUT = 0.15, 10.0, 0.2
_LATTICE_GAIN = 1000  # Of a sweep over a greedy order.


def promising_cubes(cnf: Cnf, limits: Limits) -> Brancher | None:
    """None unless a few branches make the tables much smaller."""
    if not (is_deceptive(cnf) and cnf.variables <= _MOST_VARIABLES and has_chains(cnf)):
        return None
    orders = Orders(cnf, limits)
    greedy, sweep = orders.best, next(orders.proposals()).make()
    if _LATTICE_GAIN * sweep.rough_states < greedy.rough_states and is_order(cnf):
        return None  # A product of chains and its like, which the tables count whole.
    uncut = min(orders.best.rough_states, MOST_ROUGH_STATES) * SECONDS_PER_ROUGH_STATE
    seconds = min(_SHARE * uncut, _LONGEST, _SHARE_OF_TIMEOUT * limits.timeout)
    splits = int(seconds / (_SECONDS_TO_SPLIT * (cnf.variables + cnf.clauses)))
    if splits < 2:
        return None
    brancher = Brancher(cnf, limits)
    totals = [math.inf] * 3  # Each time that the cubes have doubled.
    for done in range(1, splits + 1):
        if not (brancher.worth_splitting() and brancher.split()):
            break
        if done.bit_count() == 1:
            totals.append(brancher.seconds())
            if totals[-1] > 0.7 * totals[-4]:
                break
    return brancher if len(brancher.leaves) > 1 and brancher.seconds() < uncut / 2 else None
