"""Tables: transfer matrices generalised to any elimination tree."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sharp2sat._base.display import byte_size, plural, quantity
from sharp2sat._base.limits import Limits
from sharp2sat._engines.protocol import Forecast
from sharp2sat._engines.reach import checked_limits, no_cut_fits, wall_seconds
from sharp2sat._engines.steps import MOST_STATES, NO_TWINS, Steps, choose_steps, variable_bits
from sharp2sat._engines.tasks import Hint, Task, Wish
from sharp2sat._kernels import Cnf, Exhausted, Layout, TablePass, maps_onto
from sharp2sat._simplify.assignment import ints

BYTES_PER_OPERATION = 64  # Of the diagram and its working space while a layout is built.
_BYTES_PER_DIAGRAM_NODE = 60
_FILL = 0.9  # Of the memory. The rest is for rounding to pages.
_SPARE_PAGES = 1.04
_LARGE_TABLE = 5000
_SHARE_KEPT = 0.3  # Of the memory, for the tables that wait for the way down.


class Tables:
    name, sized = "tables", True

    def __init__(
        self,
        cnf: Cnf,
        order: memoryview,
        heights: memoryview,
        origin: str,
        effort: int,
        poll: Callable[[int], object],
        foreseen: float = 0,
        mirror: memoryview | None = None,
    ) -> None:
        """Raises Exhausted if sizing the tables takes more than `effort` diagram operations.

        `_kernels.Layout` explains `foreseen`. If `mirror` is an automorphism that exchanges two
        subtrees, a count fills only one of them.
        """
        self.cnf, self.order, self.heights, self.origin = cnf, order, heights, origin
        self.layout = Layout(cnf, order, heights, effort, foreseen, poll)
        self.bits = variable_bits(cnf)
        twins = (
            self.layout.twins(mirror, poll) if mirror and maps_onto(cnf, cnf, mirror) else NO_TWINS
        )
        self.mirror: Sequence[int] = mirror if mirror and twins != NO_TWINS else ()
        self.steps = choose_steps(self.layout, self.bits, twins)
        self.seconds, self.memory = self.steps.seconds, self.bytes_for(self.steps)
        self._residue_steps: dict[tuple[int, int], Steps] = {}
        self.planning_seconds = 0.0  # What the planner spent on finding these tables.
        self.setup_seconds = 1.5e-7 * self.layout.operations + 8e-6 * cnf.variables

    @classmethod
    def along(cls, cnf: Cnf, hint: Hint, limits: Limits) -> "Tables":
        """For an order that has been sized before, on this formula or one with more clauses."""
        order, heights, mirror = map(ints, hint)
        return cls(cnf, order, heights, "a given order", 2**31, limits.poll, mirror=mirror)

    @functools.cached_property
    def whole_steps(self) -> Steps:
        return choose_steps(self.layout, self.bits) if self.mirror else self.steps

    def _twins(self, weights: Sequence[int]) -> tuple[int, int]:
        kept = all(weight == weights[x] for weight, x in zip(weights, self.mirror, strict=False))
        return self.steps.twins if kept else NO_TWINS

    def residue_steps(self, weights: Sequence[int] | None) -> Steps:
        """For a count under these weights, or with None for the way down."""
        twins = NO_TWINS if weights is None else self._twins(weights)
        if twins not in self._residue_steps:
            self._residue_steps[twins] = choose_steps(self.layout, [0] * self.cnf.variables, twins)
        return self._residue_steps[twins]

    def steps_for(self, weights: Sequence[int]) -> Steps:
        """Weights lengthen the numbers, which matters only where the tables are large."""
        twins = self._twins(weights)
        if not weights or self.steps.largest < _LARGE_TABLE:
            return self.whole_steps if twins == NO_TWINS else self.steps
        pairs = zip(self.bits, weights[::2], weights[1::2], strict=True)
        bits = [x + math.log2(max(abs(a), abs(b), 1)) for x, a, b in pairs]
        return choose_steps(self.layout, bits, twins)

    def bytes_for(self, steps: Steps) -> float:
        return steps.memory + self._overhead(steps)

    def _overhead(self, steps: Steps) -> float:
        return steps.route_bytes + _BYTES_PER_DIAGRAM_NODE * self.layout.diagram_nodes

    def fits(self, steps: Steps, memory: float) -> bool:
        return self.bytes_for(steps) <= _FILL * memory and steps.largest <= MOST_STATES

    def forecast(self, limits: Limits) -> Forecast:
        steps, seconds, memory = self.steps, self.seconds, self.memory
        tables = f"in {len(steps.tops):,} tables, {quantity(steps.largest)} in the largest"
        facts = [("structure", self.origin), ("states", f"{quantity(steps.states)} {tables}")]
        facts += [("symmetry", "a mirror, so that one half is filled")] * bool(self.mirror)
        if not self.fits(steps, limits.memory):
            cut = f"none found that fits {byte_size(limits.stated_memory)}"
            if task := self._cheapest_cut((), Wish(limits.memory), limits):
                cut = plural(len(task.cubes), "assignment")
                cut += f", each modulo {plural(len(task.primes), 'prime')}" * bool(task.primes)
                seconds, memory = task.seconds, task.memory
            facts.append(("cut", cut))
        seconds = wall_seconds(seconds, limits.threads) + wall_seconds(self.planning_seconds, 1)
        states = self.layout.states()
        return Forecast(facts, seconds, _SPARE_PAGES * memory, [states[top] for top in steps.tops])

    def start(self, weights: Sequence[int], modulus: int, limits: Limits) -> int | Task:
        memory: float = limits.memory
        steps = self.residue_steps(weights) if modulus else self.steps_for(weights)
        limits = checked_limits(self, steps.seconds, limits)
        if self.fits(steps, memory):
            try:
                if modulus:
                    return self.count_modulo(weights, modulus, limits)
                return self.count(weights, limits)
            except Exhausted:  # The length of the numbers is only estimated.
                memory = 0.8 * self.bytes_for(steps)
        return self.cut(weights, Wish(memory, modulus=modulus), limits)

    def cut(self, weights: Sequence[int], wish: Wish, limits: Limits) -> Task:
        if not (task := self._cheapest_cut(weights, wish, limits)):
            raise no_cut_fits(self, limits)
        return task

    def _cheapest_cut(self, weights: Sequence[int], wish: Wish, limits: Limits) -> Task | None:
        from sharp2sat._engines.table_cuts import cut_tables

        return cut_tables(self, weights, wish, limits)

    def count(self, weights: Sequence[int], limits: Limits) -> int:
        if min(weights, default=0) >= 0:
            return self.kernel(limits, self.steps_for(weights)).count(weights)
        (count,) = self.by_residues(weights, limits, lambda k, *args: [k.count_modulo(*args)], 1)
        return count

    def count_modulo(self, weights: Sequence[int], prime: int, limits: Limits) -> int:
        residues = [weight % prime for weight in weights] or [1] * (2 * self.cnf.variables)
        return self.kernel(limits, self.residue_steps(weights)).count_modulo(residues, prime)

    def passes(self, limits: Limits) -> "_TablePasses":
        return _TablePasses(self, limits)

    def kernel(
        self, limits: Limits, steps: Steps, entry_bytes: float = 8, passes: int = 1
    ) -> TablePass:
        memory = int(max(limits.memory / 4, limits.memory - self._overhead(steps)))
        poll = limits.tracking(lambda work: steps.share_done(work / passes))
        return TablePass(
            self.layout,
            steps.tops,
            steps.twins,
            limits.threads,
            memory,
            memory * _SHARE_KEPT / entry_bytes,
            poll,
        )

    def by_residues(
        self,
        weights: Sequence[int],
        limits: Limits,
        run: Callable[[TablePass, list[int], int], list[int]],
        side_by_side: int,
    ) -> list[int]:
        """Sums over some of the models, from their residues.

        None can exceed the count under absolute weights, which settles the number of primes.
        """
        from sharp2sat._base.residues import chinese_remainders, primes_for

        weights = weights or [1] * (2 * len(self.order))
        primes = primes_for(self.count([abs(weight) for weight in weights], limits.share(0, 0)))

        def residues(prime: int, share: Limits) -> list[int]:
            return run(
                self.kernel(share, self.residue_steps(None), passes=2),
                [weight % prime for weight in weights],
                prime,
            )

        return chinese_remainders(primes, limits.map(residues, primes, side_by_side), limits)


class _TablePasses(NamedTuple):
    tables: Tables
    limits: Limits

    def exact_totals(self, weights: Sequence[int]) -> list[int]:
        # The way down uses one thread, so several primes run at once if all their tables fit.
        fitting = int(self.limits.memory * _SHARE_KEPT / (8 * self.tables.whole_steps.states))
        side_by_side = max(1, fitting) if self.tables.seconds > 0.002 else 1
        return self.tables.by_residues(weights, self.limits, TablePass.totals_modulo, side_by_side)

    def rounded_totals(self, weights: Sequence[int]) -> "memoryview[float]":
        return self._kernel(16, passes=2).rounded_totals(weights)

    def sample(self, weights: Sequence[int], models: int, seed: int) -> tuple[bytes, int]:
        return self._kernel(self._integer_bytes(weights)).sample(weights, models, seed)

    def sized(
        self,
        weights: Sequence[int],
        limbs: int,
        sizes: Sequence[int],
        ranks: Sequence[int],
        seed: int,
    ) -> bytes:
        kernel = self._kernel(8 * limbs * (1 + len(self.tables.order) / 3))
        return kernel.sized(weights, limbs, ints(sizes), ranks, seed)

    def best(
        self, weights: Sequence[int], scores: Sequence[int], ranks: Sequence[int]
    ) -> tuple[bytes, int]:
        entry_bytes = 16 if scores else 64 + self._integer_bytes(weights)
        return self._kernel(entry_bytes).best(weights, scores, ranks)

    def _kernel(self, entry_bytes: float, passes: int = 1) -> TablePass:
        return self.tables.kernel(self.limits, self.tables.whole_steps, entry_bytes, passes)

    def _integer_bytes(self, weights: Sequence[int]) -> float:
        sums = (a + b for a, b in zip(weights[::2], weights[1::2], strict=True))
        return 8 + (sum(x.bit_length() for x in sums) or len(self.tables.order)) / 12
