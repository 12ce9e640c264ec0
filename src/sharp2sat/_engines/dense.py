"""Dense tables: variable elimination on plain arrays, for a formula with tables on pairs.

They serve rounded answers and best models. Exact sums go by helper variables instead.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, NoReturn, TypeVar

from sharp2sat._base import rates
from sharp2sat._base.display import quantity
from sharp2sat._base.limits import Limits
from sharp2sat._engines.dense_cells import Cells
from sharp2sat._engines.protocol import Cost, Forecast
from sharp2sat._engines.reach import checked_limits, nothing_fits, wall_seconds
from sharp2sat._engines.table_rounding import ROUNDINGS
from sharp2sat._engines.tables import FILL
from sharp2sat._kernels import Cnf, DenseLayout, DensePass, RoundedCells
from sharp2sat._simplify.assignment import ints

_KEPT_TABLES, _KEPT_BYTES = 16, 16 << 20  # More would take fresh pages, and save little.
_HELD_ON_THE_WAY_DOWN = 3  # Times the tables of a count.

_Result = TypeVar("_Result")


class Sizes(NamedTuple):
    work: float  # The entries of all bags.
    states: float  # In all tables.
    largest: float
    held: float  # At once.
    roundings: int  # Of any term, in doubles.

    @classmethod
    def of(cls, layout: DenseLayout) -> "Sizes":
        return cls(*layout.sizes())


class Effort(NamedTuple):
    """What a question takes, beside a count in doubles."""

    entry_bytes: float
    slowness: float
    comes_down: bool


COUNT, TOTALS = Effort(8, 1, False), Effort(8, 5, True)
SUMS_OF_SCORES, PRODUCTS_OF_WEIGHTS = Effort(24, 40, True), Effort(400, 600, True)
_WIDE_BYTES, _WIDE_SLOWNESS = 16, 10
_LIST_BYTES, _LIST_SLOWNESS = 48, 5  # For an entry that is a list, of levels or of sizes.


def for_levels(best: Effort, most: int) -> Effort:
    return Effort(
        _LIST_BYTES + most * best.entry_bytes, best.slowness * (_LIST_SLOWNESS + most), False
    )


def for_sizes(variables: int) -> Effort:
    """An entry has a wide number for each size, and most have about half of them."""
    return Effort(_LIST_BYTES + _WIDE_BYTES * variables, _WIDE_SLOWNESS * variables, False)


def seconds_of(sizes: Sizes, variables: int) -> float:
    return rates.DENSE_ENTRY * sizes.work + rates.DENSE_NODE * variables


class Dense:
    name = "dense tables"

    def __init__(self, cnf: Cnf, cells: Cells, layout: DenseLayout, origin: str) -> None:
        self.cnf, self.cells, self.layout, self.origin = cnf, cells, layout, origin
        self.sizes = Sizes.of(layout)
        self.cost = Cost(cnf.variables, seconds_of(self.sizes, cnf.variables), self.memory(COUNT))

    def memory(self, effort: Effort) -> float:
        """The least that will do."""
        copies = _HELD_ON_THE_WAY_DOWN if effort.comes_down else 1
        return copies * effort.entry_bytes * self.sizes.held

    def fits(self, effort: Effort, limits: Limits) -> bool:
        return self.memory(effort) <= FILL * limits.memory

    def forecast(self, weights: Sequence[int], limits: Limits) -> Forecast:
        _, states, largest, *_ = self.sizes
        facts = [
            ("structure", f"{self.origin}, of width {math.log2(largest):.0f}"),
            ("states", f"{quantity(states)}, {quantity(largest)} in the largest table"),
            ("serves", "rounded answers and best models"),
        ]
        seconds = wall_seconds(self.cost.seconds, limits.threads)
        return Forecast(facts, seconds, self.memory(COUNT), self.layout.states())

    def count(self, weights: Sequence[int], limits: Limits) -> NoReturn:
        _never_exact()

    def rounded(self, weights: Sequence[int], limits: Limits) -> tuple[int, int]:
        mantissa, exponent = self.passes(limits).in_rounded_numbers(DensePass.count, weights, COUNT)
        return int(mantissa), int(exponent)

    def passes(self, limits: Limits) -> "DensePasses":
        return DensePasses(self, limits)


def _never_exact() -> NoReturn:
    raise AssertionError("exact sums go by helper variables")


class DensePasses(NamedTuple):
    dense: Dense
    limits: Limits

    def _kernel(self, effort: Effort) -> DensePass:
        dense, sizes = self.dense, self.dense.sizes
        seconds = effort.slowness * dense.cost.seconds
        cost = Cost(dense.cnf.variables, seconds, dense.memory(effort))
        if not dense.fits(effort, self.limits):
            raise nothing_fits(cost, self.limits)
        limits = checked_limits(cost, seconds, self.limits)
        room = (FILL * limits.memory - dense.memory(effort)) / effort.entry_bytes
        kept = min(room, _KEPT_TABLES * sizes.largest + _KEPT_BYTES / effort.entry_bytes)
        passes = 1 if kept >= sizes.states or not effort.comes_down else _HELD_ON_THE_WAY_DOWN
        poll = limits.tracking(lambda work: work / sizes.work / passes)
        ends = dense.cells.ends
        return DensePass(dense.layout, dense.cnf, ends, limits.threads, limits.memory, kept, poll)

    def in_rounded_numbers(
        self,
        ask: Callable[[DensePass, Sequence[int], RoundedCells, bool], _Result | None],
        weights: Sequence[int],
        effort: Effort,
    ) -> _Result:
        """In doubles where their error is proven small and their range will do."""
        cells, spare = self.dense.cells, ROUNDINGS - self.dense.sizes.roundings
        found = None
        if spare >= 0:
            found = ask(self._kernel(effort), weights, cells.rounded(spare), False)
        if found is not None:
            return found
        wide = effort._replace(entry_bytes=_WIDE_BYTES, slowness=_WIDE_SLOWNESS * effort.slowness)
        found = ask(self._kernel(wide), weights, cells.rounded(ROUNDINGS // 2), True)
        assert found is not None
        return found

    def rounded_totals(self, weights: Sequence[int]) -> "memoryview[float]":
        return self.in_rounded_numbers(DensePass.totals, weights, TOTALS)

    def cell_totals(self, weights: Sequence[int]) -> "memoryview[float]":
        """The same for each cell of each table."""
        return self.in_rounded_numbers(DensePass.cell_totals, weights, TOTALS)

    def by_size(self, weights: Sequence[int], sizes: Sequence[int]) -> "memoryview[float]":
        """The rounded count of each size. Each literal adds so much to a model's size."""
        kernel = self._kernel(for_sizes(self.dense.cnf.variables))
        return kernel.by_size(weights, ints(sizes), self.dense.cells.rounded(ROUNDINGS // 2))

    def sample(self, weights: Sequence[int], models: int, seed: int) -> tuple[bytes, bool]:
        """By the rounded weights."""

        def draw(
            kernel: DensePass, weights: Sequence[int], cells: RoundedCells, wide: bool
        ) -> tuple[bytes, bool] | None:
            return kernel.sample(weights, cells, wide, models, seed)

        return self.in_rounded_numbers(draw, weights, TOTALS)

    def best(
        self,
        weights: Sequence[int],
        scores: Sequence[int],
        ranks: Sequence[int],
        seed: int | None = None,
    ) -> tuple[bytes, int]:
        kernel = self._kernel(_effort_of_best(scores))
        return kernel.best(*self._with_cells(weights, scores), ranks, seed)

    def best_totals(self, weights: Sequence[int], scores: Sequence[int]) -> list[int]:
        kernel = self._kernel(_effort_of_best(scores))
        return kernel.best_totals(*self._with_cells(weights, scores))

    def levels(
        self, weights: Sequence[int], scores: Sequence[int], most: int
    ) -> list[tuple[int, int]]:
        kernel = self._kernel(for_levels(_effort_of_best(scores), most))
        return kernel.levels(*self._with_cells(weights, scores), most)

    def _with_cells(
        self, weights: Sequence[int], scores: Sequence[int]
    ) -> tuple[list[int], list[int]]:
        cells = self.dense.cells
        if scores:
            return [*weights, *cells.allowed], [*scores, *cells.scores]
        return [*weights, *cells.integer_weights], []

    def exact_totals(self, *_: object, **__: object) -> NoReturn:
        _never_exact()

    def sized(self, *_: object, **__: object) -> NoReturn:
        _never_exact()


def _effort_of_best(scores: Sequence[int]) -> Effort:
    return SUMS_OF_SCORES if scores else PRODUCTS_OF_WEIGHTS
