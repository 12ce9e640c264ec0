"""Looks for the block of variables whose assignments fall into the cheapest classes."""

import itertools
import math
from collections.abc import Sequence

from sharp2sat import _kernels
from sharp2sat._base import rates
from sharp2sat._base.limits import Limits
from sharp2sat._engines.reach import HOPELESS_SECONDS
from sharp2sat._engines.tables import Tables
from sharp2sat._formula.generate.dice import Dice
from sharp2sat._kernels import Cnf
from sharp2sat._planner.blocks import PLACES, Block, Residual, SortedBlock, cubes_in
from sharp2sat._planner.heuristics import Shape
from sharp2sat._planner.mirrors import with_mirror
from sharp2sat._planner.policy import DOUBT, FAR, FEW, LONGEST, NEAR, SHARE
from sharp2sat._planner.previews import least_seconds, preview
from sharp2sat._planner.race import side_by_side
from sharp2sat._plans.nodes import NO_HINT, Hint
from sharp2sat._simplify.assignment import ints, keeping, literals_of
from sharp2sat._symmetry import LEAST_GAIN
from sharp2sat._symmetry.blocks import Blocks
from sharp2sat._symmetry.forms import Form, refining_seconds
from sharp2sat._symmetry.groups import Group, random_elements
from sharp2sat._symmetry.quotient import Quotient, residual_form

# For a listed assignment, or for a clause of a class. That leaves most of the memory to the count.
_BYTES_PER_ITEM = 256
_GENERATORS = 6  # So many random elements nearly always generate a group.
_FEW_CLASSES = 10  # Fewer are no further merit.
_SHARE_FOR_ORDER = 0.01  # Of the run, for the order from which all residual formulas start.


def _most_states(limits: Limits) -> float:
    return limits.memory / _BYTES_PER_ITEM


def _most_classes(cnf: Cnf, limits: Limits) -> float:
    return _most_states(limits) / (cnf.variables + cnf.clauses)


def classes_of(
    cnf: Cnf, block: Sequence[int], group: Group, states: float, classes: float, limits: Limits
) -> tuple[list[tuple[Sequence[int], int]], Group] | None:
    """One cube of each orbit of the block's assignments, with that orbit's size; and the subgroup
    of the block's stabiliser that was used. None beyond so many `states` or `classes`."""
    if not 0 < len(block) <= _kernels.LARGEST_BLOCK:
        return None
    if len(group.generators) > _GENERATORS:
        few = itertools.islice(random_elements(group.generators, Dice(0)), _GENERATORS)
        group = group._replace(generators=list(map(ints, few)))
    most = int(min(states, _most_states(limits))), int(min(classes, _most_classes(cnf, limits)))
    if not (found := _kernels.classes(cnf, ints(block), group.generators, *most, limits.poll)):
        return None
    return list(zip(cubes_in(found[0], len(block)), found[1], strict=True)), group


class Merging:
    def __init__(self, form: Form, group: Group, promise: float, forced: bool) -> None:
        self.form, self.cnf = form, form.cnf
        self.least_gain = 1 if forced else LEAST_GAIN
        self.hopeful = False  # Whether a block that may well win is waiting to be sorted.
        self._share = promise * SHARE
        self._blocks = Blocks(form.cnf, group)
        self._proposals = self._blocks.proposals()
        self._seen: set[int] = set()
        self._waiting: list[Block] = []
        self._sorted: list[SortedBlock] = []
        self._spent = self._scouted = 0.0
        self._previews = 0
        self._preview = least_seconds(form.cnf)

    @property
    def leader(self) -> SortedBlock | None:
        return min(self._sorted, key=lambda sorted_block: sorted_block.price, default=None)

    @property
    def price(self) -> float:
        return leader.price if (leader := self.leader) else math.inf

    def _worth(self, best: float, limits: Limits) -> list[Block]:
        most = min(best / refining_seconds(self.cnf) / NEAR, _most_classes(self.cnf, limits))
        affordable = min(self._share * min(best, limits.timeout), LONGEST)
        return [
            block
            for block in self._waiting
            if block.classes <= most
            and block.gain >= self.least_gain
            and block.sorting_seconds <= affordable
        ]

    def _hope(self, best: float, limits: Limits) -> Block | None:
        """The block that is most worth sorting, of those guessed well below the best price."""
        most = min(best, HOPELESS_SECONDS) / DOUBT
        worth = (block for block in self._worth(best, limits) if block.price < most)
        return min(
            worth, key=lambda block: block.price + block.sorting_seconds / SHARE, default=None
        )

    def step(self, best: float, limits: Limits) -> float:
        """Sorts the most promising block, or looks for others. Returns the seconds spent."""
        best = min(best, self.price)
        hope, worth = self._hope(best, limits), self._worth(best, limits)
        unpriced = (block for block in worth if block.price == math.inf)
        fresh = max(unpriced, key=self._merit, default=None)
        # Sorting may take little more than all work before it, so that a cheaper block can turn up.
        # A long sort also waits for the blocks that have had no preview yet.
        patience = self._spent + self._preview
        longest = min(patience, FAR * self._preview) if fresh else patience
        if hope and hope.sorting_seconds <= longest + self._preview:
            seconds = self._sort(hope, best, limits)
        elif not fresh or self._scouted < patience / 2:
            seconds = self._scout(next(self._proposals), limits)
            self._scouted += seconds
        elif not fresh.group:
            seconds = fresh.find_group(limits)
        else:
            seconds = fresh.preview(best, limits)
            self._previews += 1
        self._spent += seconds
        self.hopeful = bool(self._hope(min(best, self.price), limits))
        return seconds

    def _merit(self, block: Block) -> float:
        """Previews go in turn by a block's size for its classes, and by how much it merges."""
        if self._previews % 2:
            return block.gain
        return len(block.variables) / math.log(_FEW_CLASSES + block.classes)

    def _scout(self, proposed: list[list[int]], limits: Limits) -> float:
        seconds = rates.SUBGROUP * self.cnf.variables
        for variables in proposed:
            if len(variables) > min(_kernels.LARGEST_BLOCK, self.cnf.variables // 2 + 1):
                continue
            form = self.form.marked(variables, limits)
            seconds += 2 * form.seconds
            if form.signature not in self._seen:
                self._seen.add(form.signature)
                if 1 < (block := Block(variables, form)).states < _most_states(limits):
                    self._waiting.append(block)
        return seconds

    def _sort(self, block: Block, best: float, limits: Limits) -> float:
        self._waiting.remove(block)
        most = DOUBT * block.classes * best / block.price
        group, seconds = block.form.group(limits), block.listing_seconds
        found = classes_of(self.cnf, block.variables, group, NEAR * block.states, most, limits)
        if not found:
            return seconds
        classes, group = found
        states = sum(multiple for _, multiple in classes)
        seconds *= states / block.states
        residuals = {}
        for cube, multiple in classes:
            if residual := residual_form(self.form, cube, limits):
                residuals[residual[0].signature] = Residual(
                    residual[0].cnf, max(1, block.order / multiple)
                )
                seconds += residual[0].seconds
        if states < self.least_gain * len(residuals):
            return seconds
        sorted_block = SortedBlock(group, classes, list(residuals.values()))
        seconds += sorted_block.look(limits)
        if (
            sorted_block.price < best
        ):  # Then the largest residual formula, which may outweigh all others.
            seconds += sorted_block.look(limits)
        if sorted_block.price < HOPELESS_SECONDS:
            self._sorted.append(sorted_block)
            self._sorted.sort(key=lambda each: each.price)
            del self._sorted[FEW:]
        return seconds

    def sharpen(self, allowed: float, limits: Limits) -> float | None:
        """Looks again at the leader or its rival, and returns the seconds. None once it is firm."""
        if not (leader := self.leader):
            return None
        dear = _SHARE_FOR_ORDER * leader.price > self._preview
        if leader.looks < (len(PLACES) if dear else FEW):
            return leader.look(limits)
        hope = self._hope(leader.price, limits)
        affordable = hope and hope.sorting_seconds < allowed
        return self._sort(hope, leader.price, limits) if hope and affordable else None

    def finish(self, sorted_block: SortedBlock, limits: Limits) -> tuple[Quotient, Hint, float]:
        """The classes, a hint for all their residual formulas, and the seconds spent."""
        quotient, hints = Quotient(self.form), [NO_HINT]

        def expand(limits: Limits) -> float:
            return quotient.expand(quotient.root, sorted_block.classes, sorted_block.group, limits)

        def find_hint(limits: Limits) -> float:
            block = set(sorted_block.block)
            outside = keeping(self.cnf, lambda *ends: block.isdisjoint(ends), limits)
            seconds = _SHARE_FOR_ORDER * min(sorted_block.price, LONGEST / SHARE)
            _, order, tables, spent = preview(outside, limits, seconds, seconds / SHARE)
            hints[0] = self._hint(tables, sorted_block, limits) if tables else Hint(tuple(order))
            return spent

        spent = max(side_by_side([find_hint, expand], 2, limits))
        return quotient, hints[0], spent

    def _hint(self, tables: Tables, sorted_block: SortedBlock, limits: Limits) -> Hint:
        """A mirror that fixes each variable of the block is one of every residual formula."""
        colours = self.form.refined.tolist()
        for number, literal in enumerate(literals_of(set(sorted_block.block)), len(colours)):
            colours[literal] = number
        group = Form(self.cnf, ints(colours), limits).group(limits)
        tables, _ = with_mirror(tables, Shape(tables.cnf), group, limits)
        hint = tables.leaf.hint
        return hint._replace(heights=hint.heights or (0,) * self.cnf.variables)
