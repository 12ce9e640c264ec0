"""Projects a formula on its shown variables. The result is again a 2-CNF."""

import heapq
from array import array
from collections import defaultdict
from collections.abc import Iterator

from sharp2sat._base.errors import LimitError
from sharp2sat._base.limits import Limits
from sharp2sat._formula.formula import Formula
from sharp2sat._kernels import Cnf
from sharp2sat._simplify.assignment import clauses_of
from sharp2sat._simplify.simplification import FALSE, TRUE, simplify

MOST_ADDED_CLAUSES = 5_000_000


def project(formula: Formula, limits: Limits) -> Formula:
    """Variable i of the result is the i-th shown one. It has no weights."""
    if formula.show is None:
        return formula
    literals = array("i")
    if simplified := simplify(formula, limits):
        named: dict[int, int] = {}  # A shown literal for each simplified literal that has one.
        for v, variable in enumerate(formula.show, 1):
            image = simplified.images[variable - 1]
            if image in (TRUE, FALSE):
                literals.extend((v, v) if image == TRUE else (-v, -v))
            elif image in named:
                literals.extend((v, -named[image], -v, named[image]))
            elif image >= 0:
                named[image], named[image ^ 1] = v, -v
        literals.extend(
            named[x] for clause in _resolve(simplified.cnf, named, limits) for x in clause
        )
    else:
        literals.extend((0, 0))
    return Formula._trusted(literals.tobytes(), len(formula.show))


def _resolve(cnf: Cnf, shown: dict[int, int], limits: Limits) -> Iterator[tuple[int, int]]:
    """Resolves the hidden variables away, always the one with the fewest resolvents."""
    partners: defaultdict[int, set[int]] = defaultdict(set)
    for a, b in clauses_of(cnf, limits):
        partners[a].add(b)
        partners[b].add(a)

    def resolvents(x: int) -> int:
        return len(partners[x]) * len(partners[x ^ 1])

    queue = [(resolvents(x), x) for x in range(0, 2 * cnf.variables, 2) if x not in shown]
    heapq.heapify(queue)
    added = 0
    while queue:
        limits.poll()
        known, x = heapq.heappop(queue)
        if resolvents(x) > known:
            heapq.heappush(queue, (resolvents(x), x))
            continue
        first, second = partners.pop(x), partners.pop(x ^ 1)
        for literal, side in ((x, first), (x ^ 1, second)):
            for other in side - {literal}:
                partners[other].discard(literal)
        # There is a model, so at most one literal is a unit. It makes units of the other side.
        if x in first or x ^ 1 in second:
            for unit in second if x in first else first:
                partners[unit].add(unit)
            continue
        most_new = len(first) * len(second) - sum(len(partners[a] & second) for a in first)
        if (added := added + most_new) > MOST_ADDED_CLAUSES:
            raise LimitError(
                f"projection would add more than the limit of {MOST_ADDED_CLAUSES:,} clauses",
                advice="show more variables, or use a general projected counter such as Ganak",
            )
        for side, opposite in ((first, second), (second, first)):
            for a in side:
                limits.poll()
                partners[a] |= opposite
                partners[a].discard(a ^ 1)
    return ((a, b) for a, others in partners.items() for b in others if a <= b)
