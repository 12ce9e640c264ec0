"""Counts by tables within a memory limit: at once if they fit, and else in parts."""

from collections.abc import Sequence
from typing import NamedTuple

from sharp2sat._base.display import plural, quantity
from sharp2sat._base.errors import LimitError
from sharp2sat._base.limits import Limits
from sharp2sat._engines import table_lanes
from sharp2sat._engines.protocol import Forecast, Wish
from sharp2sat._engines.reach import checked_limits, nothing_fits, wall_seconds
from sharp2sat._engines.steps import LIMB_BITS, Steps
from sharp2sat._engines.tables import DOUBT, Snapshots, Tables, divided_seconds, width_of
from sharp2sat._kernels import Exhausted
from sharp2sat._plans.tasks import Task

_SPARE_PAGES = 1.04
_LONGEST_FORECAST = 3.0  # Seconds, for choosing the parts.


class TableEngine(NamedTuple):
    tables: Tables

    def forecast(self, weights: Sequence[int], limits: Limits) -> Forecast:
        tables = self.tables
        steps = tables.steps_for(weights)
        if tables.bytes_for(steps) < DOUBT * limits.memory:
            steps = tables.measured_steps(steps, weights, limits)
        seconds, memory = steps.seconds, tables.bytes_for(steps)
        sizes = f"in {len(steps.tops):,} tables, {quantity(steps.largest)} in the largest"
        facts = [("structure", tables.origin), ("states", f"{quantity(steps.states)} {sizes}")]
        if tables.mirror:
            facts.append(("symmetry", "a mirror, so that one half is filled"))
        if lanes := table_lanes.guessed(tables, weights, limits):
            seconds, memory = lanes.seconds, lanes.memory
            facts.append(("numbers", f"residues, modulo {lanes.per_pass:,} primes at a time"))
        elif not tables.fits(steps, limits.memory):
            parts, seconds, memory = self._division_forecast(weights, steps, limits)
            facts.append(("cut", parts))
        states = tables.layout.states()
        along = [states[top] for top in steps.tops]
        return Forecast(facts, wall_seconds(seconds, limits.threads), _SPARE_PAGES * memory, along)

    def _division_forecast(
        self, weights: Sequence[int], steps: Steps, limits: Limits
    ) -> tuple[str, float, float]:
        """The parts in words, their seconds, and the memory of one."""
        whole = self.tables.bytes_for(steps)
        short = limits.shortened(min(_LONGEST_FORECAST, limits.seconds_left() / 2))
        try:
            task = self._cheapest_division(weights, Wish(limits.memory), short)
        except LimitError:
            limits.poll()
            parts = f"to fit {limits.memory_text}, in parts that the count will choose"
            seconds = divided_seconds(steps.seconds, whole, steps.largest, limits.memory)
            return parts, seconds, limits.memory
        if not task:
            return f"none found that fits {limits.memory_text}", steps.seconds, whole
        parts = plural(len(task.sum.terms), "assignment")
        if task.primes:
            parts += f", each modulo {plural(len(task.primes), 'prime')}"
        return parts, task.sum.seconds, task.memory

    def start(
        self, weights: Sequence[int], modulus: int, limits: Limits, snapshots: Snapshots | None
    ) -> int | Task:
        """The count, or the parts in which it has to be made."""
        tables = self.tables
        memory: float = limits.memory
        length = 0
        if modulus:
            steps = tables.residue_steps(weights).in_words_of(width_of(modulus))
        else:
            length = table_lanes.length_if_long(tables, weights, limits)
            if (
                not snapshots
                and (count := table_lanes.count(tables, weights, length, limits)) is not None
            ):
                return count
            steps = tables.steps_within(weights, memory, limits, length)
        limits = checked_limits(tables.cost, steps.seconds, limits)
        if tables.fits(steps, memory):
            try:
                if modulus.bit_length() >= LIMB_BITS:
                    return table_lanes.count_modulo(tables, weights, modulus, limits)
                if modulus:
                    return tables.count_modulo(weights, modulus, limits, snapshots)
                return tables.count(weights, limits, snapshots, length)
            except Exhausted:  # The length of the numbers is only estimated.
                memory = 0.8 * tables.bytes_for(steps)
        return self.divide(weights, Wish(memory, modulus=modulus), limits)

    def divide(self, weights: Sequence[int], wish: Wish, limits: Limits) -> Task:
        if not wish.modulus and (task := table_lanes.division(self.tables, weights, wish, limits)):
            return task
        wish = wish._replace(parts=1) if wish.snapshots else wish
        if not (task := self._cheapest_division(weights, wish, limits)):
            raise nothing_fits(self.tables.cost, limits)
        return task

    def _cheapest_division(self, weights: Sequence[int], wish: Wish, limits: Limits) -> Task | None:
        from sharp2sat._engines.table_parts import divide_tables

        return divide_tables(self.tables, weights, wish, limits)
