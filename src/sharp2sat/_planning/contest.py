"""Lets the tables and the search compete for one component."""

import math

from sharp2sat._engines import Engine
from sharp2sat._engines.search import Search, seconds_per_node
from sharp2sat._engines.steps import MOST_STATES
from sharp2sat._engines.tables import BYTES_PER_OPERATION, Tables
from sharp2sat._kernels import Cnf, Exhausted
from sharp2sat._limits import Limits
from sharp2sat._planning.orders import Candidate, Orders
from sharp2sat._planning.probe import Estimate, probe

_SHARE = 0.25  # Of the best predicted run, that may go into finding a better order.
_LONGEST_PLANNING, _LONGEST_PROBE = 60.0, 5.0
_BEYOND_HELP = 1e12  # Seconds. No better order will bring such a run within reach.
_FIRST_PROBE = 2000
_SECONDS_PER_ROUGH_STATE, _SECONDS_PER_OPERATION = 4e-9, 1.5e-7
_MOST_OPERATIONS = 60_000_000
_NO_SEARCH = Estimate(0, math.inf, math.inf)


def best_engine(cnf: Cnf, with_search: bool, limits: Limits) -> Engine | None:
    """None if no order could even be sized, and the search is ruled out."""
    return _Contest(cnf, with_search, limits).run()


class _Contest:
    def __init__(self, cnf: Cnf, with_search: bool, limits: Limits) -> None:
        self.cnf, self.with_search, self.limits = cnf, with_search, limits
        self.orders = Orders(cnf, limits)
        self.unsized = [self.orders.first]
        self.sized: set[float] = set()
        self.tables: Tables | None = None
        self.estimate = _NO_SEARCH
        self.node_seconds = seconds_per_node(cnf)
        self.spent = 0.0

    def run(self) -> Engine | None:
        for number, proposal in enumerate(self.orders.proposals()):
            # The first orders may be far off, so exact sizing waits for a choice of them.
            if number >= 3:
                self._settle()
            leader = min(self._table_seconds(), self._search_seconds())
            allowed = min(_SHARE * leader, _LONGEST_PLANNING) if leader < _BEYOND_HELP else 1
            if self.spent + proposal.seconds > allowed:
                break
            self.spent += proposal.seconds
            self.unsized.append(proposal.make())
        self._settle()
        if not self.with_search or self._fitting_seconds() <= self._search_seconds() < math.inf:
            return self.tables
        if self.estimate is _NO_SEARCH:
            return self.tables or Search(self.cnf, probe(self.cnf, _FIRST_PROBE, self.limits).likely)
        return Search(self.cnf, self.estimate.likely)

    def _search_seconds(self) -> float:
        return self.estimate.likely * self.node_seconds

    def _fitting_seconds(self) -> float:
        return self._price(self.tables) if self.tables else math.inf

    def _price(self, tables: Tables) -> float:
        fits = tables.memory <= self.limits.memory and tables.steps.largest <= MOST_STATES
        return tables.seconds * (1 if fits else 1e6)

    def _table_seconds(self) -> float:
        """The best that the tables are known or hoped to do."""
        if self.sized:
            return self._fitting_seconds()
        return self.orders.best.rough_states * _SECONDS_PER_ROUGH_STATE * self._limbs()

    def _limbs(self) -> float:
        return 1 + self.cnf.variables / 500

    def _settle(self) -> None:
        self._probe()
        self.unsized.sort(key=lambda candidate: candidate.rough_states)
        for candidate in self.unsized:
            if self._worth_sizing(candidate):
                self._size(candidate)
        self.unsized.clear()
        self._probe()

    def _probe(self) -> None:
        """Probes deeper for as long as that is cheap and could change the winner."""
        while self.with_search:
            spent, low, high = self.estimate
            nodes = max(_FIRST_PROBE, 6 * spent)
            rival = self._table_seconds() / self.node_seconds
            if nodes > min(rival / 12, _LONGEST_PROBE / self.node_seconds):
                return
            if spent and (low == high or low > 4 * rival or nodes > self.estimate.likely / 25):
                return
            self.estimate = probe(self.cnf, nodes, self.limits)

    def _worth_sizing(self, candidate: Candidate) -> bool:
        rough = candidate.rough_states
        if rough in self.sized:
            return False
        if not self.sized and not self.with_search:
            return True
        hoped = rough * _SECONDS_PER_ROUGH_STATE
        return hoped < min(4 * self._search_seconds(), self._fitting_seconds(), _BEYOND_HELP)

    def _size(self, candidate: Candidate) -> None:
        hoped = candidate.rough_states * _SECONDS_PER_ROUGH_STATE
        rival = min(self._search_seconds(), self._fitting_seconds())
        seconds = _SHARE * rival if rival < math.inf else math.inf
        effort = min(min(seconds, 10 * hoped + 1) / _SECONDS_PER_OPERATION, _MOST_OPERATIONS)
        effort = min(effort + 100 * self.orders.size, self.limits.memory / BYTES_PER_OPERATION)
        self.sized.add(candidate.rough_states)
        try:
            tables = Tables(
                self.cnf, candidate.order, candidate.origin, self.orders.bits, int(effort), self.limits
            )
        except Exhausted:
            self.spent += effort * _SECONDS_PER_OPERATION
            return
        self.spent += tables.layout.operations * _SECONDS_PER_OPERATION + 5e-6 * self.cnf.variables
        if self._price(tables) < self._fitting_seconds():
            self.tables = tables
