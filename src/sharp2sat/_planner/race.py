"""Lets contenders work on one component in rounds of growing length, until one is worth running.

All times are seconds of counted work. What a round does depends only on the rounds before it, so
the outcome is the same on any number of threads.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol, TypeVar

from sharp2sat._base import rates
from sharp2sat._base.display import duration
from sharp2sat._base.limits import Limits
from sharp2sat._base.threads import run_each
from sharp2sat._engines.reach import HOPELESS_SECONDS, wall_seconds
from sharp2sat._planner.outcome import Choice, Report, Standing
from sharp2sat._planner.policy import FEW, NEAR, SHARE

LEAST_SHARE = 1 / NEAR**2  # Of a round, for a contender that is far behind.
_SHARE_AFTER_OPENING = 0.12  # Of the lowest price, for all rounds.

_R = TypeVar("_R")


class Rules(NamedTuple):
    ceiling: float = math.inf  # Only a lower price can win.
    longest: float = math.inf  # For the rounds, and as much again for confirming prices.
    lanes: int = 2  # A round is charged as if so many of its jobs ran at once.
    dearer: float = 1  # The run takes so many times its price, and repays as much more planning.
    shown: bool = False  # Whether the user is told the lowest price while the race goes on.


class Job(NamedTuple):
    expected: float
    # Returns the seconds spent. It must not read what the round's other jobs write.
    run: Callable[[Limits], float]
    # Whether it limits its own share of the run, and so takes nothing from that of the others.
    self_limiting: bool = False


class Finished(Exception):
    """A job has come upon the count, which ends the race."""

    def __init__(self, choice: Choice) -> None:
        self.choice = choice


class Terms(NamedTuple):
    """What the leader is told when the race would end in its favour."""

    rival: float  # The lowest firm price of the others.
    allowed: float  # What it may spend on confirming its own price.


class Worker(Protocol):
    @property
    def opening(self) -> bool:
        """Whether it has yet to take a first look that may well change everything."""

    def jobs(self, seconds: float, best: float) -> list[Job]:
        """Its work in a round of this length, given the lowest price of all."""


class Contender(Worker, Protocol):
    name: str

    @property
    def price(self) -> float:
        """The seconds from here to the count. Infinite if it has no prediction."""

    @property
    def firm_price(self) -> float:
        """The same, for a plan that it could hand over at once."""

    def confirm(self, terms: Terms, limits: Limits) -> tuple[Choice | None, float]:
        """Its plan, or None after correcting its price; and the seconds that this took."""

    def ready(self) -> Choice | None:
        """A plan without further work, even after a job of its own was stopped."""


def share(price: float, best: float) -> float:
    """Of a round. Predictions only divide rounds, so a wrong one costs a bounded factor."""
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
        self, supplier: Worker, contenders: Sequence[Contender], rules: Rules, limits: Limits
    ) -> None:
        """The `supplier` works for all contenders, and offers no plan."""
        self.contenders, self.rules, self.limits = contenders, rules, limits.share(0, 0)
        self._workers = [*contenders, supplier]
        self._in_rounds = self._confirming = 0.0
        self._charged = 0.0  # The rounds without the jobs that limit themselves.
        # The last price that was a real gain, and the time charged up to it.
        self._record, self._record_at = math.inf, 0.0
        self._standings: list[Standing] = []

    @property
    def spent(self) -> float:
        return self._in_rounds + self._confirming

    @property
    def _opening(self) -> bool:
        return any(worker.opening for worker in self._workers)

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
        return self._won(choice, name, "the time was up, and its plan was the cheapest ready")

    def lowest_price_after(self, seconds: float) -> float:
        """Of a few short rounds. Nothing is confirmed."""
        best = math.inf
        try:
            while self._charged < seconds:
                self._round(max(seconds / NEAR, self._charged), best)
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
            left, reason = self._left_for_rounds(best)
            if left > 0:
                # Rounds double the work so far. The last is shorter, but never a mere sliver.
                length = min(self._charged, max(left, self._charged / NEAR))
                self._round(max(rates.THREAD, length), best)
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
        return self.rules.longest / NEAR if best > HOPELESS_SECONDS else self.rules.longest

    def _left_for_rounds(self, best: float) -> tuple[float, str]:
        """The seconds, and the reason that the rounds end then."""
        run = self.rules.dearer * best
        too_short = "the run was too short to repay more planning"
        used_up = "the work allowed for planning was used up"
        if self._opening:
            # The price may be far too high, and some order is needed at any cost.
            longest = self.rules.longest if best < math.inf else math.inf
            return min(
                (SHARE * run - self._charged, too_short), (longest - self._in_rounds, used_up)
            )
        worth = _SHARE_AFTER_OPENING * run
        patience = max(worth / NEAR, FEW * self._record_at)
        return min(
            (worth - self._charged, too_short),
            (patience - self._charged, "the prices had stopped falling"),
            (self._longest(best) - self._in_rounds, used_up),
        )

    def _round(self, seconds: float, best: float) -> None:
        jobs = [job for worker in self._workers for job in worker.jobs(seconds, best)]
        jobs.sort(key=lambda job: -job.expected)
        worth_threads = sum(job.expected for job in jobs[1:]) > rates.THREAD
        at_once = len(jobs) if worth_threads else 1
        spent = side_by_side([job.run for job in jobs], at_once, self.limits)

        def length(times: Sequence[float]) -> float:
            lanes = min(self.rules.lanes, at_once)
            return max(LEAST_SHARE * seconds, sum(times) / lanes, *times)

        charged = [time for job, time in zip(jobs, spent, strict=True) if not job.self_limiting]
        self._charged += length(charged)
        self._in_rounds += length(spent)
        if self._opening or (1 + SHARE) * self._lowest_price < self._record:
            self._record, self._record_at = self._lowest_price, self._charged
        self._note("round")

    def _note(self, step: str) -> None:
        if not self.rules.shown:
            return
        prices = {contender.name: contender.price for contender in self.contenders}
        self._standings.append(Standing(step, self.spent, prices))
        if (lowest := min(prices.values())) < math.inf:
            seconds = wall_seconds(lowest, self.limits.threads)
            self.limits.foresee(f"the best plan so far needs {duration(seconds)}")
