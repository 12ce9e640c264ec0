"""A runner is a node of a plan with its formula, ready for questions.

What it prepares for one question it keeps for the next, and the node never changes. Several threads
may ask at once, and at worst prepare a thing twice.
"""

import abc
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from sharp2sat._base.arithmetic import power, product
from sharp2sat._base.limits import Limits
from sharp2sat._engines.circuits import CircuitPasses
from sharp2sat._engines.lengths import added_limbs, lengthened, weight_bits
from sharp2sat._engines.protocol import Cost, Engine, Forecast, Passes, Wish
from sharp2sat._engines.reach import checked_limits
from sharp2sat._kernels import Circuit, Cnf
from sharp2sat._planner.outcome import Choice
from sharp2sat._plans.nodes import Leaf, Unplanned
from sharp2sat._plans.tasks import Task

if TYPE_CHECKING:
    from decimal import Decimal

    from sharp2sat._engines.tables import Snapshots

WAY_BACK = 3  # Times the count, for the other questions.


class Keeper(NamedTuple):
    """What a checkpoint does for one part."""

    snapshots: "Snapshots"
    complete: Callable[[Task, Limits], int]  # For tables that have to be divided again.
    count_term: "Callable[[Iterable[Factor], Limits], int]"  # It may prove too long.


class Executor(NamedTuple):
    """What runners ask of `executor.py`, which imports them."""

    runner_for: "Callable[[Cnf, Choice, Limits], Runner]"
    planned: "Callable[[Cnf, Leaf | Unplanned, Limits], Runner]"
    add_up: Callable[[Cost, Task, Limits], int]
    add_up_rounded: "Callable[[Cost, Task, int, Limits], Decimal]"
    forecast: Callable[[Cnf, Unplanned, Sequence[int], Limits], list[Forecast]]


class Runner(abc.ABC):
    """`weights` has an integer for each literal, or is empty for all ones."""

    name: str
    cost: Cost

    @abc.abstractmethod
    def forecast(self, weights: Sequence[int], limits: Limits) -> Forecast: ...

    @abc.abstractmethod
    def count(self, weights: Sequence[int], limits: Limits, modulus: int = 0) -> int:
        """Refuses a count that is out of reach. With a modulus it need only be congruent."""

    @abc.abstractmethod
    def divide(self, weights: Sequence[int], wish: Wish, limits: Limits) -> Task | None:
        """Parts for a checkpoint or a cluster. None if it is never worth dividing."""

    @abc.abstractmethod
    def passes(self, limits: Limits) -> Passes: ...

    @abc.abstractmethod
    def rounded(self, weights: Sequence[int], roundings: int, limits: Limits) -> "Decimal":
        """No weight may be negative. A term may take so many roundings of doubles."""

    def circuit(self, limits: Limits) -> Circuit | None:
        """One that is small enough to be the quickest way through many cases of weights."""
        return None

    def has_cheap_levels(self, most: int, limits: Limits) -> bool:
        """Whether so many levels cost less than the polynomial, and take no other plan."""
        return False

    def plain_totals(self, limits: Limits) -> list[int] | None:
        """Each literal's total without weights, if there is a quicker way than the passes."""
        return None

    def checked_passes(self, limits: Limits) -> Passes:
        """Refuses those that are out of reach."""
        return self.passes(checked_limits(self.cost, WAY_BACK * self.cost.seconds, limits))


class EngineRunner(Runner):
    """For an engine that always takes its whole formula in one go."""

    def __init__(self, engine: Engine) -> None:
        self.engine, self.name, self.cost = engine, engine.name, engine.cost

    def forecast(self, weights: Sequence[int], limits: Limits) -> Forecast:
        return self.engine.forecast(weights, limits)

    def count(self, weights: Sequence[int], limits: Limits, modulus: int = 0) -> int:
        return self.engine.count(weights, limits)

    def rounded(self, weights: Sequence[int], roundings: int, limits: Limits) -> "Decimal":
        return as_decimal(self.engine.rounded(weights, limits))

    def circuit(self, limits: Limits) -> Circuit | None:
        passes = self.engine.passes(limits)
        return passes.circuit if isinstance(passes, CircuitPasses) else None

    def has_cheap_levels(self, most: int, limits: Limits) -> bool:
        return True

    def divide(self, weights: Sequence[int], wish: Wish, limits: Limits) -> None:
        return None

    def passes(self, limits: Limits) -> Passes:
        return self.engine.passes(limits)


def in_exact_numbers(task: Task) -> Task:
    """The task's weights lengthen exact numbers, and with them its time."""
    seconds = lengthened(task.sum.seconds, added_limbs(task.literals, task.weights))
    return task._replace(sum=task.sum._replace(seconds=seconds))


def as_decimal(count: int | tuple[float, int]) -> "Decimal":
    from sharp2sat._base.rounding import from_binary, rounded

    return rounded(count) if isinstance(count, int) else from_binary(*count)


class Factor(NamedTuple):
    """The count of so many copies of a piece."""

    runner: Runner
    weights: Sequence[int]
    copies: int
    limits: Limits

    @property
    def seconds(self) -> float:
        """Of an exact count, on the high side."""
        return lengthened(self.runner.cost.seconds, weight_bits(self.weights) / 64)

    def count(self, modulus: int = 0) -> int:
        """With a modulus it need only be congruent."""
        return power(self.runner.count(self.weights, self.limits, modulus), self.copies)


def count_factors(factors: Iterable[Factor]) -> int:
    return product(factor.count() for factor in factors)


def rounded_factors(factors: Sequence[Factor], roundings: int) -> "Decimal":
    """Their product. Their errors add up, so the roundings are shared out by what each costs."""
    from sharp2sat._base.rounding import WORKING, rounded_product

    whole, counts = sum(factor.runner.cost.seconds for factor in factors), []
    for runner, weights, copies, limits in factors:
        own = int(roundings * runner.cost.seconds / whole / copies)
        counts.append(WORKING.power(runner.rounded(weights, own, limits), copies))
    return rounded_product(counts)
