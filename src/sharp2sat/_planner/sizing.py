"""The tables, as a contender. Their price is a hope until their diagrams have been built."""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._engines.reach import HOPELESS_SECONDS
from sharp2sat._engines.steps import MOST_STATES
from sharp2sat._engines.tables import BYTES_PER_OPERATION, Tables
from sharp2sat._planner import diagrams
from sharp2sat._planner.heuristics import Rated
from sharp2sat._planner.orders import HINTED, Orders
from sharp2sat._planner.outcome import Choice
from sharp2sat._planner.race import Job, Terms, side_by_side
from sharp2sat._plans.nodes import NO_HINT, Hint

_WITH_ROUTES = 3  # Times the building of diagrams, with the run's routes through them.
_QUICK = 0.2  # Of the tables' seconds, for a first attempt with levels that are not arranged.
_ARRANGING_GAIN = 3  # The usual one, in the size of the diagrams.
_NEXT_ATTEMPT = 4  # Times the seconds of the last one on the same order.
_RISK = 10  # No attempt is made once failures have cost this fraction of what tables would save.
_DOUBT = 1.25  # The usual error of a rating, by which it must beat tables that are sized.
# Among orders of one formula, diagrams grow as the square of their survey, up to this ratio.
_SURVEYED_RATIO = 8
_HOPE = 0.3  # Of the diagrams seen, for each heuristic that has failed, for an unsurveyed order.
_SHARE_FOR_SURVEYS, _WORTH_SURVEYING = 0.2, 3  # Of an attempt; times the leading order's seconds.
_SURVEYED = 10  # Orders, at most, among which that share is divided.
_SECONDS_PER_BYTE = 4e-10  # For the system to supply it.
_TABLES_AT_ONCE = 2.5


def _with_memory(seconds: float, memory: float, largest: float, limit: int) -> float:
    """Dividing tables to fit the memory costs time, and more the further they are from fitting."""
    excess = max(memory / limit, largest / MOST_STATES)
    return (seconds + _SECONDS_PER_BYTE * memory) * (1 if excess < 0.9 else 2 * excess**0.5 + 1)


class _Attempt(NamedTuple):
    seconds: float
    states: float
    failed: bool  # If so, it is taken to have been half done.

    @property
    def with_routes(self) -> float:
        return _WITH_ROUTES * self.seconds * (2 if self.failed else 1)


class Sizing:
    name, opening = "tables", False

    def __init__(
        self,
        orders: Orders,
        limits: Limits,
        hint: Hint = NO_HINT,
        mirrored: Callable[[Tables, Limits], Tables] | None = None,
    ) -> None:
        self.mirrored, self._hint = mirrored, hint
        self.orders, self.shape, self.memory = orders, orders.shape, limits.memory
        self.tables: Tables | None = None
        # Orders are known here by their states, which tell them apart well enough.
        self._settled: set[float] = set()  # Those that were sized, or given up for good.
        self._attempts: dict[float, _Attempt] = {}
        self._surveys: dict[float, float] = {}
        self._origins: set[str] = set()  # The heuristics whose orders need their levels arranged.
        self._wasted = self._survey_seconds = 0.0

    def hoped(self, rated: Rated) -> float:
        """For any order of this formula, or of a part of it."""
        if rated.states == math.inf:
            return math.inf
        memory = _TABLES_AT_ONCE * 8 * rated.limbs * rated.largest
        filling = _with_memory(rated.seconds, memory, rated.largest, self.memory)
        return filling + max(self._diagram_seconds(rated), diagrams.least_seconds(rated))

    def _diagram_seconds(self, rated: Rated) -> float:
        """From the attempt on the order that is most alike."""
        attempts, surveys = self._attempts, self._surveys
        if own := attempts.get(rated.states):
            return own.with_routes
        if not (survey := surveys.get(rated.states)) or rated.origin not in self._origins:
            scaled = (each.with_routes * rated.states / each.states for each in attempts.values())
            hope = min(1, _HOPE * len(self._origins)) if self._origins else 1
            return hope * min(scaled, default=0)

        def ratio(other: float) -> float:
            return min(max((survey / other) ** 2, 1 / _SURVEYED_RATIO), _SURVEYED_RATIO)

        if alike := [states for states in attempts if states in surveys]:
            nearest = min(alike, key=lambda states: abs(math.log(survey / surveys[states])))
            return attempts[nearest].with_routes * ratio(surveys[nearest])
        return _HOPE * rated.seconds * (ratio(min(surveys.values())) - 1)

    def _sized_price(self, tables: Tables | None) -> float:
        if not tables:
            return math.inf
        return _with_memory(tables.seconds, tables.memory, tables.steps.largest, self.memory)

    def _open(self) -> list[Rated]:
        return [rated for rated in self.orders.shortlist if rated.states not in self._settled]

    def _candidate(self) -> tuple[float, Rated | None]:
        """The most promising order that is yet to be sized, with its price."""
        doubt = _DOUBT if self.tables else 1
        priced = ((doubt * self.hoped(rated), rated) for rated in self._open())
        return min(priced, key=lambda pair: pair[0], default=(math.inf, None))

    @property
    def price(self) -> float:
        return min(self.firm_price, self._candidate()[0])

    @property
    def firm_price(self) -> float:
        return self._sized_price(self.tables)

    def jobs(self, seconds: float, best: float) -> list[Job]:
        return []

    def confirm(self, terms: Terms, limits: Limits) -> tuple[Choice | None, float]:
        if self._hint.heights:
            return None, self._follow_hint(limits)
        hoped, rated = self._candidate()
        if not rated or self.firm_price <= hoped:
            if self.tables and self.mirrored:
                self.tables = self.mirrored(self.tables, limits)
            return self.ready(), 0
        if not (seconds := self._attempt_seconds(rated, terms)):
            self._settled.add(rated.states)
            return None, 0
        arranged = rated.origin in self._origins
        if arranged and (spent := self._survey(rated, _SHARE_FOR_SURVEYS * seconds, limits)):
            return None, spent
        tables, spent = diagrams.build_tables(self.shape, rated, arranged, seconds, limits)
        if tables:
            seconds = diagrams.seconds_to_size(tables)
            self._settled.add(rated.states)
            self.tables = min(self.tables, tables, key=self._sized_price)
        else:
            self._origins.add(rated.origin)
            self._wasted += spent
            if not arranged and spent > seconds / 2:
                seconds /= _ARRANGING_GAIN  # It came far, so better levels may well be enough.
        self._attempts[rated.states] = _Attempt(seconds, rated.states, failed=not tables)
        return None, spent

    def ready(self) -> Choice | None:
        return Choice(self.tables.leaf, self.tables) if self.tables else None

    def _follow_hint(self, limits: Limits) -> float:
        """These tables are sure to be sized, and any others then have to be worth an attempt."""
        self.tables, self._hint = Tables.along(self.shape.cnf, self._hint, limits), NO_HINT
        seconds = diagrams.seconds_to_size(self.tables)
        for rated in self.orders.shortlist:
            if rated.origin == HINTED:
                self._settled.add(rated.states)
                self._attempts[rated.states] = _Attempt(seconds, rated.states, failed=False)
        return seconds

    def _attempt_seconds(self, rated: Rated, terms: Terms) -> float:
        """0 if no attempt is worth making."""
        last = self._attempts.get(rated.states)
        expected = 2 * self._diagram_seconds(rated) / _WITH_ROUTES
        quick, usual = rated.origin not in self._origins, diagrams.usual_seconds(rated)
        first = max(rated.seconds + usual, expected)
        most = min(self.memory / 2 / BYTES_PER_OPERATION, 2**31) * diagrams.SECONDS_PER_OPERATION
        if (rival := min(terms.rival, self.firm_price)) < math.inf:
            saving = rival - rated.seconds
            most = min(most, terms.allowed, saving / (2 * _WITH_ROUTES))
            worth_the_risk = (quick and not self.tables) or self._wasted < saving / _RISK
            if not worth_the_risk:
                return 0
        elif rated.seconds > HOPELESS_SECONDS:
            most = min(most, terms.allowed)
        wanted = max(first, _NEXT_ATTEMPT * last.seconds if last else 0)
        seconds = min(max(usual, _QUICK * rated.seconds) if quick else wanted, most)
        return seconds if seconds > (last.seconds if last else 0) else 0

    def _survey(self, leader: Rated, seconds: float, limits: Limits) -> float:
        """Looks at the diagrams of the orders near the leader. Returns the seconds spent.

        The order with the fewest states often has diagrams many times as large as the next.
        """
        # Where even the usual diagrams outweigh the tables, an attempt costs no more than surveys.
        if leader.seconds < diagrams.usual_seconds(leader):
            return 0
        if not self._surveys:
            self._survey_seconds = max(diagrams.survey_seconds(self.shape), seconds / _SURVEYED)
        each, most = self._survey_seconds, _WORTH_SURVEYING * leader.seconds
        near = sorted((x for x in self._open() if x.seconds <= most), key=lambda x: x.seconds)
        near = near[: int(max(seconds, self._wasted) / each)]
        fresh = [rated for rated in near if rated.states not in self._surveys]
        if len(near) < 2:
            return 0
        surveys = [functools.partial(diagrams.survey, self.shape, each, x) for x in fresh]
        found = side_by_side(surveys, len(fresh), limits)
        self._surveys |= {rated.states: x for rated, x in zip(fresh, found, strict=True)}
        return each * len(fresh) / 2
