"""Runs tables: at once if they fit the memory, and else as a sum."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

from sharp2sat._base.limits import Limits
from sharp2sat._engines.levels import BYTES_PER_LEVEL
from sharp2sat._engines.protocol import Forecast, Passes, Wish
from sharp2sat._engines.reach import HOPELESS_SECONDS
from sharp2sat._engines.search import Search
from sharp2sat._engines.table_engine import TableEngine
from sharp2sat._engines.table_lanes import seconds_if_chosen
from sharp2sat._engines.tables import Tables
from sharp2sat._kernels import Circuit
from sharp2sat._planner.outcome import Choice
from sharp2sat._plans.nodes import Sum
from sharp2sat._plans.tasks import Task
from sharp2sat._runs.runner import Executor, Keeper, Runner, as_decimal

if TYPE_CHECKING:
    from decimal import Decimal

    from sharp2sat._engines.table_passes import TablePasses

_WORTH_A_SECOND_RACE = 0.7  # Seconds.
_RESIDUES_SLOWDOWN = 4  # Of an exact count that does not fit.
_MOST_RECORDED, _BYTES_PER_RECORDED = 300_000, 2000  # Links of the tables.


class TableRunner(Runner):
    name = "tables"

    def __init__(self, tables: Tables, executor: Executor) -> None:
        self.engine, self.cost, self.executor = TableEngine(tables), tables.cost, executor
        self._circuit: Circuit | None = None
        self._for_long_runs: Tables | None = None

    def forecast(self, weights: Sequence[int], limits: Limits) -> Forecast:
        return self.engine.forecast(weights, limits)

    def count(
        self, weights: Sequence[int], limits: Limits, modulus: int = 0, keeper: Keeper | None = None
    ) -> int:
        engine = self.engine
        if not modulus and not keeper:
            seconds = seconds_if_chosen(engine.tables, weights, limits)
            engine = TableEngine(self._tables_for(seconds, limits))
        started = engine.start(weights, modulus, limits, keeper and keeper.snapshots)
        if isinstance(started, int):
            return started
        if keeper:
            return keeper.complete(started, limits)
        return self.executor.add_up(self.cost, started, limits)

    def _tables_for(self, seconds: float, limits: Limits) -> Tables:
        """The tables were chosen for a plain count. A far longer run repays a second race."""
        if not _WORTH_A_SECOND_RACE < seconds < HOPELESS_SECONDS or limits.in_parts:
            return self.engine.tables
        from sharp2sat._planner.choice import for_a_longer_run

        tables = self._for_long_runs or for_a_longer_run(self.engine.tables, seconds, limits)
        self._for_long_runs, tables.last_length = tables, self.engine.tables.last_length
        return tables

    def rounded(self, weights: Sequence[int], roundings: int, limits: Limits) -> "Decimal":
        from sharp2sat._engines.table_parts import cubes_to_fit
        from sharp2sat._engines.table_rounding import WIDE_BYTES, rounded_count

        tables = self.engine.tables
        if found := rounded_count(tables, weights, roundings, limits):
            return as_decimal(found)
        # Fixed variables suit a tree with one large join. For a sweep, residues are cheaper.
        terms = cubes_to_fit(tables, WIDE_BYTES, limits)
        if terms and terms.seconds < tables.steps_for(weights).seconds * _RESIDUES_SLOWDOWN:
            return self.executor.add_up_rounded(
                self.cost, Task.of(tables.cnf, weights, terms), roundings, limits
            )
        return as_decimal(self.count(weights, limits))

    def circuit(self, limits: Limits) -> Circuit | None:
        tables = self.engine.tables
        if not self._circuit and tables.whole_steps.links < min(
            _MOST_RECORDED, limits.memory / _BYTES_PER_RECORDED
        ):
            search = Search(tables.cnf, tables.seconds, tables.order)
            self._circuit = cast(Circuit, next(search.recordings(limits, patient=True)))
        return self._circuit

    def has_cheap_levels(self, most: int, limits: Limits) -> bool:
        tables = self.engine.tables
        return tables.fits(
            tables.residue_steps(None).in_words_of(most * BYTES_PER_LEVEL), limits.memory
        )

    def divide(self, weights: Sequence[int], wish: Wish, limits: Limits) -> Task | None:
        if wish.by_size:
            from sharp2sat._engines.table_sizes import division_by_size

            return division_by_size(self.passes(limits), weights, wish.by_size, wish.memory)
        if wish.totals:
            from sharp2sat._engines.table_passes import division_of_totals

            return division_of_totals(self.engine.tables, weights, wish, limits)
        return self.engine.divide(weights, wish, limits)

    def passes(self, limits: Limits) -> "TablePasses":
        from sharp2sat._engines.table_passes import TablePasses

        def passes_over(terms: Sum, own: Limits) -> Passes:
            return self.executor.runner_for(self.engine.tables.cnf, Choice(terms), own).passes(own)

        return TablePasses(self.engine.tables, limits, passes_over, self._tables_for)
