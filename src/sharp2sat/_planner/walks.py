"""Plans the search that writes a circuit or a proof. It knows no tables and no symmetry."""

import math
from typing import NamedTuple

from sharp2sat import _kernels
from sharp2sat._base import rates
from sharp2sat._base.limits import Limits
from sharp2sat._engines.search import UNGUIDED, effort_of, settings_for
from sharp2sat._kernels import MOST_VARIABLES_WITHOUT_ORDER, Cnf, Schedule
from sharp2sat._planner.balancing import balanced
from sharp2sat._planner.heuristics import Shape
from sharp2sat._planner.orders import Orders
from sharp2sat._planner.outcome import Choice
from sharp2sat._planner.pieces import SEARCHED_AT_ONCE
from sharp2sat._planner.policy import LONGEST, NEAR, NEVER, SHARE
from sharp2sat._planner.race import Job, Race, Rules, Terms, share
from sharp2sat._plans.nodes import Hint, Leaf
from sharp2sat._simplify.assignment import clauses_of, ints

_SAMPLES = 8  # For one estimate of the plain search.


class Walk(NamedTuple):
    """Through one piece. Without an elimination order it picks its own variables."""

    cnf: Cnf
    variables: memoryview  # In the simplified formula.
    order: memoryview
    decisions: float  # Predicted.


def plan_walks(cnf: Cnf, shallow: bool, limits: Limits) -> list[Walk]:
    """`shallow` asks for little depth where treewidth two makes that cheap."""
    stalled = Schedule(cnf, ints(), limits.poll).remaining()
    *hard, (easy, members) = _kernels.split(cnf, stalled, limits.poll)
    seconds = min(LONGEST, SHARE * limits.seconds_left()) / max(len(hard), 1)
    walks = [Walk(part, variables, *_order(part, seconds, limits)) for part, variables in hard]
    if easy.variables:
        order = Schedule(easy, ints(), limits.poll).order()
        if shallow and easy.variables > MOST_VARIABLES_WITHOUT_ORDER:
            order = ints(balanced(easy, order, limits))
        walks.append(Walk(easy, members, order, easy.variables))
    return walks


def _order(cnf: Cnf, seconds: float, limits: Limits) -> tuple[memoryview, float]:
    if cnf.variables <= SEARCHED_AT_ONCE:
        return UNGUIDED, cnf.variables**2
    orders = Orders(Shape(cnf), ())
    race = Race(orders, [_Walks(orders, limits.memory)], Rules(longest=seconds), limits)
    choice = race.run()
    assert choice
    assert isinstance(choice.node, Leaf)
    order = ints(choice.node.hint.order)
    if not order and cnf.variables > MOST_VARIABLES_WITHOUT_ORDER:
        order = _by_degree(cnf, limits)
    return order, choice.node.seconds / rates.WRITTEN_DECISION


def _by_degree(cnf: Cnf, limits: Limits) -> memoryview:
    """It stands in for the plain search, on a piece that is too large for bitsets."""
    degrees = [0] * cnf.variables
    for a, b in clauses_of(cnf, limits):
        degrees[a >> 1] += 1
        degrees[b >> 1] += 1
    return ints(sorted(range(cnf.variables), key=degrees.__getitem__))


class _Walks:
    """The only contender. It samples the plain search, and compares that with the best order."""

    name, opening = "walk", False

    def __init__(self, orders: Orders, memory: int) -> None:
        self.orders, self.cnf = orders, orders.shape.cnf
        self._settings = settings_for(self.cnf, UNGUIDED, memory // 2)
        self._search: _kernels.Search | None = None
        self._plain_decisions, self._ended = math.inf, False

    @property
    def price(self) -> float:
        return rates.WRITTEN_DECISION * min(self._plain_decisions, self.orders.guide.free)

    @property
    def firm_price(self) -> float:
        return self.price

    def jobs(self, seconds: float, best: float) -> list[Job]:
        if self._ended:
            return []
        if self._search:
            seconds *= share(rates.WRITTEN_DECISION * self._plain_decisions, best)
        return [Job(seconds / NEAR, lambda limits: self._sample(seconds / NEAR, limits))]

    def _sample(self, seconds: float, limits: Limits) -> float:
        if not self._search:
            # With weights the search branches to the end, as the walk does.
            weights = [1] * (2 * self.cnf.variables)
            self._search = _kernels.Search(self.cnf, weights, self._settings, limits.poll)
        search = self._search
        if search.advance(search.work + effort_of(seconds), 1, limits.poll) is not None:
            self._plain_decisions, self._ended = search.nodes, True
            return seconds
        work, sampling = search.estimate(_SAMPLES, limits.poll)
        self._plain_decisions = max(work / search.work, 1) * search.nodes
        return seconds + sampling

    def confirm(self, terms: Terms, limits: Limits) -> tuple[Choice, float]:
        return self.ready(), 0

    def ready(self) -> Choice:
        guide = self.orders.guide
        order = tuple(guide.order) if guide.free <= self._plain_decisions else ()
        return Choice(Leaf("search", min(self.price, NEVER), Hint(order)))
