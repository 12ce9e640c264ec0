"""Plans the search that writes a circuit or a proof. It knows no tables and no symmetry."""

import math
from typing import NamedTuple

from sharp2sat import _kernels
from sharp2sat._base import rates
from sharp2sat._base.limits import Limits
from sharp2sat._engines.search import UNGUIDED
from sharp2sat._kernels import Cnf, Schedule
from sharp2sat._planner.balancing import balanced
from sharp2sat._planner.heuristics import Shape
from sharp2sat._planner.orders import Orders
from sharp2sat._planner.outcome import Choice
from sharp2sat._planner.pieces import SEARCHED_AT_ONCE
from sharp2sat._planner.policy import LONGEST, NEVER, SHARE
from sharp2sat._planner.race import Job, Race, Rules, Terms, share
from sharp2sat._planner.searches import Attempt
from sharp2sat._plans.nodes import Hint, Leaf
from sharp2sat._simplify.assignment import ints

_BALANCED_FROM = 1000  # Variables. With fewer, no depth is a burden.
# Seconds. A circuit is read again and again, so even a small one repays some planning.
_WORTH_OF_ANY_CIRCUIT = 0.06
_DECISIONS_IN_A_SMALL_PIECE = 4  # For each variable.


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
    walks = []
    for part, variables in hard:
        own = part.variables / (cnf.variables - easy.variables)
        walks.append(Walk(part, variables, *_order(part, own, limits)))
    if easy.variables:
        order = Schedule(easy, ints(), limits.poll).order()
        if shallow and easy.variables > _BALANCED_FROM:
            order = ints(balanced(easy, order, limits))
        walks.append(Walk(easy, members, order, easy.variables))
    return walks


def _order(cnf: Cnf, share_of_all: float, limits: Limits) -> tuple[memoryview, float]:
    if cnf.variables <= SEARCHED_AT_ONCE:
        return UNGUIDED, _DECISIONS_IN_A_SMALL_PIECE * cnf.variables
    orders = Orders(Shape(cnf), ())
    walks = _Walks(orders, limits.memory, share_of_all * _WORTH_OF_ANY_CIRCUIT)
    seconds = share_of_all * min(LONGEST, SHARE * limits.seconds_left())
    choice = Race(orders, [walks], Rules(longest=seconds), limits).run()
    assert choice
    assert isinstance(choice.node, Leaf)
    return ints(choice.node.hint.order), choice.node.seconds / rates.WRITTEN_DECISION


class _Walks:
    """The only contender. It samples the plain search, and compares that with the best order."""

    name, opening = "walk", False

    def __init__(self, orders: Orders, memory: int, surcharge: float) -> None:
        self.orders, self._surcharge, cnf = orders, surcharge, orders.shape.cnf
        self._plain = Attempt(cnf, UNGUIDED, memory, weighted=True)
        self._ended = False

    @property
    def _plain_decisions(self) -> float:
        plain = self._plain
        if not plain.kernel or not plain.done:
            return math.inf
        return plain.kernel.nodes * (1 if self._ended else 1 + plain.price / plain.done)

    @property
    def _seconds(self) -> float:
        return rates.WRITTEN_DECISION * min(self._plain_decisions, self.orders.guide.free)

    @property
    def price(self) -> float:
        return self._seconds + self._surcharge

    @property
    def firm_price(self) -> float:
        return self.price

    def jobs(self, seconds: float, best: float) -> list[Job]:
        if self._ended:
            return []
        if (price := rates.WRITTEN_DECISION * self._plain_decisions) < math.inf:
            seconds *= share(price, best)

        def run(limits: Limits) -> float:
            count, spent = self._plain.advance(seconds, limits)
            self._ended = count is not None
            return spent

        return [Job(seconds, run)]

    def confirm(self, terms: Terms, limits: Limits) -> tuple[Choice, float]:
        return self.ready(), 0

    def ready(self) -> Choice:
        guide = self.orders.guide
        order = tuple(guide.order) if guide.free <= self._plain_decisions else ()
        return Choice(Leaf("search", min(self._seconds, NEVER), Hint(order)))
