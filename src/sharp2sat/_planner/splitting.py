"""Branches, as a contender: a few variables are assigned, and each rest gets an order of its own.

That pays where a value settles a hub, a dense core or a chain of implications, since the rests are
then narrower than any one order of the whole formula can make them.
"""

import functools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sharp2sat import _kernels
from sharp2sat._base.limits import Limits
from sharp2sat._kernels import Cnf
from sharp2sat._planner.heuristics import Heuristic, Rated, Shape
from sharp2sat._planner.orders import Orders
from sharp2sat._planner.outcome import Choice
from sharp2sat._planner.race import LEAST_SHARE, Job, Rules, Terms, share
from sharp2sat._planner.searches import guided_seconds
from sharp2sat._planner.sizing import Sizing
from sharp2sat._plans.nodes import Hint, Sum, Term, Unplanned
from sharp2sat._simplify.assignment import ints

_WORTH_SPLITTING = 5  # Times the seconds of a split. Planning a rest takes about as long as one.
_WORTH_STARTING = 40  # The same, for the whole formula's tables: a few splits may be lost.
_FAST = 0.7  # A round that brings the price down to this share shows that splitting pays.
# It has whole rounds for its first splits. Its share then assumes that the last round's gain will
# repeat so often.
_SPLITS_TO_JUDGE, _FORESIGHT = 3, 3
_SPLITS_PER_ROUND = 8  # Longer rounds go to annealing the rests.
# Where splitting has paid, rests that take as long as this many splits may shrink to this share
# when they are split in their turn.
_DEEP, _HOPE_IF_DEEP = 1000, 0.7
# Measured: beside their predictions, branches take this much longer than tables. And one rest is
# too weak evidence for a price below this share.
_HANDICAP, _BEST_TRIAL = 1.5, 0.8
# Of the rival's price: the most that a hope may cost, and the planning of one rest as a trial.
_WORTH_A_TRIAL, _TRIAL = 0.42, 0.1
_LEAST_WORTH = 0.1  # Of settling a variable, beside one in the boundary of the largest tables.


class _Leaf(NamedTuple):
    cube: tuple[int, ...]
    variables: Sequence[int]  # Of the whole formula, for those of the rest.
    cnf: Cnf
    rated: Rated


# Plans a rest from an order. Returns its seconds with planning, which are infinite above the
# ceiling, and those of the planning alone.
Trial = Callable[[Cnf, Sequence[int], Rules, Limits], tuple[float, float]]


def _order_of_rest(
    whole: Rated, cnf: Cnf, kept: memoryview, seconds: float, limits: Limits
) -> Rated:
    """The whole formula's order or a greedy one, annealed if there are `seconds` for it."""
    shape, numbers = Shape(cnf), {v: number for number, v in enumerate(kept)}
    best = shape.rated(whole.origin, ints(numbers[v] for v in whole.order if v in numbers), limits)

    def better(heuristic: Heuristic) -> Rated:
        order = heuristic.find(0, heuristic.seconds, limits)
        other = shape.rated(heuristic.origin, order, limits, best.states)
        return min(best, other, key=lambda rated: rated.seconds)

    best = better(shape.greedy)
    seconds = min(seconds, best.seconds / _WORTH_SPLITTING)
    return better(shape.annealing(best, False, seconds)) if seconds > shape.rating_seconds else best


class Splitting:
    name, opening = "branches", False

    def __init__(
        self,
        orders: Orders,
        sizing: Sizing,
        trial: Trial,
    ) -> None:
        self.orders, self.sizing, self.trial = orders, sizing, trial
        shape = orders.shape
        self.cnf, self.step = shape.cnf, 2.5 * shape.rating_seconds + 2 * shape.greedy.seconds
        self.leaves: dict[tuple[int, ...], _Leaf] = {}
        self._root = math.inf  # The seconds of the order that the leaves began from.
        self._credit, self._gain, self._splits = 0.0, 1.0, 0
        self._correction, self._tried, self._confirmed = _HANDICAP, False, False

    def _seconds(self, leaf: _Leaf) -> float:
        guided = guided_seconds(leaf.cnf, leaf.rated, self.sizing.memory)
        return min(guided, self.sizing.hoped(leaf.rated)) + self._step(leaf)

    def _dearest_first(self) -> list[_Leaf]:
        return sorted(self.leaves.values(), key=lambda leaf: (-self._seconds(leaf), leaf.cube))

    def _total(self) -> float:
        return sum(sorted(map(self._seconds, self.leaves.values())))

    @property
    def price(self) -> float:
        if len(self.leaves) < 2:
            return math.inf
        total, whole = self._total(), self.sizing.hoped(self.orders.best)
        deep = _DEEP * self.step < total < whole and not self._tried
        return total * (_HOPE_IF_DEEP if deep else self._correction)

    @property
    def firm_price(self) -> float:
        return self.price if self._tried else math.inf

    def jobs(self, seconds: float, best: float) -> list[Job]:
        root = self.orders.best
        if (
            not _WORTH_STARTING * self.step < self.sizing.hoped(root) < math.inf
            and self._gain >= _FAST
        ):
            return []
        if best < _WORTH_SPLITTING * self.step:
            return []
        if root.seconds < self._root / 2 and self.price > self.sizing.hoped(root):
            self.leaves = {(): _Leaf((), range(self.cnf.variables), self.cnf, root)}
            self._root, self._gain = root.seconds, _FAST
        foreseen = self._correction * self._total() * self._gain**_FORESIGHT
        known = self._splits >= _SPLITS_TO_JUDGE
        self._credit += seconds * (max(share(foreseen, best) ** 3, LEAST_SHARE) if known else 1)
        if self._credit < self._step(self._dearest_first()[0]):
            return []
        credit, self._credit, self._confirmed = self._credit, 0, False
        return [Job(credit, functools.partial(self._split, credit))]

    def _step(self, leaf: _Leaf) -> float:
        """The seconds of splitting it."""
        return self.step * (leaf.cnf.variables + leaf.cnf.clauses + 1) / self.orders.shape.size

    def _split(self, seconds: float, limits: Limits) -> None:
        before, each = self._total(), seconds / _SPLITS_PER_ROUND
        while seconds > 0:
            leaf = self._dearest_first()[0]
            if self._seconds(leaf) < _WORTH_SPLITTING * self._step(leaf) or not leaf.cnf.variables:
                break
            annealing = max(0, each - self._step(leaf))
            seconds -= annealing + self._step(leaf)
            most = max(leaf.rated.loads) or 1
            v = _kernels.pivot(leaf.cnf, [_LEAST_WORTH + load / most for load in leaf.rated.loads])
            halves = {}
            for value in (0, 1):
                if rest := _kernels.rest(leaf.cnf, ints([2 * v + value])):
                    cube = (*leaf.cube, 2 * leaf.variables[v] + value)
                    rated = _order_of_rest(leaf.rated, *rest[:2], annealing / 2, limits)
                    variables = [leaf.variables[kept] for kept in rest[1]]
                    halves[cube] = _Leaf(cube, variables, rest[0], rated)
            # In one step, so that the cubes share out the models wherever the work is stopped.
            self.leaves = {cube: x for cube, x in self.leaves.items() if x is not leaf} | halves
            self._splits += 1
        self._gain = self._total() / before

    def confirm(self, terms: Terms, limits: Limits) -> tuple[Choice | None, float]:
        """Splits on while that pays. Then it plans the dearest rest, and takes the others to be
        misjudged by as much."""
        seconds = min(self.price * (1 - _FAST), terms.allowed) / 2
        if self._gain < _FAST and seconds > self.step:
            self._split(seconds, limits)
            return None, seconds
        leaves = self._dearest_first()
        if self._confirmed or terms.allowed < self.step:
            return self.ready(), 0
        leaf, total = leaves[0], self._total()
        # Where no diagram has been built, the rests' prices are mostly hope.
        if not self.sizing.tables and self.price > _WORTH_A_TRIAL * terms.rival:
            self._correction, self._tried = 2 * terms.rival / total, True
            return None, 0
        part = self._seconds(leaf) / total
        rules = Rules(terms.rival * part, min(terms.allowed, _TRIAL * terms.rival) / 4, lanes=1)
        seconds, spent = self.trial(leaf.cnf, leaf.rated.order, rules, limits)
        found = min(seconds / part, terms.rival) / total
        self._correction = _HANDICAP * max(found, _BEST_TRIAL)
        self._tried = self._confirmed = True
        return None, spent

    def ready(self) -> Choice | None:
        if (price := self.price) == math.inf:
            return None
        terms = (
            Term(
                leaf.cube,
                Unplanned("auto", Hint(tuple(leaf.variables[v] for v in leaf.rated.order))),
            )
            for leaf in self._dearest_first()
        )
        return Choice(Sum(tuple(terms), price))
