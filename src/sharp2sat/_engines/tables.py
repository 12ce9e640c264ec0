"""Tables: transfer matrices generalised to any elimination tree."""

import functools
import math
from collections.abc import Callable, MutableSequence, Sequence
from typing import Any, Protocol

from sharp2sat._base import rates
from sharp2sat._base.limits import Limits
from sharp2sat._base.threads import run_each
from sharp2sat._engines.lengths import weight_bits
from sharp2sat._engines.protocol import Cost
from sharp2sat._engines.reach import nothing_fits
from sharp2sat._engines.steps import (
    MOST_STATES,
    NO_MIRROR,
    WIDTHS,
    Steps,
    choose_steps,
    variable_bits,
)
from sharp2sat._engines.table_bound import loose_bound
from sharp2sat._engines.table_memory import measured
from sharp2sat._kernels import Cnf, Layout, TablePass, maps_onto
from sharp2sat._plans.nodes import Hint, Leaf
from sharp2sat._simplify.assignment import ints, literals_of

BYTES_PER_OPERATION = 64  # Of the diagram and its working space while a layout is built.
MOST_OPERATIONS = 2**31
_BYTES_PER_DIAGRAM_NODE = 45
FILL = 0.9  # Of the memory. The rest is for rounding to pages.
_LARGE_TABLE, _LONG_NUMBERS = 5000, 20_000  # States, and bits.
DOUBT = 2.5  # The estimated memory is seldom more than so many times too high.
_USUAL_VECTORS = 8  # Of an entry in lanes.
_WORTH_MEASURING = 30 << 20


class Snapshots(Protocol):
    """Keeps the tables between two steps. `_kernels.TablePass` says what else it asks of one."""

    first: int

    def open(self, layout: Layout, steps: Steps, limits: Limits) -> memoryview:
        """Looks for tables of this layout, and returns the tops of the steps that lead on."""


class Tables:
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
        self.mirror, mirrored = self._checked_mirror(mirror, poll)
        self.steps = choose_steps(self.layout, self.bits, mirrored)
        self.seconds, self.memory = self.steps.seconds, self.bytes_for(self.steps)
        self._residue_steps: dict[tuple[int, int], Steps] = {}
        self._lane_steps: dict[tuple[int, int], Steps] = {}
        self._last_measured: tuple[object, Steps] | None = None
        self.last_length: tuple[list[int], int] | None = None  # Weights, and their count's bits.
        self.cost = Cost(cnf.variables, self.seconds, self.memory)
        self.sizing_seconds = rates.DIAGRAM_OPERATION * self.layout.operations
        self.setup_seconds = self.sizing_seconds + rates.TREE_NODE * cnf.variables

    def _checked_mirror(
        self, mirror: memoryview | None, poll: Callable[[int], object]
    ) -> tuple[Sequence[int], tuple[int, int]]:
        """It or its inverse, whichever takes the earlier subtree to the later; and their roots."""
        if not mirror or not maps_onto(self.cnf, self.cnf, mirror):
            return (), NO_MIRROR
        inverse = ints(sorted(range(len(mirror)), key=mirror.__getitem__))
        for image in (mirror, inverse):
            if (mirrored := self.layout.mirrored(image, poll)) != NO_MIRROR:
                return image, mirrored
        return (), NO_MIRROR

    @classmethod
    def along(cls, cnf: Cnf, hint: Hint, limits: Limits, origin: str = "") -> "Tables":
        """For an order that has been sized before, on this formula or one with more clauses."""
        order, heights, mirror = map(ints, hint)
        return cls(
            cnf,
            order,
            heights,
            origin or "a given order",
            MOST_OPERATIONS,
            limits.poll,
            mirror=mirror,
        )

    @property
    def leaf(self) -> Leaf:
        heights = tuple(self.heights)
        return Leaf(
            "tables",
            self.seconds,
            Hint(tuple(self.order), heights, tuple(self.mirror)),
            self.origin,
        )

    @functools.cached_property
    def whole_steps(self) -> Steps:
        return choose_steps(self.layout, self.bits) if self.mirror else self.steps

    def _mirrored(self, weights: Sequence[int]) -> tuple[int, int]:
        kept = all(weight == weights[x] for weight, x in zip(weights, self.mirror, strict=False))
        return self.steps.mirrored if kept else NO_MIRROR

    def residue_steps(self, weights: Sequence[int] | None) -> Steps:
        """For a count under these weights, or with None for the way down."""
        mirrored = NO_MIRROR if weights is None else self._mirrored(weights)
        if mirrored not in self._residue_steps:
            self._residue_steps[mirrored] = choose_steps(
                self.layout, [0] * self.cnf.variables, mirrored
            )
        return self._residue_steps[mirrored]

    def lane_steps(self, weights: Sequence[int]) -> Steps:
        """Their memory is that of entries of 8 bytes."""
        mirrored = self._mirrored(weights)
        if mirrored not in self._lane_steps:
            nothing = [0] * self.cnf.variables
            self._lane_steps[mirrored] = choose_steps(
                self.layout, nothing, mirrored, _USUAL_VECTORS
            )
        return self._lane_steps[mirrored]

    def steps_for(self, weights: Sequence[int], length: int = 0) -> Steps:
        """Weights lengthen the numbers. Short ones matter only where the tables are large.

        The guess takes each variable's heavier literal. The count's `length` in bits corrects it.
        """
        mirrored, longer = self._mirrored(weights), weight_bits(weights)
        if not longer or (self.steps.largest < _LARGE_TABLE and longer < _LONG_NUMBERS):
            return self.whole_steps if mirrored == NO_MIRROR else self.steps
        pairs = zip(self.bits, weights[::2], weights[1::2], strict=True)
        bits = [x + math.log2(max(abs(a), abs(b), 1)) for x, a, b in pairs]
        correction = length / sum(bits) if length else 1
        return choose_steps(self.layout, [correction * x for x in bits], mirrored)

    def steps_within(
        self, weights: Sequence[int], memory: float, limits: Limits, length: int = 0
    ) -> Steps:
        """Their memory is measured where the estimate leaves in doubt whether they fit."""
        steps = self.steps_for(weights, length)
        if not length and FILL * memory < self.bytes_for(steps) < DOUBT * memory:
            return self.measured_steps(steps, weights, limits)
        return steps

    def measured_steps(self, steps: Steps, weights: Sequence[int], limits: Limits) -> Steps:
        # The diagrams do not count here, since their size is already exact.
        if steps.memory + steps.route_bytes < _WORTH_MEASURING:
            return steps
        key = list(weights), limits.threads
        if not (known := self._last_measured) or known[0] != key:
            known = self._last_measured = key, measured(self, steps, weights, limits)
        return known[1]

    def bytes_for(self, steps: Steps) -> float:
        return steps.memory + self.overhead(steps)

    def overhead(self, steps: Steps) -> float:
        return steps.route_bytes + _BYTES_PER_DIAGRAM_NODE * self.layout.diagram_nodes

    def fits(self, steps: Steps, memory: float) -> bool:
        return self.bytes_for(steps) <= FILL * memory and steps.largest <= MOST_STATES

    def count(
        self,
        weights: Sequence[int],
        limits: Limits,
        snapshots: Snapshots | None = None,
        length: int = 0,
    ) -> int:
        steps = self.steps_within(weights, limits.memory, limits, length)
        signed, widths = min(weights, default=0) < 0, []
        if signed or not self.fits(steps, limits.memory):
            residues = self.residue_steps(weights)
            widths = [x for x in WIDTHS if self.fits(residues.in_words_of(x), limits.memory)]
        if not signed and not widths:
            return self.kernel(limits, steps, snapshots=snapshots).count(weights, snapshots)

        def residue(prime: int, share: Limits) -> list[int]:
            return [self.count_modulo(weights, prime, share)]

        return self.by_residues(weights, max(widths, default=8), residue, 1, limits)[0]

    def count_modulo(
        self, weights: Sequence[int], prime: int, limits: Limits, snapshots: Snapshots | None = None
    ) -> int:
        steps = self.residue_steps(weights).in_words_of(width_of(prime))
        kernel = self.kernel(limits, steps, snapshots=snapshots)
        return kernel.count_modulo(self.residues(weights, prime), prime, snapshots)

    def residues(self, weights: Sequence[int], prime: int) -> list[int]:
        return [weight % prime for weight in weights] or [1] * (2 * self.cnf.variables)

    def kernel(
        self,
        limits: Limits,
        steps: Steps,
        kept_states: float = 0,
        passes: float = 1,
        snapshots: Snapshots | None = None,
    ) -> TablePass:
        memory = int(max(limits.memory / 4, limits.memory - self.overhead(steps)))
        tops = snapshots.open(self.layout, steps, limits) if snapshots else steps.tops
        done = steps.states_after[snapshots.first - 1] if snapshots and snapshots.first else 0
        poll = limits.tracking(lambda work: steps.share_done(done + work / passes))
        return TablePass(
            self.layout, tops, steps.mirrored, limits.threads, memory, kept_states, poll
        )

    def complete_by_mirror(
        self, steps: Steps, totals: MutableSequence[Any], width: int = 1
    ) -> None:
        """Gives the literals below a mirror's copy their images' totals, of so many places each."""
        source, copy = steps.mirrored
        if copy < 0:
            return
        variables, first = self.layout.variables(), self.layout.firsts()[source]
        for literal in literals_of(v for v in variables[first : source + 1] if v >= 0):
            own, image = width * literal, width * self.mirror[literal]
            totals[image : image + width] = totals[own : own + width]

    def by_residues(
        self,
        weights: Sequence[int],
        width: int,
        run: Callable[[int, Limits], list[int]],
        side_by_side: int,
        limits: Limits,
    ) -> list[int]:
        """Sums over some of the models, from their residues modulo primes of `width` bytes.

        None can exceed the count under absolute weights, which settles the number of primes.
        """
        from sharp2sat._base.residues import chinese_remainders, primes_for

        absolute, quiet = [abs(weight) for weight in weights], limits.share(0, 0)
        if self.fits(self.steps_for(absolute), limits.memory):
            bound = self.count(absolute, quiet)
        else:
            bound = loose_bound(self.cnf, self.layout, absolute, quiet)
        if not (primes := primes_for(bound.bit_length(), width, limits)):
            raise nothing_fits(self.cost, limits)
        return chinese_remainders(primes, run_each(run, primes, side_by_side, limits), limits)


def divided_seconds(seconds: float, memory: float, largest: float, limit: int) -> float:
    """A guess. Dividing tables to fit a limit costs the more, the further they are from fitting."""
    excess = max(memory / limit, largest / MOST_STATES)
    return seconds if excess < FILL else seconds * (1 + 2 * math.sqrt(excess))


def width_of(modulus: int) -> int:
    """The bytes of a residue. A modulus that no word holds is a product of primes of 4 bytes."""
    return min((width for width in WIDTHS if modulus.bit_length() < 8 * width), default=4)
