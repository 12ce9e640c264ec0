"""A proven bound on a count whose tables do not fit, which settles the number of primes."""

import itertools
from collections.abc import Sequence

from sharp2sat import _kernels
from sharp2sat._base.arithmetic import product
from sharp2sat._base.limits import Limits
from sharp2sat._engines.search import Search
from sharp2sat._kernels import Cnf, Layout
from sharp2sat._simplify.assignment import ints, keeping

_BLOCK, _SECONDS_PER_BLOCK = 60, 0.003  # Any formula of so many variables is counted at once.


def loose_bound(cnf: Cnf, layout: Layout, weights: Sequence[int], limits: Limits) -> int:
    """The count without the clauses between blocks, under absolute weights."""
    in_tree_order = (v for v in layout.variables() if v >= 0)
    block = dict(zip(in_tree_order, (i // _BLOCK for i in itertools.count()), strict=False))
    blocks = keeping(cnf, lambda u, v: block[u] == block[v], limits)
    quiet, counts = limits.share(0, 0), []
    for own_cnf, variables in _kernels.split(blocks, ints(range(blocks.variables)), limits.poll):
        own = [abs(weights[2 * v + value]) for v in variables if weights for value in (0, 1)]
        counts.append(Search(own_cnf, _SECONDS_PER_BLOCK).count(own, quiet))
    return product(counts)
