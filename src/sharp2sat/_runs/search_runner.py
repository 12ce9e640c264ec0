"""Runs a search, and asks for another plan if it overruns or meets weights."""

import contextlib
from collections.abc import Generator, Sequence
from typing import TYPE_CHECKING, TypeVar, cast

from sharp2sat._base.errors import LimitError
from sharp2sat._base.limits import Limits
from sharp2sat._engines.circuits import CircuitPasses
from sharp2sat._engines.protocol import Forecast, Passes, Wish
from sharp2sat._engines.reach import checked_limits
from sharp2sat._engines.search import Search
from sharp2sat._kernels import Circuit, Exhausted
from sharp2sat._planner.outcome import Choice
from sharp2sat._plans.nodes import Leaf, Sum, Unplanned
from sharp2sat._plans.tasks import Task
from sharp2sat._runs.runner import WAY_BACK, Executor, Runner, as_decimal, in_exact_numbers

if TYPE_CHECKING:
    from decimal import Decimal

_PARTS_OF_A_RECORD = 4
_LEAST_BYTES_PER_VARIABLE = 5000  # With only a few gates for each, no division would fit.
_QUICK_RECORD = 0.02  # Seconds.

_Result = TypeVar("_Result")


class SearchRunner(Runner):
    """Whenever the search takes far longer than predicted, the other engines get a new chance."""

    name = "search"

    def __init__(self, search: Search, leaf: Leaf, executor: Executor) -> None:
        self.engine, self.leaf, self.cost, self.executor = search, leaf, search.cost, executor
        self._recorded: Circuit | Runner | None = None
        self._with_weights: Runner | None = None

    def _for_weights(self, limits: Limits) -> Runner | None:
        """A plain search may have won by its quick leaves, which take no weights."""
        if not self.leaf.fallback or not self.engine.is_much_slower_with_weights:
            return None
        from sharp2sat._planner.choice import for_weights

        if not self._with_weights:
            choice = for_weights(self.leaf.fallback, self.engine.cnf, (), limits)
            self._with_weights = self.executor.runner_for(self.engine.cnf, choice, limits)
        return self._with_weights

    def forecast(self, weights: Sequence[int], limits: Limits) -> Forecast:
        if weights and (other := self._for_weights(limits)):
            found = other.forecast(weights, limits)
            return found._replace(facts=[("with weights", other.name), *found.facts])
        return self.engine.forecast(weights, limits)

    def count(self, weights: Sequence[int], limits: Limits, modulus: int = 0) -> int:
        if weights and (other := self._for_weights(limits)):
            return other.count(weights, limits, modulus)
        limits = checked_limits(self.cost, self.engine.seconds_under(weights), limits)
        outcome = self._end_or_rival(self.engine.stretches(weights, limits), bool(weights), limits)
        if isinstance(outcome, Runner):
            return outcome.count(weights, limits.for_parts(), modulus)
        return cast(int, outcome)

    def rounded(self, weights: Sequence[int], roundings: int, limits: Limits) -> "Decimal":
        if weights and (other := self._for_weights(limits)):
            return other.rounded(weights, roundings, limits)
        seconds = self.engine.weighted_seconds() if weights else self.cost.seconds
        limits = checked_limits(self.cost, seconds, limits)
        stretches = self.engine.stretches(weights, limits, rounded=True)
        outcome = self._end_or_rival(stretches, bool(weights), limits)
        if isinstance(outcome, Runner):
            return outcome.rounded(weights, roundings, limits.for_parts())
        return as_decimal(outcome)

    def circuit(self, limits: Limits) -> Circuit | None:
        if other := self._for_weights(limits):
            return other.circuit(limits)
        passes = self.checked_passes(limits)
        return passes.circuit if isinstance(passes, CircuitPasses) else None

    def has_cheap_levels(self, most: int, limits: Limits) -> bool:
        return self.engine.weighted_seconds() < _QUICK_RECORD

    def plain_totals(self, limits: Limits) -> list[int] | None:
        if not self.engine.is_much_slower_with_weights:
            return None
        from sharp2sat._engines.search_totals import plain_totals

        # The passes take one thread, and these counts all.
        seconds = WAY_BACK * self.engine.weighted_seconds() * limits.threads
        limits = checked_limits(self.cost, seconds / limits.threads, limits)
        quiet = limits.share(0, 0).for_parts()
        return plain_totals(self.engine.cnf, lambda: self.count((), quiet), seconds, limits)

    def divide(self, weights: Sequence[int], wish: Wish, limits: Limits) -> Task | None:
        if weights and (other := self._for_weights(limits)):
            return other.divide(weights, wish, limits)
        return in_exact_numbers(Task.of(self.engine.cnf, weights, self._terms(wish.parts, limits)))

    def _terms(self, parts: int, limits: Limits) -> Sum:
        method = "search" if self.leaf.fallback == "search" else "auto"
        return Sum.over(self.engine.cubes(parts, limits), Unplanned(method), self.leaf.seconds)

    def passes(self, limits: Limits) -> Passes:
        if other := self._for_weights(limits):
            return other.checked_passes(limits)
        try:
            recorded = self._recorded = self._recorded or self._record(limits)
        except Exhausted:
            if smaller := self._smaller_passes(limits):
                return smaller
            raise
        if isinstance(recorded, Runner):
            return recorded.passes(limits)
        return CircuitPasses(recorded, limits, lambda: self._smaller_passes(limits))

    def _smaller_passes(self, limits: Limits) -> Passes | None:
        """For a record that does not fit. Each cube's may be divided again."""
        cnf, is_forced = self.engine.cnf, self.leaf.fallback == "search"
        if limits.memory < _LEAST_BYTES_PER_VARIABLE * cnf.variables:
            return None
        # Cubes hardly shorten a search along a narrow order. Tables can be computed again instead.
        if self.engine.order:
            if is_forced:
                return None
            with contextlib.suppress(LimitError):
                tables = self.executor.planned(cnf, Unplanned("tables", self.leaf.hint), limits)
                return tables.checked_passes(limits)
        terms = Choice(self._terms(_PARTS_OF_A_RECORD, limits))
        return self.executor.runner_for(cnf, terms, limits).passes(limits)

    def _record(self, limits: Limits) -> Circuit | Runner:
        attempts = self.engine.recordings(limits, patient=not self.leaf.fallback)
        return self._end_or_rival(attempts, weighted=True, limits=limits)

    def _end_or_rival(
        self, stretches: Generator[float | _Result, None, None], weighted: bool, limits: Limits
    ) -> _Result | Runner:
        """A stretch that does not end the search gives the seconds that it may yet need."""
        while isinstance(outcome := next(stretches), float):
            if rival := self._rival(outcome, weighted, limits):
                stretches.close()  # Which frees the search's cache.
                return rival
        return outcome

    def _rival(self, seconds: float, weighted: bool, limits: Limits) -> Runner | None:
        """One that beats a search which may need so many more seconds."""
        if not self.leaf.fallback:
            return None
        from sharp2sat._planner.choice import rival_of

        choice = rival_of(self.leaf, self.engine.cnf, seconds, weighted, limits)
        return choice and self.executor.runner_for(self.engine.cnf, choice, limits)
