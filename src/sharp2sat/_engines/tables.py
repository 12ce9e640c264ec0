"""Tables: transfer matrices generalised to any elimination tree."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sharp2sat._display import quantity
from sharp2sat._engines.steps import choose_steps
from sharp2sat._kernels import Cnf, Layout, TablePass
from sharp2sat._limits import Limits

BYTES_PER_OPERATION = 64  # Of the diagram and its working space while a layout is built.
_BYTES_PER_DIAGRAM_NODE = 32
_SHARE_KEPT = 0.3  # Of the memory, for the tables that wait for the way down.
_IMPLIED_LITERALS = 200_000  # Shared among the variables, since full closures are quadratic.


class Tables:
    name = "tables"

    def __init__(
        self,
        cnf: Cnf,
        order: memoryview,
        heights: memoryview,
        origin: str,
        bits: Sequence[float],
        effort: int,
        limits: Limits,
    ) -> None:
        """Raises Exhausted if sizing the tables takes more than `effort` diagram operations."""
        self.order, self.heights, self.origin = order, heights, origin
        self.layout = Layout(
            cnf, order, heights, _IMPLIED_LITERALS // cnf.variables, effort, limits.poll
        )
        self.steps = choose_steps(self.layout, bits)
        self.seconds = self.steps.seconds
        self.memory = self.steps.memory + _BYTES_PER_DIAGRAM_NODE * self.layout.diagram_nodes

    def details(self) -> list[tuple[str, str]]:
        steps = self.steps
        tables = f"in {len(steps.tops):,} tables, {quantity(steps.largest)} in the largest"
        return [("structure", self.origin), ("states", f"{quantity(steps.states)} {tables}")]

    def count(self, weights: Sequence[int], limits: Limits) -> int:
        if min(weights, default=0) >= 0:
            return self.kernel(limits).count(weights)
        (count,) = self.by_residues(weights, limits, lambda k, *args: [k.count_modulo(*args)], 1)
        return count

    def passes(self, limits: Limits) -> "_TablePasses":
        return _TablePasses(self, limits)

    def kernel(self, limits: Limits, entry_bytes: float = 8) -> TablePass:
        kept_states = limits.memory * _SHARE_KEPT / entry_bytes
        return TablePass(
            self.layout, self.steps.tops, limits.threads, limits.memory, kept_states, limits.poll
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
        from sharp2sat._residues import chinese_remainders, primes_for

        weights = weights or [1] * (2 * len(self.order))
        primes = primes_for(self.kernel(limits).count([abs(weight) for weight in weights]))

        def residues(prime: int, share: Limits) -> list[int]:
            return run(self.kernel(share), [weight % prime for weight in weights], prime)

        return chinese_remainders(primes, limits.map(residues, primes, side_by_side), limits)


class _TablePasses(NamedTuple):
    tables: Tables
    limits: Limits

    def exact_totals(self, weights: Sequence[int]) -> list[int]:
        # The way down uses one thread, so several primes run at once if all their tables fit.
        fitting = int(self.limits.memory * _SHARE_KEPT / (8 * self.tables.steps.states))
        side_by_side = max(1, fitting) if self.tables.seconds > 0.002 else 1
        return self.tables.by_residues(weights, self.limits, TablePass.totals_modulo, side_by_side)

    def rounded_totals(self, weights: Sequence[int]) -> "memoryview[float]":
        return self.tables.kernel(self.limits, 16).rounded_totals(weights)

    def sample(self, weights: Sequence[int], models: int, seed: int) -> tuple[bytes, int]:
        return self.tables.kernel(self.limits, self._integer_bytes(weights)).sample(
            weights, models, seed
        )

    def best(self, weights: Sequence[int], scores: memoryview) -> tuple[bytes, int]:
        entry_bytes = 16 if scores else 64 + self._integer_bytes(weights)
        return self.tables.kernel(self.limits, entry_bytes).best(weights, scores)

    def _integer_bytes(self, weights: Sequence[int]) -> float:
        sums = (a + b for a, b in zip(weights[::2], weights[1::2], strict=True))
        return 8 + (sum(x.bit_length() for x in sums) or len(self.tables.order)) / 12
