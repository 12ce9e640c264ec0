"""Lets contenders work on one component in rounds of growing length, until one is worth running.

All times are predicted seconds of one thread, from counted work. What a round does depends only on
the rounds before it, so the outcome is the same on any number of threads.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from sharp2sat._base.limits import Limits
from sharp2sat._engines.protocol import Engine
from sharp2sat._engines.reach import HOPELESS_SECONDS
from sharp2sat._engines.tables import Tables
from sharp2sat._kernels import Cnf

_LONGEST = 30.0  # For the rounds, and as much again for confirming prices.
LEAST_SHARE = 1 / 16  # Of a round, for a contender that is far behind.
_FIRST_ROUND = _WORTH_A_THREAD = 1e-3
_LONGEST_IF_HOPELESS, _SHARE_OF_TIMEOUT = 1.5, 0.25
# The rounds last this share of the predicted run. Until every heuristic has been tried, the
# prediction may be far too high, and neither the limits above nor those below apply.
_SHARE, _SHARE_IN_OPENING = 0.12, 0.15
# Once the last two thirds of them have gained less than a fifth, they end sooner.
_STALE_AFTER, _GAIN, _SHARE_IF_STALE, _LONGEST_IF_STALE = 3, 0.8, 0.03, 4.0


class Rules(NamedTuple):
    ceiling: float = math.inf  # Only a lower price can win.
    longest: float = _LONGEST
    lanes: int = 2  # A round is charged as if so many of its jobs ran at once.


class Job(NamedTuple):
    seconds: float
    run: Callable[[Limits], object]  # Must not read what the round's other jobs write.
    charged: bool = True  # If not, it keeps an account of its own, and shortens nobody's rounds.


class Finished(Exception):
    """A job has come upon the count, which ends the race."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine


class Terms(NamedTuple):
    """What the leader is told when the race would end in its favour."""

    rival: float  # The lowest firm price of the others.
    allowed: float  # What it may spend on confirming its own price.


class Glance(NamedTuple):
    """What a short race has found out about a formula."""

    price: float
    order: Sequence[int]
    tables: Tables | None
    seconds: float  # Its own.


# Takes its seconds, and the price below which the tables are sized.
Glancer = Callable[[Cnf, float, float, Limits], Glance]


class Contender(Protocol):
    @property
    def opening(self) -> bool:
        """Whether it has yet to take a first look that may well change everything."""

    @property
    def price(self) -> float:
        """The seconds from here to the count. Infinite if it has no prediction."""

    @property
    def firm_price(self) -> float:
        """The same, for an engine that it could hand over at once."""

    def jobs(self, seconds: float, best: float) -> list[Job]:
        """Its work in a round of this length, given the lowest price of all."""

    def confirm(self, terms: Terms, limits: Limits) -> tuple[Engine | None, float]:
        """Its engine, or None after correcting its price; and the seconds that this took."""


class Supplier(Protocol):
    """Works for all contenders, and offers no engine."""

    @property
    def opening(self) -> bool:
        """Whether some of its heuristics have not yet been tried once."""

    def jobs(self, seconds: float, best: float) -> list[Job]: ...


def share(price: float, best: float) -> float:
    """Predictions only divide a round, so a wrong one costs a bounded factor."""
    return 1 if price <= best else max(LEAST_SHARE, math.sqrt(best / price))


class Race:
    def __init__(
        self, supplier: Supplier, contenders: Sequence[Contender], rules: Rules, limits: Limits
    ) -> None:
        self.supplier, self.contenders, self.rules = supplier, contenders, rules
        self.limits = limits.share(0, 0)
        self.elapsed = self.confirming = 0.0  # In rounds, and between them.
        self._record = (math.inf, 0.0)  # The last price that was a real gain, and when.

    def run(self) -> Engine | None:
        """None if nothing is below the ceiling, or nothing could be confirmed."""
        try:
            return self._run()
        except Finished as finished:
            return finished.engine

    def glance(self, seconds: float) -> float:
        """The lowest price after a few short rounds. Nothing is confirmed."""
        best = math.inf
        try:
            while self.elapsed < seconds:
                self._round(max(seconds / 4, self.elapsed), best)
                best = min(contender.price for contender in self.contenders)
        except Finished as finished:
            return finished.engine.seconds
        return best

    def _run(self) -> Engine | None:
        ceiling = self.rules.ceiling
        while True:
            leader, *others = sorted(self.contenders, key=lambda contender: contender.price)
            price = leader.price
            best = min(price, ceiling)
            if (left := self._allowance(best) - self.elapsed) > 0:
                length = min(self.elapsed, max(left, self.elapsed / 4))
                self._round(max(_FIRST_ROUND, length), best)
                continue
            if ceiling <= price and ceiling < math.inf:
                return None
            rival = min([ceiling, *(other.firm_price for other in others)])
            terms = Terms(rival, self._longest(best) - self.confirming)
            engine, seconds = leader.confirm(terms, self.limits)
            self.confirming += seconds
            self._record = min(each.price for each in self.contenders), self._record[1]
            if engine or price == math.inf:
                return engine

    def _longest(self, best: float) -> float:
        longest = _LONGEST_IF_HOPELESS if best > HOPELESS_SECONDS else _LONGEST
        return min(longest, self.rules.longest, _SHARE_OF_TIMEOUT * self.limits.timeout)

    def _allowance(self, best: float) -> float:
        if self.supplier.opening or any(contender.opening for contender in self.contenders):
            return _SHARE_IN_OPENING * best
        stale = max(min(_SHARE_IF_STALE * best, _LONGEST_IF_STALE), _STALE_AFTER * self._record[1])
        return min(_SHARE * best, stale, self._longest(best))

    def _round(self, seconds: float, best: float) -> None:
        workers: list[Contender | Supplier] = [*self.contenders, self.supplier]
        jobs = [job for worker in workers for job in worker.jobs(seconds, best)]
        jobs.sort(key=lambda job: -job.seconds)
        beside = sum(job.seconds for job in jobs[1:]) > _WORTH_A_THREAD
        self.limits.map(lambda job, limits: job.run(limits), jobs, len(jobs) if beside else 1)
        longest, *others = [job.seconds for job in jobs if job.charged] or [seconds]
        self.elapsed += max(longest, (longest + sum(others)) / (self.rules.lanes if beside else 1))
        price = min(contender.price for contender in self.contenders)
        if self.supplier.opening or price < _GAIN * self._record[0]:
            self._record = price, self.elapsed
