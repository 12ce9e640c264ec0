"""Counts by tables within a memory limit: at once if they fit, and else in parts."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from sharp2sat._base.display import plural, quantity
from sharp2sat._base.errors import LimitError
from sharp2sat._base.limits import Limits
from sharp2sat._base.threads import run_each
from sharp2sat._engines.lengths import term_limbs, weight_bits
from sharp2sat._engines.protocol import Forecast, Wish
from sharp2sat._engines.reach import checked_limits, nothing_fits, wall_seconds
from sharp2sat._engines.steps import LIMB_BITS, Steps
from sharp2sat._engines.table_lanes import LANE_BITS, LANE_BYTES, VECTOR, Lanes, in_lanes, lanes_for
from sharp2sat._engines.table_rounding import bits_of_count
from sharp2sat._engines.tables import DOUBT, Snapshots, Tables, divided_seconds, width_of
from sharp2sat._kernels import Exhausted
from sharp2sat._plans.nodes import Sum
from sharp2sat._plans.tasks import Task

_SPARE_PAGES = 1.04
_LONG_WEIGHTS, _DEAR = 256, 0.02  # Bits in all, and seconds, from which lanes are considered.
_MOST_PRIMES_OF_A_PART = 256  # A checkpoint writes their product in decimal.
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
        if lanes := self._guessed_lanes(weights, limits):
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
            return (
                parts,
                divided_seconds(steps.seconds, whole, steps.largest, limits.memory),
                limits.memory,
            )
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
            length = self._length(weights, limits)
            steps = tables.steps_within(weights, memory, limits, length)
            if not snapshots and (lanes := self._lanes(weights, length, memory, limits.threads)):
                from sharp2sat._base.residues import primes_for

                limits = checked_limits(
                    tables.cost._replace(exact_memory=lanes.memory), lanes.seconds, limits
                )
                if primes := primes_for(length, LANE_BYTES, limits):
                    return in_lanes(
                        tables, tables.lane_steps(weights), weights, primes, lanes, limits
                    )[0]
        limits = checked_limits(tables.cost, steps.seconds, limits)
        if tables.fits(steps, memory):
            try:
                if modulus:
                    return self._count_modulo(weights, modulus, limits, snapshots)
                return tables.count(weights, limits, snapshots, length)
            except Exhausted:  # The length of the numbers is only estimated.
                memory = 0.8 * tables.bytes_for(steps)
        return self.divide(weights, Wish(memory, modulus=modulus), limits)

    def seconds_in_lanes(self, weights: Sequence[int], limits: Limits) -> float:
        """0 if the count would not use them."""
        lanes = self._lanes(weights, self._length(weights, limits), limits.memory, limits.threads)
        return lanes.seconds if lanes else 0

    def _guessed_lanes(self, weights: Sequence[int], limits: Limits) -> Lanes | None:
        """For a forecast, which cannot afford to measure the count's length."""
        if not self._is_long(weights):
            return None
        length = int(sum(self.tables.bits)) + weight_bits(weights)
        return self._lanes(weights, length, limits.memory, limits.threads)

    def _is_long(self, weights: Sequence[int]) -> bool:
        return (
            weight_bits(weights) >= _LONG_WEIGHTS
            and self.tables.steps_for(weights).seconds >= _DEAR
        )

    def _length(self, weights: Sequence[int], limits: Limits) -> int:
        """A bound on the count's bits if the weights make it dear, and else 0."""
        return bits_of_count(self.tables, weights, limits) if self._is_long(weights) else 0

    def _lanes(
        self, weights: Sequence[int], length: int, memory: float, threads: int
    ) -> Lanes | None:
        """For a count of so many bits, if lanes fit and are quicker than exact tables."""
        if not length:
            return None
        tables, exact = self.tables, self.tables.steps_for(weights, length)
        steps, primes = tables.lane_steps(weights), length // LANE_BITS + 1
        lanes = lanes_for(tables, steps, primes, memory, threads)
        if not lanes or min(weights) < 0 or not tables.fits(exact, memory):
            return lanes
        return lanes if lanes.seconds < exact.seconds * term_limbs(weights) else None

    def _count_modulo(
        self, weights: Sequence[int], modulus: int, limits: Limits, snapshots: Snapshots | None
    ) -> int:
        tables, steps = self.tables, self.tables.lane_steps(weights)
        if modulus.bit_length() < LIMB_BITS:
            return tables.count_modulo(weights, modulus, limits, snapshots)
        from sharp2sat._base.residues import chinese_remainders, primes_of

        primes = primes_of(modulus)
        if lanes := lanes_for(tables, steps, len(primes), limits.memory, limits.threads):
            return in_lanes(tables, steps, weights, primes, lanes, limits)[0]
        residues = run_each(
            lambda p, share: [tables.count_modulo(weights, p, share)], primes, 1, limits
        )
        return chinese_remainders(primes, residues, limits)[0]

    def divide(self, weights: Sequence[int], wish: Wish, limits: Limits) -> Task:
        if not wish.modulus and (task := self._division_into_lanes(weights, wish, limits)):
            return task
        wish = wish._replace(parts=1) if wish.snapshots else wish
        if not (task := self._cheapest_division(weights, wish, limits)):
            raise nothing_fits(self.tables.cost, limits)
        return task

    def _division_into_lanes(
        self, weights: Sequence[int], wish: Wish, limits: Limits
    ) -> Task | None:
        """Each part is the whole count, modulo the product of some primes."""
        length = self._length(weights, limits)
        if not (lanes := self._lanes(weights, length, wish.memory, 1)):
            return None
        from sharp2sat._base.residues import groups_of, primes_for

        if not (primes := primes_for(length, LANE_BYTES, limits)):
            return None
        size = min(VECTOR * math.ceil(len(primes) / wish.parts / VECTOR), _MOST_PRIMES_OF_A_PART)
        task = Task.of(self.tables.cnf, weights, Sum.over([()], self.tables.leaf, lanes.seconds))
        return task._replace(
            primes=list(map(math.prod, groups_of(primes, size))), memory=lanes.memory
        )

    def _cheapest_division(self, weights: Sequence[int], wish: Wish, limits: Limits) -> Task | None:
        from sharp2sat._engines.table_parts import divide_tables

        return divide_tables(self.tables, weights, wish, limits)
