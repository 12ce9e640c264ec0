"""Estimates the size of a search by running its beginning."""

import math
from typing import NamedTuple

from sharp2sat import _kernels
from sharp2sat._limits import Limits

_WINDOW = 16  # Growth is measured over the last such factor in nodes.
_MOST_NODES = 1e200


class Estimate(NamedTuple):
    """Numbers of nodes."""

    spent: int
    low: float
    high: float

    @property
    def likely(self) -> float:
        return self.low**0.6 * self.high**0.4


def probe(cnf: _kernels.Cnf, nodes: int, limits: Limits) -> Estimate:
    """The search starts down its longest branch, so it finishes ever larger subproblems.

    On dense graphs their cost grows like a power of their size, which gives the low estimate. On
    sparse ones it grows exponentially or faster, which gives the high one.
    """
    count, spent, records = _kernels.search(cnf, (), nodes, nodes, 1, limits.memory, limits.poll)
    if count is not None:
        return Estimate(spent, spent + 1, spent + 1)
    size, cost = records[-1] if records else (2, 1)
    earlier = [record for record in records if record[1] * _WINDOW <= cost and record[0] < size]
    old_size, old_cost = earlier[-1] if earlier else (1, 1 / _WINDOW)
    growth = math.log(cost / old_cost)
    power = growth * math.log(cnf.variables / size) / math.log(size / old_size)
    exponential = growth * (cnf.variables - size) / (size - old_size)

    def extrapolated(logarithm: float) -> float:
        return max(2 * spent, cost * math.exp(min(logarithm, math.log(_MOST_NODES))))

    return Estimate(spent, extrapolated(power), extrapolated(1.5 * exponential + 1))
