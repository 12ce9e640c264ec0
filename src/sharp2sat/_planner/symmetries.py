"""Symmetry, as a contender. It loads nothing until a count is dear enough to repay that."""

import functools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from sharp2sat._base.limits import Limits
from sharp2sat._engines.tables import Tables
from sharp2sat._planner.heuristics import Shape
from sharp2sat._planner.outcome import Choice
from sharp2sat._planner.race import Job, Terms, share
from sharp2sat._symmetry import LEAST_GAIN, LOADING_SECONDS, WORTH_LOADING

if TYPE_CHECKING:
    from sharp2sat._planner.quotients import Quotients
    from sharp2sat._symmetry.forms import Form
    from sharp2sat._symmetry.groups import Group

_ROUNDS_IN_OPENING = 2  # At once, since a large group nearly always wins.
_WORTH_A_MIRROR = 4  # Times the seconds of sizing the tables, which is done once more.
_LOOK, _WORTH_A_LOOK = 4, 40  # Times the seconds of rating an order.


class Symmetries:
    name = "symmetry"

    def __init__(self, shape: Shape, weights: Sequence[int]) -> None:
        self.shape, self.weights = shape, weights
        self._rating = shape.rating_seconds
        self._known: tuple[Form, Group] | None = None
        self._looked, self._due, self._credit = False, False, 0.0
        self._found: Quotients | None = None

    @property
    def opening(self) -> bool:
        return self._found.opening if self._found else self._due and not self._looked

    @property
    def price(self) -> float:
        return self._found.price if self._found else math.inf

    @property
    def firm_price(self) -> float:
        return self.price

    def jobs(self, seconds: float, best: float) -> list[Job]:
        if not self._looked:
            self._credit += seconds
            self._due = best > WORTH_LOADING + _WORTH_A_LOOK * self._rating
            if not self._due or self._credit < LOADING_SECONDS + _LOOK * self._rating:
                return []
            self._credit = 0
            return [Job(_LOOK * self._rating, self._begin, charged=False)]
        if not (found := self._found):
            return []
        own = _ROUNDS_IN_OPENING if found.opening else share(self.price, best)
        self._credit += seconds * found.promise * own
        if self._credit <= 0:
            return []
        return [Job(self._credit, functools.partial(self._work, found, best), charged=False)]

    def _begin(self, limits: Limits) -> None:
        form, group = self._group(limits)
        self._looked = True
        if group.generators and not 0 < group.order < LEAST_GAIN:
            from sharp2sat._planner.quotients import Quotients

            self._found = Quotients(form, group, "auto")

    def _group(self, limits: Limits) -> "tuple[Form, Group]":
        from sharp2sat._symmetry.screening import screened

        self._known = self._known or screened(self.shape.cnf, self.weights, limits)
        return self._known

    def mirrored(self, tables: Tables, limits: Limits) -> Tables:
        """The tables that have won, or cheaper ones that meet in the middle."""
        least = _WORTH_A_MIRROR * tables.setup_seconds + _WORTH_A_LOOK * self._rating
        if tables.seconds < WORTH_LOADING + least or not self._group(limits)[1].generators:
            return tables
        from sharp2sat._planner.mirrors import with_mirror

        return with_mirror(tables, self.shape, self._group(limits)[1], limits)

    def _work(self, found: "Quotients", best: float, limits: Limits) -> None:
        opening = found.opening
        while self._credit > 0:
            self._credit -= found.step(best, limits)
            if opening and not found.opening:  # The rest of this credit was for the opening.
                break
        self._credit = min(self._credit, 0)

    def confirm(self, terms: Terms, limits: Limits) -> tuple[Choice | None, float]:
        return self._found.confirm(terms.allowed, limits) if self._found else (None, 0)

    def ready(self) -> None:
        """Classes take work to put together."""
