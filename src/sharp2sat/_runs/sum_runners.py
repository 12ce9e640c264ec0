"""Runs the two kinds of sum: over branches, and over the classes of a symmetric formula."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from sharp2sat._base.limits import Limits
from sharp2sat._engines.protocol import Cost, Forecast, Passes, Wish
from sharp2sat._kernels import Cnf
from sharp2sat._plans.nodes import WITHOUT_SYMMETRY, Classes, Sum, Unplanned
from sharp2sat._plans.tasks import Task
from sharp2sat._runs.runner import Executor, Runner, in_exact_numbers

if TYPE_CHECKING:
    from decimal import Decimal

    from sharp2sat._symmetry.quotient import Quotient


class SumRunner(Runner):
    name = "branches"

    def __init__(self, cnf: Cnf, node: Sum, executor: Executor) -> None:
        self.cnf, self.node, self.executor = cnf, node, executor
        self.cost = Cost(cnf.variables, node.seconds)

    def forecast(self, weights: Sequence[int], limits: Limits) -> Forecast:
        from sharp2sat._runs.sum_forecasts import branch_facts, forecast_of

        return forecast_of(
            self._task(weights), branch_facts(self.node), self.executor.forecast, limits
        )

    def count(self, weights: Sequence[int], limits: Limits, modulus: int = 0) -> int:
        return self.executor.add_up(self.cost, self._task(weights), limits)

    def rounded(self, weights: Sequence[int], roundings: int, limits: Limits) -> "Decimal":
        return self.executor.add_up_rounded(
            self.cost, self._rounded_task(weights), roundings, limits
        )

    def divide(self, weights: Sequence[int], wish: Wish, limits: Limits) -> Task:
        return self._task(weights)

    def _task(self, weights: Sequence[int]) -> Task:
        return in_exact_numbers(self._rounded_task(weights))

    def _rounded_task(self, weights: Sequence[int]) -> Task:
        return Task.of(self.cnf, weights, self.node)

    def passes(self, limits: Limits) -> Passes:
        from sharp2sat._runs.sum_passes import SumPasses

        return SumPasses(
            self.cnf, self.node, self.executor.planned, limits.for_parts(), not limits.in_parts
        )


class ClassRunner(Runner):
    name = "symmetry"

    def __init__(self, cnf: Cnf, node: Classes, quotient: "Quotient", executor: Executor) -> None:
        self.cnf, self.node, self.quotient, self.executor = cnf, node, quotient, executor
        self.residual = Unplanned("auto", node.hint)  # The node of each class's formula.
        self.cost = Cost(cnf.variables, node.seconds)
        self._weighted: tuple[list[int], Runner] | None = None
        self._without_classes: Runner | None = None

    def forecast(self, weights: Sequence[int], limits: Limits) -> Forecast:
        from sharp2sat._runs.sum_forecasts import class_facts, forecast_of

        if other := self._other(weights, limits):
            return other.forecast(weights, limits)
        facts = class_facts(self.node, self.quotient)
        return forecast_of(self._task(weights), facts, self.executor.forecast, limits)

    def count(self, weights: Sequence[int], limits: Limits, modulus: int = 0) -> int:
        if other := self._other(weights, limits):
            return other.count(weights, limits, modulus)
        return self.executor.add_up(self.cost, self._task(weights), limits)

    def rounded(self, weights: Sequence[int], roundings: int, limits: Limits) -> "Decimal":
        if other := self._other(weights, limits):
            return other.rounded(weights, roundings, limits)
        return self.executor.add_up_rounded(
            self.cost, self._rounded_task(weights), roundings, limits
        )

    def divide(self, weights: Sequence[int], wish: Wish, limits: Limits) -> Task | None:
        if wish.totals:  # They need the orbits, which a task does not hold.
            return None
        if other := self._other(weights, limits):
            return other.divide(weights, wish, limits)
        return self._task(weights)

    def _other(self, weights: Sequence[int], limits: Limits) -> Runner | None:
        """The runner for weights that tell apart what has been merged."""
        if (known := self._weighted) and known[0] == weights:
            return known[1]
        if self.quotient.respects(weights, limits):
            return None
        from sharp2sat._planner.choice import for_weights

        choice = for_weights(self.node.fallback, self.cnf, weights, limits)
        self._weighted = known = list(weights), self.executor.runner_for(self.cnf, choice, limits)
        return known[1]

    def _task(self, weights: Sequence[int]) -> Task:
        return in_exact_numbers(self._rounded_task(weights))

    def _rounded_task(self, weights: Sequence[int]) -> Task:
        factors = self.quotient.factors(weights) or {self.quotient.leaves()[-1]: 0}
        cubes = [leaf.cube for leaf in factors]
        terms = Sum.over(cubes, self.residual, self.node.seconds)
        return Task.of(self.cnf, weights, terms)._replace(factors=list(factors.values()))

    def passes(self, limits: Limits) -> Passes:
        from sharp2sat._runs.class_passes import ClassPasses

        def for_weights(weights: Sequence[int]) -> Passes | None:
            other = self._other(weights, limits)
            return other.checked_passes(limits) if other else None

        def without_classes() -> Passes:
            if not self._without_classes:
                node = Unplanned(WITHOUT_SYMMETRY)
                self._without_classes = self.executor.planned(self.cnf, node, limits)
            return self._without_classes.checked_passes(limits)

        return ClassPasses(
            self.quotient,
            self.residual,
            self.executor.planned,
            for_weights,
            without_classes,
            limits,
        )
