"""Peels off one clique after another, where the residual formulas are again of the same kind.

At most one literal of a clique holds, so a clique within one orbit leaves just two formulas. On a
rook's graph, or in the matchings of a complete graph, these meet the formulas of other branches,
and the whole count needs only a few at each size.
"""

import math
from collections.abc import Iterator, Sequence

from sharp2sat import _kernels
from sharp2sat._base.limits import Limits
from sharp2sat._planner.policy import FEW, NEAR, NEVER
from sharp2sat._symmetry import LEAST_GAIN
from sharp2sat._symmetry.forms import Form, labelling_seconds, refining_seconds
from sharp2sat._symmetry.groups import orbits
from sharp2sat._symmetry.quotient import Node, Quotient, residual_form

_SMALL = 24  # Variables. Such a residual formula is counted faster than it is labelled.
_LONGEST = 3600.0  # Seconds. It has no parts, so a longer run is left to other engines.

_Classes = list[tuple[Sequence[int], int]]


class Peeling:
    def __init__(self, form: Form) -> None:
        self.quotient = Quotient(form)
        self.cliques, self.failed = 0, False
        self._open = [self.quotient.root]  # The largest first.
        self._seconds = 0.0  # Of the last clique.
        self._history = [
            (form.cnf.variables, 1)
        ]  # The largest residual formula, and the number of residual formulas.
        self._stride = 1  # The variables of the first clique.

    @property
    def done(self) -> bool:
        return not self._open

    @property
    def on_trial(self) -> bool:
        return self.cliques < FEW and not self.failed and not self.done

    @property
    def price(self) -> float:
        """As if the formulas went on multiplying as they did over the later half of the way."""
        if self.failed or self.on_trial:
            return math.inf
        if self.done:
            return labelling_seconds(2 * _SMALL)
        (size, residuals), (first, _) = self._history[-1], self._history[0]
        then, fewer = next(
            pair
            for pair in self._history[1:]
            if 2 * pair[0] <= first + size or pair is self._history[-2]
        )
        growth = math.log(max(residuals / fewer, 1)) * size / max(then - size, self._stride)
        peels = residuals * size / self._stride * math.exp(min(growth / 2, math.log(NEVER)))
        seconds = peels * self._seconds / NEAR  # The formulas to come are ever smaller.
        return seconds if seconds < _LONGEST else math.inf

    def step(self, limits: Limits) -> float:
        """Peels the largest residual formula. Returns the seconds spent."""
        node = self._open[0]
        seconds = -node.form.seconds
        group = node.form.group(limits)
        seconds += node.form.seconds
        found = orbits(len(node.literals), group.generators)
        choices = [_classes(clique, found) for clique in _cliques(node.form, found)]
        seconds += sum(map(len, choices)) * refining_seconds(node.form.cnf)
        if not self.cliques:
            choices = [c for c in choices if len(c[0][0]) >= LEAST_GAIN * (len(c) - 1)]
            if not choices:
                self.failed = True
                return seconds
        classes = min(choices, key=lambda each: (self._new(node, each, limits), -len(each[0][0])))
        self._stride = self._stride if self.cliques else len(classes[0][0])
        self._seconds = seconds + self.quotient.expand(node, classes, group, limits)
        self.cliques += 1
        leaves = self.quotient.leaves()
        self._open = [x for x in leaves if len(x.literals) > 2 * _SMALL and x.form.cnf.clauses]
        self._history.append((len(leaves[0].literals) // 2, len(self._open)))
        return self._seconds

    def _new(self, node: Node, classes: _Classes, limits: Limits) -> int:
        residuals = (residual_form(node.form, cube, limits) for cube, _ in classes)
        return len(
            {
                residual[0].signature
                for residual in residuals
                if residual and not self.quotient.knows(residual[0])
            }
        )


def _cliques(form: Form, found: list[list[int]]) -> Iterator[Sequence[int]]:
    """Maximal sets of literals that exclude each other, at one that is in a large orbit."""
    occurring = set(_kernels.literal_graph(form.cnf)[0])
    first = max((orbit for orbit in found if orbit[0] ^ 1 in occurring), key=len)[0]
    yield from _kernels.cliques_at(form.cnf, first, FEW)


def _classes(clique: Sequence[int], found: list[list[int]]) -> _Classes:
    """No literal of the clique holds, or one of some orbit does."""
    members = set(clique)
    shares = (sorted(members.intersection(orbit)) for orbit in found)
    return [([x ^ 1 for x in clique], 1), *(([own[0]], len(own)) for own in shares if own)]
