"""Estimates the size of a search by running its beginning."""

import math
from typing import NamedTuple

from sharp2sat import _kernels
from sharp2sat._base.limits import Limits
from sharp2sat._engines.search import UNGUIDED, seconds_per_node

LONGEST_PROBE = 1.0  # Seconds.
_MOST_NODES = 1e100


class Estimate(NamedTuple):
    """Numbers of nodes."""

    spent: int
    low: float
    likely: float
    high: float


def is_deceptive(cnf: _kernels.Cnf) -> bool:
    """In a large, sparse formula the longest branch is far easier than the rest."""
    return cnf.variables >= 200 and cnf.clauses < 2 * cnf.variables


def has_chains(cnf: _kernels.Cnf) -> bool:
    """Implications go on through a variable that occurs with both signs."""
    return len(set(cnf.literals())) > 1.3 * cnf.variables


def is_order(cnf: _kernels.Cnf) -> bool:
    """Whether a connected formula, with some variables negated, has only clauses (x or not y)."""
    literals = cnf.literals()
    implied: list[list[int]] = [[] for _ in range(2 * cnf.variables)]
    for x, y in zip(literals[::2], literals[1::2], strict=True):
        for a, b in (x ^ 1, y), (y, x ^ 1), (y ^ 1, x), (x, y ^ 1):
            implied[a].append(b)
    linked, stack = {0}, [0]
    while stack:
        fresh = set(implied[stack.pop()]) - linked
        linked |= fresh
        stack += fresh
    return 1 not in linked


def probe(cnf: _kernels.Cnf, nodes: int, limits: Limits, *, capped: bool = True) -> Estimate:
    """The search starts down its longest branch, so it finishes ever larger subproblems.

    The logarithm of their cost is taken to grow as size^p. Random graphs and lattices fit p from 5,
    where a variable reaches three others, down to 0 (a power law), where it reaches ten.
    """
    if capped:
        nodes = min(nodes, int(LONGEST_PROBE / seconds_per_node(cnf)) + 1)
    count, spent, reach, records = _kernels.search(
        cnf, UNGUIDED, (), nodes, 1, min(limits.memory, 1 << 28), limits.poll
    )
    if count is not None:
        return Estimate(spent, spent + 1, spent + 1, spent + 1)
    size, cost = records[-1] if records else (2, 1)
    p = min(5, max(0.01, 20 * cnf.variables / max(reach, 1) - 2))

    def growth_since(factor: int) -> float:
        earlier = [record for record in records if record[1] * factor <= cost and record[0] < size]
        old_size, old_cost = earlier[-1] if earlier else (1, 1 / factor)
        rate: float = math.log(cost / old_cost) / (size**p - old_size**p)
        return rate * float(cnf.variables**p - size**p)

    # On a lattice the longest branch ends in a forest, so the true growth shows only late.
    growth = max(growth_since(16), 0.6 * growth_since(3))

    least = spent * (100 if is_deceptive(cnf) else 2)

    def extrapolated(logarithm: float) -> float:
        return max(least, cost * math.exp(min(logarithm, math.log(_MOST_NODES))))

    low, likely, high = map(extrapolated, (0.4 * growth, 0.9 * growth, 1.5 * growth + 1))
    return Estimate(spent, low, likely, max(high, 2 * low))
