"""The plain search and the guided one, as contenders. Their work in the race is the run's start."""

import math

from sharp2sat import _kernels
from sharp2sat._base.limits import Limits
from sharp2sat._engines.search import NANOSECOND, UNGUIDED, Search, Start, settings_for
from sharp2sat._kernels import Cnf
from sharp2sat._planner import rates
from sharp2sat._planner.heuristics import Rated
from sharp2sat._planner.orders import Orders
from sharp2sat._planner.outcome import Choice
from sharp2sat._planner.race import Finished, Job, Terms, share
from sharp2sat._plans.nodes import Hint, Leaf

_NODES_PER_FREE_STATE = 1.7  # A lossy cache makes some twice.
_SECONDS_TO_BEGIN = 3e-8  # For each clause, and each word of a variable's bitset.
_MOST_SAMPLES, _SHARE_FOR_SAMPLES = 16, 0.25  # Of the search's work so far.
_SHARE_UNTIL_ESTIMATED = 0.3  # Of a round.
_MAY_WIN = 10  # Times the best price, which may be a mere hope. The search then has whole rounds.
_ANY_THREADS = 1024  # The run decides how many.
_UNKNOWN_SECONDS = 1e30


def guided_seconds(cnf: Cnf, rated: Rated, memory: int) -> float:
    if not rated.order:
        return math.inf
    settings = settings_for(cnf, rated.order, memory, 1)
    nodes = _NODES_PER_FREE_STATE * rated.free
    # A guided search that cannot keep a table's states does the same work many times.
    crowding = max(
        1, rated.largest * rated.free / max(rated.states, 1) * 200 / (settings.memory + 1)
    )
    begin = _SECONDS_TO_BEGIN * (cnf.clauses + cnf.variables * settings.words)
    seconds = begin + nodes * settings.node_seconds(cnf.variables / 2) * crowding
    return math.inf if math.isnan(seconds) else seconds


class _Runner:
    def __init__(self, cnf: Cnf, order: memoryview, whole: float, memory: int) -> None:
        self.cnf, self.order, self.memory = cnf, order, memory
        self.whole = whole  # The predicted seconds of the whole search.
        self.settings = settings_for(cnf, order, memory // 2, _ANY_THREADS)
        self.kernel: _kernels.Search | None = None

    @property
    def spent(self) -> float:
        return self.kernel.work * NANOSECOND if self.kernel else 0

    @property
    def price(self) -> float:
        """A search that has passed its estimate is taken to be half done."""
        return self.whole - self.spent if self.whole > 1.25 * self.spent else self.spent

    def advance(self, seconds: float, limits: Limits) -> int | None:
        self.kernel = self.kernel or _kernels.Search(self.cnf, (), self.settings, limits.poll)
        count = self.kernel.advance(int((self.spent + seconds) / NANOSECOND), 1, limits.poll)
        # A sample visits one subproblem of each size.
        sample = self.cnf.variables * self.settings.node_seconds(self.cnf.variables / 4)
        samples = min(_MOST_SAMPLES, int(_SHARE_FOR_SAMPLES * self.spent / sample))
        if count is None and samples and not self.order:
            fresh = self.kernel.estimate(samples, limits.poll) * NANOSECOND
            self.whole = fresh if self.whole == math.inf else math.sqrt(fresh * self.whole)
        return count

    def leaf(self, method: str, finished: bool = False) -> Leaf:
        seconds = self.spent if finished else self.spent + self.price
        seconds = min(max(seconds, rates.SEARCH_NODE), _UNKNOWN_SECONDS)
        return Leaf("search", seconds, Hint(tuple(self.order)), fallback=method)

    def choice(self, method: str, count: int | None = None) -> Choice:
        """With the work done so far, or with the count."""
        leaf = self.leaf(method, finished=count is not None)
        search = Search(self.cnf, leaf.seconds, self.order)
        search.known = count
        if self.kernel and count is None:
            search.starts.append(Start(self.kernel, self.memory))
        return Choice(leaf, search)


class Searches:
    """One job runs both, so that it is settled which of them ends first."""

    name, opening = "search", False

    def __init__(
        self,
        orders: Orders,
        method: str,
        limits: Limits,
        overrun: Leaf | None,
        ceiling: float,
    ) -> None:
        """An `overrun` now needs `ceiling` seconds, so its kind is trusted that much less."""
        self.orders, self.method, self.memory = orders, method, limits.memory
        self.cnf = orders.shape.cnf
        self.plain = _Runner(self.cnf, UNGUIDED, math.inf, self.memory)
        self._guided = _Runner(self.cnf, UNGUIDED, math.inf, self.memory)
        self._guide = orders.guide
        self._distrust = ceiling / overrun.seconds if overrun and overrun.hint.order else 1
        self._plain_runs = not overrun or bool(overrun.hint.order)

    @property
    def guided(self) -> _Runner:
        """Begins again when a new order is quicker than what is left of the old one."""
        if (guide := self.orders.guide) is not self._guide:
            self._guide, seconds = (
                guide,
                self._distrust * guided_seconds(self.cnf, guide, self.memory),
            )
            if seconds < self._guided.price:
                self._guided = _Runner(self.cnf, guide.order, seconds, self.memory)
        return self._guided

    @property
    def price(self) -> float:
        return min(self.plain.price, self.guided.price)

    @property
    def firm_price(self) -> float:
        return self.price

    def jobs(self, seconds: float, best: float) -> list[Job]:
        plain, guided = self.plain, self.guided
        shares: list[tuple[_Runner, float]] = []
        if self._plain_runs:
            shares.append((plain, self._share_of_plain(best)))
        # Its work is lost with its order, so the guided search runs only where it may well win.
        if guided.order and guided.price < 2 * best:
            place = 1 if plain.price < guided.price else 0
            shares.insert(place, (guided, share(guided.price, best)))
        if not shares:
            return []
        total = sum(part for _, part in shares)
        seconds /= max(1, total)

        def run(limits: Limits) -> None:
            for runner, part in shares:
                if (count := runner.advance(part * seconds, limits)) is not None:
                    raise Finished(runner.choice(self.method, count))

        return [Job((1 + _SHARE_FOR_SAMPLES) * seconds * total, run)]

    def _share_of_plain(self, best: float) -> float:
        price = self.plain.price
        if price == math.inf and best < math.inf:
            return _SHARE_UNTIL_ESTIMATED
        return 1 if price < _MAY_WIN * best else share(price, best)

    @property
    def _cheaper(self) -> _Runner:
        return min(self.plain, self.guided, key=lambda runner: runner.price)

    def confirm(self, terms: Terms, limits: Limits) -> tuple[Choice, float]:
        return self._cheaper.choice(self.method), 0

    def ready(self) -> Choice:
        return Choice(self._cheaper.leaf(self.method))
