"""A block of variables to branch on: first guessed at, then sorted into classes."""

import collections
import math
from collections.abc import Sequence
from typing import NamedTuple

from sharp2sat import _kernels
from sharp2sat._base import rates
from sharp2sat._base.limits import Limits
from sharp2sat._kernels import Cnf
from sharp2sat._planner.heuristics import Shape
from sharp2sat._planner.policy import DOUBT, FAR, NEAR, NEVER
from sharp2sat._planner.previews import preview
from sharp2sat._simplify.assignment import ints
from sharp2sat._symmetry import WORTH_LOADING
from sharp2sat._symmetry.forms import Form, refining_seconds
from sharp2sat._symmetry.groups import Group

# The residual formulas, from the largest to the smallest, are priced at these places in turn.
PLACES = (0.3, 0, 0.7, 0.08, 0.5)
_MERGING = 0.4  # A formula's own classes gain about this power of its group's order.
_SAMPLES = 7  # Of a block's assignments.


class Residual(NamedTuple):
    cnf: Cnf
    symmetries: float  # The order of the group that it keeps.

    def priced(self, limits: Limits) -> tuple[float, float]:
        """The seconds of planning and counting it, and those of finding that out."""
        price, *_, seconds = preview(self.cnf, limits)
        # It may be merged in its turn.
        merged = WORTH_LOADING + price / min(self.symmetries**_MERGING, FAR * NEAR)
        planning = min(2 * Shape(self.cnf).rating_seconds, price) + rates.TERM
        return DOUBT * (min(price, merged, NEVER) + planning), seconds


def cubes_in(literals: memoryview, size: int) -> list[memoryview]:
    return [literals[start : start + size] for start in range(0, len(literals), size)]


class Block:
    def __init__(self, variables: list[int], form: Form) -> None:
        """In `form` its variables are set apart."""
        self.variables, self.form = variables, form
        self.states, self._samples = _kernels.survey_block(form.cnf, ints(variables), _SAMPLES)
        self.group: Group | None = None  # Its stabiliser.
        self.price = math.inf  # Until it is guessed.
        self._guess_classes(math.inf)

    def _guess_classes(self, order: float) -> None:
        """Assignments with symmetries of their own add about a square root."""
        self.order = order
        self.classes = min(self.states, self.states / order + math.sqrt(self.states) / 2)
        self.gain = self.states / max(self.classes, 1)
        self.sorting_seconds = self.listing_seconds + self.classes * refining_seconds(self.form.cnf)

    def find_group(self, limits: Limits) -> float:
        """Returns the seconds spent."""
        self.group = self.form.group(limits)
        self._guess_classes(self.group.order or math.inf)
        return self.form.seconds

    @property
    def listing_seconds(self) -> float:
        return rates.LISTED_ASSIGNMENT * self.states

    def preview(self, best: float, limits: Limits) -> float:
        """Guesses the price from a usual residual formula and the largest. Returns its seconds."""
        cubes = cubes_in(self._samples, len(self.variables))
        residuals = [
            residual[0] for cube in cubes if (residual := _kernels.residual(self.form.cnf, cube))
        ]
        largest, *residuals = sorted(residuals, key=lambda residual: -residual.variables)
        residuals = residuals or [largest]
        price, seconds = Residual(residuals[int(PLACES[0] * len(residuals))], 1).priced(limits)
        self.price = self.classes * price
        if self.price < best and largest.variables > residuals[0].variables:
            price, more = Residual(largest, self.order).priced(limits)
            self.price, seconds = self.price + price, seconds + more
        return seconds


class SortedBlock:
    """A block with its classes, and the prices of some of their residual formulas."""

    def __init__(
        self,
        group: Group,
        classes: Sequence[tuple[Sequence[int], int]],
        residuals: Sequence[Residual],
    ) -> None:
        """The `residuals` are those that look different."""
        self.group, self.classes = group, classes
        self.block = [x >> 1 for x in classes[0][0]]
        self.residuals = sorted(residuals, key=lambda residual: -residual.cnf.variables)
        self.prices: dict[int, float] = {}  # By the number of variables.
        self.looks = 0
        self.price = math.inf

    def look(self, limits: Limits) -> float:
        """Prices one more formula. Between those with a price, each variable adds a like factor."""
        residual = self.residuals[int(PLACES[self.looks] * len(self.residuals))]
        self.looks += 1
        if residual.cnf.variables in self.prices:
            return 0
        self.prices[residual.cnf.variables], seconds = residual.priced(limits)
        sizes = collections.Counter(residual.cnf.variables for residual in self.residuals)
        self.price = sum(number * self._price_at(size) for size, number in sizes.items())
        return seconds

    def _price_at(self, size: int) -> float:
        below = max((known for known in self.prices if known <= size), default=min(self.prices))
        above = min((known for known in self.prices if known >= size), default=below)
        low, high = self.prices[below], self.prices[above]
        return low * math.pow(high / low, (size - below) / (above - below) if above > below else 0)
