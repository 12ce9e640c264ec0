"""The tables, as a contender. Their price is a hope until their diagrams have been built.

An order's diagrams may be of any size beside its tables, and only building them tells. So the
leading order gets attempts of growing length, for as long as they cost little beside what tables
would save. The first is quick, and leaves the levels as they are.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from sharp2sat._base import rates
from sharp2sat._base.limits import Limits
from sharp2sat._engines.reach import HOPELESS_SECONDS
from sharp2sat._engines.tables import BYTES_PER_OPERATION, MOST_OPERATIONS, Tables, divided_seconds
from sharp2sat._planner import diagrams
from sharp2sat._planner.heuristics import Rated
from sharp2sat._planner.orders import HINTED, Orders
from sharp2sat._planner.outcome import Choice
from sharp2sat._planner.policy import FAR, NEAR, SHARE
from sharp2sat._planner.race import Job, Terms
from sharp2sat._plans.nodes import NO_HINT, Hint

_WITH_ROUTES = 3  # Times the building of diagrams, with the run's routes through them.
_BYTES_PER_LIMB = 20  # Of the largest table, for all tables that exist at once.


def _with_memory(seconds: float, memory: float, largest: float, limit: int) -> float:
    return divided_seconds(seconds + rates.FRESH_BYTE * memory, memory, largest, limit)


def _usual_seconds(rated: Rated) -> float:
    """The time to build this order's diagrams if they are as simple as those of a lattice."""
    return NEAR * diagrams.least_seconds(rated)


class _Attempt(NamedTuple):
    states: float
    seconds: float  # Those that it took, or if it failed those that it was given.
    failed: bool

    @property
    def building(self) -> float:
        """The seconds of the whole diagrams. An attempt that failed is taken to be half done."""
        return 2 * self.seconds if self.failed else self.seconds


class Sizing:
    name, opening = "tables", False

    def __init__(
        self,
        orders: Orders,
        memory: int,
        hint: Hint = NO_HINT,
        mirrored: Callable[[Tables, Limits], tuple[Tables, float]] | None = None,
    ) -> None:
        self.orders, self.memory, self._hint, self._mirrored = orders, memory, hint, mirrored
        self.tables: Tables | None = None  # The cheapest that have been sized.
        # Orders are known here by their states, which tell them apart well enough.
        self._attempts: dict[float, _Attempt] = {}
        self._closed: set[float] = set()  # The orders that are sized, or given up for good.
        self._failed_origins: set[str] = set()  # Their orders need the levels arranged.
        self._wasted = 0.0

    def hoped(self, rated: Rated) -> float:
        """For any order of this formula, or of a part of it."""
        if rated.states == math.inf:
            return math.inf
        memory = _BYTES_PER_LIMB * rated.limbs * rated.largest
        filling = _with_memory(rated.seconds, memory, rated.largest, self.memory)
        return filling + max(_WITH_ROUTES * self._building(rated), diagrams.least_seconds(rated))

    def _building(self, rated: Rated) -> float:
        """The seconds of its diagrams, as far as the attempts on any order tell."""
        if own := self._attempts.get(rated.states):
            return own.building
        scaled = (each.building * rated.states / each.states for each in self._attempts.values())
        # Another order may have far smaller diagrams, but each failure makes that less likely.
        hope = min(1, len(self._failed_origins) / NEAR) if self._failed_origins else 1
        return hope * min(scaled, default=0)

    def _price_of(self, tables: Tables | None) -> float:
        if not tables:
            return math.inf
        return _with_memory(tables.seconds, tables.memory, tables.steps.largest, self.memory)

    def _candidate(self) -> tuple[float, Rated | None]:
        """The most promising order that is yet to be sized, with its price."""
        margin = 1 + SHARE if self.tables else 1  # By which it must beat tables that are sized.
        still_open = (rated for rated in self.orders.shortlist if rated.states not in self._closed)
        priced = ((margin * self.hoped(rated), rated) for rated in still_open)
        return min(priced, key=lambda pair: pair[0], default=(math.inf, None))

    @property
    def price(self) -> float:
        return min(self.firm_price, self._candidate()[0])

    @property
    def firm_price(self) -> float:
        return self._price_of(self.tables)

    def far_ahead_of(self, rival: float) -> bool:
        """Whether the tables promise a count within reach, in a small part of so many seconds."""
        return self.price < min(rival / FAR, HOPELESS_SECONDS)

    def jobs(self, seconds: float, best: float) -> list[Job]:
        return []

    def confirm(self, terms: Terms, limits: Limits) -> tuple[Choice | None, float]:
        if self._hint.heights:
            return None, self._follow_hint(limits)
        hoped, rated = self._candidate()
        if rated and hoped < self.firm_price:
            return None, self._attempt(rated, terms, limits)
        spent = 0.0
        if self.tables and self._mirrored:
            self.tables, spent = self._mirrored(self.tables, limits)
        return self.ready(), spent

    def ready(self) -> Choice | None:
        return Choice(self.tables.leaf, self.tables) if self.tables else None

    def _follow_hint(self, limits: Limits) -> float:
        """These tables are sure to be sized, and any others then have to be worth an attempt."""
        tables = Tables.along(self.orders.shape.cnf, self._hint, limits)
        self.tables, self._hint = tables, NO_HINT
        for rated in self.orders.shortlist:
            if rated.origin == HINTED:
                self._note_sized(rated, tables)
        return tables.setup_seconds

    def _note_sized(self, rated: Rated, tables: Tables) -> None:
        self._closed.add(rated.states)
        self._attempts[rated.states] = _Attempt(rated.states, tables.sizing_seconds, failed=False)
        self.tables = min(self.tables, tables, key=self._price_of)

    def _attempt(self, rated: Rated, terms: Terms, limits: Limits) -> float:
        """Returns the seconds spent."""
        arranged, last = rated.origin in self._failed_origins, self._attempts.get(rated.states)
        usual = _usual_seconds(rated)
        if arranged:
            wanted = max(rated.seconds + usual, 2 * self._building(rated))
        else:
            wanted = max(usual, rated.seconds / NEAR)
        seconds = min(wanted, self._affordable(rated, arranged, terms))
        if seconds <= (last.seconds if last else 0):
            self._closed.add(rated.states)
            return 0
        tables, spent = diagrams.build_tables(self.orders.shape, rated, arranged, seconds, limits)
        if tables:
            self._note_sized(rated, tables)
            return spent
        self._failed_origins.add(rated.origin)
        self._wasted += spent
        if not arranged and spent > seconds / 2:
            seconds /= NEAR  # It came far, so better levels may well be enough.
        self._attempts[rated.states] = _Attempt(rated.states, seconds, failed=True)
        return spent

    def _affordable(self, rated: Rated, arranged: bool, terms: Terms) -> float:
        operations = min(self.memory / 2 / BYTES_PER_OPERATION, MOST_OPERATIONS)
        most = operations * rates.DIAGRAM_OPERATION
        rival = min(terms.rival, self.firm_price)
        if rival == math.inf:
            return min(most, terms.allowed) if rated.seconds > HOPELESS_SECONDS else most
        saving = rival - rated.seconds
        first_look = not arranged and not self.tables
        if self._wasted > SHARE * saving and not first_look:
            return 0
        allowed = terms.allowed
        if first_look and self.far_ahead_of(rival):
            # A huge formula's diagrams take long even where they are as small as can be.
            allowed = max(allowed, _usual_seconds(rated))
        return min(most, allowed, saving / (2 * _WITH_ROUTES))
