"""Branches, as a contender: a few variables are assigned, and each residual formula gets an order.

That pays where a value settles a hub, a dense core or a chain of implications, since the residual
formulas are then narrower than any one order of the whole formula can make them.
"""

import enum
import heapq
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sharp2sat import _kernels
from sharp2sat._base import rates
from sharp2sat._base.limits import Limits
from sharp2sat._kernels import Cnf
from sharp2sat._planner.heuristics import Rated, Shape, given
from sharp2sat._planner.orders import Orders
from sharp2sat._planner.outcome import Choice
from sharp2sat._planner.policy import DOUBT, FEW, NEAR, SHARE
from sharp2sat._planner.race import LEAST_SHARE, Job, Rules, Terms, share
from sharp2sat._planner.searches import guided_seconds
from sharp2sat._planner.sizing import Sizing
from sharp2sat._plans.nodes import Cube, Hint, Sum, Term, Unplanned
from sharp2sat._simplify.assignment import ints

_WORTH_STARTING = 50  # Times the seconds of a split, since a few may be lost.
_SPLITS_PER_ROUND = 8  # Longer rounds go to annealing the branches' orders.
_LEAST_WORTH = 0.1  # Of settling a variable, beside one in the boundary of the largest tables.

# Plans a residual formula from an order. Returns its seconds with planning, which are infinite
# above the ceiling, and those of the planning alone.
Trial = Callable[[Cnf, Sequence[int], Rules, Limits], tuple[float, float]]


class _Branch(NamedTuple):
    cube: Cube
    variables: Sequence[int]  # Of the whole formula, for those of the residual one.
    cnf: Cnf
    rated: Rated


class _Standing(enum.Enum):
    HOPING = enum.auto()  # The price rests on ratings alone.
    CONFIRMED = enum.auto()  # The dearest branch has been planned, and the price corrected.
    OUTDATED = enum.auto()  # The same, but there have been splits since.
    WITHDRAWN = enum.auto()  # It has no price until the branches have become far cheaper.


class Splitting:
    name, opening = "branches", False

    def __init__(self, orders: Orders, sizing: Sizing, trial: Trial) -> None:
        self.orders, self.sizing, self.trial, self.shape = orders, sizing, trial, orders.shape
        self._branches: dict[Cube, _Branch] = {}
        self._root = math.inf  # The seconds of the order that the branches began from.
        self._credit, self._splits = 0.0, 0
        self._gain = 1.0  # The factor by which the last splits have lowered the total.
        self._standing, self._correction = _Standing.HOPING, DOUBT
        self._returns_at = 0.0  # The total that ends a withdrawal.

    def _split_seconds(self, cnf: Cnf) -> float:
        """Expected. Planning a branch takes about as long."""
        whole = 2 * (self.shape.rating_seconds + self.shape.greedy.seconds)
        return whole * (cnf.variables + cnf.clauses + 1) / self.shape.size

    def _seconds(self, branch: _Branch) -> float:
        guided = guided_seconds(branch.cnf, branch.rated, self.sizing.memory)
        return min(guided, self.sizing.hoped(branch.rated)) + self._split_seconds(branch.cnf)

    def _dearest_first(self) -> list[tuple[float, Cube]]:
        """Their negated seconds and their cubes, which is a heap."""
        return sorted((-self._seconds(branch), cube) for cube, branch in self._branches.items())

    def _total(self) -> float:
        return math.fsum(map(self._seconds, self._branches.values()))

    @property
    def _gaining(self) -> bool:
        return self._gain > DOUBT

    @property
    def price(self) -> float:
        if len(self._branches) < 2 or self._standing is _Standing.WITHDRAWN:
            return math.inf
        return self._correction * self._total()

    @property
    def firm_price(self) -> float:
        return math.inf if self._standing is _Standing.HOPING else self.price

    def jobs(self, seconds: float, best: float) -> list[Job]:
        root, split = self.orders.best, self._split_seconds(self.shape.cnf)
        whole = self.sizing.hoped(root)
        if SHARE * best < split or not (
            self._gaining or _WORTH_STARTING * split < whole < math.inf
        ):
            return []
        if root.seconds < self._root / 2 and self.price > whole:
            self._branches = {
                (): _Branch((), range(self.shape.cnf.variables), self.shape.cnf, root)
            }
            self._root, self._gain = root.seconds, DOUBT
        self._credit += seconds * self._share(best)
        if not self._branches:
            return []
        _, dearest = self._dearest_first()[0]
        if self._credit < self._split_seconds(self._branches[dearest].cnf):
            return []
        return [Job(self._credit, self._use_credit)]

    def _share(self, best: float) -> float:
        """Whole rounds for the first splits. Then the last gain is taken to repeat a few times."""
        if self._splits < FEW:
            return 1
        foreseen = self._correction * self._total() / self._gain**FEW
        return max(share(foreseen, best) ** FEW, LEAST_SHARE)

    def _use_credit(self, limits: Limits) -> float:
        spent = self._split_for(self._credit, limits)
        self._credit = min(0, self._credit - spent)
        return spent

    def _split_for(self, seconds: float, limits: Limits) -> float:
        """Splits the dearest branch, again and again. Returns the seconds spent."""
        before, heap, spent = self._total(), self._dearest_first(), 0.0
        while heap and spent < seconds:
            negated, cube = heapq.heappop(heap)
            branch = self._branches[cube]
            split = self._split_seconds(branch.cnf)
            if SHARE * -negated < split or not branch.cnf.variables:
                break
            annealing = max(0, seconds / _SPLITS_PER_ROUND - split)
            halves, work = _halves(branch, annealing / 2, limits)
            # Nothing stops the work between these lines, so the cubes always share out the models.
            del self._branches[cube]
            for half in halves:
                self._branches[half.cube] = half
                heapq.heappush(heap, (-self._seconds(half), half.cube))
            spent += work
            self._splits += 1
        self._gain = before / self._total()
        if self._standing is _Standing.CONFIRMED:
            self._standing = _Standing.OUTDATED
        elif self._standing is _Standing.WITHDRAWN and self._total() < self._returns_at:
            self._standing = _Standing.HOPING
        return spent

    def confirm(self, terms: Terms, limits: Limits) -> tuple[Choice | None, float]:
        """Splits on while that pays. Then it plans the dearest branch, and takes the others to be
        misjudged by as much."""
        split = self._split_seconds(self.shape.cnf)
        seconds = min(SHARE * self.price, terms.allowed / 2)
        if self._gaining and seconds > split:
            return None, self._split_for(seconds, limits)
        if self._standing is _Standing.CONFIRMED or terms.allowed < split:
            return self.ready(), 0
        total = self._total()
        # Where no diagram has been built, the branches' prices are mostly hope.
        if not self.sizing.tables and self.price > terms.rival / 2:
            self._standing, self._returns_at = _Standing.WITHDRAWN, total / 2
            return None, 0
        negated, cube = self._dearest_first()[0]
        branch, part = self._branches[cube], -negated / total
        rules = Rules(terms.rival * part, min(terms.allowed, SHARE * terms.rival) / NEAR, lanes=1)
        seconds, spent = self.trial(branch.cnf, branch.rated.order, rules, limits)
        # One branch is too weak evidence for a price below the ratings' own.
        self._correction = max(DOUBT * min(seconds / part, terms.rival) / total, 1)
        self._standing = _Standing.CONFIRMED
        return None, spent

    def ready(self) -> Choice | None:
        if (price := self.price) == math.inf:
            return None
        branches = (self._branches[cube] for _, cube in self._dearest_first())
        return Choice(Sum(tuple(map(_term, branches)), price))


def _term(branch: _Branch) -> Term:
    order = tuple(branch.variables[v] for v in branch.rated.order)
    return Term(branch.cube, Unplanned("auto", Hint(order)))


def _halves(branch: _Branch, annealing: float, limits: Limits) -> tuple[list[_Branch], float]:
    """One for each possible value of the variable that settles most, and the seconds spent."""
    heaviest = max(branch.rated.loads) or 1
    v = _kernels.pivot(branch.cnf, [_LEAST_WORTH + load / heaviest for load in branch.rated.loads])
    halves, spent = [], rates.SPLIT * (branch.cnf.variables + branch.cnf.clauses)
    for value in (0, 1):
        if residual := _kernels.residual(branch.cnf, ints([2 * v + value])):
            cnf, kept, _ = residual
            rated, seconds = _ordered(cnf, kept, branch.rated, annealing, limits)
            cube = (*branch.cube, 2 * branch.variables[v] + value)
            halves.append(_Branch(cube, [branch.variables[u] for u in kept], cnf, rated))
            spent += seconds
    return halves, spent


def _ordered(
    cnf: Cnf, kept: memoryview, whole: Rated, annealing: float, limits: Limits
) -> tuple[Rated, float]:
    """The parent's order or a greedy one, annealed if there are seconds for it; and those spent."""
    shape, numbers = Shape(cnf), {v: number for number, v in enumerate(kept)}
    inherited = given(whole.origin, [numbers[v] for v in whole.order if v in numbers])
    found = [shape.rated(inherited, 0, math.inf, limits)]
    found.append(shape.rated(shape.greedy, 0, found[0][0].states, limits))
    best = min((rated for rated, _ in found), key=lambda rated: rated.seconds)
    annealing = min(annealing, SHARE * best.seconds)
    if annealing > shape.rating_seconds:
        found.append(
            shape.rated(
                shape.annealing(best.order, annealing)._replace(handicap=1), 0, best.states, limits
            )
        )
        best = min(best, found[-1][0], key=lambda rated: rated.seconds)
    return best, sum(seconds for _, seconds in found)
