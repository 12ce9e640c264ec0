"""Lets contenders work on one component in rounds of growing length, until one is worth running.

All times are predicted seconds of one thread, from counted work. What a round does depends only on
the rounds before it, so the outcome is the same on any number of threads.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol, TypeVar

from sharp2sat._base.display import duration
from sharp2sat._base.limits import Limits
from sharp2sat._base.threads import run_each
from sharp2sat._engines.reach import HOPELESS_SECONDS, wall_seconds
from sharp2sat._planner import rates
from sharp2sat._planner.outcome import Choice, Report, Standing

LEAST_SHARE = 1 / 16  # Of a round, for a contender that is far behind.
_LONGEST_IF_HOPELESS = 1.5
# The rounds last this share of the predicted run. Until every heuristic has been tried, the
# prediction may be far too high, and neither the limits above nor those below apply.
_SHARE, _SHARE_IN_OPENING = 0.12, 0.15
# Once the last two thirds of them have gained less than a fifth, they end sooner.
_STALE_AFTER, _GAIN, _SHARE_IF_STALE, _LONGEST_IF_STALE = 3, 0.8, 0.03, 4.0

_R = TypeVar("_R")


class Rules(NamedTuple):
    ceiling: float = math.inf  # Only a lower price can win.
    longest: float = math.inf  # For the rounds, and as much again for confirming prices.
    lanes: int = 2  # A round is charged as if so many of its jobs ran at once.
    shown: bool = False  # Whether the user is told the lowest price while the race goes on.


class Job(NamedTuple):
    seconds: float
    run: Callable[[Limits], object]  # Must not read what the round's other jobs write.
    charged: bool = True  # If not, it keeps an account of its own, and shortens nobody's rounds.


class Finished(Exception):
    """A job has come upon the count, which ends the race."""

    def __init__(self, choice: Choice) -> None:
        self.choice = choice


class Terms(NamedTuple):
    """What the leader is told when the race would end in its favour."""

    rival: float  # The lowest firm price of the others.
    allowed: float  # What it may spend on confirming its own price.


class Contender(Protocol):
    name: str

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

    def confirm(self, terms: Terms, limits: Limits) -> tuple[Choice | None, float]:
        """Its plan, or None after correcting its price; and the seconds that this took."""

    def ready(self) -> Choice | None:
        """A plan without further work, even after a job of its own was stopped."""


class Supplier(Protocol):
    """Works for all contenders, and offers no plan."""

    @property
    def opening(self) -> bool:
        """Whether some of its heuristics have not yet been tried once."""

    def jobs(self, seconds: float, best: float) -> list[Job]: ...


def share(price: float, best: float) -> float:
    """Predictions only divide a round, so a wrong one costs a bounded factor."""
    return 1 if price <= best else max(LEAST_SHARE, math.sqrt(best / price))


def side_by_side(jobs: Sequence[Callable[[Limits], _R]], at_once: int, limits: Limits) -> list[_R]:
    """Each job sees the whole memory, which is what the run will have. So the plan does not hang
    on the number of threads."""

    def run(job: Callable[[Limits], _R], share: Limits) -> _R:
        own = share.share(0, 0)
        own.memory = limits.memory
        return job(own)

    return run_each(run, jobs, at_once, limits)


class Race:
    def __init__(
        self, supplier: Supplier, contenders: Sequence[Contender], rules: Rules, limits: Limits
    ) -> None:
        self.supplier, self.contenders, self.rules = supplier, contenders, rules
        self.limits = limits.share(0, 0)
        self._in_rounds = self._confirming = 0.0
        self._record, self._record_time = math.inf, 0.0  # The last price that was a real gain.
        self._standings: list[Standing] = []

    @property
    def spent(self) -> float:
        return self._in_rounds + self._confirming

    @property
    def _lowest_price(self) -> float:
        return min(contender.price for contender in self.contenders)

    def run(self) -> Choice | None:
        """None if nothing is below the ceiling, or nothing could be confirmed."""
        try:
            return self._run()
        except Finished as finished:
            return self._won(finished.choice, "search", "it came to the count during the race")

    def best_so_far(self) -> Choice | None:
        """For a race that was stopped."""
        ready = [(choice, x.name) for x in self.contenders if (choice := x.ready())]
        if not ready:
            return None
        choice, name = min(ready, key=lambda pair: pair[0].node.seconds)
        return self._won(
            choice, name, "the time was up, and it had the cheapest plan that was ready"
        )

    def lowest_price_after(self, seconds: float) -> float:
        """Of a few short rounds. Nothing is confirmed."""
        best = math.inf
        try:
            while self._in_rounds < seconds:
                self._round(max(seconds / 4, self._in_rounds), best)
                best = self._lowest_price
        except Finished as finished:
            return finished.choice.node.seconds
        return best

    def _run(self) -> Choice | None:
        ceiling = self.rules.ceiling
        while True:
            leader, *others = sorted(self.contenders, key=lambda contender: contender.price)
            price = leader.price
            best = min(price, ceiling)
            allowance, reason = self._allowance(best)
            if (left := allowance - self._in_rounds) > 0:
                length = min(self._in_rounds, max(left, self._in_rounds / 4))
                self._round(max(rates.TO_START_A_THREAD, length), best)
                continue
            if ceiling <= price and ceiling < math.inf:
                return None
            rival = min([ceiling, *(other.firm_price for other in others)])
            terms = Terms(rival, self._longest(best) - self._confirming)
            choice, seconds = leader.confirm(terms, self.limits)
            self._confirming += seconds
            self._record = self._lowest_price
            if seconds:
                self._note(f"check {leader.name}")
            if choice:
                return self._won(choice, leader.name, f"its price was the lowest when {reason}")
            if price == math.inf:
                return None

    def _won(self, choice: Choice, winner: str, reason: str) -> Choice:
        return choice._replace(report=Report(tuple(self._standings), winner, reason, self.spent))

    def _longest(self, best: float) -> float:
        if best > HOPELESS_SECONDS:
            return min(self.rules.longest, _LONGEST_IF_HOPELESS)
        return self.rules.longest

    def _allowance(self, best: float) -> tuple[float, str]:
        """The seconds for all rounds, and the reason that they end then."""
        if self.supplier.opening or any(contender.opening for contender in self.contenders):
            # Some order is needed at any cost, but the opening too has to end.
            longest = math.inf if best == math.inf else self.rules.longest
            return min(
                (_SHARE_IN_OPENING * best, "the run was too short to repay more planning"),
                (longest, "the work allowed for planning was used up"),
            )
        patience = min(_SHARE_IF_STALE * best, _LONGEST_IF_STALE)
        return min(
            (_SHARE * best, "the run was too short to repay more planning"),
            (max(patience, _STALE_AFTER * self._record_time), "the prices had stopped falling"),
            (self._longest(best), "the work allowed for planning was used up"),
        )

    def _round(self, seconds: float, best: float) -> None:
        workers: list[Contender | Supplier] = [*self.contenders, self.supplier]
        jobs = [job for worker in workers for job in worker.jobs(seconds, best)]
        jobs.sort(key=lambda job: -job.seconds)
        at_once = sum(job.seconds for job in jobs[1:]) > rates.TO_START_A_THREAD
        side_by_side([job.run for job in jobs], len(jobs) if at_once else 1, self.limits)
        charged = [job.seconds for job in jobs if job.charged] or [seconds]
        lanes = self.rules.lanes if at_once else 1
        self._in_rounds += max(charged[0], sum(charged) / lanes)
        if self.supplier.opening or self._lowest_price < _GAIN * self._record:
            self._record, self._record_time = self._lowest_price, self._in_rounds
        self._note("round")

    def _note(self, step: str) -> None:
        if not self.rules.shown:
            return
        prices = {contender.name: contender.price for contender in self.contenders}
        self._standings.append(Standing(step, self.spent, prices))
        if (lowest := min(prices.values())) < math.inf:
            seconds = wall_seconds(lowest, self.limits.threads)
            self.limits.foresee(f"the best plan so far needs {duration(seconds)}")
