"""Looks for the block of variables whose assignments fall into the cheapest classes."""

import collections
import itertools
import math
from collections.abc import Sequence

from sharp2sat import _kernels
from sharp2sat._base.display import plural
from sharp2sat._base.limits import Limits
from sharp2sat._engines.tasks import Hint
from sharp2sat._formula.generate.dice import Dice
from sharp2sat._kernels import Cnf
from sharp2sat._planner.heuristics import Shape
from sharp2sat._planner.race import Glancer
from sharp2sat._simplify.assignment import ints, keeping
from sharp2sat._symmetry import LEAST_GAIN
from sharp2sat._symmetry.blocks import Blocks
from sharp2sat._symmetry.forms import Form, refining_seconds
from sharp2sat._symmetry.groups import Group, random_elements
from sharp2sat._symmetry.quotient import Quotient, rest_form

_LARGEST_BLOCK = 127  # The kernel's limit.
_MOST_STATES, _MOST_CLASSES = 30_000_000, 30_000
_BYTES_PER_STATE, _BYTES_PER_CLASS_CLAUSE, _SHARE_OF_MEMORY = 64, 48, 0.25
_GENERATORS = 4  # So many random elements nearly always generate a group.
_SECONDS_PER_STATE, _SECONDS_PER_SUBGROUP = 1.2e-7, 1.5e-6  # The second for each variable.
_PLANNING, _GLANCE = 2.5, 6  # Ratings: to plan a rest from a given order, and to price one anew.
_SHARE_FOR_SCOUTING, _SHARE_FOR_ORDER = 0.3, 0.015  # Of the work so far, and of the run.
# The classes, from the largest rest to the smallest, are priced at these places in turn.
_PLACES = (0.3, 0, 0.7, 0.08, 0.5)
_PLACES_TO_TRUST = 3
_FIRST_TRY, _GROWTH = 30, 2  # Ratings; and times the work so far.
_SHARE_FOR_SIZING = 0.05  # Of the run: the most that tables for all rests at once may cost.
_SECONDS_PER_REST, _HANDICAP = (
    2e-4,
    1.5,
)  # The second is for the diagrams, which a glance leaves out.


class _Block:
    def __init__(self, variables: list[int], states: float, form: Form) -> None:
        self.variables, self.states, self.form = variables, states, form
        self.group: Group | None = None  # Its stabiliser.

    @property
    def classes(self) -> float:
        """A guess. Assignments with symmetries of their own add about a square root."""
        order = self.group.order or math.inf if self.group else math.inf
        return min(self.states, self.states / order + math.sqrt(self.states) / 2)

    @property
    def gain(self) -> float:
        return self.states / self.classes


class Cut:
    """A block with its classes, and the prices of some of their rests."""

    def __init__(
        self, block: list[int], group: Group, classes: list[tuple[Sequence[int], int]]
    ) -> None:
        self.block, self.group, self.classes = block, group, classes
        self.rests: list[Cnf] = []  # Those that look different, the largest first.
        self.prices: dict[int, float] = {}  # By the number of variables.
        self.looks = 0
        self.price = math.inf

    def look(self, glance: Glancer, limits: Limits) -> float:
        """Prices one more rest. Between those with a price, each variable adds a like factor."""
        rest = self.rests[int(_PLACES[self.looks] * len(self.rests))]
        self.looks += 1
        if rest.variables in self.prices:
            return 0
        rating = Shape(rest).rating_seconds
        price, _, seconds = glance(rest, _GLANCE * rating, 0, limits)
        self.prices[rest.variables] = min(price + _PLANNING * rating + _SECONDS_PER_REST, 1e100)
        sizes = collections.Counter(rest.variables for rest in self.rests)
        self.price = _HANDICAP * sum(n * self._price_at(size) for size, n in sizes.items())
        return seconds

    def _price_at(self, size: int) -> float:
        below = max((known for known in self.prices if known <= size), default=min(self.prices))
        above = min((known for known in self.prices if known >= size), default=below)
        low, high = self.prices[below], self.prices[above]
        return low * math.pow(high / low, (size - below) / (above - below) if above > below else 0)

    def __str__(self) -> str:
        states = sum(multiple for _, multiple in self.classes)
        return f"{plural(states, 'assignment')} of {plural(len(self.block), 'variable')}"


class Merging:
    def __init__(self, form: Form, group: Group, glance: Glancer, forced: bool) -> None:
        self.form, self.cnf, self.glance = form, form.cnf, glance
        self.least_gain = 1 if forced else LEAST_GAIN
        self._blocks = Blocks(form.cnf, group)
        self._proposals = self._blocks.proposals()
        self._seen: set[int] = set()
        self._waiting: list[_Block] = []
        self._cuts: list[Cut] = []
        self._spent = self._scouted = 0.0
        self._rating = Shape(form.cnf).rating_seconds

    @property
    def leader(self) -> Cut | None:
        return min(self._cuts, key=lambda cut: cut.price, default=None)

    @property
    def price(self) -> float:
        return leader.price if (leader := self.leader) else math.inf

    def step(self, best: float, affordable: float, limits: Limits) -> float:
        """Proposes blocks, or tries the one that merges most. Returns the seconds spent."""
        best = min(best, self.price)
        most = min(best / (_PLANNING * self._rating), self._most_classes(limits))
        # No try far outlasts the work before it, so that a cheaper block has its chance to turn up.
        affordable = min(affordable, _FIRST_TRY * self._rating + _GROWTH * self._spent)
        worth = [
            block
            for block in self._waiting
            if block.classes <= most
            and block.gain >= self.least_gain
            and self._seconds_to_try(block) <= affordable
        ]
        block = max(worth, key=lambda block: block.gain, default=None)
        if not block or self._scouted < _SHARE_FOR_SCOUTING * self._spent + 2 * self._rating:
            seconds = self._scout(next(self._proposals), limits)
            self._scouted += seconds
        elif not block.group:
            block.group = block.form.group(limits)
            seconds = block.form.seconds
        else:
            self._waiting.remove(block)
            seconds = self._try(block, block.group, 2 * most, best, limits)
        self._spent += seconds
        return seconds

    def _most_classes(self, limits: Limits) -> float:
        each = _BYTES_PER_CLASS_CLAUSE * (self.cnf.variables + self.cnf.clauses)
        return min(_MOST_CLASSES, _SHARE_OF_MEMORY * limits.memory / each)

    def _most_states(self, limits: Limits) -> int:
        return int(min(_MOST_STATES, _SHARE_OF_MEMORY * limits.memory / _BYTES_PER_STATE))

    def _seconds_to_try(self, block: _Block) -> float:
        return _SECONDS_PER_STATE * block.states + block.classes * refining_seconds(self.cnf)

    def _scout(self, proposed: list[list[int]], limits: Limits) -> float:
        seconds = _SECONDS_PER_SUBGROUP * self.cnf.variables
        for variables in proposed:
            if len(variables) > min(_LARGEST_BLOCK, self.cnf.variables // 2 + 1):
                continue
            form = self.form.marked(variables, limits)
            seconds += 2 * form.seconds
            if form.signature not in self._seen:
                self._seen.add(form.signature)
                states = _kernels.block_states(self.cnf, ints(variables))
                if 1 < states < self._most_states(limits):
                    self._waiting.append(_Block(variables, states, form))
        return seconds

    def _try(self, block: _Block, group: Group, most: float, best: float, limits: Limits) -> float:
        if len(group.generators) > _GENERATORS:
            few = itertools.islice(random_elements(group.generators, Dice(0)), _GENERATORS)
            group = group._replace(generators=list(map(ints, few)))
        bounds = self._most_states(limits), int(most)
        found = _kernels.classes(
            self.cnf, ints(block.variables), group.generators, *bounds, limits.poll
        )
        seconds = _SECONDS_PER_STATE * block.states
        seconds += self._scout(self._blocks.beside(block.variables, group), limits)
        if not found:
            return seconds
        (cubes, multiples), size = found, len(block.variables)
        classes = [(cubes[i * size : (i + 1) * size], n) for i, n in enumerate(multiples)]
        cut, rests = Cut(block.variables, group, [*classes]), {}
        for cube, _ in classes:
            if rest := rest_form(self.form, cube, limits):
                rests[rest[0].signature] = rest[0].cnf
                seconds += rest[0].seconds
        if sum(multiples) < self.least_gain * len(rests):
            return seconds
        cut.rests = sorted(rests.values(), key=lambda cnf: -cnf.variables)
        seconds += cut.look(self.glance, limits)
        if cut.price < best:  # Then the largest rest, which may outweigh all others.
            seconds += cut.look(self.glance, limits)
        self._cuts = sorted([*self._cuts, cut], key=lambda cut: cut.price)[: len(_PLACES)]
        return seconds

    def sharpen(self, limits: Limits) -> float | None:
        """Looks again at the leader, and returns the seconds. None once its price is firm."""
        leader = self.leader
        if not leader or leader.looks >= len(_PLACES):
            return None
        dear = _SHARE_FOR_ORDER * leader.price > _GLANCE * self._rating
        return leader.look(self.glance, limits) if dear or leader.looks < _PLACES_TO_TRUST else None

    def finish(self, cut: Cut, limits: Limits) -> tuple[Quotient, Hint, float]:
        """The classes, a hint for all their rests, and the seconds spent."""
        quotient, block = Quotient(self.form), set(cut.block)
        seconds = quotient.expand(quotient.root, cut.classes, cut.group, limits)
        outside = keeping(self.cnf, lambda u, v: u not in block and v not in block, limits)
        length = max(_GLANCE * self._rating, min(_SHARE_FOR_ORDER * cut.price, 1))
        _, hint, spent = self.glance(outside, length, _SHARE_FOR_SIZING * cut.price, limits)
        return quotient, hint, seconds + spent
