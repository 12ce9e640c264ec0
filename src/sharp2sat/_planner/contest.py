"""Lets the tables and the search compete for one component.

Three things cost planning time: proposing orders, sizing an order's tables exactly, and probing the
search. Each gets a share of the best run predicted so far.
"""

import math

from sharp2sat._base.limits import Limits
from sharp2sat._engines.search import seconds_per_node
from sharp2sat._engines.steps import MOST_STATES
from sharp2sat._engines.tables import BYTES_PER_OPERATION, Tables
from sharp2sat._kernels import Cnf, Exhausted
from sharp2sat._planner.orders import Candidate, Orders
from sharp2sat._planner.probe import LONGEST_PROBE, Estimate, has_chains, probe

SHARE = 0.12
_LONGEST_PLANNING, _SHARE_OF_TIMEOUT = 40.0, 0.25
_HOPELESS, _PLANNING_IF_HOPELESS = 2e7, 1.5  # Seconds of a run, and of planning for it.
FIRST_PROBE, TRUSTED_PROBE = 1500, 30_000
_SECONDS_PER_ROUGH_STATE, _SECONDS_PER_OPERATION = 4e-9, 3e-7
_SLOW_NODE = LONGEST_PROBE / (6 * FIRST_PROBE)  # With slower nodes there is no second probe.
_SECONDS_PER_SIZED_NODE = 5e-6
SECONDS_TO_TAKE_IN = 50 * _SECONDS_PER_OPERATION  # For each variable and clause.
_FIRST_SIZING = 0.35  # Seconds. Sizing a poor order must not eat the time for finding a better one.
_WORTH_A_LONG_SHOT = 2.0  # Seconds of the best run so far.
_LONGEST_LONG_SHOT = 2.0
UNPROBED = Estimate(0, math.inf, math.inf, math.inf)


class Contest:
    def __init__(self, cnf: Cnf, estimate: Estimate, limits: Limits, *, probing: bool) -> None:
        self.cnf, self.estimate, self.limits, self.probing = cnf, estimate, limits, probing
        self.orders = Orders(cnf, limits)
        self.seen: list[Candidate] = []
        # For each order not yet sized, by its rough states: the seconds of the last failed attempt.
        self.wasted: dict[float, float] = {}
        self.tried = self.swept_anyway = False
        self._offer(self.orders.best)
        self.tables: Tables | None = None
        self.node_seconds = seconds_per_node(cnf)
        self.spent = 0.0
        self.longest_sizing = _FIRST_SIZING
        self.owed = 0.0  # A failed sizing is followed by as much time for new orders.

    def run(self) -> Tables | None:
        """The best tables, if they beat the search."""
        for number, proposal in enumerate(self.orders.proposals()):
            # The first orders may be far off, so exact sizing waits for a choice of them.
            if (number >= 3 and self.owed <= 0) or proposal.seconds > self._time_left():
                self._settle()
                self._size_sweeps_anyway()
            if proposal.seconds > self._time_left() or self._tables_lost():
                break
            self.spent += proposal.seconds
            self.longest_sizing += proposal.seconds
            self.owed -= proposal.seconds
            self._offer(proposal.make())
        self.longest_sizing = math.inf
        while self._settle() and not self.tables:
            pass
        self._size_sweeps_anyway()
        if self.tables:
            self.tables.planning_seconds = self.spent
        return self.tables if self._price(self.tables) < self._search_seconds() else None

    def _size_sweeps_anyway(self) -> None:
        """Along chains of implications, as in an order, rough states are far too many."""

        def rival() -> float:
            return min(self._price(self.tables), self._search_seconds())

        if self.swept_anyway or rival() < _WORTH_A_LONG_SHOT:
            return
        self.swept_anyway = True
        if not has_chains(self.cnf):
            return
        start, sweeps = self.spent, []

        def time_left() -> float:
            return self._allowance(rival()) + start - self.spent

        for proposal in self.orders.sweeps():
            if self.spent - start + proposal.seconds < time_left() / 2:
                self.spent += proposal.seconds
                sweeps.append(proposal.make())
        distinct = {sweep.rough_states: sweep for sweep in sweeps if sweep.order}
        seconds = _FIRST_SIZING
        while distinct and time_left() > 0:
            for _, sweep in sorted(distinct.items()):
                if time_left() > 0 and self._size(sweep, min(seconds, time_left() / 2)):
                    del distinct[sweep.rough_states]
            seconds *= 4
            if self.tables or seconds > _LONGEST_LONG_SHOT:
                return

    def _offer(self, candidate: Candidate) -> None:
        if all(candidate.rough_states != known.rough_states for known in self.seen):
            self.seen.append(candidate)
            self.wasted[candidate.rough_states] = 0

    def _price(self, tables: Tables | None) -> float:
        """Cutting tables to fit the memory costs time, and more the deeper the cut."""
        if not tables:
            return math.inf
        excess = max(tables.memory / self.limits.memory, tables.steps.largest / MOST_STATES)
        return tables.seconds * (1 if excess < 0.9 else 2 * excess**0.5 + 1)

    def _hoped(self, candidate: Candidate) -> float:
        return candidate.rough_states * _SECONDS_PER_ROUGH_STATE * (1 + self.cnf.variables / 500)

    def _search_seconds(self) -> float:
        """A first probe is too short to be believed, unless it finished."""
        spent, low, likely, high = self.estimate
        doubtful = self.probing and low < high and spent < 3 * FIRST_PROBE
        return (
            math.inf if doubtful and self.node_seconds < _SLOW_NODE else likely * self.node_seconds
        )

    def _table_seconds(self) -> float:
        """Until an order is sized, failed attempts raise the guess, enough to allow one more."""
        if self.tables:
            return self._price(self.tables)
        failures = max(10 * max(self.wasted.values()), 2 * self.spent * self.tried)
        return max(self._hoped(self.orders.best), failures / SHARE)

    def _allowance(self, run_seconds: float) -> float:
        hopeless = min(run_seconds, self._hoped(self.orders.best)) > _HOPELESS
        seconds = _PLANNING_IF_HOPELESS if hopeless else SHARE * run_seconds
        return min(seconds, _LONGEST_PLANNING, _SHARE_OF_TIMEOUT * self.limits.timeout)

    def _time_left(self) -> float:
        # Where sizing has only failed so far, it mostly goes on failing.
        search = self._search_seconds() / (2.5 if self.tried and not self.tables else 1)
        return self._allowance(min(self._table_seconds(), search)) - self.spent

    def _tables_lost(self) -> bool:
        """Better orders seldom gain a factor of thirty."""
        best = min(self._hoped(self.orders.best), self._price(self.tables))
        return best > 30 * self._search_seconds()

    def _settle(self) -> bool:
        """Sizes the promising orders, with more effort after a failure. True if any was tried."""
        self._probe()
        progress = failed = False
        for candidate in sorted(self.seen, key=lambda candidate: candidate.rough_states):
            wasted = self.wasted.get(candidate.rough_states)
            if wasted is None or failed:
                continue
            if (seconds := self._sizing_seconds(candidate, wasted)) > 2 * wasted:
                self._size(candidate, seconds)
                self._probe()
                progress, failed = True, candidate.rough_states in self.wasted
        return progress

    def _sizing_seconds(self, candidate: Candidate, wasted: float) -> float:
        rival = min(self._price(self.tables), self._search_seconds())
        hoped = candidate.rough_states * _SECONDS_PER_ROUGH_STATE
        if hoped >= rival:
            return 0
        allowed = self._time_left()
        # The first order, and one that promises far more, get their chance whatever has been spent.
        fresh = not wasted and (self.tables or candidate == self.orders.best)
        if not self.tried or (fresh and 8 * hoped < rival):
            allowed = self._allowance(min(rival, 4 * self._table_seconds() + 0.25))
        return min(allowed, self.longest_sizing, 6 * wasted or 2 * hoped + 0.03)

    def _probe(self) -> None:
        """Probes deeper for as long as that is cheap and could change the winner."""
        while self.probing:
            spent, low, likely, high = self.estimate
            nodes = max(FIRST_PROBE, 6 * spent)
            rival = self._table_seconds() / self.node_seconds
            decided = low == high or low > rival
            trusted = nodes > max(TRUSTED_PROBE, min(math.sqrt(likely * high), 4 * likely) / 60)
            too_long = nodes * self.node_seconds > LONGEST_PROBE
            # On a large, sparse component, sizing fair tables is quicker than a second probe.
            sparse = self.cnf.variables > max(400, self.cnf.clauses / 6)
            early = sparse and not self.tried and self._table_seconds() < 30
            if nodes > rival / 20 or (spent and (decided or trusted or too_long or early)):
                return
            self.estimate = probe(self.cnf, nodes, self.limits)

    def _size(self, candidate: Candidate, seconds: float) -> bool:
        """False if the seconds were not enough."""
        seconds += SECONDS_TO_TAKE_IN * self.orders.size
        effort = seconds / _SECONDS_PER_OPERATION
        effort = min(effort, self.limits.memory / BYTES_PER_OPERATION, 2**31)
        self.tried, self.wasted[candidate.rough_states] = True, seconds
        for heights, cap in self.orders.arrangements(candidate, int(effort)):
            _, origin, order, _ = candidate
            try:
                tables = Tables(self.cnf, order, heights, origin, cap, self.limits)
            except Exhausted:
                self.spent += cap * _SECONDS_PER_OPERATION
                self.owed = min(seconds, self._hoped(candidate))
                continue
            del self.wasted[candidate.rough_states]
            self.owed = 0
            self.spent += tables.layout.operations * _SECONDS_PER_OPERATION / 2
            self.spent += _SECONDS_PER_SIZED_NODE * self.cnf.variables
            if self._price(tables) < self._price(self.tables):
                self.tables = tables
            return True
        return False
