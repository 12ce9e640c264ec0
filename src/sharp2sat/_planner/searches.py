"""The plain search and the guided one, as contenders. Their work in the race is the run's start."""

import math

from sharp2sat import _kernels
from sharp2sat._base import rates
from sharp2sat._base.limits import Limits
from sharp2sat._engines.search import (
    NANOSECOND,
    UNGUIDED,
    Ended,
    Search,
    Start,
    effort_of,
    settings_for,
)
from sharp2sat._kernels import Cnf
from sharp2sat._planner.heuristics import Rated
from sharp2sat._planner.orders import Orders
from sharp2sat._planner.outcome import Choice
from sharp2sat._planner.policy import DOUBT, NEAR, NEVER, SHARE
from sharp2sat._planner.race import Finished, Job, Terms, share
from sharp2sat._plans.nodes import Hint, Leaf

_BYTES_PER_CACHED_STATE = 200
_MOST_SAMPLES = 16  # For one estimate of the plain search.
_UNKNOWN_SHARE = 0.3  # Of a round, for a search that is yet to be sampled.


def _setup_seconds(cnf: Cnf, words: int) -> float:
    return rates.SEARCH_SETUP * (cnf.clauses + cnf.variables * words)


def guided_seconds(cnf: Cnf, rated: Rated, memory: int) -> float:
    if not rated.order or rated.free == math.inf:
        return math.inf
    settings = settings_for(cnf, rated.order, memory)
    nodes = DOUBT * rated.free  # A lossy cache makes some twice.
    # A guided search that cannot keep a table's states does the same work many times.
    needed = _BYTES_PER_CACHED_STATE * rated.largest * rated.free / max(rated.states, 1)
    repeats = max(1, needed / (settings.memory + 1))
    node = settings.node_seconds(cnf.variables / 2)
    return _setup_seconds(cnf, settings.words) + nodes * node * repeats


class Attempt:
    """One search, which is run a stretch at a time."""

    def __init__(
        self,
        cnf: Cnf,
        order: memoryview,
        memory: int,
        rated: float = math.inf,
        sampled: bool = True,
        weighted: bool = False,
    ) -> None:
        """The seconds of the whole search are the `rated` ones, or fewer if samples say so.

        A `weighted` one branches to the end, as for any question but the plain count.
        """
        self.cnf, self.order, self.memory, self.weighted = cnf, order, memory, weighted
        self.rated, self.sampled, self.estimate = rated, sampled, math.inf
        self.settings = settings_for(cnf, order, memory // 2, shared=True)
        self.kernel: _kernels.Search | None = None
        self._sampled_at = 0.0  # The work done by then.

    @property
    def done(self) -> float:
        return self.kernel.work * NANOSECOND if self.kernel else 0

    @property
    def price(self) -> float:
        """A search that is about to pass its estimate is taken to be half done."""
        left = min(self.rated, self.estimate) - self.done
        return left if left > self.done / NEAR else self.done

    def advance(self, seconds: float, limits: Limits) -> tuple[int | None, float]:
        """The count if it has come to that, and the seconds spent."""
        before, spent = self.done, 0.0
        if not self.kernel:
            weights = [1] * (2 * self.cnf.variables) if self.weighted else []
            self.kernel = _kernels.Search(self.cnf, weights, self.settings, limits.poll)
            spent = _setup_seconds(self.cnf, self.settings.words)
        count = self.kernel.advance(effort_of(before + seconds), 1, limits.poll)
        # A sample visits one subproblem of each size.
        sample = self.cnf.variables * self.settings.node_seconds(self.cnf.variables / NEAR)
        samples = min(_MOST_SAMPLES, int((self.done - self._sampled_at) / NEAR / sample))
        if count is None and samples and self.sampled:
            work, sampling = self.kernel.estimate(samples, limits.poll)
            fresh, spent, self._sampled_at = work * NANOSECOND, spent + sampling, self.done
            self.estimate = fresh if self.estimate == math.inf else math.sqrt(fresh * self.estimate)
        return count, spent + self.done - before

    def leaf(self, method: str, left: float) -> Leaf:
        seconds = min(max(self.done + left, NANOSECOND), NEVER)
        return Leaf("search", seconds, Hint(tuple(self.order)), fallback=method)

    def choice(self, method: str, count: int | None = None) -> Choice:
        """With the work done so far, or with the count."""
        leaf = self.leaf(method, self.price if count is None else 0)
        search = Search(self.cnf, leaf.seconds, self.order)
        search.known = count
        if self.kernel and count is None:
            search.starts.append(Start(self.kernel, self.memory))
        elif self.kernel:
            search.ended = Ended.of(self.kernel, self.weighted)
        return Choice(leaf, search)


class Searches:
    """One job runs both, so that it is settled which of them ends first."""

    name, opening = "search", False

    def __init__(
        self,
        orders: Orders,
        method: str,
        memory: int,
        overrun: Leaf | None = None,
        needs: float = 0,
        weighted: bool = False,
    ) -> None:
        """An `overrun` now `needs` so many seconds. If it is a plain search, none is begun again.
        If it is guided, the prices of guided ones are taken to be too low by as much."""
        self.orders, self.method, self.memory, self.cnf = orders, method, memory, orders.shape.cnf
        self._plain = Attempt(self.cnf, UNGUIDED, memory, weighted=weighted)
        self._guided = Attempt(self.cnf, UNGUIDED, memory)
        self._guide = orders.guide
        self._distrust = needs / overrun.seconds if overrun and overrun.hint.order else 1
        self._plain_runs = not overrun or bool(overrun.hint.order)

    def _attempts(self) -> list[Attempt]:
        """The cheaper first. The guided one begins again on an order that makes it quicker."""
        if (guide := self.orders.guide) is not self._guide:
            self._guide = guide
            seconds = self._distrust * guided_seconds(self.cnf, guide, self.memory)
            if seconds < self._guided.price:
                # The search follows chains of implications to their ends, which a rating does not.
                chains = self.orders.shape.graph.has_chains
                self._guided = Attempt(self.cnf, guide.order, self.memory, seconds, sampled=chains)
        return sorted([self._plain, self._guided], key=lambda attempt: attempt.price)

    @property
    def price(self) -> float:
        return self._attempts()[0].price

    @property
    def firm_price(self) -> float:
        return self.price

    def jobs(self, seconds: float, best: float) -> list[Job]:
        shares = {x: part for x in self._attempts() if (part := self._share(x, best))}
        if not shares:
            return []
        seconds /= max(1, sum(shares.values()))

        def run(limits: Limits) -> float:
            total = 0.0
            for attempt, part in shares.items():
                count, spent = attempt.advance(part * seconds, limits)
                if count is not None:
                    raise Finished(attempt.choice(self.method, count))
                total += spent
            return total

        return [Job(seconds * sum(shares.values()), run)]

    def _share(self, attempt: Attempt, best: float) -> float:
        if attempt is self._plain:
            if not self._plain_runs:
                return 0
            if attempt.price == math.inf and best < math.inf:
                return _UNKNOWN_SHARE
            # The best price may be a mere hope, and this work is never lost.
            return 1 if SHARE * attempt.price < best else share(attempt.price, best)
        if not attempt.order:
            return 0
        # Its work is lost with its order, so the guided search runs only where it may well win.
        if attempt.price < 2 * best:
            return share(attempt.price, best)
        return _UNKNOWN_SHARE if attempt.sampled and attempt.estimate == math.inf else 0

    def confirm(self, terms: Terms, limits: Limits) -> tuple[Choice, float]:
        return self._attempts()[0].choice(self.method), 0

    def ready(self) -> Choice:
        cheaper = self._attempts()[0]
        return Choice(cheaper.leaf(self.method, cheaper.price))
